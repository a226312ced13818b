(* Inequalities for quotients, roots, exp and ln. *)
From Coq Require Export Lra Lia Psatz Classical FunctionalExtensionality.
From BTB Require Export Notation.

(** * Quotients and roots *)
Lemma div_le a b c : 0 < b -> a <= c * b -> a / b <= c.
Proof. intros. apply Rmult_le_reg_r with b; auto. now replace (a / b * b) with a by (field; lra). Qed.
Lemma le_div a b c : 0 < b -> c * b <= a -> c <= a / b.
Proof. intros. apply Rmult_le_reg_r with b; auto. now replace (a / b * b) with a by (field; lra). Qed.
Lemma div_pos a b : 0 <= a -> 0 < b -> 0 <= a / b.
Proof. intros. apply le_div; lra. Qed.
Lemma sqrt_below a b : 0 <= b -> a <= b * b -> sqrt a <= b.
Proof. intros. rewrite <- (sqrt_square b) by auto. now apply sqrt_le_1_alt. Qed.
Lemma sqrt_above a b : b * b <= a -> b <= sqrt a.
Proof. intros. pose proof (sqrt_pos a). assert (sqrt a * sqrt a = a) by (apply sqrt_sqrt; nra). nra. Qed.
Lemma ceiling x : 0 <= x -> exists k, x < INR k <= x + 1.
Proof.
  intros. destruct (archimed x). exists (Z.to_nat (up x)).
  rewrite INR_IZR_INZ, Znat.Z2Nat.id by (apply le_IZR; lra). lra.
Qed.

(* The root of uv is the least value of (a u + v / a) / 2 over a > 0. *)
Lemma am_gm a u v : 0 < a -> 0 <= u -> 0 <= v -> sqrt (u * v) <= (a * u + v / a) / 2.
Proof.
  intros. assert (0 <= v / a) by now apply div_pos. apply sqrt_below; [nra|].
  assert (a * u * (v / a) = u * v) by (field; lra). pose proof (pow2_ge_0 (a * u - v / a)). lra.
Qed.
Lemma am_gm_tight x u v : 0 <= u -> 0 <= v -> (forall a, 0 < a -> x <= (a * u + v / a) / 2) -> x <= sqrt (u * v).
Proof.
  intros Hu Hv Below. destruct (Rle_lt_dec x 0) as [|Hx]; [pose proof (sqrt_pos (u * v)); lra|].
  apply sqrt_above. destruct Hu as [Hu| <-].
  - specialize (Below (x / u) ltac:(now apply Rdiv_lt_0_compat)).
    replace (x / u * u + v / (x / u)) with (x + u * v / x) in Below by (field; lra).
    assert (u * v / x * x = u * v) by (field; lra). nra.
  - specialize (Below (v / x + 1) ltac:(pose proof (div_pos v x); lra)).
    assert (v / (v / x + 1) <= x); [|lra]. apply div_le; [pose proof (div_pos v x); lra|].
    replace (x * (v / x + 1)) with (v + x) by (field; lra). lra.
Qed.

(** * exp and ln *)
Lemma exp_mono a b : a <= b -> exp a <= exp b.
Proof. intros [H| ->]; [left; now apply exp_increasing|lra]. Qed.
Lemma ln_mono a b : 0 < a -> a <= b -> ln a <= ln b.
Proof. intros ? [H| ->]; [left; now apply ln_increasing|lra]. Qed.
Lemma ln_pos a : 1 <= a -> 0 <= ln a.
Proof. intros. rewrite <- ln_1. apply ln_mono; lra. Qed.
Lemma ln_tangent a b : 0 < a -> 0 < b -> 1 - a / b <= ln b - ln a.
Proof.
  intros. pose proof (exp_ineq1_le (ln a + - ln b)) as E.
  rewrite exp_plus, exp_Ropp, !exp_ln in E; auto. lra.
Qed.
Lemma exp_pow x k : exp x ^ k = exp (INR k * x).
Proof.
  induction k as [|k IH]; [simpl; now rewrite Rmult_0_l, exp_0|].
  rewrite S_INR. simpl. rewrite IH, <- exp_plus. f_equal. ring.
Qed.
Lemma ln_quotient a b : 0 < a -> 0 < b -> ln (a / b) = ln a - ln b.
Proof. intros. unfold Rdiv. rewrite ln_mult, ln_Rinv; auto using Rinv_0_lt_compat. Qed.
Lemma exp_of_negative u : u <= 0 -> 0 < exp u <= 1.
Proof. split; [apply exp_pos|]. rewrite <- exp_0. now apply exp_mono. Qed.
Lemma exp_series x k : 0 <= x -> E1 x k <= exp x.
Proof.
  intros Hx. apply growing_ineq; [|apply E1_cvg]. intros i. unfold E1. rewrite tech5.
  enough (0 <= / INR (fact (S i)) * x ^ S i) by lra.
  apply Rmult_le_pos; [left; apply Rinv_0_lt_compat, INR_fact_lt_0|now apply pow_le].
