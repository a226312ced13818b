(* Steps 1 to 3, and the bound that they give together. *)
From BTB Require Export Steps Duality Means.
From BTB Require Import Laplace.

Lemma sizes {LP : program} : (2 <= n)%nat -> (1 <= d)%nat -> 2 <= INR n /\ 1 <= INR d /\ 0.6931 <= ln (INR n).
Proof.
  intros Hn%le_INR Hd%le_INR. simpl in *. pose proof ln_two. pose proof (ln_mono 2 (INR n)). lra.
Qed.
Lemma m_pos {LP : program} : (1 <= d)%nat -> 0 < m.
Proof. intros Hd%le_INR. simpl in Hd. pose proof ln_four_thirds. apply Rdiv_lt_0_compat; lra. Qed.
Lemma ω_pos {LP : program} η : (2 <= n)%nat -> (1 <= d)%nat -> 0 < η -> 0 < ω η.
Proof. intros Hn Hd ?. destruct (sizes Hn Hd) as (? & ? & ?). apply Rdiv_lt_0_compat; nra. Qed.

(** * Step 1 *)
(* L0 stands for d ln n, and L is the slope of a tangent to p ln (1 / p). *)
Lemma step_one_constants L0 : 0.6931 <= L0 -> exists L,
  kappa (0.164 / L0) * L <= 1 / 4 /\ kappa (0.164 / L0) * exp (- L - 1) <= exp (- L0) / 6.
Proof.
  intros HL0. exists (1.0565 * L0 - 1 / 8). set (κ := kappa _).
  assert (Hi : 0 < / L0 /\ / L0 * L0 = 1) by (split; [apply Rinv_0_lt_compat|field]; lra).
  assert (Pos : 0 <= κ) by (apply kappa_pos; lra).
  assert (Pade : (2 - 0.23662 / L0) * κ <= 2 * (0.23662 / L0)) by (apply kappa_below; nra).
  apply (Rmult_le_compat_r L0) in Pade; [|lra].
  replace ((2 - 0.23662 / L0) * κ * L0) with ((2 * L0 - 0.23662) * κ) in Pade by (field; lra).
  assert (Share : κ * (1.0565 * L0 - 1 / 8) <= 1 / 4) by nra. split; auto.
  assert (κ <= 0.412) by nra. assert (2.48 <= exp 0.914) by exp_by_series 4%nat.
  assert (Gap : exp (- (1.0565 * L0 - 1 / 8) - 1) * exp 0.914 <= exp (- L0))
    by (rewrite <- exp_plus; apply exp_mono; lra).
  pose proof (exp_pos (- (1.0565 * L0 - 1 / 8) - 1)). nra.
Qed.

Lemma survival_share l skip u L0 : 0.6931 <= L0 ->
  3 / 4 * survival l skip (fun i => u i + 0) + - (exp (- L0) / 6) <= survival l skip (fun i => u i + 0.164 / L0).
