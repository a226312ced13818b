(* The self-dual walk for one value of the noise: few sets are good.
   Slacks are divided by η and multipliers by ε throughout. *)
From BTB Require Import Subsets PlanePacking.

Section Geometry.
Variables (N d : nat) (K : nat -> vec) (σ υ : vec).

(* s - tσ - p is in the range of K, and y - tυ - q is in the kernel of its transpose. *)
Definition solves (p q : vec) t (s y : vec) :=
  (exists x, forall i, (i < N)%nat -> s i - t * σ i - p i = dot d (K i) x) /\
  forall j, (j < d)%nat -> transp N K (fun i => y i - t * υ i - q i) j = 0.
(* Complementary on B, with slacks at least ω off B and multipliers at least m on B. *)
Definition margins ω m B (s y : vec) :=
  forall i, (i < N)%nat -> if mem B i then s i = 0 /\ m <= y i else ω <= s i /\ y i = 0.
Definition good ω m p q B := exists t s y, 0 <= t <= 1 /\ solves p q t s y /\ margins ω m B s y.
Definition psi s y := dot N σ y + dot N υ s.

Lemma margins_pos ω m B s y : 0 <= ω -> 0 <= m -> margins ω m B s y ->
  forall i, (i < N)%nat -> 0 <= s i /\ 0 <= y i.
Proof. intros ? ? M i I%M. destruct (mem B i); lra. Qed.
Lemma margins_complementary ω m B s y : margins ω m B s y -> dot N s y = 0.
Proof. intros M. apply range_zero. intros i I%M. destruct (mem B i); nra. Qed.

(* Raising p by ω off B and q by m on B gives B those margins. *)
Lemma good_after_shift ω m p q p' q' B :
  (forall i, (i < N)%nat -> p' i = p i + (if mem B i then 0 else ω) /\ q' i = q i + (if mem B i then m else 0)) ->
  good 0 0 p q B -> good ω m p' q' B.
Proof.
  intros Shift (t & s & y & Ht & [[x Primal] Dual] & M).
  exists t, (fun i => s i + p' i - p i), (fun i => y i + q' i - q i). split; auto. split; [split|].
  - exists x. intros i I. rewrite <- Primal by auto. ring.
  - intros j J. rewrite <- (Dual j J). apply range_ext. intros. ring.
  - intros i I. specialize (M i I). specialize (Shift i I). destruct (mem B i); lra.
Qed.

Hypothesis Hcomplementary : dot N σ υ = 0.

(* The range of K is orthogonal to the kernel of its transpose; written out. *)
Lemma orthogonality p q t s y t' s' y' : solves p q t s y -> solves p q t' s' y' ->
  dot N s y' + dot N p q + t * dot N σ q + t' * dot N υ p = t * dot N σ y' + t' * dot N υ s + dot N q s + dot N p y'.
