(* The hazard of the Laplace law, and from it Lemmas 12 and 35. *)
From BTB Require Import Sums Tails.

Definition hazard u := - ln (tail u).
Definition kappa w := exp (w / ln 2) - 1.

Lemma tail_range u : 0 < tail u < 1.
Proof.
  unfold tail. destruct Rle_dec; [pose proof (exp_of_negative (- u))|pose proof (exp_of_negative u)]; lra.
Qed.
Lemma hazard_right u : 0 <= u -> hazard u = u + ln 2.
Proof. intros. unfold hazard, tail. destruct Rle_dec; [|lra]. rewrite ln_quotient, ln_exp; try apply exp_pos; lra. Qed.
Lemma hazard_left u : u <= 0 -> hazard u = - ln (1 - exp u * / 2).
Proof.
  intros. unfold hazard, tail. destruct Rle_dec; auto.
  replace u with 0 by lra. rewrite Ropp_0, exp_0. do 2 f_equal. lra.
Qed.

(** * The hazard grows by at most the factor exp (w / ln 2) over a distance w *)
Definition damped u := hazard u * exp (u * - / ln 2).

(* With q = exp (- H), this says that the convex exp H - 1 lies below its chord on [0, ln 2]. *)
Lemma chord q : / 2 <= q <= 1 -> (1 - q) / q * ln 2 <= - ln q.
Proof.
  intros. pose proof (ln_tangent q 1 ltac:(lra) ltac:(lra)) as Top.
  pose proof (ln_tangent q (/ 2) ltac:(lra) ltac:(lra)) as Bottom.
  rewrite ln_1 in Top. rewrite ln_Rinv in Bottom by lra. replace (q / / 2) with (2 * q) in Bottom by field.
  replace ((1 - q) / q * ln 2) with ((1 - q) * ln 2 / q) by (field; lra). apply div_le; [lra|].
  assert (0 <= (2 * q - 1) * (q - 1 - ln q)) by (apply Rmult_le_pos; lra).
  assert (0 <= (1 - q) * (2 * q - 1 - ln q - ln 2)) by (apply Rmult_le_pos; lra). lra.
Qed.
Lemma damped_falls_left u v : u <= v -> v <= 0 -> damped v <= damped u.
Proof.
  intros Order Left. pose proof ln_two. assert (0 < / ln 2) by (apply Rinv_0_lt_compat; lra).
  unfold damped. rewrite !hazard_left by lra.
  apply (rising (fun x => ln (1 - exp x * / 2) * exp (x * - / ln 2))
    (fun x => let q := 1 - exp x * / 2 in (- ln q - (1 - q) / q * ln 2) * / ln 2 * exp (x * - / ln 2))) in Order;
    [lra| |]; intros x Hx; pose proof (exp_of_negative x ltac:(lra)).
  - eapply derivative_eq; [differentiate; lra|cbv beta zeta; field; lra].
  - pose proof (chord (1 - exp x * / 2) ltac:(lra)). repeat apply Rmult_le_pos; try lra. left. apply exp_pos.
Qed.
Lemma damped_falls_right u v : u <= v -> 0 <= u -> damped v <= damped u.
Proof.
  intros Order Right. pose proof ln_two. assert (0 < / ln 2) by (apply Rinv_0_lt_compat; lra).
  unfold damped. rewrite !hazard_right by lra.
  apply (rising (fun x => (0 - x - ln 2) * exp (x * - / ln 2)) (fun x => x * / ln 2 * exp (x * - / ln 2))) in Order;
    [lra| |]; intros x Hx.
  - eapply derivative_eq; [differentiate|cbv beta; field; lra].
  - repeat apply Rmult_le_pos; try lra. left. apply exp_pos.
Qed.
Lemma damped_falls u v : u <= v -> damped v <= damped u.
Proof.
  intros. destruct (Rle_dec v 0); [now apply damped_falls_left|].
  destruct (Rle_dec 0 u); [now apply damped_falls_right|].
  apply Rle_trans with (damped 0); [apply damped_falls_right|apply damped_falls_left]; lra.
Qed.
Lemma hazard_growth u w : 0 <= w -> hazard (u + w) - hazard u <= kappa w * hazard u.
Proof.
  intros. pose proof (damped_falls u (u + w) ltac:(lra)) as Falls. unfold damped, kappa in *.
  replace (u * - / ln 2) with (w / ln 2 + (u + w) * - / ln 2) in Falls by (unfold Rdiv; ring).
  rewrite exp_plus, <- Rmult_assoc in Falls. apply Rmult_le_reg_r in Falls; [lra|apply exp_pos].
Qed.

Lemma kappa_pos w : 0 <= w -> 0 <= kappa w.
Proof.
  intros. unfold kappa. pose proof ln_two. pose proof (exp_ineq1_le (w / ln 2)). pose proof (div_pos w (ln 2)). lra.
