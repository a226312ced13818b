(* The edge inequalities of Lemmas 27 and 28, and the progress inequality. *)
From BTB Require Import Edges Duality.

(* If the product of two amounts reaches ωm, then one of them reaches ρω, or the other m / ρ. *)
Lemma dichotomy (P : Prop) ω m ρ u v : 0 < ω -> 0 < m -> 0 < ρ -> 0 <= u -> 0 <= v -> (P -> ω * m <= u * v) ->
  ind P <= u / (ρ * ω) + ρ * v / m.
Proof.
  intros Hω Hm Hρ Hu Hv Product. assert (0 <= u / (ρ * ω) /\ 0 <= ρ * v / m) as [? ?] by (split; apply div_pos; nra).
  inds; [|lra]. enough (1 <= u / (ρ * ω) * (ρ * v / m)) by nra.
  replace (_ * _) with (u * v / (ω * m)) by (field; lra). apply le_div; [nra|]. rewrite Rmult_1_l. auto.
Qed.

Section Path.
Context {LP : program}.
Variables (b z : vec) (K : nat) (B : nat -> list bool) (x : nat -> vec) (τ : nat -> R).
Hypothesis Path : shadow_path b z K B x τ.

Lemma time_passes i : (i <= K)%nat -> τ i < τ (S i).
Proof. apply Path. Qed.
Lemma after_start i : (i <= K)%nat -> τ O <= τ i.
Proof.
  induction i as [|i IH]; intros; [lra|]. pose proof (time_passes i ltac:(lia)). specialize (IH ltac:(lia)). lra.
Qed.

(* Both ends of an edge are optimal at the time of its pivot. *)
Lemma edge i : (i < K)%nat -> loss z x i (S i) = τ (S i) * gain x i (S i) /\ 0 <= gain x i (S i).
Proof.
  intros I. destruct Path as (_ & Vertex & _).
  destruct (Vertex i ltac:(lia)) as (_ & _ & ? & [_ Enter] & [Tail Exit]), (Vertex (S i) I)
    as (_ & _ & _ & [Head Next] & _).
  specialize (Enter _ Head). specialize (Exit _ Head). specialize (Next _ Tail).
  rewrite !dot_objective in *. unfold loss, gain. split; nra.
Qed.

Lemma good_edge_is_long ω m i : (i < K)%nat -> 0 <= ω -> 0 <= m -> good_edge b z B x τ ω m i ->
  ω * m <= gain x i (S i) * (τ (S i) - τ i).
