(* max x subject to x <= 1 and -x <= 0 meets every hypothesis of the self-dual bound, and each walk meets two sets. *)
From BTB Require Import Subsets SelfDual SelfDualNoise.

Definition pair (a b : R) : vec := fun i => match i with O => a | _ => b end.
Definition K i (j : nat) := pair 1 (-1) i.
Definition b := pair 1 0.     Definition c := pair 1 0.
Definition x0 := pair 1 0.    Definition y0 := pair 1 0.
Definition r := pair 5 0.     Definition w := pair 0 5.
Definition η := 1 / 100.      Definition ε := 1 / 100.
Definition δ := 1 / 2 ^ 40.   Definition L := (2 ^ 42)%nat.

Lemma width : INR L * δ = 4.
Proof. unfold L, δ. rewrite pow_INR. change (INR 2) with 2. lra. Qed.
Lemma δ_pos : 0 < δ.
Proof. unfold δ. lra. Qed.
Lemma L_pos : (1 <= L)%nat.
Proof. apply Nat.neq_0_lt_0, Nat.pow_nonzero. discriminate. Qed.
Global Opaque L.

Ltac two_rows := intros [|[|?]] ?; [| |lia].
Ltac evaluate := unfold slack, transp, dot, K, b, c, x0, y0, r, w, η, ε, mem; simpl.

Lemma example_setting : setting 1 1 K b c η ε δ L r w x0 y0.
Proof.
  do 2 (split; [auto|]). split; [apply L_pos|]. do 2 (split; [evaluate; lra|]). split; [apply δ_pos|].
  split; [two_rows; evaluate; lra|]. split; [split|evaluate; lra].
  - two_rows; evaluate; lra.
  - intros [|j] J; [evaluate; lra|lia].
Qed.

(* The lower bound is optimal at t = 0, and the upper bound at t = 1. *)
Lemma example_two_sets u λ : In u (tuples (range L) 2) -> In λ (tuples (range L) 2) ->
  sets_met 1 1 K b c η ε (noisy δ r u) (noisy δ w λ) = 2.
Proof.
  intros Hu Hλ.
  pose proof (fun i => noisy_range δ L 2 r u i δ_pos Hu) as Hp.
  pose proof (fun i => noisy_range δ L 2 w λ i δ_pos Hλ) as Hq.
  rewrite width in Hp, Hq. clear Hu Hλ. revert Hp Hq. generalize (noisy δ r u) (noisy δ w λ). intros p q Hp Hq.
  pose proof (Hp 0%nat ltac:(lia)). pose proof (Hp 1%nat ltac:(lia)).
  pose proof (Hq 0%nat ltac:(lia)). pose proof (Hq 1%nat ltac:(lia)). simpl r in *. simpl w in *.
  unfold sets_met, count. change (subsets (1 + 1) 1) with [[true; false]; [false; true]]. cbn [sum].
  rewrite !ind_true; [lra| |].
  - exists 0. split; [lra|]. exists (pair (- η * p 1%nat) 0), (pair 0 (ε * (q 1%nat - q 0%nat))).
    split; [split|]; [two_rows|intros [|j] J; [|lia]|two_rows]; evaluate; lra.
  - exists 1. split; [lra|]. exists (pair (η * p 0%nat + 1) 0), (pair (ε * (q 0%nat - q 1%nat) + 1) 0).
    split; [split|]; [two_rows|intros [|j] J; [|lia]|two_rows]; evaluate; lra.
Qed.

Lemma example_mean : mean_sets_met 1 1 K b c η ε δ L r w = 2.
Proof.
  rewrite <- (noise_mean_const δ L δ_pos L_pos 2 2). apply (mass_ext δ L L). intros u Hu.
  rewrite <- (noise_mean_const δ L δ_pos L_pos 2 2). apply (mass_ext δ L L). intros λ Hλ. now apply example_two_sets.
Qed.

Theorem self_dual_satisfiable : satisfiable.
Proof. exists 1%nat, 1%nat, K, b, c, η, ε, δ, L, r, w, x0, y0. exact (conj example_setting example_mean). Qed.
