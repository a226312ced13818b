(* Bound A, and from it the repaired Theorem 33. *)
From Coq Require Import Machin.
From BTB Require Theorem33.
From BTB Require Import StepsProof BoundA.

(** * Norms *)
Lemma norm_zero k v : norm k v = 0 -> forall j, (j < k)%nat -> v j = 0.
Proof.
  intros Zero%sqrt_eq_0 j J; [|apply dot_self].
  pose proof (range_term k (fun j => v j * v j) j ltac:(intros; nra) J). unfold dot in Zero. cbv beta in *. nra.
Qed.
Lemma dot_le_norms k u v : dot k u v <= norm k u * norm k v.
Proof.
  unfold norm. rewrite <- sqrt_mult by apply dot_self.
  eapply Rle_trans; [|apply (sum_of_roots (range k) (fun i => u i * u i) (fun i => v i * v i)); intros; nra].
  apply sum_le. intros. apply sqrt_above. lra.
Qed.
Lemma norm_of_combination n d A u : (forall i, (i < n)%nat -> 0 <= u i /\ norm d (A i) <= 1) ->
  norm d (transp n A u) <= sum (range n) u.
Proof.
  intros Rows. set (v := transp n A u). assert (Pos : 0 <= norm d v) by apply sqrt_pos.
  assert (0 <= sum (range n) u) by apply range_pos, Rows.
  enough (norm d v * norm d v <= norm d v * sum (range n) u) by nra.
  unfold norm at 1 2. rewrite sqrt_sqrt by apply dot_self. unfold v at 2. rewrite <- dot_transp, <- sum_scal.
  apply range_le. intros i [? ?]%Rows. pose proof (dot_le_norms d (A i) v). apply Rmult_le_compat_r; nra.
Qed.

(** * Constants *)
Lemma root_of_half_pi : sqrt (PI / 2) <= 1.26.
Proof.
  apply sqrt_below; [lra|]. destruct (PI_2_3_7_ineq 1) as [_ Machin].
  unfold sum_f_R0, tg_alt, PI_2_3_7_tg, Ratan_seq in Machin. simpl in Machin. lra.
Qed.

Lemma gamma_tail d : (1 <= d)%nat ->
  exp (- (5 * INR d)) * sum (range d) (fun k => (5 * INR d) ^ k / INR (fact k)) <= 0.02.
Proof.
  destruct d as [|e]; [lia|]. intros _. pose proof (pos_INR (S e)) as Pos. set (x := INR (S e)) in *.
  assert (Terms : forall k, sum (range (S k)) (fun k => (5 * x) ^ k / INR (fact k)) <= 5 ^ k * E1 x k).
  { unfold E1. induction k as [|k IH]; [simpl; lra|]. rewrite range_S, tech5, Rpow_mult_distr.
    assert (0 <= sum (range (S k)) (fun k => (5 * x) ^ k / INR (fact k))).
    { apply sum_pos. intros. apply div_pos; [apply pow_le; lra|apply INR_fact_lt_0]. }
    change (5 ^ S k) with (5 * 5 ^ k). lra. }
  assert (Large : 50 <= exp 4) by exp_by_series 8%nat.
  assert (Power : 0 <= 5 ^ e <= exp 4 ^ e) by (split; [apply pow_le|apply pow_incr]; lra).
  pose proof (exp_series x e Pos). pose proof (exp_pos x). specialize (Terms e).
  apply Rle_trans with (exp (- (5 * x)) * (exp 4 ^ e * exp x)); [apply Rmult_le_compat_l; [left; apply exp_pos|nra]|].
  rewrite exp_pow, <- !exp_plus. replace (_ + _) with (- (4)) by (unfold x; rewrite S_INR; ring).
  rewrite exp_Ropp. replace 0.02 with (/ 50) by lra. apply Rinv_le_contravar; lra.
Qed.

Lemma div_by_quotient a b c : a / (b / c) = a * (c / b).
Proof. now rewrite <- (Rinv_div b c). Qed.

Lemma reach_below d c_norm ε : 1 <= d -> 0 <= c_norm -> 0 < ε ->
  0 <= horizon d ε / offset d c_norm <= 126 * sqrt d * c_norm / ε.