Proof.
  intros HL0. assert (Hw : 0 <= 0.164 / L0) by (apply div_pos; lra).
  pose proof (survival_loss l skip u _ Hw) as Loss. pose proof (kappa_pos _ Hw).
  pose proof (survival_pos l skip (fun i => u i + 0)) as Pos.
  destruct (step_one_constants L0 HL0) as (L & Share & Allowance). pose proof (entropy_tangent _ L Pos) as Tangent.
  set (p := survival l skip (fun i => u i + 0)) in *. set (κ := kappa _) in *.
  set (p' := survival l skip (fun i => u i + 0.164 / L0)) in *.
  apply (Rmult_le_compat_r p) in Loss; [|lra]. replace ((1 - p' / p) * p) with (p - p') in Loss by (field; lra).
  apply (Rmult_le_compat_l κ) in Tangent; auto. apply (Rmult_le_compat_r p) in Share; lra.
Qed.

Theorem slack_share : slack_share_claim.
Proof.
  intros LP Sp η b B p p' Hn Hd Hη Law HB Hp Hp'. destruct (sizes Hn Hd) as (? & ? & ?), (Law B HB) as [u Both].
  destruct (Both 0) as (q & Hq & Zero), (Both (ω η)) as (q' & Hq' & Threshold); auto.
  rewrite (mean_unique _ _ _ Hp Hq), (mean_unique _ _ _ Hp' Hq').
  replace (0 / η) with 0 in Zero by lra.
  replace (ω η / η) with (0.164 / (INR d * ln (INR n))) in Threshold by (unfold ω, slack_threshold; field; lra).
  replace (/ (6 * INR n ^ d)) with (exp (- (INR d * ln (INR n))) / 6).
  2: { rewrite <- ln_pow, exp_Ropp, exp_ln, Rinv_mult; try apply pow_lt; lra. }
  apply (mean_monotone _ _ _ _ (mean_add _ _ _ _ (mean_scale (3 / 4) _ _ Zero) (mean_const _)) Threshold).
  intros o. apply (survival_share (range n) (mem B)). nra.
Qed.

(** * Step 2 *)
Lemma shift_raises_multipliers {LP : program} z T B : D 0 (fun j => z j - transp n A (lift B) j) T B -> D m z T B.
Proof.
  intros (t & Ht & u & Weights & Rows). exists t. split; auto. exists (fun i => u i + lift B i). split.
  - intros i I%Weights. unfold lift. destruct (mem B i); lra.
  - intros j J%Rows. unfold objective in *.
    replace (transp n A (fun i => u i + lift B i) j) with (transp n A u j + transp n A (lift B) j); [lra|].
    symmetry. unfold transp. termwise (range n).
Qed.

Theorem multiplier_share : multiplier_share_claim.
Proof.
  intros LP Sp z T cost B p p' Hd%le_INR Law HB Cost Hp Hp'. simpl in Hd.
  destruct (Law B HB) as (p0 & q & Hp0 & Hq & Kept). rewrite <- (mean_unique _ _ _ Hp Hp0) in Kept.
  assert (q <= p') by (apply (chance_le _ _ _ _ Hq Hp'); intros o; apply shift_raises_multipliers).
  replace (m * INR d) with (ln (4 / 3)) in Cost by (unfold m, multiplier_threshold; field; lra).
  pose proof (exp_mono (- ln (4 / 3)) (- cost B) ltac:(lra)) as Share. rewrite exp_Ropp, exp_ln in Share by lra.
  destruct (chance_range _ _ Hp). nra.
Qed.

(** * Step 3 *)
(* Two good bases at the times t <= t', between which z·x falls by l and c·x rises by g. *)
Lemma two_bases e t t' t0 l g : 0 < e -> 0 < t0 -> 0 <= t <= t' -> e <= l - t * g -> e <= t' * g - l ->
  0 <= l + t0 * g /\ 0 <= ln (t' + t0) - ln (t + t0) /\ 2 * e <= (l + t0 * g) * (ln (t' + t0) - ln (t + t0)).
Proof.
  intros He Ht0 Ht First Second. assert (0 < g) by nra. assert (0 < (t + t0) * g) by nra.
  pose proof (ln_midpoint (l + t0 * g - e) (l + t0 * g + e) ltac:(lra) ltac:(lra)).
  pose proof (ln_mono ((t + t0) * g) (l + t0 * g - e) ltac:(lra) ltac:(lra)) as Low.
  pose proof (ln_mono (l + t0 * g + e) ((t' + t0) * g) ltac:(lra) ltac:(lra)) as High.
  rewrite ln_mult in Low, High by lra. pose proof (ln_mono (t + t0) (t' + t0) ltac:(lra) ltac:(lra)).
  repeat split; nra.
Qed.

Section Packing.
Context {LP : program}.
Variables (b z : vec) (T ω m t0 : R).
Hypotheses (HT : 0 <= T) (Hω : 0 < ω) (Hm : 0 < m).
Let good B x t := In B bases /\ corner ω b B x /\ 0 <= t <= T /\ spans m B (objective z t).

Lemma good_bases_apart B x t B' x' t' : good B x t -> good B' x' t' -> B <> B' ->
  ω * m <= dot d z x - dot d z x' - t * (dot d c x' - dot d c x).
Proof.
  intros (HB%basis_is_subset & Corner & _ & Spans) (HB'%basis_is_subset & Corner' & _) Differ.
  pose proof (separation ω ω m b B B' _ x x' ltac:(lra) ltac:(lra) HB HB' Differ Corner Corner' Spans) as Gap.
  rewrite !dot_objective in Gap. lra.
Qed.

Lemma one_good_basis : (forall j, (j < d)%nat -> c j = 0) -> count bases (fun B => F ω b B /\ D m z T B) <= 1.
Proof.
  intros Zero. assert (Flat : forall x, dot d c x = 0) by (intros; apply range_zero; intros j ->%Zero; ring).
  apply count_unique; [apply bases_no_repeats|]. intros B B' HB HB' [[x ?] [t ?]] [[x' ?] [t' ?]]. apply NNPP.
  intros Differ.
  assert (Good : good B x t /\ good B' x' t') by (unfold good; tauto). destruct Good as [Good Good'].
  pose proof (good_bases_apart _ _ _ _ _ _ Good Good' Differ).
  pose proof (good_bases_apart _ _ _ _ _ _ Good' Good (not_eq_sym Differ)). rewrite !Flat in *. nra.
Qed.

(* For each weight a > 0, this potential rises by sqrt (2ωm) from one good basis to any later one. *)
Hypothesis Ht0 : 0 < t0.
Let potential a x t := (a * (t0 * dot d c x - dot d z x) + ln (t + t0) / a) / 2.

Lemma potential_rises a B x t B' x' t' : 0 < a -> good B x t -> good B' x' t' -> B <> B' -> t <= t' ->
  sqrt (2 * ω * m) <= potential a x' t' - potential a x t.
Proof.
  intros Ha Good Good' Differ Later. pose proof (good_bases_apart _ _ _ _ _ _ Good Good' Differ).
  pose proof (good_bases_apart _ _ _ _ _ _ Good' Good (not_eq_sym Differ)). destruct Good as (_ & _ & ? & _).
  destruct (two_bases (ω * m) t t' t0 (dot d z x - dot d z x') (dot d c x' - dot d c x)) as (Primal & Dual & Gap);
    try lra; [nra|].
  apply sqrt_le_1_alt in Gap. rewrite Rmult_assoc. pose proof (am_gm a _ _ Ha Primal Dual). unfold potential. lra.
Qed.

Lemma packing_at_weight a least U : 0 < a -> 0 <= U ->
  (forall B x, In B bases -> D 0 z T B -> corner 0 b B x -> least <= t0 * dot d c x - dot d z x <= least + U) ->
  count bases (fun B => F ω b B /\ D m z T B) <= 1 + (a * U + ln (1 + T / t0) / a) / 2 / sqrt (2 * ω * m).
Proof.
  intros Ha HU Range. pose proof (Rinv_0_lt_compat a Ha).
  replace (1 + T / t0) with ((T + t0) / t0) by (field; lra). rewrite ln_quotient by lra.
  assert (Times : forall t, 0 <= t <= T -> ln t0 / a <= ln (t + t0) / a <= ln (T + t0) / a).
  { intros. split; apply Rmult_le_compat_r, ln_mono; lra. }
  set (start := (a * least + ln t0 / a) / 2).
  eapply Rle_trans; [|apply (line_packing bases (fun B v => exists x t, good B x t /\ v = potential a x t - start))].
  - apply count_le. intros B HB [[x ?] [t ?]]. eexists. exists x, t. split; [unfold good; tauto|reflexivity].
  - apply bases_no_repeats.
  - apply sqrt_lt_R0. nra.
  - specialize (Times T ltac:(lra)). nra.
  - intros B v HB (x & t & (_ & Corner & Ht & u & Weights & Rows) & ->). specialize (Times t Ht).
    destruct (Range B x HB); [| |unfold potential, start; nra].
    + exists t. split; auto. exists u. split; auto. intros i I%Weights. destruct (mem B i); lra.
    + intros i I%Corner. destruct (mem B i); lra.
  - intros B B' v v' _ _ Differ (x & t & Good & ->) (x' & t' & Good' & ->). destruct (Rle_dec t t'); [right|left].
    + pose proof (potential_rises a _ _ _ _ _ _ Ha Good Good' Differ). lra.
    + pose proof (potential_rises a _ _ _ _ _ _ Ha Good' Good (not_eq_sym Differ)). lra.
Qed.
End Packing.

Theorem packing : packing_claim.
Proof.
  intros LP b z T ω m t0 least U HT Hω Hm Ht0 HU Range.
  assert (Gap : 0 < sqrt (2 * ω * m)) by (apply sqrt_lt_R0; nra). set (good := count _ _).
  enough (good - 1 <= sqrt (U * ln (1 + T / t0)) / sqrt (2 * ω * m)) by lra. apply le_div; auto.
  apply am_gm_tight; auto; [apply ln_pos; pose proof (div_pos T t0); lra|]. intros a Ha.
  pose proof (packing_at_weight b z T ω m t0 HT Hω Hm Ht0 a least U Ha HU Range) as Packed. fold good in Packed.
  set (length := (a * U + _) / 2) in *.
  assert (length / sqrt (2 * ω * m) * sqrt (2 * ω * m) = length) by (field; lra). nra.
Qed.

(** * The three steps together *)
Section Together.
Context {LP : program} {Sp : space}.
Variables (η T : R) (b z : Ω -> vec) (cost : list bool -> R).
Hypotheses (Hn : (2 <= n)%nat) (Hd : (1 <= d)%nat) (Hη : 0 < η).
Let good o := count bases (fun B => F (ω η) (b o) B /\ D m (z o) T B).

Lemma thresholds_constant : 16 / 9 * / sqrt (2 * ω η * m) <= 5.79 * INR d * sqrt (ln (INR n) / η).
Proof.
  destruct (sizes Hn Hd) as (? & ? & ?). pose proof (ω_pos η Hn Hd Hη). pose proof (m_pos Hd).
  assert (0 <= ln (INR n) / η) by (apply div_pos; lra).
  apply div_le; [apply sqrt_lt_R0; nra|]. enough (0.3071 <= INR d * sqrt (ln (INR n) / η) * sqrt (2 * ω η * m)) by lra.
  rewrite <- (sqrt_square (INR d)) at 1 by lra. rewrite <- !sqrt_mult_alt by nra. apply sqrt_above.
  replace (INR d * INR d * _ * _) with (2 * 0.164 * ln (4 / 3)); [pose proof ln_four_thirds; lra|].
  unfold ω, m, slack_threshold, multiplier_threshold. field. lra.
Qed.

Hypotheses (Laplace : laplace_slacks η b) (Independent : independent_data b z T) (Shifts : cheap_shifts z T cost)
  (Cost : forall B, In B bases -> cost B <= m * INR d).

(* The two shares of 3 / 4 multiply, because b and z are independent. *)
Lemma good_share : exists all some,
  mean (fun o => path_length (b o) (z o) T) all /\ mean good some /\ 9 / 16 * all - 1 / 8 <= some.
Proof.
  destruct (sizes Hn Hd) as (? & _). assert (Power : 0 < INR n ^ d) by (apply pow_lt; lra).
  pose proof (Rinv_0_lt_compat _ Power).
  destruct (mean_counts bases (fun o => on_path (b o) (z o) T) (fun o B => F (ω η) (b o) B /\ D m (z o) T B)
    (9 / 16) (/ INR n ^ d / 8)) as (all & some & ? & ? & Share).
  - intros B HB. destruct (Independent B 0 0 HB) as (p & q & Hp & Hq & ?).
    destruct (Independent B (ω η) m HB) as (p' & q' & Hp' & Hq' & ?). exists (p * q), (p' * q'). repeat split; auto.
    pose proof (slack_share _ _ η b B p p' Hn Hd Hη Laplace HB Hp Hp') as Slacks. rewrite Rinv_mult in Slacks.
    pose proof (multiplier_share _ _ z T cost B q q' Hd Shifts HB (Cost B HB) Hq Hq').
    destruct (chance_range _ _ Hp') as [? _], (chance_range _ _ Hq).
    assert (p' * (3 / 4 * q) <= p' * q') by now apply Rmult_le_compat_l. nra.
  - exists all, some. repeat split; auto. pose proof few_bases. assert (/ INR n ^ d * INR n ^ d = 1) by (field; lra).
    nra.
Qed.

Theorem mean_length U V EU EV : mean_at_most U EU -> mean_at_most V EV ->
  (forall o, 0 <= U o /\ 0 <= V o /\ good o <= 1 + sqrt (U o * V o) / sqrt (2 * ω η * m)) ->
  mean_at_most (fun o => path_length (b o) (z o) T) (2 + 5.79 * INR d * sqrt (ln (INR n) / η) * sqrt (EU * EV)).
Proof.
  intros HU HV Packed. destruct good_share as (all & some & Hall & Hsome & Share). exists all. split; auto.
  assert (some <= 1 + / sqrt (2 * ω η * m) * sqrt (EU * EV)).
  { apply (mean_of_root good U V); auto; [|intros o; specialize (Packed o); lra].
    pose proof (ω_pos η Hn Hd Hη). pose proof (m_pos Hd). apply Rinv_0_lt_compat, sqrt_lt_R0. nra. }
  pose proof (Rmult_le_compat_r _ _ _ (sqrt_pos (EU * EV)) thresholds_constant). lra.
Qed.
End Together.

(* Step 3 in the form that [mean_length] asks for. If c = 0, then t0 plays no part. *)
Lemma packing_or_flat {LP : program} b z T ω m U V : 0 <= T -> 0 < ω -> 0 < m -> 0 <= U ->
  (forall j, (j < d)%nat -> c j = 0) \/
  (exists t0 least, 0 < t0 /\ ln (1 + T / t0) <= V /\ forall x t, 0 <= t <= T -> maximises b (objective z t) x ->
     least <= t0 * dot d c x - dot d z x <= least + U) ->
  count bases (fun B => F ω b B /\ D m z T B) <= 1 + sqrt (U * V) / sqrt (2 * ω * m).
Proof.
  intros HT Hω Hm HU Cases. assert (Gap : 0 < sqrt (2 * ω * m)) by (apply sqrt_lt_R0; nra).
  destruct Cases as [Flat|(t0 & least & Ht0 & HV & Range)].
  - pose proof (one_good_basis b z T ω m Hω Hm Flat). pose proof (div_pos _ _ (sqrt_pos (U * V)) Gap). lra.
  - eapply Rle_trans; [apply (packing _ b z T ω m t0 least U); auto|].
    { intros B x _ (t & Ht & Spans) Corner. apply (Range x t Ht), (corner_maximises 0 0 b B); auto; lra. }
    apply Rplus_le_compat_l, Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat|]. apply sqrt_le_1_alt. nra.
Qed.
