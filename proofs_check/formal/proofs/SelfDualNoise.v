(* The noise of the self-dual walk: its total weight, and the cost of a shift. *)
From BTB Require Import Subsets SelfDual.

(* Adds k to the entries of u that are in B. *)
Fixpoint raise k (B : list bool) (u : list nat) :=
  match B, u with a :: B, j :: u => ((if a then k else 0) + j)%nat :: raise k B u | _, _ => [] end.
Lemma raise_entry k B : forall u i, length B = length u ->
  nth i (raise k B u) O = ((if mem B i then k else 0) + nth i u O)%nat.
Proof. unfold mem. induction B as [|a B IH]; intros [|j u] [|i] [=]; simpl; auto. Qed.

Section Noise.
Variables (δ : R) (L : nat).
Hypotheses (Hδ : 0 < δ) (HL : (1 <= L)%nat).
Let ρ := exp (- δ).

(* The weights of the box of side L, continued to a box of any side M. [noise_mean] is [mass L]. *)
Definition mass M N f := sum (tuples (range M) N) (fun u => product u (prob δ L) * f u).

Lemma ratio_bounds : 0 < ρ < 1.
Proof. split; [apply exp_pos|]. rewrite <- exp_0. apply exp_increasing. lra. Qed.
Lemma tail_bounds : 0 < ρ ^ L < 1.
Proof. pose proof ratio_bounds. split; [apply pow_lt|apply pow_lt_1_compat]; lra || lia. Qed.
Lemma geometric M : sum (range M) (fun j => ρ ^ j) = (1 - ρ ^ M) / (1 - ρ).
Proof. pose proof ratio_bounds. induction M as [|M IH]; [|rewrite range_S, IH]; simpl; field; lra. Qed.
Lemma prob_closed k : prob δ L k = (1 - ρ) / (1 - ρ ^ L) * ρ ^ k.
Proof. pose proof ratio_bounds. pose proof tail_bounds. unfold prob. fold ρ. rewrite geometric. field. lra. Qed.
Lemma prob_pos k : 0 < prob δ L k.
Proof.
  pose proof ratio_bounds. pose proof tail_bounds. rewrite prob_closed.
  apply Rmult_lt_0_compat; [apply Rdiv_lt_0_compat|apply pow_lt]; lra.
Qed.
Lemma prob_total M : sum (range M) (prob δ L) = (1 - ρ ^ M) / (1 - ρ ^ L).
Proof.
  pose proof ratio_bounds. pose proof tail_bounds.
  rewrite (sum_ext _ _ _ (fun k _ => prob_closed k)), sum_scal, geometric. field. lra.
Qed.
Lemma weight_pos u : 0 < product u (prob δ L).
Proof. induction u; simpl; [lra|]. apply Rmult_lt_0_compat; auto using prob_pos. Qed.

Lemma mass_le M N f g : (forall u, In u (tuples (range M) N) -> f u <= g u) -> mass M N f <= mass M N g.
Proof. intros H. apply sum_le. intros u Hu. apply Rmult_le_compat_l; auto. left. apply weight_pos. Qed.
Lemma mass_ext M N f g : (forall u, In u (tuples (range M) N) -> f u = g u) -> mass M N f = mass M N g.
Proof. intros H. apply sum_ext. intros u Hu. now rewrite H. Qed.
Lemma mass_pos M N f : (forall u, 0 <= f u) -> 0 <= mass M N f.
Proof. intros H. apply sum_pos. intros u _. apply Rmult_le_pos; auto. left. apply weight_pos. Qed.
Lemma mass_scal M N x f : mass M N (fun u => x * f u) = x * mass M N f.
Proof. unfold mass. termwise (tuples (range M) N). Qed.
Lemma mass_sum {X} M N (l : list X) f :
  mass M N (fun u => sum l (f u)) = sum l (fun a => mass M N (fun u => f u a)).
Proof. unfold mass. rewrite <- sum_swap. apply sum_ext. intros. now rewrite sum_scal. Qed.
Lemma mass_S M N f : mass M (S N) f = sum (range M) (fun j => prob δ L j * mass M N (fun u => f (j :: u))).
Proof.
  unfold mass. cbn [tuples]. rewrite sum_flat_map. apply sum_ext. intros j _.
  rewrite sum_map. cbn [product]. termwise (tuples (range M) N).
Qed.
Lemma mass_const M N x : mass M N (fun _ => x) = ((1 - ρ ^ M) / (1 - ρ ^ L)) ^ N * x.
Proof.
  rewrite <- prob_total. induction N as [|N IH]; [unfold mass; simpl; ring|].
  rewrite mass_S, IH. erewrite sum_ext by (intros; apply Rmult_comm). rewrite sum_scal. simpl. ring.
