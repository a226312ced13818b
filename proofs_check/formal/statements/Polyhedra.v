(* The linear program max c·x subject to Ax <= b, its bases, and its shadow paths. *)
From BTB Require Export Notation.

Class program := { n : nat; d : nat; A : nat -> vec; c : vec }.  (* A has n rows and d columns. *)

Section Polyhedra.
Context {LP : program}.

Definition feasible b x := forall i, (i < n)%nat -> 0 <= slack d A b x i.
Definition empty b := forall x, ~ feasible b x.
Definition maximises b v x := feasible b x /\ forall x', feasible b x' -> dot d v x' <= dot d v x.
Definition objective (z : vec) t : vec := fun j => z j + t * c j.

(* A basis is a set of d linearly independent rows. *)
Definition independent_rows B := forall u : vec,
  (forall i, (i < n)%nat -> mem B i = false -> u i = 0) -> (forall j, (j < d)%nat -> transp n A u j = 0) ->
  forall i, (i < n)%nat -> u i = 0.
Definition bases := filter (fun B => decide (independent_rows B)) (subsets n d).

(* x is the point of B, and the other rows have slacks of at least ω there. *)
Definition corner ω b B x :=
  forall i, (i < n)%nat -> if mem B i then slack d A b x i = 0 else ω <= slack d A b x i.
(* The rows of B add up to v, with multipliers of at least m. *)
Definition spans m B (v : vec) := exists u : vec,
  (forall i, (i < n)%nat -> if mem B i then m <= u i else u i = 0) /\ forall j, (j < d)%nat -> v j = transp n A u j.

(* F 0 and D 0 are the sets F and D of the page. With positive thresholds they are its F⁺ and D⁺. *)
Definition F ω b B := exists x, corner ω b B x.
Definition D m z T B := exists t, 0 <= t <= T /\ spans m B (objective z t).

(* The shadow path holds every basis that is optimal for z + tc at some t in [0, T]. *)
Definition on_path b z T B := F 0 b B /\ D 0 z T B.
Definition path_length b z T := count bases (on_path b z T).
End Polyhedra.
