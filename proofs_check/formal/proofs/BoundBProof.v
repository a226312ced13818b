(* Bound B. *)
From BTB Require Import StepsProof BoundB.

(* Jensen's inequality, from the tangent of ln at the bound on the mean. *)
Lemma mean_logarithm {Sp : space} X W EW : (forall o, 0 < X o /\ 0 <= W o) -> mean W EW ->
  mean_at_most X 1 -> mean_at_most (fun o => - ln (X o)) 0.58 ->
  exists V, (forall o, ln (1 + W o / X o) <= V o) /\ mean_at_most V (ln (1 + EW) + 0.58).
Proof.
  intros Pos HW (EX & HX & ?) (euler & Heuler & ?). assert (0 <= EW) by apply (mean_pos _ _ HW), Pos.
  exists (fun o => (ln (1 + EW) - 1) + / (1 + EW) * (X o + W o) + - ln (X o)). split.
  - intros o. destruct (Pos o). replace (1 + W o / X o) with ((X o + W o) / X o) by (field; lra).
    rewrite ln_quotient by lra. pose proof (ln_tangent (X o + W o) (1 + EW)). lra.
  - eexists. split; [linear_mean|]. assert ((EX + EW) / (1 + EW) <= 1) by (apply div_le; lra). lra.
Qed.

Section Geometry.
Context {LP : program}.

Lemma slacks_pos b s : optimal_slacks b s -> forall i, (i < n)%nat -> 0 <= s i.
Proof. intros [[_ Zero]|(x & [Feasible _] & Slacks)] i I; [rewrite Zero|rewrite Slacks]; auto. lra. Qed.

(* If t0 y <= λ, then t0 c·x - z·x varies by at most λ·s over the points of the path. *)
Lemma ground_covered b λ y s t0 : 0 <= t0 -> optimal_slacks b s ->
  (forall i, (i < n)%nat -> 0 <= y i /\ t0 * y i <= λ i) -> (forall j, (j < d)%nat -> c j = transp n A y j) ->
  exists least, forall x t, 0 <= t -> maximises b (objective (transp n A λ) t) x ->
    least <= t0 * dot d c x - dot d (transp n A λ) x <= least + dot n λ s.
Proof.
  intros Ht0 [[Empty _]|(best & Best & Slacks)] Weights Rows; [exists 0; intros x t _ [[]%Empty _]|].
  exists (t0 * dot n y b - dot n λ b). intros x t Ht Max. pose proof (end_of_path _ _ _ _ _ Ht Max Best) as End.
  rewrite (dot_ext n λ s λ (slack d A b best)), (duality b y c) by auto.
  rewrite !(duality b λ (transp n A λ)) in * by auto.
  assert (0 <= dot n y (slack d A b x)) by (apply dot_pos; intros i I; split; [now apply Weights|now apply Max]).
  enough (t0 * dot n y (slack d A b x) <= dot n λ (slack d A b x)) by nra.
  unfold dot at 1. rewrite <- sum_scal. apply range_le. intros i I. rewrite <- Rmult_assoc.
  apply Rmult_le_compat_r; [now apply Max|now apply Weights].
Qed.

Lemma no_weights y : norm1 n y = 0 -> forall j, transp n A y j = 0.
Proof.
  intros Zero j. apply range_zero. intros i I.
  pose proof (range_term n (fun i => Rabs (y i)) i (fun _ _ => Rabs_pos _) I) as Entry. fold (norm1 n y) in Entry.
  replace (y i) with 0; [ring|]. revert Entry. unfold Rabs. destruct Rcase_abs; lra.
Qed.

Lemma shift_cost B : (1 <= d)%nat -> In B bases -> norm1 n (lift B) <= m * INR d.
Proof.
  intros Hd%m_pos HB. rewrite Rmult_comm, <- (sum_over_basis B m HB). apply sum_le. intros i _.
  unfold lift. destruct (mem B i); rewrite Rabs_pos_eq; lra.
Qed.
End Geometry.

Theorem bound_B : claim formula.
Proof.
  intros LP Sp η T S Y b λ y s (Hn & Hd & Hη & HT & Pos & Rows & Slacks & _ & HY).
  intros [Laplace Independent Shifts Weights (X & Ratio & HX & Hlog)].
  assert (Reach : forall o, 0 < X o /\ 0 <= T * norm1 n (y o)).
  { intros o. split; [apply Ratio|apply Rmult_le_pos; auto using norm1_pos]. }
  destruct (mean_logarithm X _ _ Reach (mean_scale T _ _ HY) HX Hlog) as (V & Above & HV).
  apply (mean_length η T b _ _ Hn Hd Hη Laplace Independent Shifts (fun B => shift_cost B Hd) _ _ _ _ Weights HV).
  intros o. destruct (Ratio o) as [Xpos Least]. specialize (Above o).
  assert (0 <= dot n (λ o) (s o)) by (apply dot_pos; intros i I; split; [now apply Pos|eapply slacks_pos; eauto]).
  split; auto. split; [eapply Rle_trans; [apply ln_pos|apply Above];
    pose proof (div_pos _ _ (proj2 (Reach o)) Xpos); lra|].
  apply packing_or_flat; auto using ω_pos, m_pos. destruct (norm1_pos n (y o)) as [Norm|Zero].
  - right. set (t0 := X o / norm1 n (y o)). assert (0 < t0) by now apply Rdiv_lt_0_compat.
    destruct (ground_covered (b o) (λ o) (y o) (s o) t0) as [least Range]; auto; [lra| |].
    { intros i I. split; [now apply Pos|]. specialize (Least i I).
      replace (t0 * y o i) with (X o * y o i / norm1 n (y o)) by (unfold t0; field; lra). apply div_le; lra. }
    exists t0, least. split; auto. split; [|intros x t [? _]; now apply Range].
    now replace (T / t0) with (T * norm1 n (y o) / X o) by (unfold t0; field; lra).
  - left. intros j J. rewrite (Rows o j J). now apply no_weights.
Qed.
