(* The edge inequalities in Lemmas 27 and 28 of arXiv 2510.21613, with their signs corrected, and our progress
   inequality. They hold on every single generic path, and not only on average. *)
From BTB Require Export Polyhedra.

Section Path.
Context {LP : program}.
Variables (b z : vec) (K : nat) (B : nat -> list bool) (x : nat -> vec) (τ : nat -> R).

(* A generic shadow path with K edges. The vertex x i has the basis B i, and is optimal from τ i to τ (i + 1). *)
Definition shadow_path := 0 <= τ O /\
  (forall i, (i <= K)%nat -> In (B i) (subsets n d) /\ corner 0 b (B i) (x i) /\ τ i < τ (S i) /\
     maximises b (objective z (τ i)) (x i) /\ maximises b (objective z (τ (S i))) (x i)) /\
  forall i, (i < K)%nat -> B i <> B (S i).

(* The head of edge i has slacks of at least ω, and at some time its tail has multipliers of at least m. *)
Definition good_edge ω m i :=
  corner ω b (B (S i)) (x (S i)) /\ exists t, τ i <= t <= τ (S i) /\ spans m (B i) (objective z t).

Definition gain i k := dot d c (x k) - dot d c (x i).
Definition loss i k := dot d z (x i) - dot d z (x k).
End Path.

Definition lemma_27_claim := forall (LP : program) b z K B x τ ω m ρ,
  shadow_path b z K B x τ -> 0 < ω -> 0 < m -> 0 < ρ ->
  count (range K) (good_edge b z B x τ ω m) <= gain x 0 K / (ρ * ω) + ρ * (τ (S K) - τ O) / m.

Definition lemma_28_claim := forall (LP : program) b z K B x τ ω m ρ,
  shadow_path b z K B x τ -> 0 < ω -> 0 < m -> 0 < ρ -> 0 < τ O ->
  count (range K) (good_edge b z B x τ ω m) <= loss z x 0 K / (ρ * ω) + ρ * ln (τ (S K) / τ O) / m.

(* Each edge has thresholds σ i and μ i of its own. *)
Definition progress_claim := forall (LP : program) b z K B x τ (σ μ : nat -> R) t0,
  shadow_path b z K B x τ -> 0 < t0 ->
  (forall i, (i < K)%nat -> 0 <= σ i /\ 0 <= μ i /\ good_edge b z B x τ (σ i) (μ i) i) ->
  sum (range K) (fun i => sqrt (σ i * μ i))
  <= sum (range K) (fun i => sqrt (gain x i (S i) * (τ (S i) - τ i)))
  <= sqrt ((loss z x 0 K + t0 * gain x 0 K) * ln (1 + τ (S K) / t0)).

(* Some path has a good edge. *)
Definition satisfiable := exists (LP : program) b z B x τ,
  shadow_path b z 1 B x τ /\ 0 < τ O /\ good_edge b z B x τ 1 1 0.