Proof.
  intros [[x Primal] _] [_ Dual].
  assert (Zero : dot N (fun i => s i - t * σ i - p i) (fun i => y' i - t' * υ i - q i) = 0).
  { transitivity (dot N (fun i => dot d (K i) x) (fun i => y' i - t' * υ i - q i)).
    - apply range_ext. intros i I. now rewrite Primal.
    - rewrite dot_transp. apply range_zero. intros j J. rewrite Dual by auto. ring. }
  assert (Expand : dot N (fun i => s i - t * σ i - p i) (fun i => y' i - t' * υ i - q i) =
    dot N s y' + dot N p q + t * dot N σ q + t' * dot N υ p + t * t' * dot N σ υ
    - (t * dot N σ y' + t' * dot N υ s + dot N q s + dot N p y')) by (clear; termwise (range N)).
  rewrite Hcomplementary in Expand. lra.
Qed.

Lemma one_solution p q t s y : solves p q t s y -> dot N s y = 0 ->
  t * psi s y + dot N q s + dot N p y = dot N p q + t * psi p q.
Proof. intros S C. pose proof (orthogonality _ _ _ _ _ _ _ _ S S). unfold psi. lra. Qed.

Lemma two_solutions p q t s y t' s' y' : solves p q t s y -> solves p q t' s' y' -> dot N s y = 0 -> dot N s' y' = 0 ->
  (t' - t) * (psi s y - psi s' y') = dot N s y' + dot N s' y.
Proof.
  intros S S' C C'. unfold psi.
  pose proof (orthogonality _ _ _ _ _ _ _ _ S S). pose proof (orthogonality _ _ _ _ _ _ _ _ S' S').
  pose proof (orthogonality _ _ _ _ _ _ _ _ S S'). pose proof (orthogonality _ _ _ _ _ _ _ _ S' S). lra.
Qed.

(* Some row of B' is outside B; it alone contributes ωm. *)
Lemma cross_term ω m B s y B' s' y' : 0 <= ω -> 0 <= m -> In B (subsets N d) -> In B' (subsets N d) -> B' <> B ->
  margins ω m B s y -> margins ω m B' s' y' -> ω * m <= dot N s y'.
Proof.
  intros Hω Hm HB HB' Ne M M'. destruct (subsets_differ N d B' B HB' HB Ne) as (i & I & In' & Out).
  apply Rle_trans with (s i * y' i).
  - specialize (M i I). specialize (M' i I). rewrite Out in M. rewrite In' in M'. nra.
  - apply (range_term N (fun i => s i * y' i)); auto. intros j J.
    apply Rmult_le_pos; [now apply (margins_pos ω m B s y)|now apply (margins_pos ω m B' s' y')].
Qed.

Variable H : R.
Hypotheses (HH : 0 <= H) (Hentries : forall i, (i < N)%nat -> 0 <= σ i <= H /\ 0 <= υ i <= H).

Lemma psi_pos s y : (forall i, (i < N)%nat -> 0 <= s i /\ 0 <= y i) -> 0 <= psi s y.
Proof. intros P. apply Rplus_le_le_0_compat; apply dot_pos; intros i I; destruct (P i I), (Hentries i I); lra. Qed.

(* (t + 1/H) ψ <= p.q + t ψ0, multiplied by H. *)
Lemma psi_bound p q t s y : solves p q t s y -> dot N s y = 0 ->
  (forall i, (i < N)%nat -> 1 <= p i /\ 1 <= q i) -> (forall i, (i < N)%nat -> 0 <= s i /\ 0 <= y i) ->
  (1 + H * t) * psi s y <= H * (dot N p q + t * psi p q).
Proof.
  intros S C Hpq Pos. rewrite <- (one_solution _ _ _ _ _ S C).
  enough (dot N σ y <= H * dot N p y /\ dot N υ s <= H * dot N q s) by (unfold psi; lra).
  unfold dot. rewrite <- !sum_scal.
  split; apply range_le; intros i I; destruct (Hpq i I), (Pos i I), (Hentries i I);
    rewrite <- Rmult_assoc; apply Rmult_le_compat_r; nra.
Qed.

(* P and Q are any upper bounds of p and q. *)
Theorem count_good ω m γ p q (P Q : vec) : (0 < N)%nat -> 0 <= ω -> 0 <= m -> 0 < γ -> γ * γ <= 2 * (ω * m) ->
  (forall i, (i < N)%nat -> 1 <= p i <= P i /\ 1 <= q i <= Q i) ->
  count (subsets N d) (good ω m p q)
  <= 2 + ln (1 + H) + (sqrt (psi P Q) + (1 / 2 + ln (1 + H)) * sqrt (dot N P Q)) / γ.
Proof.
  intros HN Hω Hm Hγ Gap Hpq.
  set (point B t ψ := exists s y, 0 <= t <= 1 /\ solves p q t s y /\ margins ω m B s y /\ ψ = psi s y).
  eapply Rle_trans; [|apply (plane_packing (subsets N d) point); auto using subsets_no_repeats].
  - apply sum_le. intros B _. apply ind_le. intros (t & s & y & ? & ? & ?). exists t, (psi s y), s, y. auto.
  - intros B B' t t' ψ ψ' HB HB' Ne (s & y & _ & S & M & ->) (s' & y' & _ & S' & M' & ->).
    rewrite (two_solutions _ _ _ _ _ _ _ _ S S') by eauto using margins_complementary.
    assert (ω * m <= dot N s y') by (apply (cross_term ω m B s y B' s' y'); auto).
    assert (ω * m <= dot N s' y) by (apply (cross_term ω m B' s' y' B s y); auto). lra.
  - apply Rlt_le_trans with (P O * Q O); [destruct (Hpq O HN); nra|].
    apply (range_term N (fun i => P i * Q i)); auto. intros i I%Hpq. nra.
  - apply psi_pos. intros i I%Hpq. lra.
  - intros B t ψ (s & y & Ht & S & M & ->). pose proof (margins_pos _ _ _ _ _ Hω Hm M) as Pos.
    split; auto. split; [now apply psi_pos|]. eapply Rle_trans.
    { apply (psi_bound p q); eauto using margins_complementary. intros i I%Hpq. lra. }
    assert (dot N p q <= dot N P Q) by (apply dot_le; intros i I%Hpq; lra).
    assert (psi p q <= psi P Q).
    { apply Rplus_le_compat; apply dot_le; intros i I; destruct (Hpq i I), (Hentries i I); lra. }
    apply Rmult_le_compat_l; nra.
Qed.
End Geometry.