Qed.
(* The Padé bound on kappa, for any x that is at least w / ln 2. *)
Lemma kappa_below w x : 0 <= w -> w <= 0.6931 * x -> x <= 2 -> (2 - x) * kappa w <= 2 * x.
Proof.
  intros. pose proof ln_two. pose proof (pade x ltac:(lra)).
  assert (exp (w / ln 2) <= exp x) by (apply exp_mono, div_le; nra). unfold kappa. nra.
Qed.
Lemma kappa_linear w : 0 <= w <= 1 -> kappa w <= 6 * w.
Proof.
  intros. pose proof (kappa_below w (1.5 * w) ltac:(lra) ltac:(lra) ltac:(lra)). pose proof (kappa_pos w). nra.
Qed.

(** * Products of tails *)
(* The probability that X i >= u i for each i in l that is not skipped. *)
Definition survival l (skip : nat -> bool) (u : vec) := product l (fun i => if skip i then 1 else tail (u i)).

Lemma survival_exp l skip u : survival l skip u = exp (- sum l (fun i => if skip i then 0 else hazard (u i))).
Proof.
  unfold survival. induction l as [|i l IH]; simpl; [now rewrite Ropp_0, exp_0|].
  rewrite IH, Ropp_plus_distr, exp_plus. f_equal. destruct (skip i); [now rewrite Ropp_0, exp_0|].
  unfold hazard. rewrite Ropp_involutive, exp_ln; auto. apply tail_range.
Qed.
Lemma survival_pos l skip u : 0 < survival l skip u.
Proof. rewrite survival_exp. apply exp_pos. Qed.

Lemma survival_loss l skip u w : 0 <= w ->
  1 - survival l skip (fun i => u i + w) / survival l skip (fun i => u i + 0)
  <= kappa w * ln (/ survival l skip (fun i => u i + 0)).
Proof.
  intros Hw. eapply Rle_trans; [apply ln_tangent; apply survival_pos|].
  rewrite ln_Rinv by apply survival_pos. rewrite !survival_exp, !ln_exp.
  set (before := sum l _). set (after := sum l _). enough (after <= (1 + kappa w) * before) by lra.
  unfold before, after. rewrite <- sum_scal. apply sum_le. intros i _.
  rewrite Rplus_0_r. pose proof (hazard_growth (u i) w Hw). destruct (skip i); lra.
Qed.

(* The concave function p ln (1 / p) lies below each of its tangents. *)
Lemma entropy_tangent p L : 0 < p -> p * ln (/ p) <= L * p + exp (- L - 1).
Proof.
  intros Hp. pose proof (ln_tangent (exp (- L - 1)) p (exp_pos _) Hp) as Tangent. rewrite ln_exp in Tangent.
  rewrite ln_Rinv by auto. assert (exp (- L - 1) / p * p = exp (- L - 1)) by (field; lra). nra.
Qed.

(** * Lemma 12 *)
Lemma surprise_pos k u : 0 <= ln (/ all_reach k u 0).
Proof.
  change (all_reach k u 0) with (survival (range k) (fun _ => false) (fun i => u i + 0)).
  rewrite survival_exp, <- exp_Ropp, ln_exp, Ropp_involutive. apply sum_pos. intros i _.
  destruct (tail_range (u i + 0)). pose proof (ln_mono (tail (u i + 0)) 1). rewrite ln_1 in *. unfold hazard. lra.
Qed.

Lemma lemma_12_needs_small_w :
  ~ small_given_feasible 1 (fun _ => -10) 10 <= 62 * 10 * ln (/ all_reach 1 (fun _ => -10) 0).
Proof.
  unfold small_given_feasible, all_reach, tail. simpl. destruct Rle_dec; [|lra]. destruct Rle_dec; [lra|].
  replace (- (-10 + 10)) with 0 by lra. replace (-10 + 0) with (- (10)) by lra. rewrite exp_0, exp_Ropp, !Rmult_1_r.
  assert (Large : 2000 <= exp 10) by exp_by_series 7%nat.
  assert (Small : 0 < / exp 10 <= / 2000) by (split; [apply Rinv_0_lt_compat|apply Rinv_le_contravar]; lra).
  set (p := 1 - / exp 10 / 2). assert (0.9997 <= p <= 1) by (unfold p; lra).
  assert (/ p <= 1.0004) by (rewrite <- (Rmult_1_l (/ p)); apply div_le; lra).
  pose proof (ln_tangent (/ p) 1 ltac:(apply Rinv_0_lt_compat; lra) ltac:(lra)). rewrite ln_1 in *. lra.
Qed.

Theorem lemma_12 : lemma_12_claim.
Proof.
  split; [|split; [|exact lemma_12_needs_small_w]]; intros k u w Hw.
  - now apply (survival_loss (range k) (fun _ => false)).
  - eapply Rle_trans; [apply (survival_loss (range k) (fun _ => false)); lra|].
    pose proof (kappa_linear w Hw). apply Rmult_le_compat_r; [apply surprise_pos|lra].
