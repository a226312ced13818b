(* Bound A: the shadow path from a uniform unit vector θ to c + εθ, for Laplace noise of scale η in b. *)
From BTB Require Export Steps.

Definition formula (n d M c_norm η ε : R) :=
  2.1 + 4.4 * sqrt (M * d ^ 3 * ln n / η * ln (1 + 126 * sqrt d * c_norm / ε)).

(* The proof follows z = rθ up to the time T = horizon, and takes t0 = offset. The mean of the root in step 3 is then
   at most [progress]. *)
Definition horizon (d ε : R) := 5 * d / ε.
Definition offset (d c_norm : R) := d / (20 * c_norm * sqrt (PI * d / 2)).
Definition progress (d M c_norm ε : R) := sqrt (0.55 * d * M * ln (1 + horizon d ε / offset d c_norm)).

Section Setting.
Context {LP : program} {Sp : space}.

(* v·x falls by w from a maximiser of v to a maximiser of v'. On an empty set, w is 0. *)
Definition falls b (v v' : vec) w :=
  empty b /\ w = 0 \/ exists x x', maximises b v x /\ maximises b v' x' /\ w = dot d v x - dot d v x'.
Definition mean_fall (b v v' : Ω -> vec) a := exists w, (forall o, falls (b o) (v o) (v' o) (w o)) /\ mean w a.
Definition mean_width b (v : Ω -> vec) := mean_fall b v (fun o j => - v o j).

Variables (η ε M : R) (b θ : Ω -> vec).

Definition setting :=
  (2 <= n)%nat /\ (1 <= d)%nat /\ 0 < η /\ 0 < ε /\ (forall i, (i < n)%nat -> norm d (A i) <= 1) /\
  (forall o, norm d (θ o) = 1) /\ mean_width b θ M.

(* ASSUMED. These hold if b is Laplace distributed, θ is uniform, r has the Gamma law of shape d, and the three are
   independent. Then z = rθ has a density proportional to exp (- ‖z‖). *)
Variable r : Ω -> R.
Let z o : vec := fun j => r o * θ o j.
Let T := horizon (INR d) ε.
Record facts : Prop := {
  laplace : laplace_slacks η b;
  independence : independent_data b z T;
  log_lipschitz : cheap_shifts z T (fun B => norm d (transp n A (lift B)));
  (* r is positive, has the tail of the Gamma law at 5d, and is independent of the path of θ. *)
  gamma_radius : (forall o, 0 < r o) /\
    (exists p, chance (fun o => r o <= 5 * INR d) p /\
       1 - exp (- (5 * INR d)) * sum (range d) (fun k => (5 * INR d) ^ k / INR (fact k)) <= p) /\
    forall B, In B bases -> independent_events (fun o => r o <= 5 * INR d) (fun o => on_path (b o) (θ o) (/ ε) B);
  (* z is symmetric, its mean norm is d, and a maximiser of c can be chosen without looking at z. *)
  half_width : exists a, mean_fall b z (fun _ => c) a /\ a <= INR d * M / 2;
  (* The set holds a segment as long as its diameter, and the mean of |θ·v| is at least ‖v‖ / sqrt (π d / 2). *)
  diameter : exists a, mean_width b (fun _ => c) a /\ a <= norm d c * sqrt (PI * INR d / 2) * M }.
End Setting.

Definition claim (bound : R -> R -> R -> R -> R -> R -> R) := forall (LP : program) (Sp : space) η ε M b θ r,
  setting η ε M b θ -> facts η ε M b θ r ->
  mean_at_most (fun o => path_length (b o) (θ o) (/ ε)) (bound (INR n) (INR d) M (norm d c) η ε).

(* The hypotheses do not contradict each other, or force the path to be empty. *)
Definition satisfiable := exists (LP : program) (Sp : space) η ε M b θ r,
  setting η ε M b θ /\ facts η ε M b θ r /\ d = 2%nat /\ mean (fun o => path_length (b o) (θ o) (/ ε)) 1.
