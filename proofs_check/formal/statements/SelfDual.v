(* The self-dual walk. Its noise takes finitely many values, so the mean is a finite sum, and nothing is assumed. *)
From BTB Require Export Notation.

Definition formula (n d : nat) (δ Λ Ψ H pq : R) :=
  let N := (n + d)%nat in let J := 2 + ln (1 + H) in
  exp (1 + INR N * δ) / (1 - exp (- Λ)) ^ (2 * N) * (J + sqrt (2 * INR n * INR d) * (sqrt Ψ + J * sqrt pq)).

(* The noise has N independent entries in 0, ..., L - 1, and Pr[k] is proportional to exp (- δ k). *)
Definition prob δ L k := exp (- δ) ^ k / sum (range L) (fun j => exp (- δ) ^ j).
Definition noise_mean δ L N f := sum (tuples (range L) N) (fun u => product u (prob δ L) * f u).
Definition noisy δ (r : vec) u : vec := fun i => 1 + r i + δ * INR (nth i u O).

(* The linear program is max c·x subject to Kx <= b, where K has N rows and d columns. *)
Definition feasible_pair N d K (b c x y : vec) :=
  (forall i, (i < N)%nat -> 0 <= slack d K b x i /\ 0 <= y i) /\ forall j, (j < d)%nat -> transp N K y j = c j.
Definition optimal N d K b c B := exists x y, feasible_pair N d K b c x y /\
  forall i, (i < N)%nat -> if mem B i then slack d K b x i = 0 else y i = 0.

Section Walk.
Variables (n d : nat) (K : nat -> vec) (b c : vec) (η ε δ : R) (L : nat) (r w x0 y0 : vec).
Let N := (n + d)%nat.

(* This counts every set of d rows that is optimal at some t, even if its rows are dependent. *)
Definition optimal_at (p q : vec) t :=
  optimal N d K (fun i => η * p i + t * b i) (fun j => ε * transp N K q j + t * c j).
Definition sets_met p q := count (subsets N d) (fun B => exists t, 0 <= t <= 1 /\ optimal_at p q t B).
Definition mean_sets_met :=
  noise_mean δ L N (fun u => noise_mean δ L N (fun λ => sets_met (noisy δ r u) (noisy δ w λ))).

(* The offsets r and w are not negative, and (x0, y0) is an optimal pair. *)
Definition setting :=
  (1 <= n)%nat /\ (1 <= d)%nat /\ (1 <= L)%nat /\ 0 < η /\ 0 < ε /\ 0 < δ /\
  (forall i, (i < N)%nat -> 0 <= r i /\ 0 <= w i) /\
  feasible_pair N d K b c x0 y0 /\ dot N (slack d K b x0) y0 = 0.
End Walk.

Definition claim (bound : nat -> nat -> R -> R -> R -> R -> R -> R) := forall n d K b c η ε δ L r w x0 y0 H,
  let N := (n + d)%nat in let Λ := INR L * δ in let s0 := slack d K b x0 in
  let p i := 2 + Λ + r i in let q i := 2 + Λ + w i in
  setting n d K b c η ε δ L r w x0 y0 -> (forall i, (i < N)%nat -> s0 i / η <= H /\ y0 i / ε <= H) ->
  mean_sets_met n d K b c η ε δ L r w <= bound n d δ Λ (dot N q s0 / η + dot N p y0 / ε) H (dot N p q).

(* The hypotheses do not contradict each other, or force the walk to be empty. *)
Definition satisfiable := exists n d K b c η ε δ L r w x0 y0,
  setting n d K b c η ε δ L r w x0 y0 /\ mean_sets_met n d K b c η ε δ L r w = 2.

(* The start. Let K be A above -I, and take these offsets. Then the d bounds are optimal at t = 0, for all noise. *)
Definition with_bounds n (A : nat -> vec) i j := if i <? n then A i j else if j =? i - n then -1 else 0.
Definition row_offset n d (A : nat -> vec) Λ i := if i <? n then (Λ + 1) * norm1 d (A i) else 0.
Definition column_offset n (A : nat -> vec) Λ i := if i <? n then 0 else (Λ + 1) * norm1 n (fun k => A k (i - n)%nat).
Definition all_bounds n d := repeat false n ++ repeat true d.
Definition start_claim := forall n d A b c η ε δ L u λ, let Λ := INR L * δ in
  0 < η -> 0 < ε -> 0 < δ -> In u (tuples (range L) (n + d)) -> In λ (tuples (range L) (n + d)) ->
  optimal_at n d (with_bounds n A) b c η ε
    (noisy δ (row_offset n d A Λ) u) (noisy δ (column_offset n A Λ) λ) 0 (all_bounds n d).
