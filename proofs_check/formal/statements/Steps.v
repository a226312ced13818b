(* What bounds A and B share: their thresholds, three assumed facts about the distributions, and steps 1 to 3. *)
From BTB Require Export Polyhedra Expectation.

Definition slack_threshold (n d η : R) := 0.164 * η / (d * ln n).
Definition multiplier_threshold (d : R) := ln (4 / 3) / d.

Section Steps.
Context {LP : program} {Sp : space}.
Definition ω η := slack_threshold (INR n) (INR d) η.
Definition m := multiplier_threshold (INR d).

(* Given the entries of b on a basis, its slacks are η (X i - u i), with independent standard Laplace variables X i.
   The proofs need this only for the probabilities that they all reach 0, and that they all reach ω. *)
Definition laplace_slacks η (b : Ω -> vec) := forall B, In B bases ->
  exists u : Ω -> vec, forall s, s = 0 \/ s = ω η ->
  exists p, chance (fun o => F s (b o) B) p /\
            mean (fun o => product (range n) (fun i => if mem B i then 1 else tail (u o i + s / η))) p.

(* b and z are independent. *)
Definition independent_data (b z : Ω -> vec) T := forall B s s', In B bases ->
  independent_events (fun o => F s (b o) B) (fun o => D s' (z o) T B).

(* Moving the event B ∈ D by m times the sum of the rows of B keeps a share exp (- cost B) of its probability. *)
Definition lift B : vec := fun i => if mem B i then m else 0.
Definition cheap_shifts (z : Ω -> vec) T (cost : list bool -> R) := forall B, In B bases ->
  exists p q, chance (fun o => D 0 (z o) T B) p /\
              chance (fun o => D 0 (fun j => z o j - transp n A (lift B) j) T B) q /\ exp (- cost B) * p <= q.
End Steps.

(* Step 1: a feasible basis rarely has a small slack. *)
Definition slack_share_claim := forall (LP : program) (Sp : space) η b B p p',
  (2 <= n)%nat -> (1 <= d)%nat -> 0 < η -> laplace_slacks η b -> In B bases ->
  chance (fun o => F 0 (b o) B) p -> chance (fun o => F (ω η) (b o) B) p' ->
  3 / 4 * p - / (6 * INR n ^ d) <= p'.

(* Step 2: a basis in D rarely has small multipliers, if the shift costs at most md. *)
Definition multiplier_share_claim := forall (LP : program) (Sp : space) z T cost B p p',
  (1 <= d)%nat -> cheap_shifts z T cost -> In B bases -> cost B <= m * INR d ->
  chance (fun o => D 0 (z o) T B) p -> chance (fun o => D m (z o) T B) p' ->
  3 / 4 * p <= p'.

(* Step 3, for fixed data: few bases are good, if t0 c·x - z·x varies by at most U over the points of the path. *)
Definition packing_claim := forall (LP : program) b z T ω m t0 least U,
  0 <= T -> 0 < ω -> 0 < m -> 0 < t0 -> 0 <= U ->
  (forall B x, In B bases -> D 0 z T B -> corner 0 b B x -> least <= t0 * dot d c x - dot d z x <= least + U) ->
  count bases (fun B => F ω b B /\ D m z T B) <= 1 + sqrt (U * ln (1 + T / t0)) / sqrt (2 * ω * m).
