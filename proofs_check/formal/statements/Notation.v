(* Finite sums, sets of rows and linear algebra, as all the statements use them. Indices start at 0.
   In Coq, a / 0 = 0, and sqrt and ln give 0 outside their domains. INR turns a natural number into a real one. *)
From Coq Require Export Reals List.
Export ListNotations.
Open Scope R_scope.

Definition range n := seq 0 n.  (* 0, ..., n - 1 *)
Fixpoint sum {X} (l : list X) (f : X -> R) := match l with [] => 0 | a :: l => f a + sum l f end.
Fixpoint product {X} (l : list X) (f : X -> R) := match l with [] => 1 | a :: l => f a * product l f end.

(* [decide P] is true exactly when P holds, and [ind P] is then 1, and otherwise 0. *)
Definition decide (P : Prop) := if ClassicalDedekindReals.sig_not_dec P then true else false.
Definition ind (P : Prop) := if decide P then 1 else 0.
Definition count {X} (l : list X) (P : X -> Prop) := sum l (fun a => ind (P a)).

(* A set of rows is a list of n bits. [subsets n d] lists each set of d rows once. *)
Fixpoint tuples {X} (l : list X) n :=
  match n with O => [[]] | S n => flat_map (fun a => map (cons a) (tuples l n)) l end.
Definition mem (B : list bool) i := nth i B false.
Definition card (B : list bool) := count_occ Bool.bool_dec B true.
Definition subsets n d := filter (fun B => card B =? d) (tuples [true; false] n).

(* Only the first entries of a vector matter. A matrix is the function that gives its rows. *)
Definition vec := nat -> R.
Definition dot n (u v : vec) := sum (range n) (fun i => u i * v i).
Definition norm n (v : vec) := sqrt (dot n v v).
Definition norm1 n (v : vec) := sum (range n) (fun i => Rabs (v i)).
Definition slack d (A : nat -> vec) (b x : vec) : vec := fun i => b i - dot d (A i) x.  (* b - Ax *)
Definition transp n (A : nat -> vec) (y : vec) : vec := fun j => dot n (fun i => A i j) y.  (* Aᵀy *)

(* Pr[X >= u] for a standard Laplace variable X. *)
Definition tail u := if Rle_dec 0 u then exp (- u) / 2 else 1 - exp u / 2.
