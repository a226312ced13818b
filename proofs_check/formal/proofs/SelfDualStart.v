(* The bounds are an optimal basis at the start of the self-dual walk. *)
From BTB Require Import Subsets SelfDual SelfDualNoise.

Lemma dot_abs k u v M : (forall i, (i < k)%nat -> 0 <= v i <= M) -> - (M * norm1 k u) <= dot k u v <= M * norm1 k u.
Proof.
  intros H. rewrite Ropp_mult_distr_l. unfold norm1. rewrite <- !sum_scal.
  split; apply range_le; intros i I%H; unfold Rabs; destruct (Rcase_abs (u i)); nra.
Qed.
Lemma dot_unit k j v : (j < k)%nat -> dot k (fun i => if i =? j then -1 else 0) v = - v j.
Proof.
  unfold dot. induction k as [|k IH]; intros J; [lia|]. rewrite range_S. destruct (Nat.eqb_spec k j) as [->|Ne].
  - rewrite range_zero; [ring|]. intros i I. destruct (Nat.eqb_spec i j); [lia|ring].
  - rewrite IH by lia. ring.
Qed.

Section Start.
Variables (n d : nat) (A : nat -> vec) (Λ : R).
Local Notation with_bounds := (with_bounds n A).
Local Notation row_offset := (row_offset n d A Λ).
Local Notation column_offset := (column_offset n A Λ).
Local Notation all_bounds := (all_bounds n d).

Lemma mem_all_bounds i : (i < n + d)%nat -> mem all_bounds i = negb (i <? n).
Proof.
  intros I. unfold mem, SelfDual.all_bounds. destruct (Nat.ltb_spec i n).
  - rewrite app_nth1 by now rewrite repeat_length. apply nth_repeat.
  - rewrite app_nth2, (nth_indep _ false true) by (rewrite !repeat_length; lia). apply nth_repeat.
Qed.
Lemma with_bounds_row i x :
  (i < n + d)%nat -> dot d (with_bounds i) x = if i <? n then dot d (A i) x else - x (i - n)%nat.
Proof. intros I. unfold SelfDual.with_bounds. destruct (Nat.ltb_spec i n); auto. apply dot_unit. lia. Qed.
Lemma with_bounds_col j y : (j < d)%nat -> transp (n + d) with_bounds y j = transp n A y j - y (n + j)%nat.
Proof.
  intros J. unfold Rminus. rewrite <- (dot_unit d j (fun i => y (n + i)%nat) J).
  unfold transp, dot, SelfDual.with_bounds. rewrite range_split. f_equal; apply range_ext; intros i I.
  - destruct (Nat.ltb_spec i n); [auto|lia].
  - destruct (Nat.ltb_spec (n + i) n); [lia|]. rewrite Nat.eqb_sym. now replace (n + i - n)%nat with i by lia.
Qed.

Lemma start_optimal b c η ε p q : 0 < η -> 0 < ε ->
  (forall i, (i < n + d)%nat -> 1 + row_offset i <= p i <= 1 + row_offset i + Λ) ->
  (forall i, (i < n + d)%nat -> 1 + column_offset i <= q i <= 1 + column_offset i + Λ) ->
  optimal_at n d with_bounds b c η ε p q 0 all_bounds.
Proof.
  unfold SelfDual.row_offset, SelfDual.column_offset. intros Hη Hε Hp Hq.
  set (x j := - η * p (n + j)%nat). set (y i := if i <? n then 0 else ε * (q i - transp n A q (i - n)%nat)).
  assert (Rows : forall i, (i < n)%nat -> dot d (A i) x <= η * p i).
  { intros i I. replace (dot d (A i) x) with (- η * dot d (A i) (fun j => p (n + j)%nat))
      by (symmetry; unfold x; termwise (range d)).
    destruct (dot_abs d (A i) (fun j => p (n + j)%nat) (Λ + 1)) as [Low _].
    - intros j J. specialize (Hp (n + j)%nat ltac:(lia)). destruct (Nat.ltb_spec (n + j) n); [lia|lra].
    - specialize (Hp i ltac:(lia)). destruct (Nat.ltb_spec i n); [nra|lia]. }
  assert (Cols : forall i, (n <= i < n + d)%nat -> transp n A q (i - n)%nat <= q i).
  { intros i I. destruct (dot_abs n (fun k => A k (i - n)%nat) q (Λ + 1)) as [_ High].
    - intros k Hk. specialize (Hq k ltac:(lia)). destruct (Nat.ltb_spec k n); [lra|lia].
    - specialize (Hq i ltac:(lia)). unfold transp. destruct (Nat.ltb_spec i n); [lia|lra]. }
  assert (Tight : forall i, (n <= i)%nat -> - x (i - n)%nat = η * p i).
  { intros i I. unfold x. replace (n + (i - n))%nat with i by lia. ring. }
  exists x, y. split; [split|].
  - intros i I. unfold slack, y. rewrite with_bounds_row by auto. destruct (Nat.ltb_spec i n) as [Lt|Ge].
    + specialize (Rows i Lt). lra.
    + specialize (Cols i ltac:(lia)). rewrite Tight by auto. nra.
  - intros j J. rewrite !with_bounds_col by auto. replace (transp n A y j) with 0.
    + unfold y. destruct (Nat.ltb_spec (n + j) n); [lia|]. replace (n + j - n)%nat with j by lia. ring.
    + symmetry. apply range_zero. intros i I. unfold y. destruct (Nat.ltb_spec i n); [ring|lia].
  - intros i I. unfold slack, y. rewrite mem_all_bounds, with_bounds_row by auto.
    destruct (Nat.ltb_spec i n); simpl; auto. rewrite Tight by auto. ring.
Qed.
End Start.

Theorem self_dual_start : start_claim.
Proof.
  intros n d A b c η ε δ L u λ Λ Hη Hε Hδ Hu Hλ.
  apply (start_optimal n d A Λ); auto; intros i I; now apply (noisy_range δ L (n + d)).
Qed.
