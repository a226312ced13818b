(* An instance that meets all the hypotheses of bounds A and B and of Theorem 33, so they are not contradictory.
   The set is the triangle with the corners (0, 0), (2X, 0) and (0, 2X). Its size X is -1, 0 or 1, with probabilities
   that match the Laplace tail at 0 and at ω. The auxiliary objective is not random, and the path is one edge. *)
From BTB Require BoundA BoundB Theorem33.
From BTB Require Import StepsProof.

Definition entries (l : list R) : vec := fun i => nth i l 0.
Local Instance triangle : program :=
  { n := 3; d := 2; A i := entries (nth i [[- / 2; 0]; [0; - / 2]; [/ 2; / 2]] []); c := entries [1; 0] }.
Definition sides X := entries [0; 0; X].

Ltac three_rows := intros [|[|[|?]]] ?; [| | |exfalso; simpl in *; lia].
Ltac two_columns := intros [|[|?]] ?; [| |exfalso; simpl in *; lia].
Ltac each_row H := pose proof (H 0%nat ltac:(simpl; lia)); pose proof (H 1%nat ltac:(simpl; lia));
  try pose proof (H 2%nat ltac:(simpl; lia)); clear H.
Ltac evaluate := unfold objective, lift, norm1, slack, transp, dot, sides, mem in *; simpl in *;
  unfold entries in *; simpl in *.

(** * The probability space *)
Lemma ω_range : 0 < ω 1 <= 1.
Proof.
  split; [apply ω_pos; simpl; lia || lra|]. destruct sizes as (_ & ? & ?); try (simpl; lia). apply div_le; nra.
Qed.
Lemma m_range : 0 < m <= / 6.
Proof.
  split; [apply m_pos; simpl; lia|]. pose proof (ln_tangent (4 / 3) 1). rewrite ln_1 in *.
  unfold m, multiplier_threshold. simpl. lra.
Qed.
Definition large := exp (- ω 1) / 2.
Lemma large_range : 0 < large <= / 2.
Proof. pose proof ω_range. pose proof (exp_of_negative (- ω 1)). unfold large. lra. Qed.

Definition average f := / 2 * f (-1) + (/ 2 - large) * f 0 + large * f 1.
Local Instance three_sizes : space.
Proof.
  refine {| Ω := R; mean f a := average f = a |}; unfold average; try (intros; subst; field).
  intros f g a b <- <- Below. pose proof large_range. pose proof (Below (-1)). pose proof (Below 0).
  pose proof (Below 1). nra.
Defined.

Lemma mean_of_constant a : mean (fun _ => a) a.
Proof. exact (mean_const a). Qed.
Lemma mean_size k : mean (fun X => k * Rmax X 0) (k * large).
Proof. simpl. unfold average. rewrite (Rmax_right (-1)), !Rmax_left by lra. ring. Qed.
Lemma independent_of_constant (P : Ω -> Prop) Q :
  independent_events P (fun _ => Q) /\ independent_events (fun _ => Q) P.
Proof.
  assert (Both : forall X, ind (P X /\ Q) = ind (P X) * ind Q /\ ind (Q /\ P X) = ind (P X) * ind Q).
  { intros. inds; try lra; tauto. }
  split; do 2 eexists; repeat split; unfold chance; simpl; unfold average;
    [rewrite !(proj1 (Both _))|rewrite !(proj2 (Both _))]; field.
Qed.

(** * The bases *)
Definition origin := [true; true; false].
Definition top := [true; false; true].
Definition right_end := [false; true; true].

Lemma three_bases : bases = [origin; top; right_end].
Proof.
  unfold bases. change (subsets n d) with [origin; top; right_end]. cbn [filter].
  rewrite !(proj2 (decide_true _)); auto; intros u Off Zero; each_row Off; each_row Zero; three_rows; evaluate;
    repeat match goal with H : false = false -> _ |- _ => specialize (H eq_refl) end; lra.
Qed.
Ltac each_basis H := rewrite three_bases in H; destruct H as [<-|[<-|[<-|[]]]].

Lemma slack_is_size s X B : In B bases -> F s (sides X) B <-> s <= X.
Proof.
  intros HB. split; [intros [x Corner]; each_row Corner; each_basis HB; evaluate; lra|intros].
  each_basis HB; [exists (entries [0; 0])|exists (entries [0; 2 * X])|exists (entries [2 * X; 0])];
    three_rows; evaluate; lra.
Qed.

