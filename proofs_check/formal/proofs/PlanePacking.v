(* How many points (t, ψ) with (t' - t)(ψ - ψ') >= γ² fit under a shifted hyperbola. *)
From BTB Require Import Sums.

(* The potential (S t - ψ / S) / 2 gains γ at each step: AM-GM. *)
Lemma box_step S γ x y : 0 < S -> 0 < γ -> 0 < x -> γ * γ <= x * y -> γ <= (S * x + y / S) / 2.
Proof.
  intros. assert (0 < y) by nra. assert (0 < y / S) by now apply Rdiv_lt_0_compat.
  assert (S * x * (y / S) = x * y) by (field; lra). pose proof (pow2_ge_0 (S * x - y / S)).
  apply Rsqr_incr_0_var; unfold Rsqr; nra.
Qed.

(* Under the hyperbola τχ <= a², the potential (a + γ) ln τ - τχ / 2a gains γ at each step. *)
Lemma hyperbola_step a γ τ τ' χ χ' : 0 < a -> 0 < γ -> 0 < τ < τ' -> τ' * χ' <= a * a ->
  γ * γ <= (τ' - τ) * (χ - χ') -> γ <= (a + γ) * (ln τ' - ln τ) + (τ * χ - τ' * χ') / (2 * a).
Proof.
  intros Ha Hγ Hτ Under Apart. pose proof (ln_tangent τ τ' ltac:(lra) ltac:(lra)) as Log.
  set (z := 1 - τ / τ') in *. set (D := τ * χ - τ' * χ').
  assert (Hz : 0 < z < 1) by (assert (z * τ' = τ' - τ) by (unfold z; field; lra); nra).
  assert (Gain : (1 - z) * (γ * γ) <= z * D + z * z * (a * a)).
  { assert (z * D + z * z * (τ' * χ') = (1 - z) * ((τ' - τ) * (χ - χ'))) by (unfold z, D; field; lra).
    assert (0 < z * z) by nra. nra. }
  enough (γ - (a + γ) * z <= D / (2 * a)) by nra.
  apply le_div; [lra|]. apply Rmult_le_reg_l with z; [lra|].
  pose proof (pow2_ge_0 (a * z - γ * (1 - z))). assert (0 <= z * (1 - z) * (γ * γ)) by (apply Rmult_le_pos; nra). lra.
Qed.

Section Plane.
Context {X : Type} (l : list X) (point : X -> R -> R -> Prop) (γ : R).
Hypotheses (Hl : NoDup l) (Hγ : 0 < γ)
  (Apart : forall B B' t t' ψ ψ', In B l -> In B' l -> B <> B' -> point B t ψ -> point B' t' ψ' ->
     γ * γ <= (t' - t) * (ψ - ψ')).
Let inside (Q : R -> R -> Prop) := count l (fun B => exists t ψ, point B t ψ /\ Q t ψ).

(* A potential on the region Q that gains γ at each step puts the points of Q on a line. *)
Lemma potential_packing (Q : R -> R -> Prop) (Φ : R -> R -> R) len : 0 <= len ->
  (forall t ψ, Q t ψ -> 0 <= Φ t ψ <= len) ->
  (forall t t' ψ ψ', Q t ψ -> Q t' ψ' -> t < t' -> γ * γ <= (t' - t) * (ψ - ψ') -> γ <= Φ t' ψ' - Φ t ψ) ->
  inside Q <= 1 + len / γ.
Proof.
  intros Hlen Range Step.
  eapply Rle_trans; [|apply (line_packing l (fun B v => exists t ψ, point B t ψ /\ Q t ψ /\ v = Φ t ψ)); auto].
  - apply sum_le. intros B _. apply ind_le. intros (t & ψ & ? & ?). eauto 6.
  - intros B v _ (t & ψ & _ & ? & ->). auto.
  - intros B B' v v' HB HB' Ne (t & ψ & P & HQ & ->) (t' & ψ' & P' & HQ' & ->).
    pose proof (Apart _ _ _ _ _ _ HB HB' Ne P P').
    destruct (Rtotal_order t t') as [|[->|]]; [right|nra|left]; apply Step; auto; lra.
Qed.

Lemma box_packing S : 0 <= S -> inside (fun t ψ => 0 <= t <= 1 /\ 0 <= ψ <= S * S) <= 1 + S / γ.
Proof.
  intros HS. apply potential_packing with (Φ := fun t ψ => (S + S * t - ψ / S) / 2); auto.
  - intros t ψ [Ht Hψ]. enough (0 <= ψ / S <= S) by nra. destruct HS as [HS| <-].
    + split; [apply div_pos|apply div_le]; lra.
    + replace ψ with 0 by lra. lra.
  - intros t t' ψ ψ' [_ Hψ] [_ Hψ'] Lt Sep. assert (0 < ψ - ψ') by nra. assert (HS' : 0 < S) by nra.
    pose proof (box_step S γ (t' - t) (ψ - ψ') HS' Hγ ltac:(lra) Sep). lra.
Qed.

Lemma hyperbola_packing a H Ψ : 0 < a -> 0 <= H ->
  inside (fun t ψ => 0 <= t <= 1 /\ Ψ < ψ /\ (1 + H * t) * (ψ - Ψ) <= H * (a * a))
  <= 1 + ((a + γ) * ln (1 + H) + a / 2) / γ.
Proof.
  intros Ha HH. pose proof (ln_pos (1 + H) ltac:(lra)).
  assert (Under : forall t ψ, 0 <= t -> Ψ < ψ -> (1 + H * t) * (ψ - Ψ) <= H * (a * a) ->
    0 < H /\ 0 < / H /\ 0 <= (t + / H) * (ψ - Ψ) <= a * a).
  { intros t ψ Ht Hψ U. assert (0 <= H * t) by nra. assert (Pos : 0 < H) by nra.
    pose proof (Rinv_0_lt_compat H Pos). repeat split; auto; [nra|].
    replace ((t + / H) * (ψ - Ψ)) with ((1 + H * t) * (ψ - Ψ) / H) by (field; lra). apply div_le; lra. }
  apply potential_packing with
    (Φ := fun t ψ => (a + γ) * (ln (t + / H) - ln (/ H)) + a / 2 - (t + / H) * (ψ - Ψ) / (2 * a)); [nra| |].
  - intros t ψ (Ht & Hψ & U). apply Under in U as (Pos & Inv & U); try tauto.
    assert (0 <= (t + / H) * (ψ - Ψ) / (2 * a) <= a / 2) by (split; [apply div_pos|apply div_le]; lra).
    assert (ln (/ H) <= ln (t + / H)) by (apply ln_mono; lra).
    assert (ln (t + / H) <= ln (1 + H) + ln (/ H)).
    { rewrite <- ln_mult by lra. replace ((1 + H) * / H) with (1 + / H) by (field; lra). apply ln_mono; lra. }
    nra.
  - intros t t' ψ ψ' (Ht & _) (Ht' & Hψ' & U) Lt Sep. apply Under in U as (Pos & Inv & U); try tauto.
    pose proof (hyperbola_step a γ (t + / H) (t' + / H) (ψ - Ψ) (ψ' - Ψ) Ha Hγ ltac:(lra) ltac:(lra) ltac:(lra)). lra.
Qed.

(* The points with ψ <= Ψ lie in a box, and the others under a hyperbola. *)
Theorem plane_packing M H Ψ : 0 < M -> 0 <= H -> 0 <= Ψ ->
  (forall B t ψ, point B t ψ -> 0 <= t <= 1 /\ 0 <= ψ /\ (1 + H * t) * ψ <= H * (M + t * Ψ)) ->
  count l (fun B => exists t ψ, point B t ψ)
  <= 2 + ln (1 + H) + (sqrt Ψ + (1 / 2 + ln (1 + H)) * sqrt M) / γ.
Proof.
  intros HM HH HΨ Region.
  pose proof (box_packing _ (sqrt_pos Ψ)) as Box.
  pose proof (hyperbola_packing _ H Ψ (sqrt_lt_R0 M HM) HH) as Hyp.
  rewrite sqrt_sqrt in Box, Hyp by lra.
  eapply Rle_trans; [|eapply Rle_trans; [apply (Rplus_le_compat _ _ _ _ Box Hyp)|right; field; lra]].
  apply count_cover. intros B _ (t & ψ & P). destruct (Region _ _ _ P) as (Ht & Hψ & U).
  destruct (Rle_lt_dec ψ Ψ); [left|right]; exists t, ψ; repeat split; auto; lra.
Qed.
End Plane.
