(* Bound B: the shadow path from z = Aᵀλ to z + Tc, for Laplace noise of scale η in b. *)
From BTB Require Export Steps.

(* The mean of the root in step 3 is at most [progress]. *)
Definition progress (S Y T : R) := sqrt (S * (ln (1 + T * Y) + 0.58)).
Definition formula (n d S Y T η : R) := 2 + 5.79 * d * sqrt (ln n / η) * progress S Y T.

Section Setting.
Context {LP : program} {Sp : space}.
Variables (η T S Y : R) (b λ y s : Ω -> vec).

(* v holds the slacks at a maximiser of c. On an empty set, it is 0. *)
Definition optimal_slacks b (v : vec) :=
  empty b /\ (forall i, (i < n)%nat -> v i = 0) \/
  exists x, maximises b c x /\ forall i, (i < n)%nat -> v i = slack d A b x i.

Definition setting :=
  (2 <= n)%nat /\ (1 <= d)%nat /\ 0 < η /\ 0 <= T /\
  (forall o i, (i < n)%nat -> 0 <= λ o i /\ 0 <= y o i) /\ (forall o j, (j < d)%nat -> c j = transp n A (y o) j) /\
  (forall o, optimal_slacks (b o) (s o)) /\ mean (fun o => norm1 n (s o)) S /\ mean (fun o => norm1 n (y o)) Y.

(* ASSUMED. These hold if b is Laplace distributed, and the entries of λ are standard exponential, and independent of
   each other and of b, y and s. *)
Let z o := transp n A (λ o).
Record facts : Prop := {
  laplace : laplace_slacks η b;
  independence : independent_data b z T;
  (* Adding v >= 0 to λ multiplies its density by exp (- ‖v‖₁). *)
  memoryless : cheap_shifts z T (fun B => norm1 n (lift B));
  (* Each entry of λ has the mean 1, whatever s is. *)
  unit_weights : mean_at_most (fun o => dot n (λ o) (s o)) S;
  (* X = ‖y‖₁ min (λ i / y i) is standard exponential. So its mean is 1, and that of - ln X is Euler's 0.5772... *)
  least_ratio : exists X : Ω -> R,
    (forall o, 0 < X o /\ forall i, (i < n)%nat -> X o * y o i <= norm1 n (y o) * λ o i) /\
    mean_at_most X 1 /\ mean_at_most (fun o => - ln (X o)) 0.58 }.
End Setting.

Definition claim (bound : R -> R -> R -> R -> R -> R -> R) := forall (LP : program) (Sp : space) η T S Y b λ y s,
  setting η T S Y b λ y s -> facts η T S b λ y s ->
  mean_at_most (fun o => path_length (b o) (transp n A (λ o)) T) (bound (INR n) (INR d) S Y T η).

(* The hypotheses do not contradict each other, or force the path to be empty. *)
Definition satisfiable := exists (LP : program) (Sp : space) η T S Y b λ y s,
  setting η T S Y b λ y s /\ facts η T S b λ y s /\ d = 2%nat /\
  mean (fun o => path_length (b o) (transp n A (λ o)) T) 1.