Proof.
  intros I Hω Hm (Head & t & Ht & Spans). destruct (edge i I) as [Loss Gain], Path as (_ & Vertex & Differ).
  destruct (Vertex i ltac:(lia)) as (HB & Tail & _), (Vertex (S i) I) as (HB' & _).
  pose proof (separation _ _ _ _ _ _ _ _ _ Hω Hm HB HB' (Differ i I) Tail Head Spans) as Gap.
  rewrite !dot_objective in Gap. unfold loss, gain in *. nra.
Qed.

(* The same edge, measured by loss + t0 gain and by ln (t + t0). *)
Lemma edge_in_logarithms t0 i : (i < K)%nat -> 0 < τ O + t0 ->
  let u := loss z x i (S i) + t0 * gain x i (S i) in let v := ln (τ (S i) + t0) - ln (τ i + t0) in
  (0 <= u /\ 0 <= v) /\ gain x i (S i) * (τ (S i) - τ i) <= u * v.
Proof.
  intros I Ht0. destruct (edge i I) as [-> Gain]. pose proof (time_passes i ltac:(lia)).
  pose proof (after_start i ltac:(lia)).
  pose proof (ln_midpoint (τ i + t0) (τ (S i) + t0) ltac:(lra) ltac:(lra)).
  pose proof (ln_mono (τ i + t0) (τ (S i) + t0) ltac:(lra) ltac:(lra)). intros u v. fold v in H1.
  assert (0 <= v) by (unfold v; lra). assert (τ (S i) - τ i <= (τ (S i) + t0) * v) by nra. unfold u. repeat split; nra.
Qed.

Lemma total_ground t0 :
  sum (range K) (fun i => loss z x i (S i) + t0 * gain x i (S i)) = loss z x 0 K + t0 * gain x 0 K.
Proof. clear. unfold loss, gain. induction K as [|k IH]; [simpl; ring|]. rewrite range_S, IH. ring. Qed.

(* Good edges use up two potentials, f and g. *)
Lemma count_by_potentials ω m ρ (f g : nat -> R) : 0 < ω -> 0 < m -> 0 < ρ -> g K <= g (S K) ->
  (forall i, (i < K)%nat -> (0 <= f (S i) - f i /\ 0 <= g (S i) - g i) /\
     gain x i (S i) * (τ (S i) - τ i) <= (f (S i) - f i) * (g (S i) - g i)) ->
  count (range K) (good_edge b z B x τ ω m) <= (f K - f O) / (ρ * ω) + ρ * (g (S K) - g O) / m.
Proof.
  intros Hω Hm Hρ Last Each. set (h i := f i / (ρ * ω) + ρ * g i / m).
  apply Rle_trans with (sum (range K) (fun i => h (S i) - h i)).
  - apply range_le. intros i I. destruct (Each i I) as [[Hu Hv] Product].
    eapply Rle_trans; [apply (dichotomy _ ω m ρ _ _ Hω Hm Hρ Hu Hv)|unfold h; lra].
    intros Good%good_edge_is_long; auto; lra.
  - rewrite range_telescope. pose proof (div_pos (ρ * (g (S K) - g K)) m ltac:(nra) Hm). unfold h. lra.
Qed.
End Path.

Theorem lemma_27 : lemma_27_claim.
Proof.
  intros LP b z K B x τ ω m ρ Path Hω Hm Hρ. pose proof (time_passes _ _ _ _ _ _ Path) as Passes.
  apply (count_by_potentials b z K B x τ Path ω m ρ (fun i => dot d c (x i)) τ); auto; [left; auto|].
  intros i I. destruct (edge _ _ _ _ _ _ Path i I). specialize (Passes i ltac:(lia)). unfold gain in *. lra.
Qed.

Theorem lemma_28 : lemma_28_claim.
Proof.
  intros LP b z K B x τ ω m ρ Path Hω Hm Hρ Start.
  pose proof (time_passes _ _ _ _ _ _ Path K (le_n K)). pose proof (after_start _ _ _ _ _ _ Path K (le_n K)).
  eapply Rle_trans;
    [apply (count_by_potentials b z K B x τ Path ω m ρ (fun i => - dot d z (x i)) (fun i => ln (τ i)))|]; auto.
  - apply ln_mono; lra.
  - intros i I. pose proof (edge_in_logarithms _ _ _ _ _ _ Path 0 i I ltac:(lra)) as Edge.
    rewrite !Rplus_0_r in Edge. unfold loss in Edge. cbv zeta in Edge. lra.
  - rewrite ln_quotient by lra. unfold loss. lra.
Qed.

Theorem progress : progress_claim.
Proof.
  intros LP b z K B x τ σ μ t0 Path Ht0 Good. pose proof (proj1 Path).
  pose proof (fun i I => edge_in_logarithms _ _ _ _ _ _ Path t0 i I ltac:(lra)) as Edge. cbv zeta in Edge. split.
  { apply range_le. intros i I. destruct (Good i I) as (? & ? & ?). eapply sqrt_le_1_alt, good_edge_is_long; eauto. }
  eapply Rle_trans; [apply range_le; intros i I; apply sqrt_le_1_alt, (Edge i I)|].
  eapply Rle_trans; [apply sum_of_roots; intros i I%in_range; apply (Edge i I)|].
  rewrite (range_telescope K (fun i => ln (τ i + t0))), <- total_ground.
  apply sqrt_le_1_alt, Rmult_le_compat_l; [apply range_pos, Edge|].
  pose proof (time_passes _ _ _ _ _ _ Path K (le_n K)). pose proof (after_start _ _ _ _ _ _ Path K (le_n K)).
  replace (1 + τ (S K) / t0) with ((τ (S K) + t0) / t0) by (field; lra). rewrite ln_quotient by lra.
  pose proof (ln_mono (τ K + t0) (τ (S K) + t0)). pose proof (ln_mono t0 (τ O + t0)). lra.
Qed.

(* The interval 0 <= x <= 1, with the objectives t - 2 for t from 1 to 3. *)
Theorem edges_satisfiable : satisfiable.
Proof.
  exists {| n := 2; d := 1; A i _ := if i =? 0 then -1 else 1; c _ := 1 |}, INR, (fun _ => -2),
    (fun i => [i =? 0; i =? 1]), (fun i _ => INR i), (fun i => 1 + INR i).
  unfold shadow_path, good_edge, maximises, feasible, corner, spans, objective, slack, transp, dot. simpl.
  split; [split; [lra|split]|split; [lra|split]].
  - intros [|[|i]] I; [| |lia]; simpl; repeat split; auto; try lra;
      try (intros [|[|k]] ?; [| |lia]; simpl; lra);
      intros x Feasible; pose proof (Feasible 0%nat ltac:(lia)); pose proof (Feasible 1%nat ltac:(lia)); simpl in *;
        lra.
  - intros [|i] I; [discriminate|lia].
  - intros [|[|k]] ?; [| |lia]; simpl; lra.
  - exists 1. split; [lra|]. exists (fun i => 1 - INR i). split; [intros [|[|k]] ?; [| |lia]|intros]; simpl; lra.
Qed.
