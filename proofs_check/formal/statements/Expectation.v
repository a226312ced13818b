(* All that the proofs use of probability theory. The integral of any probability space obeys these four rules. *)
From BTB Require Export Notation.

(* [mean f a] says that f is integrable and has the mean a. It is a relation, since not every function has a mean. *)
Class space := {
  Ω : Type;
  mean : (Ω -> R) -> R -> Prop;
  mean_const : forall a, mean (fun _ => a) a;
  mean_add : forall f g a b, mean f a -> mean g b -> mean (fun o => f o + g o) (a + b);
  mean_scale : forall k f a, mean f a -> mean (fun o => k * f o) (k * a);
  mean_monotone : forall f g a b, mean f a -> mean g b -> (forall o, f o <= g o) -> a <= b }.

Section Events.
Context {Sp : space}.
Definition mean_at_most f bound := exists a, mean f a /\ a <= bound.
Definition chance (P : Ω -> Prop) p := mean (fun o => ind (P o)) p.
Definition independent_events (P Q : Ω -> Prop) :=
  exists p q, chance P p /\ chance Q q /\ chance (fun o => P o /\ Q o) (p * q).
End Events.
