(* Finite sums, indicators and counts. *)
From BTB Require Export Analysis.

(** * Sums over lists *)
Section Sums.
Context {X : Type}.
Implicit Types (l : list X) (f g : X -> R).
Lemma sum_le l f g : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
Proof. induction l; simpl; intros; [lra|]. apply Rplus_le_compat; auto. Qed.
Lemma sum_ext l f g : (forall a, In a l -> f a = g a) -> sum l f = sum l g.
Proof. induction l; simpl; intros; f_equal; auto. Qed.
Lemma sum_add l f g : sum l (fun a => f a + g a) = sum l f + sum l g.
Proof. induction l; simpl; lra. Qed.
Lemma sum_scal l x f : sum l (fun a => x * f a) = x * sum l f.
Proof. induction l; simpl; lra. Qed.
Lemma sum_const l x : sum l (fun _ => x) = INR (length l) * x.
Proof. induction l; cbn [sum length]; rewrite ?S_INR; simpl; lra. Qed.
Lemma sum_zero l f : (forall a, In a l -> f a = 0) -> sum l f = 0.
Proof. intros H. rewrite (sum_ext _ _ _ H), sum_const. ring. Qed.
Lemma sum_pos l f : (forall a, In a l -> 0 <= f a) -> 0 <= sum l f.
Proof. intros H%(sum_le l (fun _ => 0)). rewrite sum_const in H. lra. Qed.
Lemma sum_app l l' f : sum (l ++ l') f = sum l f + sum l' f.
Proof. induction l; simpl; lra. Qed.
Lemma sum_term l f a : (forall a, In a l -> 0 <= f a) -> In a l -> f a <= sum l f.
Proof.
  intros H (l1 & l2 & ->)%in_split. rewrite sum_app. simpl.
  assert (0 <= sum l1 f /\ 0 <= sum l2 f) by (split; apply sum_pos; auto with datatypes). lra.