Proof.
  intros Hd Hc Hε. pose proof PI_RGT_0. pose proof root_of_half_pi. pose proof (sqrt_pos (PI / 2)).
  unfold horizon, offset. replace (PI * d / 2) with (PI / 2 * d) by lra. rewrite sqrt_mult by lra.
  rewrite (div_by_quotient (5 * d / ε)).
  replace (5 * d / ε * _) with (100 * sqrt (PI / 2) * (sqrt d * c_norm / ε)) by (field; lra).
  assert (0 <= sqrt d * c_norm / ε) by (pose proof (sqrt_pos d); apply div_pos; nra). nra.
Qed.

Lemma rounded_constants n d M c_norm η ε : 0 <= ln n -> 1 <= d -> 0 <= M -> 0 <= c_norm -> 0 < η -> 0 < ε ->
  2 + 5.79 * d * sqrt (ln n / η) * progress d M c_norm ε <= 0.98 * formula n d M c_norm η ε.
Proof.
  intros Hn Hd HM Hc Hη Hε. destruct (reach_below d c_norm ε Hd Hc Hε). unfold progress, formula.
  set (V := ln (1 + horizon d ε / _)). set (V' := ln (1 + _)). assert (V <= V') by (apply ln_mono; lra).
  assert (0 <= V) by (apply ln_pos; lra). assert (0 <= ln n / η) by now apply div_pos.
  set (W := M * d ^ 3 * ln n / η). assert (0 <= W) by (apply div_pos; [repeat apply Rmult_le_pos|]; lra).
  enough (d * sqrt (ln n / η) * sqrt (0.55 * d * M * V) <= 0.742 * sqrt (W * V'))
    by (pose proof (sqrt_pos (W * V')); lra).
  rewrite <- (sqrt_square d) at 1 by lra. rewrite <- (sqrt_square 0.742), <- !sqrt_mult_alt by nra. apply sqrt_le_1_alt.
  replace (d * d * _ * _) with (0.55 * (W * V)) by (unfold W; field; lra). nra.
Qed.

(** * The path of z = rθ *)
Section Geometry.
Context {LP : program}.

Lemma dot_opposite v x : dot d (fun j => - v j) x = - dot d v x.
Proof. termwise (range d). Qed.
Lemma fall_pos b v v' w : falls b v v' w -> 0 <= w.
Proof. intros [[_ ->]|(x & x' & [_ Max] & [Feasible%Max _] & ->)]; lra. Qed.

(* Over the points of the path, z·x varies by at most the loss, and c·x by at most the width. *)
Lemma ground_covered b z t0 loss width : 0 <= t0 -> falls b z c loss -> falls b c (fun j => - c j) width ->
  exists least, forall x t, 0 <= t -> maximises b (objective z t) x ->
    least <= t0 * dot d c x - dot d z x <= least + (loss + t0 * width).
Proof.
  intros Ht0 [[Empty _]|(first & best & [_ First] & Best & ->)] [[Empty' _]|(top & bottom & [_ Top] & [_ Bottom] & ->)];
    try (exists 0; intros x t _ [Feasible _]; exfalso; solve [eapply Empty; eauto|eapply Empty'; eauto]).
  exists (t0 * dot d c bottom - dot d z first). intros x t Ht Max. pose proof (end_of_path _ _ _ _ _ Ht Max Best).
  destruct Max as [Feasible _]. specialize (First _ Feasible). specialize (Top _ Feasible).
  specialize (Bottom _ Feasible).
  rewrite !dot_opposite in Bottom. nra.
Qed.

(* Stretching θ by r stretches the times by r. *)
Lemma stretched_path b θ r T T' B : 0 < r -> r * T <= T' -> on_path b θ T B -> on_path b (fun j => r * θ j) T' B.
Proof.
  intros Hr HT (Feasible & t & Ht & u & Weights & Rows). split; auto. exists (r * t). split; [nra|].
  exists (fun i => r * u i). split.
  - intros i I%Weights. destruct (mem B i); nra.
  - intros j J%Rows. transitivity (r * transp n A u j); [rewrite <- J; unfold objective; ring|].
    symmetry. unfold transp. termwise (range n).
Qed.
End Geometry.

Section BoundA.
Context {LP : program} {Sp : space}.
Variables (η ε M : R) (b θ : Ω -> vec) (r : Ω -> R).
Hypotheses (Setting : setting η ε M b θ) (Facts : facts η ε M b θ r).
Let z o : vec := fun j => r o * θ o j.
Let T := horizon (INR d) ε.

Lemma width_pos : 0 <= M.
Proof.
  destruct Setting as (_ & _ & _ & _ & _ & _ & w & Falls & Mean). apply (mean_pos _ _ Mean). eauto using fall_pos.
Qed.

Lemma shift_cost B : In B bases -> norm d (transp n A (lift B)) <= m * INR d.
Proof.
  intros HB. destruct Setting as (_ & Hd%m_pos & _ & _ & Rows & _).
  rewrite Rmult_comm, <- (sum_over_basis B m HB). apply norm_of_combination.
  intros i I%Rows. unfold lift. destruct (mem B i); lra.
Qed.

Lemma offset_cases : norm d c = 0 /\ offset (INR d) (norm d c) = 0 \/
  0 < offset (INR d) (norm d c) /\ offset (INR d) (norm d c) * (norm d c * sqrt (PI * INR d / 2)) = INR d / 20.
Proof.
  destruct Setting as (Hn & Hd & _), (sizes Hn Hd) as (_ & ? & _). pose proof PI_RGT_0. unfold offset.
  assert (0 < sqrt (PI * INR d / 2)) by (apply sqrt_lt_R0; nra).
  destruct (sqrt_pos _ : 0 <= norm d c) as [Pos| <-].
  - right. split; [apply Rdiv_lt_0_compat; nra|field; lra].
  - left. split; auto. unfold Rdiv at 1. now rewrite Rmult_0_r, Rmult_0_l, Rinv_0, Rmult_0_r.
Qed.

Lemma stretched_bound : mean_at_most (fun o => path_length (b o) (z o) T)
  (2 + 5.79 * INR d * sqrt (ln (INR n) / η) * progress (INR d) M (norm d c) ε).
Proof.
  pose proof offset_cases as Cases. pose proof width_pos. pose proof shift_cost.
  destruct Setting as (Hn & Hd & Hη & Hε & _), (sizes Hn Hd) as (_ & ? & _).
  destruct Facts as [Laplace Independent Shifts _ (El & (loss & Loss & ?) & ?) (Ew & (width & Width & ?) & ?)].
  destruct (reach_below (INR d) (norm d c) ε) as [Reach _]; auto; [apply sqrt_pos|].
  unfold progress. set (t0 := offset _ _) in *. fold T in Reach |- *. assert (Ht0 : 0 <= t0) by lra.
  eapply (mean_length η T b z) with (U := fun o => loss o + t0 * width o) (V := fun _ => ln (1 + T / t0)); eauto.
  - exists (El + t0 * Ew). split; [linear_mean|]. destruct Cases as [[_ ->]|[? ?]]; nra.
  - eexists. split; [apply mean_const|lra].
  - intros o. pose proof (fall_pos _ _ _ _ (Loss o)). pose proof (fall_pos _ _ _ _ (Width o)).
    split; [nra|]. split; [apply ln_pos; lra|].
    apply packing_or_flat; auto using ω_pos, m_pos; [apply div_pos; lra|nra|].
    destruct Cases as [[Zero _]|[? _]]; [left; now apply norm_zero|right].
    destruct (ground_covered _ _ t0 _ _ Ht0 (Loss o) (Width o)) as [least Range].
    exists t0, least. split; auto. split; [lra|]. intros x t [? _]. now apply Range.
Qed.

(* The path of θ is a part of that of z whenever r <= 5d, and that event is independent of it. *)
Lemma back_to_θ : exists own stretched, mean (fun o => path_length (b o) (θ o) (/ ε)) own /\
  mean (fun o => path_length (b o) (z o) T) stretched /\ 0.98 * own <= stretched.
Proof.
  destruct Setting as (_ & Hd & _ & Hε%Rinv_0_lt_compat & _). pose proof (gamma_tail d Hd).
  destruct Facts as [_ Independent _ (Pos & (short & Hshort & Tail) & Radius) _ _].
  destruct (mean_counts bases (fun o => on_path (b o) (θ o) (/ ε)) (fun o => on_path (b o) (z o) T) 0.98 0)
    as (own & stretched & ? & ? & ?); [|exists own, stretched; repeat split; auto; lra].
  intros B HB. destruct (Radius B HB) as (short' & p & Hshort' & Hp & Both), (Independent B 0 0 HB)
    as (f & g & _ & _ & Hq).
  rewrite (mean_unique _ _ _ Hshort' Hshort) in Both. exists p, (f * g). repeat split; auto.
  enough (short * p <= f * g) by (destruct (chance_range _ _ Hp); nra).
  apply (chance_le _ _ _ _ Both Hq). intros o [Short Path].
  apply (stretched_path (b o) (θ o) (r o) (/ ε)); auto. unfold horizon. nra.
Qed.
End BoundA.

Theorem bound_A : claim formula.
Proof.
  intros LP Sp η ε M b θ r Setting Facts. pose proof (width_pos _ _ _ _ _ Setting) as HM.
  destruct (back_to_θ _ _ _ _ _ _ Setting Facts) as (own & stretched & Hown & Hstretched & Part).
  destruct (stretched_bound _ _ _ _ _ _ Setting Facts) as (a & Ha & Bound).
  rewrite (mean_unique _ _ _ Ha Hstretched) in Bound. exists own. split; auto.
  destruct Setting as (Hn & Hd & Hη & Hε & _), (sizes Hn Hd) as (_ & Hd' & ?).
  assert (Hn' : 0 <= ln (INR n)) by lra.
  pose proof (rounded_constants (INR n) (INR d) M (norm d c) η ε Hn' Hd' HM (sqrt_pos _) Hη Hε). lra.
Qed.

(** * Theorem 33 *)
Lemma printed_argument_is_larger n d c_norm γ N η ε : 0.6931 <= ln n -> 1 <= d -> 0 <= c_norm -> 0 < η -> 0 < ε ->
  0.21 <= γ -> 2 * γ * η * c_norm <= N -> ε <= 1000 * d ^ 3 * γ * c_norm ->
  1 + 126 * sqrt d * c_norm / ε <= 6742 * d ^ 3 * N * ln n ^ 2 / (η * ε).
Proof.
  intros Hn Hd Hc Hη Hε Hγ HN Small. assert (d <= d ^ 3) by nra. assert (sqrt d <= d) by (apply sqrt_below; nra).
  set (q := d ^ 3 * γ * c_norm) in *. assert (ε <= 1000 * q) by (unfold q; lra).
  assert (sqrt d * c_norm <= 5 * q) by (assert (sqrt d <= 5 * (d ^ 3 * γ)) by nra; unfold q; nra).
  assert (2 * η * q <= d ^ 3 * N) by (unfold q; generalize dependent (d ^ 3); intros; nra).
  apply le_div; [nra|]. replace (_ * (η * ε)) with (η * (ε + 126 * (sqrt d * c_norm))) by (field; lra).
  assert (0.48 <= ln n ^ 2) by nra. assert (0 < η * q) by nra.
  apply Rle_trans with (η * (1630 * q)); [apply Rmult_le_compat_l; lra|].
  rewrite (Rmult_assoc 6742). clearbody q. generalize dependent (d ^ 3 * N). generalize dependent (ln n ^ 2). intros.
  nra.
Qed.

Theorem theorem_33 : Theorem33.claim Theorem33.formula.
Proof.
  intros LP Sp γ N η ε M b θ r Setting Facts (Hγ & HN & Small). pose proof (width_pos _ _ _ _ _ Setting).
  destruct (bound_A _ _ _ _ _ _ _ _ Setting Facts) as (a & Ha & Bound). exists a. split; auto.
  destruct Setting as (Hn & Hd & Hη & Hε & _), (sizes Hn Hd) as (_ & Hd' & Hn').
  eapply Rle_trans; [apply Bound|]. apply Rplus_le_compat; [lra|]. apply Rmult_le_compat; try apply sqrt_pos; try lra.
  apply sqrt_le_1_alt, Rmult_le_compat_l; [apply div_pos; [repeat apply Rmult_le_pos|]; lra|].
  apply ln_mono; [pose proof (reach_below (INR d) (norm d c) ε Hd' (sqrt_pos _) Hε); lra|].
  apply printed_argument_is_larger with γ; auto. apply sqrt_pos.
Qed.
