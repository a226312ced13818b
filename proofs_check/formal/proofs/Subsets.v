(* The lists of tuples and of subsets are complete and without repeats. *)
From Coq Require FinFun.
From BTB Require Export Sums.

Lemma in_tuples {X} (l : list X) n u : In u (tuples l n) <-> length u = n /\ incl u l.
Proof.
  revert u. induction n as [|n IH]; intros u; simpl.
  - rewrite length_zero_iff_nil. split; [intros [<-|[]]; auto using incl_nil_l|intros [-> _]; auto].
  - rewrite in_flat_map. split.
    + intros (a & Ha & (v & <- & [<- Hv]%IH)%in_map_iff). auto using incl_cons.
    + destruct u as [|a v]; intros [[=] [Ha Hv]%incl_cons_inv] || intros [[=] _].
      exists a. split; auto. apply in_map, IH. auto.
Qed.
Lemma NoDup_app {X} (l l' : list X) : NoDup l -> NoDup l' -> (forall a, In a l -> ~ In a l') -> NoDup (l ++ l').
Proof.
  induction 1 as [|a l Ha]; simpl; intros Hl' Apart; auto. constructor; auto.
  intros [|]%in_app_or; [auto|now apply (Apart a); auto].
Qed.
Lemma NoDup_tuples {X} (l : list X) n : NoDup l -> NoDup (tuples l n).
Proof.
  intros Hl. induction n as [|n IH]; simpl; [repeat constructor; auto|].
  revert IH. generalize (tuples l n). intros T HT.
  induction Hl as [|a l Ha]; simpl; [constructor|]. apply NoDup_app; auto.
  - apply FinFun.Injective_map_NoDup; auto. now intros u v [=].
  - intros u (v & <- & _)%in_map_iff (a' & Ha' & (v' & [= -> _] & _)%in_map_iff)%in_flat_map. auto.
Qed.
Lemma box_entry M N u i : In u (tuples (range M) N) -> (i < N)%nat -> (nth i u O < M)%nat.
Proof. intros [<- H]%in_tuples I. now apply in_range, H, nth_In. Qed.

Lemma subsets_complete N d B : In B (subsets N d) <-> length B = N /\ card B = d.
Proof.
  unfold subsets. rewrite filter_In, in_tuples, Nat.eqb_eq.
  assert (incl B [true; false]) by (intros [|] _; simpl; auto). tauto.
Qed.
Lemma subsets_no_repeats N d : NoDup (subsets N d).
Proof. apply NoDup_filter, NoDup_tuples. repeat constructor; simpl; intuition discriminate. Qed.

(* A subset of B' is smaller than B' or equal to it. *)
Lemma subset_card B : forall B', length B = length B' ->
  (forall i, (i < length B)%nat -> mem B i = true -> mem B' i = true) -> (card B < card B')%nat \/ B = B'.
Proof.
  induction B as [|a B IH]; intros [|a' B'] [=] Sub; auto.
  assert (Head : a = true -> a' = true) by (apply (Sub O); simpl; lia).
  destruct (IH B') as [Less| ->]; auto; [intros i I; apply (Sub (S i)); simpl; lia| |];
    unfold card in *; destruct a, a'; simpl; auto; try (left; lia); now discriminate Head.
Qed.
Lemma subsets_differ N d B B' : In B (subsets N d) -> In B' (subsets N d) -> B <> B' ->
  exists i, (i < N)%nat /\ mem B i = true /\ mem B' i = false.
Proof.
  intros [HN Hd]%subsets_complete [HN' Hd']%subsets_complete Ne. apply NNPP. intros None.
  destruct (subset_card B B'); auto; try lia.
  intros i I Hi. destruct (mem B' i) eqn:E; auto. elim None. exists i. now rewrite <- HN.
Qed.
Lemma card_complement B : (card (map negb B) + card B = length B)%nat.
Proof. unfold card. induction B as [|[|] B]; simpl; lia. Qed.
Lemma mem_complement B i : (i < length B)%nat -> mem (map negb B) i = negb (mem B i).
Proof. intros. unfold mem. rewrite <- (map_nth negb). apply nth_indep. now rewrite map_length. Qed.

Lemma sum_over_set B x : sum (range (length B)) (fun i => if mem B i then x else 0) = INR (card B) * x.
Proof.
  unfold range, card. induction B as [|a B IH]; [simpl; ring|].
  cbn [length seq sum]. rewrite <- seq_shift, sum_map. unfold mem in *. cbn [nth]. rewrite IH.
  destruct a; [rewrite count_occ_cons_eq, S_INR by auto|rewrite count_occ_cons_neq by discriminate]; ring.
Qed.

Lemma sum_filter {X} (l : list X) keep f : sum (filter keep l) f = sum l (fun a => if keep a then f a else 0).
Proof. induction l as [|a l IH]; simpl; [auto|]. destruct (keep a); simpl; lra. Qed.

(* By Pascal's rule, there are at most n^d subsets. *)
Lemma few_subsets n : forall d, sum (subsets n d) (fun _ => 1) <= INR n ^ d.
Proof.
  induction n as [|n IH]; intros d; [destruct d; simpl; lra|].
  assert (Pascal : sum (subsets (S n) d) (fun _ => 1) =
    match d with O => 0 | S d => sum (subsets n d) (fun _ => 1) end + sum (subsets n d) (fun _ => 1)).
  { unfold subsets. rewrite sum_filter. cbn [tuples]. rewrite sum_flat_map. cbn [sum]. rewrite !sum_map, Rplus_0_r.
    f_equal; [destruct d; [now apply sum_zero|]|]; now rewrite sum_filter. }
  rewrite Pascal, S_INR. destruct d as [|d]; [specialize (IH O); simpl in *; lra|].
  pose proof (IH d). pose proof (IH (S d)). pose proof (pos_INR n).
  pose proof (pow_incr (INR n) (INR n + 1) d ltac:(lra)). simpl pow in *. nra.
Qed.
