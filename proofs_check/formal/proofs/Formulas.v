(* Each bound holds for any formula that is at least its own. `btb-proofs --formal` prints the formulas that Python
   evaluates, and these tactics compare them with those of the statements. *)
From BTB Require Export Analysis.
From BTB Require Steps BoundA BoundB Theorem33 SelfDual SelfDualProof.
From BTB Require Import StepsProof BoundAProof BoundBProof.

Lemma weaker_mean {Sp : space} f a a' : mean_at_most f a -> a <= a' -> mean_at_most f a'.
Proof. intros (e & ? & ?) ?. exists e. split; auto. lra. Qed.

Lemma weaker_A bound :
  (forall n d M c η ε, 2 <= n -> 1 <= d -> 0 <= M -> 0 <= c -> 0 < η -> 0 < ε ->
     BoundA.formula n d M c η ε <= bound n d M c η ε) -> BoundA.claim bound.
Proof.
  intros Larger LP Sp η ε M b θ r Setting Facts. eapply weaker_mean; [eapply bound_A; eauto|].
  pose proof (width_pos _ _ _ _ _ Setting). destruct Setting as (Hn & Hd & ? & ? & _), (sizes Hn Hd) as (? & ? & _).
  apply Larger; auto. apply sqrt_pos.
Qed.

Lemma weaker_33 bound :
  (forall n d M N η ε, 2 <= n -> 1 <= d -> 0 <= M -> 0 < η -> 0 < ε ->
     Theorem33.formula n d M N η ε <= bound n d M N η ε) -> Theorem33.claim bound.
Proof.
  intros Larger LP Sp γ N η ε M b θ r Setting Facts ?. eapply weaker_mean; [eapply theorem_33; eauto|].
  pose proof (width_pos _ _ _ _ _ Setting). destruct Setting as (Hn & Hd & ? & ? & _), (sizes Hn Hd) as (? & ? & _).
  auto.
Qed.

Lemma weaker_B bound :
  (forall n d S Y T η, 2 <= n -> 1 <= d -> 0 <= S -> 0 <= Y -> 0 <= T -> 0 < η ->
     BoundB.formula n d S Y T η <= bound n d S Y T η) -> BoundB.claim bound.
Proof.
  intros Larger LP Sp η T S Y b λ y s Setting Facts. eapply weaker_mean; [eapply bound_B; eauto|].
  destruct Setting as (Hn & Hd & ? & ? & _ & _ & _ & HS & HY), (sizes Hn Hd) as (? & ? & _).
  apply Larger; auto; [apply (mean_pos _ _ HS)|apply (mean_pos _ _ HY)]; intros; apply norm1_pos.
Qed.

Lemma weaker_self_dual bound :
  (forall n d δ Λ Ψ H pq, SelfDual.formula n d δ Λ Ψ H pq <= bound n d δ Λ Ψ H pq) -> SelfDual.claim bound.
Proof. intros Larger. repeat intro. eapply Rle_trans; [eapply SelfDualProof.self_dual_bound; eauto|apply Larger]. Qed.

Lemma ln_times_exp a k : 0 < a -> ln (a * exp k) = ln a + k.
Proof. intros. now rewrite ln_mult, ln_exp by auto using exp_pos. Qed.

Ltac nonnegative := solve [lra | apply sqrt_pos | apply ln_pos; nra | apply pow_le; nonnegative
  | apply div_pos; [nonnegative|lra] | apply Rmult_le_pos; nonnegative | apply Rplus_le_le_0_compat; nonnegative].
Ltac equal := solve [reflexivity | lra | lia | progress f_equal; equal].
Ltac smaller := solve [right; equal | lra | apply Rplus_le_compat; smaller | apply sqrt_le_1_alt; smaller
  | apply Rmult_le_compat; [nonnegative|nonnegative|smaller|smaller]].

Ltac open_formulas := intros;
  cbv beta zeta delta [Steps.slack_threshold Steps.multiplier_threshold BoundA.formula BoundA.horizon BoundA.offset
    BoundA.progress BoundB.formula BoundB.progress Theorem33.formula SelfDual.formula];
  rewrite ?plus_INR, ?Rmax_left, ?ln_times_exp by nra.
Ltac same_formula := open_formulas; equal || fail "the formula in Python is not that of the statement".
Ltac no_smaller_formula := open_formulas; smaller || fail "the theorem does not give the formula in Python".