Qed.

(** * Lemma 35 *)
Lemma laplace_reversing u w : 0 <= w <= 1 -> (tail u - tail (u + w)) / tail u <= 31 * w * (1 - tail u).
Proof.
  intros Hw. destruct (tail_range u), (tail_range (u + w)).
  apply Rle_trans with (hazard (u + w) - hazard u).
  { replace (_ / tail u) with (1 - tail (u + w) / tail u) by (field; lra).
    pose proof (ln_tangent (tail (u + w)) (tail u)). unfold hazard. lra. }
  destruct (Rle_dec 0 u) as [Right|Left].
  - rewrite !hazard_right by lra. assert (tail u <= 1 / 2); [|nra].
    unfold tail. destruct Rle_dec; [|lra]. pose proof (exp_of_negative (- u)). lra.
  - assert (1 / 2 <= tail u) by (unfold tail; destruct Rle_dec; [lra|]; pose proof (exp_of_negative u); lra).
    assert (hazard u <= 2 * (1 - tail u)).
    { pose proof (ln_tangent 1 (tail u)). rewrite ln_1 in *.
      assert (1 / tail u <= 3 - 2 * tail u) by (apply div_le; nra). unfold hazard. lra. }
    pose proof (hazard_growth u w ltac:(lra)). pose proof (kappa_linear w Hw). pose proof (kappa_pos w ltac:(lra)). nra.
Qed.

(* Within 1 / L of t, the density is within a factor of 3 of its value at t. *)
Lemma mass_near G f t L a b : 0 < L -> log_lipschitz_near G f t L -> t - 1 / L <= a <= b -> b <= t + 1 / L ->
  f t / 3 * (b - a) <= G b - G a <= 3 * f t * (b - a).
Proof.
  intros HL Near [Ha [Less| ->]] Hb; [|lra]. assert (0 < / L) by now apply Rinv_0_lt_compat.
  destruct (MVT_cor2 G f a b Less) as (x & -> & Hx); [intros; apply Near; lra|].
  destruct (Near x ltac:(lra)) as (_ & _ & ? & Above), (Near t ltac:(lra)) as (_ & _ & ? & Below).
  specialize (Above t ltac:(lra)). specialize (Below x ltac:(lra)). rewrite Rabs_minus_sym in Below.
  assert (exp (L * Rabs (x - t)) <= 3).
  { eapply Rle_trans; [apply exp_mono|apply exp_le_3]. rewrite <- (Rinv_r L) by lra.
    apply Rmult_le_compat_l; [lra|]. apply Rabs_le. lra. }
  split; apply Rmult_le_compat_r; nra.
Qed.

Lemma general_reversing G f t L ε : 0 < L -> log_lipschitz_near G f t L -> 0 <= ε <= 1 / L ->
  (G t - G (t - ε)) / G t <= 31 * ε * L * (1 - G t).
Proof.
  intros HL Near Hε. assert (0 < / L) by now apply Rinv_0_lt_compat.
  destruct (mass_near G f t L (t - ε) t) as [_ Close]; auto; try lra.
  destruct (mass_near G f t L (t - 1 / L) t) as [Left _]; auto; try lra.
  destruct (mass_near G f t L t (t + 1 / L)) as [Right _]; auto; try lra.
  destruct (Near (t - 1 / L) ltac:(lra)) as [[? _] _], (Near (t + 1 / L) ltac:(lra)) as [[_ ?] _].
  destruct (Near t ltac:(lra)) as (_ & _ & ? & _).
  set (side := f t / 3 * / L). assert (0 < side) by (unfold side; nra).
  assert (side <= G t /\ side <= 1 - G t) as [? ?] by (unfold side; lra).
  assert (side / 2 <= (1 - G t) * G t) by (destruct (Rle_dec (G t) (1 / 2)); nra).
  assert (G t - G (t - ε) <= 9 * (ε * L) * side) by (eapply Rle_trans; [apply Close|right; unfold side; field; lra]).
  assert (0 <= ε * L) by nra. apply div_le; [lra|]. clearbody side. nra.
Qed.

Theorem lemma_35 : lemma_35_claim.
Proof. exact (conj general_reversing laplace_reversing). Qed.

Theorem lemma_35_satisfiable : satisfiable.
Proof.
  assert (Linear : forall x, -2 < x < 2 -> / 2 + x * / 4 = Rmax 0 (Rmin 1 (/ 2 + x * / 4))).
  { intros. rewrite Rmin_right, Rmax_right; lra. }
  intros x Hx. rewrite <- Linear by lra. repeat split; try lra.
  - apply (derivable_pt_lim_locally_ext (fun x => / 2 + x * / 4) _ x (-2) 2); [lra|exact Linear|].
    eapply derivative_eq; [differentiate|cbv beta; ring].
  - intros x' _. pose proof (exp_ineq1_le (1 * Rabs (x - x'))). pose proof (Rabs_pos (x - x')). lra.
Qed.
