(* The bound for the self-dual walk. *)
From BTB Require Import Subsets SelfDual SelfDualNoise SelfDualGeometry.

(* A multiple of δ just above 1/2n. *)
Lemma grid_margin δ n : 0 < δ -> (1 <= n)%nat ->
  exists k, let ω := INR k * δ in / (2 * INR n) <= ω /\ ω <= 1 + δ /\ INR n * ω <= 1 / 2 + INR n * δ.
Proof.
  intros Hδ Hn%le_INR. simpl in Hn. set (x := / (2 * INR n)).
  assert (0 < x) by (apply Rinv_0_lt_compat; lra). assert (INR n * x = 1 / 2) by (unfold x; field; lra).
  destruct (ceiling (x / δ)) as [k Hk]; [apply div_pos; lra|]. exists k.
  assert (x / δ * δ = x) by (field; lra). assert (x <= INR k * δ <= x + δ) by nra. cbv zeta. nra.
Qed.

Section Main.
Variables (n d : nat) (K : nat -> vec) (b c : vec) (η ε δ : R) (L : nat) (r w x0 y0 : vec).
Let N := (n + d)%nat.  Let Λ := INR L * δ.  Let s0 := slack d K b x0.
Let σ i := s0 i / η.  Let υ i := y0 i / ε.
Let pbar i := 2 + Λ + r i.  Let qbar i := 2 + Λ + w i.
Let is_good ω m u λ := good N d K σ υ ω m (noisy δ r u) (noisy δ w λ).
Let in_P u λ B := exists t, 0 <= t <= 1 /\ optimal_at n d K b c η ε (noisy δ r u) (noisy δ w λ) t B.

Hypotheses (Hn : (1 <= n)%nat) (Hd : (1 <= d)%nat) (HL : (1 <= L)%nat) (Hη : 0 < η) (Hε : 0 < ε) (Hδ : 0 < δ)
  (Hrw : forall i, (i < N)%nat -> 0 <= r i /\ 0 <= w i) (Hfeasible : feasible_pair N d K b c x0 y0) (Hgap :
    dot N s0 y0 = 0).

Lemma scaled_complementary : dot N σ υ = 0.
Proof.
  replace (dot N σ υ) with (dot N s0 y0 / η / ε); [rewrite Hgap; lra|].
  symmetry. unfold σ, υ. termwise (range N).
Qed.
Lemma scaled_psi p q : psi N σ υ p q = dot N q s0 / η + dot N p y0 / ε.
Proof. unfold psi. f_equal; unfold σ, υ; termwise (range N). Qed.

(* Divide slacks by η and multipliers by ε. *)
Lemma optimal_is_good p q t B : 0 <= t <= 1 -> optimal_at n d K b c η ε p q t B -> good N d K σ υ 0 0 p q B.
Proof.
  intros Ht (x & y & [Pos Dual] & Compl). fold N in Pos, Dual, Compl.
  exists t, (fun i => slack d K (fun i => η * p i + t * b i) x i / η), (fun i => y i / ε). split; auto. split; [split|].
  - exists (fun j => (t * x0 j - x j) / η). intros i _.
    assert (E : dot d (K i) (fun j => (t * x0 j - x j) / η) = (t * dot d (K i) x0 - dot d (K i) x) / η)
      by (clear; termwise (range d)).
    rewrite E. unfold σ, s0, slack. field. lra.
  - intros j J.
    assert (E : transp N K (fun i => y i / ε - t * υ i - q i) j =
                (transp N K y j - t * transp N K y0 j) / ε - transp N K q j)
      by (unfold transp, υ; termwise (range N)).
    rewrite E, Dual, (proj2 Hfeasible) by auto. field. lra.
  - intros i I. specialize (Compl i I). destruct (Pos i I).
    destruct (mem B i); split; try (now apply div_pos); rewrite Compl; lra.
Qed.