Qed.
Ltac exp_by_series k :=
  eapply Rle_trans; [|apply (exp_series _ k); lra]; unfold E1; cbn [sum_f_R0]; rewrite ?fact_simpl, ?mult_INR;
    simpl; lra.

(** * Derivatives *)
Lemma derivative_eq f x a b : derivable_pt_lim f x a -> a = b -> derivable_pt_lim f x b.
Proof. now intros ? <-. Qed.
Ltac differentiate := lazymatch goal with
  | |- derivable_pt_lim (fun x => x) _ _ => apply derivable_pt_lim_id
  | |- derivable_pt_lim (fun _ => ?c) _ _ => apply (derivable_pt_lim_const c)
  | |- derivable_pt_lim exp _ _ => apply derivable_pt_lim_exp
  | |- derivable_pt_lim (fun x => @?f x + @?g x) _ _ => eapply (derivable_pt_lim_plus f g); differentiate
  | |- derivable_pt_lim (fun x => @?f x - @?g x) _ _ => eapply (derivable_pt_lim_minus f g); differentiate
  | |- derivable_pt_lim (fun x => @?f x * @?g x) _ _ => eapply (derivable_pt_lim_mult f g); differentiate
  | |- derivable_pt_lim (fun x => exp (@?f x)) _ _ =>
    eapply (derivable_pt_lim_comp f exp); [differentiate|apply derivable_pt_lim_exp]
  | |- derivable_pt_lim (fun x => ln (@?f x)) _ _ =>
    eapply (derivable_pt_lim_comp f ln); [differentiate|apply derivable_pt_lim_ln]
  end.
Lemma rising f f' a b : a <= b ->
  (forall x, a <= x <= b -> derivable_pt_lim f x (f' x)) -> (forall x, a <= x <= b -> 0 <= f' x) -> f a <= f b.
Proof.
  intros [Less| ->] Slope Pos; [|lra]. destruct (MVT_cor2 f f' a b Less Slope) as (x & ? & ?).
  assert (0 <= f' x) by (apply Pos; lra). nra.
Qed.

(* The Padé approximation of exp lies above it. Read for ln, this is the midpoint rule for 1 / x. *)
Lemma pade x : 0 <= x -> (2 - x) * exp x <= 2 + x.
Proof.
  intros H. apply (rising (fun x => (2 + x) - (2 - x) * exp x) (fun x => 1 - (1 - x) * exp x)) in H.
  - rewrite exp_0 in H. lra.
  - intros. eapply derivative_eq; [differentiate|cbv beta; ring].
  - intros t _. pose proof (exp_ineq1_le (- t)). pose proof (exp_pos t).
    assert (exp (- t) * exp t = 1) by (rewrite exp_Ropp; field; lra). nra.
Qed.
Lemma ln_midpoint a b : 0 < a -> a <= b -> 2 * (b - a) <= (ln b - ln a) * (a + b).
Proof.
  intros Ha Hb. pose proof (ln_mono a b Ha Hb). pose proof (pade (ln b - ln a) ltac:(lra)) as Pade.
  assert (Ratio : exp (ln b - ln a) * a = b).
  { rewrite <- ln_quotient, exp_ln; try apply Rdiv_lt_0_compat; try field; lra. }
  apply (Rmult_le_compat_r a) in Pade; [|lra]. rewrite Rmult_assoc, Ratio in Pade. lra.
Qed.

(** * Two constants *)
Lemma ln_by_root k r y : 1 <= r -> r ^ k <= y -> INR k * (2 * (r - 1) / (r + 1)) <= ln y.
Proof.
  intros Hr Power. apply ln_mono in Power; [|apply pow_lt; lra]. rewrite ln_pow in Power by lra.
  eapply Rle_trans; [|apply Power]. apply Rmult_le_compat_l; [apply pos_INR|]. apply div_le; [lra|].
  pose proof (ln_midpoint 1 r ltac:(lra) Hr) as Midpoint. rewrite ln_1 in Midpoint. lra.
Qed.
Lemma ln_two : 0.6931 <= ln 2.
Proof. eapply Rle_trans; [|apply (ln_by_root 32 1.021897)]; simpl; lra. Qed.
Lemma ln_four_thirds : 0.2876 <= ln (4 / 3).
Proof. eapply Rle_trans; [|apply (ln_by_root 8 1.03661)]; simpl; lra. Qed.