Lemma laplace_sides : laplace_slacks 1 sides.
Proof.
  intros B HB. pose proof ω_range. exists (fun _ _ => 0). intros s Hs. exists (tail (0 + s / 1)). split.
  - unfold chance. simpl. unfold average. rewrite !(ind_iff _ _ (slack_is_size s _ B HB)). unfold tail, large.
    replace (0 + s / 1) with s by lra. destruct Hs as [-> | ->]; destruct Rle_dec; inds; rewrite ?Ropp_0, ?exp_0; lra.
  - apply (mean_eq _ _ _ (mean_const _)). each_basis HB; simpl; ring.
Qed.

(** * A path along the bottom edge *)
Section Path.
Variables (z : vec) (T : R).

Lemma never_top s : z 1%nat < 0 -> 0 <= s -> ~ D s z T top.
Proof. intros ? ? (t & _ & u & Weights & Rows). each_row Weights. each_row Rows. evaluate. lra. Qed.
Lemma bottom_edge : -1 <= z 0%nat <= 0 -> z 1%nat <= 0 -> 1 <= T -> D 0 z T origin /\ D 0 z T right_end.
Proof.
  intros. split; [exists 0|exists 1]; (split; [lra|]).
  - exists (entries [-2 * z 0%nat; -2 * z 1%nat; 0]). split; [three_rows|two_columns]; evaluate; lra.
  - exists (entries [0; 2 * (z 0%nat + 1 - z 1%nat); 2 * (z 0%nat + 1)]).
    split; [three_rows|two_columns]; evaluate; lra.
Qed.
End Path.

Section Objective.
Variables (z : vec) (T : R).
Hypotheses (Hz : -0.8 <= z 0%nat <= -0.2 /\ z 1%nat < 0) (HT : 1 <= T).

Lemma shifts_are_free cost : z 1%nat <= -0.2 -> (forall B, 0 <= cost B) -> cheap_shifts (fun _ => z) T cost.
Proof.
  intros Low Pos B HB. do 2 eexists. unfold chance. split; [apply mean_of_constant|]. split; [apply mean_of_constant|].
  pose proof (exp_of_negative (- cost B) ltac:(specialize (Pos B); lra)). pose proof m_range.
  eapply Rle_trans; [apply Rmult_le_compat_r with (r2 := 1); [apply ind_pos|lra]|]. rewrite Rmult_1_l. apply ind_le.
  each_basis HB; [intros _; apply bottom_edge|intros []%never_top|intros _; apply bottom_edge]; evaluate; lra.
Qed.

Lemma mean_length_is_one : mean (fun X => path_length (sides X) z T) 1.
Proof.
  destruct (bottom_edge z T) as [Origin Right]; try lra. pose proof (never_top z T 0 ltac:(lra) ltac:(lra)).
  assert (Length : forall X, path_length (sides X) z T = 2 * ind (0 <= X)).
  { intros X. unfold path_length, count, on_path.
    rewrite (sum_ext _ _ (fun B => ind (0 <= X /\ D 0 z T B))).
    - rewrite three_bases. simpl. inds; try lra; tauto.
    - intros B HB. apply ind_iff. now rewrite (slack_is_size 0 X B HB). }
  simpl. unfold average. rewrite !Length. inds; lra.
Qed.
End Objective.

Lemma independent_sides z T : independent_data sides (fun _ => z) T.
Proof. intros B s s' _. apply independent_of_constant. Qed.

Lemma negative_is_empty X : X < 0 -> empty (sides X).
Proof. intros ? x Feasible. each_row Feasible. evaluate. lra. Qed.
Ltac best_corner := split; [three_rows|let x := fresh in let H := fresh in intros x H; each_row H]; evaluate; lra.

(** * Bound A and Theorem 33 *)
Definition θ := entries [-0.6; -0.8].