Qed.
End Sums.
Lemma sum_map {X Y} (h : X -> Y) l f : sum (map h l) f = sum l (fun a => f (h a)).
Proof. induction l; simpl; lra. Qed.
Lemma sum_flat_map {X Y} (h : X -> list Y) l f : sum (flat_map h l) f = sum l (fun a => sum (h a) f).
Proof. induction l; simpl; rewrite ?sum_app; lra. Qed.
Lemma sum_swap {X Y} l l' (f : X -> Y -> R) :
  sum l (fun a => sum l' (f a)) = sum l' (fun b => sum l (fun a => f a b)).
Proof. induction l; simpl; [now rewrite sum_zero|]. now rewrite sum_add, IHl. Qed.

(** * Sums over 0..n-1 *)
Lemma in_range n i : In i (range n) <-> (i < n)%nat.
Proof. unfold range. rewrite in_seq. lia. Qed.
Lemma range_le n f g : (forall i, (i < n)%nat -> f i <= g i) -> sum (range n) f <= sum (range n) g.
Proof. intros H. apply sum_le. intros i ?%in_range. auto. Qed.
Lemma range_ext n f g : (forall i, (i < n)%nat -> f i = g i) -> sum (range n) f = sum (range n) g.
Proof. intros H. apply sum_ext. intros i ?%in_range. auto. Qed.
Lemma range_zero n f : (forall i, (i < n)%nat -> f i = 0) -> sum (range n) f = 0.
Proof. intros H. apply sum_zero. intros i ?%in_range. auto. Qed.
Lemma range_pos n f : (forall i, (i < n)%nat -> 0 <= f i) -> 0 <= sum (range n) f.
Proof. intros H. apply sum_pos. intros i ?%in_range. auto. Qed.
Lemma range_term n f j : (forall i, (i < n)%nat -> 0 <= f i) -> (j < n)%nat -> f j <= sum (range n) f.
Proof. intros H J. apply sum_term; [intros i ?%in_range; auto|now apply in_range]. Qed.
Lemma range_const n x : sum (range n) (fun _ => x) = INR n * x.
Proof. unfold range. now rewrite sum_const, seq_length. Qed.
Lemma range_S n f : sum (range (S n)) f = sum (range n) f + f n.
Proof. unfold range. rewrite seq_S, sum_app. simpl. ring. Qed.
Lemma range_split a n f : sum (range (a + n)) f = sum (range a) f + sum (range n) (fun i => f (a + i)%nat).
Proof. induction n; [rewrite Nat.add_0_r; simpl; ring|]. rewrite Nat.add_succ_r, !range_S. lra. Qed.

(* Proves an identity that is linear in sums over the list l, by checking it term by term. *)
Ltac termwise l :=
  unfold dot; induction l as [|? ? IH]; cbn [sum]; [unfold Rdiv; ring|rewrite IH; unfold Rdiv; ring].

Lemma dot_pos n u v : (forall i, (i < n)%nat -> 0 <= u i /\ 0 <= v i) -> 0 <= dot n u v.
Proof. intros H. apply range_pos. intros i I%H. nra. Qed.
Lemma dot_le n u v u' v' :
  (forall i, (i < n)%nat -> 0 <= u i <= u' i /\ 0 <= v i <= v' i) -> dot n u v <= dot n u' v'.
Proof. intros H. apply range_le. intros i I%H. nra. Qed.
Lemma dot_comm n u v : dot n u v = dot n v u.
Proof. termwise (range n). Qed.
Lemma dot_transp N d K x y : dot N (fun i => dot d (K i) x) y = dot d x (transp N K y).
Proof.
  unfold transp, dot. rewrite (sum_ext _ _ (fun i => sum (range d) (fun j => x j * (K i j * y i)))).
  - rewrite sum_swap. apply sum_ext. intros. apply sum_scal.
  - intros i _. symmetry. termwise (range d).
Qed.

Lemma dot_ext n u v u' v' : (forall i, (i < n)%nat -> u i = u' i /\ v i = v' i) -> dot n u v = dot n u' v'.
Proof. intros H. apply range_ext. now intros i [-> ->]%H. Qed.
Lemma dot_self n v : 0 <= dot n v v.
Proof. apply range_pos. intros. nra. Qed.
Lemma range_telescope n f : sum (range n) (fun i => f (S i) - f i) = f n - f O.
Proof. induction n; [simpl|rewrite range_S]; lra. Qed.
Lemma norm1_pos n v : 0 <= norm1 n v.
Proof. apply sum_pos. auto using Rabs_pos. Qed.

(* Cauchy-Schwarz. *)
Lemma sum_of_roots {X} (l : list X) f g : (forall a, In a l -> 0 <= f a /\ 0 <= g a) ->
  sum l (fun a => sqrt (f a * g a)) <= sqrt (sum l f * sum l g).
Proof.
  intros Pos. apply am_gm_tight; try (apply sum_pos, Pos). intros k Hk.
  apply Rle_trans with (sum l (fun a => (k * f a + g a / k) / 2)); [|right; clear; termwise l].
  apply sum_le. intros a [? ?]%Pos. now apply am_gm.
Qed.

(** * Indicators *)
Lemma ind_cases (P : Prop) : P /\ ind P = 1 \/ ~ P /\ ind P = 0.
Proof. unfold ind, decide. destruct (ClassicalDedekindReals.sig_not_dec P); tauto. Qed.
Ltac inds := repeat match goal with |- context [ind ?P] => destruct (ind_cases P) as [[? ->]|[? ->]] end.
Lemma ind_pos P : 0 <= ind P.
Proof. inds; lra. Qed.
Lemma ind_le (P Q : Prop) : (P -> Q) -> ind P <= ind Q.
Proof. intros. inds; try lra; tauto. Qed.
Lemma ind_true (P : Prop) : P -> ind P = 1.
Proof. intros. inds; tauto. Qed.
Lemma ind_false (P : Prop) : ~ P -> ind P = 0.
Proof. intros. inds; tauto. Qed.
Lemma ind_iff (P Q : Prop) : (P <-> Q) -> ind P = ind Q.
Proof. intros. inds; tauto. Qed.
Lemma decide_true (P : Prop) : decide P = true <-> P.
Proof. unfold decide. destruct (ClassicalDedekindReals.sig_not_dec P); intuition (try discriminate; tauto). Qed.

(** * Counts *)
Lemma count_le {X} (l : list X) (P Q : X -> Prop) : (forall a, In a l -> P a -> Q a) -> count l P <= count l Q.
Proof. intros H. apply sum_le. intros a Ha. apply ind_le. auto. Qed.
Lemma count_cover {X} (l : list X) (P Q Q' : X -> Prop) :
  (forall a, In a l -> P a -> Q a \/ Q' a) -> count l P <= count l Q + count l Q'.
Proof.
  intros H. unfold count. rewrite <- sum_add. apply sum_le. intros a Ha. specialize (H a Ha). inds; try lra; tauto.
Qed.
Lemma count_none {X} (l : list X) (P : X -> Prop) : (forall a, In a l -> ~ P a) -> count l P = 0.
Proof. intros H. apply sum_zero. auto using ind_false. Qed.
Lemma count_unique {X} (l : list X) (P : X -> Prop) : NoDup l ->
  (forall a a', In a l -> In a' l -> P a -> P a' -> a = a') -> count l P <= 1.
Proof.
  induction 1 as [|a l Ha _ IH]; intros U; unfold count; simpl in *; [lra|]. fold (count l P). inds.
  - rewrite count_none; [lra|]. intros a' Ha' Pa'. apply Ha. rewrite (U a a'); auto.
  - rewrite Rplus_0_l. auto.
Qed.

(* On a line: an interval of length len holds at most 1 + len / γ points that are γ apart. *)
Lemma line_packing {X} (l : list X) (V : X -> R -> Prop) γ len : NoDup l -> 0 < γ -> 0 <= len ->
  (forall a v, In a l -> V a v -> 0 <= v <= len) ->
  (forall a a' v v', In a l -> In a' l -> a <> a' -> V a v -> V a' v' -> γ <= v - v' \/ γ <= v' - v) ->
  count l (fun a => exists v, V a v) <= 1 + len / γ.
Proof.
  intros Hl Hγ Hlen Range Apart.
  assert (Cells : forall k, count l (fun a => exists v, V a v /\ v < INR k * γ) <= INR k).
  { induction k as [|k IH].
    - rewrite count_none; [simpl; lra|]. intros a Ha (v & ?%Range & ?); auto. simpl in *. lra.
    - rewrite S_INR. eapply Rle_trans; [|apply Rplus_le_compat; [apply IH|]].
      + apply count_cover with (Q' := fun a => exists v, V a v /\ INR k * γ <= v < (INR k + 1) * γ).
        intros a _ (v & ? & ?). destruct (Rlt_le_dec v (INR k * γ)); eauto.
      + apply count_unique; auto. intros a a' Ha Ha' (v & Hv & ?) (v' & Hv' & ?).
        apply NNPP. intros Ne. destruct (Apart _ _ _ _ Ha Ha' Ne Hv Hv'); lra. }
  destruct (ceiling (len / γ)) as [k Hk]; [now apply div_pos|].
  apply Rle_trans with (INR k); [|lra]. eapply Rle_trans; [|apply Cells].
  apply sum_le. intros a Ha. apply ind_le. intros [v Hv]. exists v. split; auto.
  apply Range in Hv; auto. assert (len / γ * γ = len) by (field; lra). nra.
Qed.