(* For one set, Pr[B in P] <= exp(nω + dm) * weight[B is good], in the larger box. *)
Lemma shift_one_set k l B : In B (subsets N d) -> let ω := INR k * δ in let m := INR l * δ in
  noise_mean δ L N (fun u => noise_mean δ L N (fun λ => ind (in_P u λ B)))
  <= exp (INR n * ω + INR d * m) * mass δ L (L + k) N (fun u => mass δ L (L + l) N (fun λ => ind (is_good ω m u λ B))).
Proof.
  intros [Len Card]%subsets_complete ω m.
  assert (Card' : card (map negb B) = n) by (pose proof (card_complement B); lia).
  rewrite exp_plus, Rmult_assoc, <- (mass_scal δ L (L + k)), <- Card'.
  apply mass_shift; auto; [now rewrite map_length| |].
  { intros. apply Rmult_le_pos; [left; apply exp_pos|]. apply mass_pos; auto using ind_pos. }
  intros u Hu. replace (INR d) with (INR (card B)) by now rewrite Card.
  apply mass_shift; auto using ind_pos. intros λ Hλ. apply ind_le. intros (t & Ht & Opt).
  eapply good_after_shift; [|eapply optimal_is_good; eauto]. intros i I. unfold noisy, ω, m.
  rewrite !raise_entry, mem_complement, !plus_INR by (rewrite ?map_length; lia).
  destruct (mem B i); simpl; lra.
Qed.

(* The same, summed over the sets. *)
Lemma expected_by_good k l G : 0 <= G -> let ω := INR k * δ in let m := INR l * δ in
  (forall u λ, In u (tuples (range (L + k)) N) -> In λ (tuples (range (L + l)) N) ->
     count (subsets N d) (is_good ω m u λ) <= G) ->
  mean_sets_met n d K b c η ε δ L r w <= exp (INR n * ω + INR d * m) * ((/ (1 - exp (- δ) ^ L)) ^ (2 * N) * G).
Proof.
  intros HG ω m Bound.
  assert (Swap : forall M M' (f : list nat -> list nat -> list bool -> R),
    mass δ L M N (fun u => mass δ L M' N (fun λ => sum (subsets N d) (f u λ))) =
    sum (subsets N d) (fun B => mass δ L M N (fun u => mass δ L M' N (fun λ => f u λ B)))).
  { intros. rewrite <- mass_sum. apply mass_ext. intros. apply mass_sum. }
  eapply Rle_trans; [right; apply (Swap L L (fun u λ B => ind (in_P u λ B)))|].
  eapply Rle_trans; [apply sum_le; intros B HB; apply (shift_one_set k l B HB)|].
  rewrite sum_scal, <- Swap. apply Rmult_le_compat_l; [left; apply exp_pos|].
  replace (2 * N)%nat with (N + N)%nat by lia. rewrite pow_add, Rmult_assoc.
  apply mass_bounded; auto.
  - pose proof (tail_bounds δ L Hδ HL). apply Rmult_le_pos; auto. apply pow_le. left. apply Rinv_0_lt_compat. lra.
  - intros u Hu. apply mass_bounded; auto. intros λ Hλ. now apply Bound.
Qed.

Lemma noisy_in_box k (v : vec) u i : INR k * δ <= 1 + δ -> In u (tuples (range (L + k)) N) -> (i < N)%nat -> 0 <= v i ->
  1 <= noisy δ v u i <= 2 + Λ + v i.
Proof.
  intros Hk Hu I Hv. pose proof (box_entry _ _ _ _ Hu I) as E%le_INR. rewrite S_INR, plus_INR in E.
  pose proof (pos_INR (nth i u O)). unfold noisy, Λ. nra.
Qed.

(* The bound with the sharpest constants that this proof gives. *)
Lemma bound_before_rounding H : (forall i, (i < N)%nat -> s0 i / η <= H /\ y0 i / ε <= H) ->
  mean_sets_met n d K b c η ε δ L r w <= exp (1 + INR N * δ) / (1 - exp (- Λ)) ^ (2 * N) *
    (2 + ln (1 + H) + sqrt (2 * INR n * INR d) *
       (sqrt (dot N qbar s0 / η + dot N pbar y0 / ε) + (1 / 2 + ln (1 + H)) * sqrt (dot N pbar qbar))).
Proof.
  intros HH. rewrite <- scaled_psi.
  assert (Entries : forall i, (i < N)%nat -> 0 <= σ i <= H /\ 0 <= υ i <= H).
  { intros i I. destruct (HH i I), (proj1 Hfeasible i I). repeat split; auto; now apply div_pos. }
  assert (H0 : 0 <= H) by (destruct (Entries O); [lia|lra]).
  destruct (grid_margin δ n Hδ Hn) as (k & ω_lo & ω_hi & ω_cost), (grid_margin δ d Hδ Hd) as (l & m_lo & m_hi & m_cost).
  assert (0 < INR n /\ 0 < INR d) as [Pn Pd] by (split; apply lt_0_INR; lia).
  assert (0 < / (2 * INR n) /\ 0 < / (2 * INR d)) as [? ?] by (split; apply Rinv_0_lt_compat; lra).
  set (S := sqrt (2 * INR n * INR d)). assert (HS : 0 < S) by (apply sqrt_lt_R0; nra).
  set (X := sqrt (psi _ _ _ _ _) + _). set (G := _ + S * X).
  assert (HG : 0 <= G).
  { pose proof (ln_pos (1 + H) ltac:(lra)). pose proof (sqrt_pos (psi N σ υ pbar qbar)).
    pose proof (sqrt_pos (dot N pbar qbar)).
    assert (0 <= X) by (unfold X; nra). unfold G. nra. }
  eapply Rle_trans; [apply (expected_by_good k l G HG)|].
  - (* Each value of the noise in the larger box has at most G good sets. *)
    intros u λ Hu Hλ. replace G with (2 + ln (1 + H) + X / / S) by (unfold G; field; lra).
    apply count_good; auto using scaled_complementary, Rinv_0_lt_compat; try lra; try lia.
    + rewrite <- Rinv_mult. unfold S. rewrite sqrt_sqrt by nra.
      replace (/ (2 * INR n * INR d)) with (2 * (/ (2 * INR n) * / (2 * INR d))) by (field; lra). nra.
    + intros i I. destruct (Hrw i I). split; [apply (noisy_in_box k)|apply (noisy_in_box l)]; auto.
  - (* The factor in front. *)
    pose proof (tail_bounds δ L Hδ HL) as Tail.
    replace (exp (- Λ)) with (exp (- δ) ^ L) by (rewrite exp_pow; f_equal; unfold Λ; ring).
    rewrite pow_inv, <- Rmult_assoc. apply Rmult_le_compat_r; auto. apply Rmult_le_compat_r.
    + left. apply Rinv_0_lt_compat, pow_lt. lra.
    + apply exp_mono. unfold N. rewrite plus_INR. lra.
Qed.
End Main.

Theorem self_dual_bound : claim formula.
Proof.
  intros n d K b c η ε δ L r w x0 y0 H N Λ s0 p q (Hn & Hd & HL & Hη & Hε & Hδ & Hrw & Hf & Hgap) HH.
  eapply Rle_trans; [apply (bound_before_rounding n d K b c η ε δ L r w x0 y0); eauto|]. apply Rmult_le_compat_l.
  - apply div_pos; [left; apply exp_pos|]. apply pow_lt.
    pose proof (tail_bounds δ L Hδ HL) as Tail. rewrite exp_pow, <- Ropp_mult_distr_r in Tail. unfold Λ. lra.
  - apply Rplus_le_compat_l, Rmult_le_compat_l; [apply sqrt_pos|].
    apply Rplus_le_compat_l, Rmult_le_compat_r; [apply sqrt_pos|lra].
Qed.
