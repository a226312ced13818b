(* Consequences of the four rules for a mean. *)
From BTB Require Export Expectation Sums.

Section Means.
Context {Sp : space}.

Lemma mean_eq f a a' : mean f a -> a = a' -> mean f a'.
Proof. now intros ? <-. Qed.
Lemma mean_ext f g a : mean f a -> (forall o, f o = g o) -> mean g a.
Proof. now intros ? <-%functional_extensionality. Qed.
Lemma mean_unique f a a' : mean f a -> mean f a' -> a = a'.
Proof. intros. apply Rle_antisym; eapply mean_monotone; eauto using Rle_refl. Qed.
Lemma mean_pos f a : mean f a -> (forall o, 0 <= f o) -> 0 <= a.
Proof. apply (mean_monotone _ _ _ _ (mean_const 0)). Qed.

Lemma chance_range P p : chance P p -> 0 <= p <= 1.
Proof.
  intros Hp. split; [apply (mean_pos _ _ Hp)|apply (mean_monotone _ _ _ _ Hp (mean_const 1))]; intros; inds; lra.
Qed.
Lemma chance_le (P Q : Ω -> Prop) p q : chance P p -> chance Q q -> (forall o, P o -> Q o) -> p <= q.
Proof. intros Hp Hq Implies. apply (mean_monotone _ _ _ _ Hp Hq). auto using ind_le. Qed.

(* A comparison of two counts follows from a comparison of the events' probabilities. *)
Lemma mean_counts {X} (l : list X) (P Q : Ω -> X -> Prop) k e :
  (forall x, In x l -> exists p q, chance (fun o => P o x) p /\ chance (fun o => Q o x) q /\ k * p - e <= q) ->
  exists a a', mean (fun o => count l (P o)) a /\ mean (fun o => count l (Q o)) a' /\
               k * a - e * sum l (fun _ => 1) <= a'.
Proof.
  unfold count. induction l as [|x l IH]; intros Each; simpl.
  - exists 0, 0. repeat split; try apply mean_const. lra.
  - destruct (Each x) as (p & q & ? & ? & ?), IH as (a & a' & ? & ? & ?); auto with datatypes.
    exists (p + a), (q + a'). repeat split; try now apply mean_add. lra.
Qed.
End Means.

(* Finds the mean of an expression that is linear in functions whose means are known. *)
Ltac linear_mean := repeat first [eassumption|apply mean_const|apply mean_add|apply mean_scale].

(* Cauchy-Schwarz, for a function that is at most 1 + k sqrt (U V). *)
Lemma mean_of_root {Sp : space} f U V k a EU EV : 0 < k -> mean f a -> mean_at_most U EU -> mean_at_most V EV ->
  (forall o, 0 <= U o /\ 0 <= V o /\ f o <= 1 + k * sqrt (U o * V o)) -> a <= 1 + k * sqrt (EU * EV).
Proof.
  intros Hk Hf (u & HU & ?) (v & HV & ?) Below.
  assert (0 <= u) by apply (mean_pos _ _ HU), Below. assert (0 <= v) by apply (mean_pos _ _ HV), Below.
  enough ((a - 1) / k <= sqrt (EU * EV)) by (assert ((a - 1) / k * k = a - 1) by (field; lra); nra).
  apply Rle_trans with (sqrt (u * v)); [|apply sqrt_le_1_alt; nra].
  apply am_gm_tight; auto. intros s Hs. apply div_le; auto.
  enough (a <= 1 + k * (/ 2 * (s * u + / s * v))) by lra.
  apply (mean_monotone _ (fun o => 1 + k * (/ 2 * (s * U o + / s * V o))) _ _ Hf); [linear_mean|].
  intros o. destruct (Below o) as (Pu & Pv & ?). pose proof (am_gm s _ _ Hs Pu Pv). nra.
Qed.
