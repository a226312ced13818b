(* Theorem 33 of arXiv 2510.21613, repaired, with its printed constants. It assumes the facts of bound A.
   The repair adds n >= 2, which is in the setting, and the lower bounds on γ and N. N may be any such number. *)
From BTB Require Export BoundA.

Definition formula (n d M N η ε : R) :=
  102 + 316 * sqrt (M * d ^ 3 * ln n / η * ln (6742 * d ^ 3 * N * ln n ^ 2 / (η * ε))).

Definition conditions {LP : program} γ N η ε :=
  0.21 <= γ /\ 2 * γ * η * norm d c <= N /\ ε <= 1000 * INR d ^ 3 * γ * norm d c.

Definition claim (bound : R -> R -> R -> R -> R -> R -> R) := forall (LP : program) (Sp : space) γ N η ε M b θ r,
  setting η ε M b θ -> facts η ε M b θ r -> conditions γ N η ε ->
  mean_at_most (fun o => path_length (b o) (θ o) (/ ε)) (bound (INR n) (INR d) M N η ε).

Definition satisfiable := exists (LP : program) (Sp : space) γ N η ε M b θ r,
  setting η ε M b θ /\ facts η ε M b θ r /\ conditions γ N η ε.