Lemma falls_with_size v v' k x x' :
  (forall X, 0 <= X -> maximises (sides X) v (x X) /\ maximises (sides X) v' (x' X) /\
                       k * X = dot d v (x X) - dot d v (x' X)) ->
  BoundA.mean_fall sides (fun _ => v) (fun _ => v') (k * large).
Proof.
  intros Ends. exists (fun X => k * Rmax X 0). split; [|apply mean_size]. intros X. destruct (Rle_lt_dec 0 X).
  - right. rewrite Rmax_left by auto. eauto.
  - left. rewrite Rmax_right by lra. split; [now apply negative_is_empty|ring].
Qed.
Ltac between x x' := unfold BoundA.mean_width; cbv beta;
  apply (falls_with_size _ _ _ (fun X => entries (map (Rmult X) x)) (fun X => entries (map (Rmult X) x')));
  intros; unfold θ; split; [best_corner|split; [best_corner|evaluate; lra]].

Lemma unit_vector v : dot d v v = 1 -> norm d v = 1.
Proof. unfold norm. intros ->. apply sqrt_1. Qed.
Lemma norm_c : norm d c = 1.
Proof. apply unit_vector. evaluate. lra. Qed.

Lemma setting_A : BoundA.setting 1 1 (1.6 * large) sides (fun _ => θ).
Proof.
  do 4 (split; [simpl; lia || lra|]). split; [|split].
  - three_rows; apply sqrt_below; evaluate; lra.
  - intros _. apply unit_vector. unfold θ. evaluate. lra.
  - between [0; 0] [0; 2].
Qed.

Lemma facts_A : BoundA.facts 1 1 (1.6 * large) sides (fun _ => θ) (fun _ => 1).
Proof.
  pose proof large_range. constructor.
  - apply laplace_sides.
  - apply independent_sides.
  - apply shifts_are_free; try (intros; apply sqrt_pos); unfold θ, BoundA.horizon; evaluate; lra.
  - split; [intros; lra|]. split; [|intros; apply independent_of_constant].
    eexists. split; [apply (mean_of_constant (ind _))|]. pose proof (exp_pos (- (5 * INR d))). simpl in *. inds; lra.
  - exists (1.2 * large). split; [between [0; 0] [2; 0]|simpl; lra].
  - exists (2 * large). split; [between [2; 0] [0; 0]|]. rewrite norm_c.
    enough (1.25 <= sqrt (PI * INR d / 2)) by nra. apply sqrt_above. pose proof PI2_1. simpl. lra.
Qed.

Theorem bound_A_satisfiable : BoundA.satisfiable.
Proof.
  exists triangle, three_sizes, 1, 1, (1.6 * large), sides, (fun _ => θ), (fun _ => 1).
  split; [apply setting_A|]. split; [apply facts_A|]. split; auto. apply mean_length_is_one; unfold θ; evaluate; lra.
Qed.

Theorem theorem_33_satisfiable : Theorem33.satisfiable.
Proof.
  exists triangle, three_sizes, 1, 2, 1, 1, (1.6 * large), sides, (fun _ => θ), (fun _ => 1).
  split; [apply setting_A|]. split; [apply facts_A|]. unfold Theorem33.conditions. rewrite norm_c. simpl. lra.
Qed.

(** * Bound B *)
Definition λ := entries [1; 1; / 2].
Definition y := entries [0; 2; 2].
Definition s X := entries [Rmax X 0; 0; 0].

Lemma norm_y : norm1 n y = 4.
Proof. unfold y. evaluate. rewrite !Rabs_pos_eq; lra. Qed.

Lemma setting_B : BoundB.setting 1 1 (1 * large) 4 sides (fun _ => λ) (fun _ => y) s.
Proof.
  do 4 (split; [simpl; lia || lra|]). split; [intros _; unfold λ, y; three_rows; evaluate; lra|].
  split; [intros _; unfold y; two_columns; evaluate; lra|]. split; [|split].
  - intros X. unfold s. destruct (Rle_lt_dec 0 X); [rewrite Rmax_left by auto; right|rewrite Rmax_right by lra; left].
    + exists (entries [2 * X; 0]). split; [best_corner|three_rows; evaluate; lra].
    + split; [now apply negative_is_empty|three_rows; auto].
  - apply (mean_ext _ _ _ (mean_size 1)). intros X. pose proof (Rmax_r X 0). unfold s. evaluate.
    rewrite !Rabs_pos_eq; lra.
  - rewrite norm_y. apply mean_of_constant.
Qed.

Lemma facts_B : BoundB.facts 1 1 (1 * large) sides (fun _ => λ) (fun _ => y) s.
Proof.
  constructor.
  - apply laplace_sides.
  - apply independent_sides.
  - apply shifts_are_free; try (intros; apply norm1_pos); unfold λ; evaluate; lra.
  - exists (1 * large). split; [|lra]. apply (mean_ext _ _ _ (mean_size 1)). intros X. unfold λ, s. evaluate. lra.
  - exists (fun _ => 1). split; [|split; eexists; (split; [apply mean_of_constant|rewrite ?ln_1; lra])].
    intros _. split; [lra|]. rewrite norm_y. unfold λ, y. three_rows; evaluate; lra.
Qed.

Theorem bound_B_satisfiable : BoundB.satisfiable.
Proof.
  exists triangle, three_sizes, 1, 1, (1 * large), 4, sides, (fun _ => λ), (fun _ => y), s.
  split; [apply setting_B|]. split; [apply facts_B|]. split; auto. apply mean_length_is_one; unfold λ; evaluate; lra.
Qed.