Qed.

(* The weights sum to 1. *)
Lemma noise_mean_const N x : noise_mean δ L N (fun _ => x) = x.
Proof.
  pose proof tail_bounds. change (mass L N (fun _ => x) = x).
  rewrite mass_const. unfold Rdiv. rewrite Rinv_r, pow1; lra.
Qed.

(* A larger box weighs at most (1 - ρ^L)^-N. *)
Lemma mass_bounded M N f G : 0 <= G -> (forall u, In u (tuples (range M) N) -> f u <= G) ->
  mass M N f <= (/ (1 - ρ ^ L)) ^ N * G.
Proof.
  intros HG H%(mass_le M N f (fun _ => G)). eapply Rle_trans; [apply H|]. rewrite mass_const.
  apply Rmult_le_compat_r, pow_incr; auto. split.
  - rewrite <- prob_total. apply sum_pos. intros. left. apply prob_pos.
  - pose proof tail_bounds. pose proof (pow_lt ρ M (proj1 ratio_bounds)).
    apply div_le; [|rewrite Rinv_l]; lra.
Qed.

(* One coordinate: a shift by a <= k stays in the larger box and multiplies the weight by ρ^a. *)
Lemma shift_one a k g : (a <= k)%nat -> (forall j, 0 <= g j) ->
  ρ ^ a * sum (range L) (fun j => prob δ L j * g (a + j)%nat) <= sum (range (L + k)) (fun j => prob δ L j * g j).
Proof.
  intros Ha Hg. replace (L + k)%nat with (a + L + (k - a))%nat by lia. rewrite !range_split, <- sum_scal.
  assert (Pos : forall l (h : nat -> nat), 0 <= sum l (fun j => prob δ L (h j) * g (h j))).
  { intros. apply sum_pos. intros. apply Rmult_le_pos; auto. left. apply prob_pos. }
  pose proof (Pos (range a) (fun j => j)). pose proof (Pos (range (k - a)) (Nat.add (a + L))).
  rewrite (sum_ext _ _ (fun j => prob δ L (a + j) * g (a + j)%nat)); [cbv beta in *; lra|].
  intros. rewrite !prob_closed, pow_add. ring.
Qed.

(* All the coordinates of B. *)
Lemma shift_all k B : forall g, (forall u, 0 <= g u) ->
  (ρ ^ k) ^ card B * mass L (length B) (fun u => g (raise k B u)) <= mass (L + k) (length B) g.
Proof.
  induction B as [|a B IH]; intros g Hg; [unfold mass; simpl; lra|].
  cbn [length]. rewrite !mass_S.
  eapply Rle_trans; [|apply (shift_one (if a then k else O)); [destruct a; lia|intros; now apply mass_pos]].
  replace ((ρ ^ k) ^ card (a :: B)) with (ρ ^ (if a then k else O) * (ρ ^ k) ^ card B)
    by (unfold card; destruct a; simpl; ring).
  rewrite Rmult_assoc. apply Rmult_le_compat_l; [apply pow_le; left; apply ratio_bounds|].
  rewrite <- sum_scal. apply sum_le. intros j _. cbn [raise].
  specialize (IH (fun u => g (((if a then k else 0) + j)%nat :: u)) (fun u => Hg _)).
  pose proof (prob_pos j). cbv beta in IH. nra.
Qed.

Lemma mass_shift k B N f g : length B = N -> (forall u, 0 <= g u) ->
  (forall u, length u = N -> f u <= g (raise k B u)) ->
  mass L N f <= exp (INR (card B) * (INR k * δ)) * mass (L + k) N g.
Proof.
  intros <- Hg Hf. pose proof (shift_all k B g Hg) as Shift. unfold ρ in Shift. rewrite !exp_pow in Shift.
  eapply Rle_trans; [|apply Rmult_le_compat_l, Shift; left; apply exp_pos].
  rewrite <- Rmult_assoc, <- exp_plus. replace (_ + _) with 0 by ring. rewrite exp_0, Rmult_1_l.
  apply mass_le. intros u [? _]%in_tuples. auto.
Qed.
End Noise.

Lemma noisy_range δ L N (v : vec) u i : 0 < δ -> In u (tuples (range L) N) -> (i < N)%nat ->
  1 + v i <= noisy δ v u i <= 1 + v i + INR L * δ.
Proof.
  intros Hδ Hu I. pose proof (box_entry _ _ _ _ Hu I) as E%lt_INR.
  pose proof (pos_INR (nth i u O)). unfold noisy. nra.
Qed.
