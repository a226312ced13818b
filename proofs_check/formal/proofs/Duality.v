(* Weak duality, and what it says about two bases. *)
From BTB Require Export Polyhedra Subsets.

Section Duality.
Context {LP : program}.

Lemma basis_is_subset B : In B bases -> In B (subsets n d).
Proof. now intros [? _]%filter_In. Qed.
Lemma bases_no_repeats : NoDup bases.
Proof. apply NoDup_filter, subsets_no_repeats. Qed.
Lemma few_bases : sum bases (fun _ => 1) <= INR n ^ d.
Proof.
  eapply Rle_trans; [|apply few_subsets]. unfold bases. rewrite sum_filter. apply sum_le. intros. destruct decide; lra.
Qed.
Lemma sum_over_basis B x : In B bases -> sum (range n) (fun i => if mem B i then x else 0) = INR d * x.
Proof. intros [Length Card]%basis_is_subset%subsets_complete. rewrite <- Length, <- Card. apply sum_over_set. Qed.

Lemma dot_objective z t x : dot d (objective z t) x = dot d z x + t * dot d c x.
Proof. unfold objective. termwise (range d). Qed.

Lemma duality b u v x : (forall j, (j < d)%nat -> v j = transp n A u j) ->
  dot d v x = dot n u b - dot n u (slack d A b x).
Proof.
  intros Rows. rewrite dot_comm, (dot_ext d x v x (transp n A u)), <- dot_transp by auto.
  unfold slack.
  unfold dot at 1 3 4. induction (range n) as [|i l IH]; cbn [sum]; [|rewrite IH]; ring.
Qed.

Lemma corner_feasible ω b B x : 0 <= ω -> corner ω b B x -> feasible b x.
Proof. intros ? Corner i I%Corner. destruct (mem B i); lra. Qed.

(* Each row of B on which x' has some slack costs x' that slack times the row's multiplier. *)
Lemma margin ω m b B v x x' : 0 <= m -> corner ω b B x -> spans m B v -> feasible b x' ->
  0 <= dot d v x - dot d v x' /\
  forall i, (i < n)%nat -> mem B i = true -> m * slack d A b x' i <= dot d v x - dot d v x'.
Proof.
  intros Hm Corner (u & Weights & Rows) Feasible. rewrite !(duality b u v) by auto.
  replace (dot n u (slack d A b x)) with 0.
  2: { symmetry. apply range_zero. intros i I. specialize (Corner i I). specialize (Weights i I).
  destruct (mem B i); nra. }
  assert (Pos : forall i, (i < n)%nat -> 0 <= u i * slack d A b x' i).
  { intros i I. specialize (Weights i I). specialize (Feasible i I). destruct (mem B i); nra. }
  split; [pose proof (range_pos _ _ Pos); unfold dot; lra|]. intros i I Basic.
  pose proof (range_term _ _ i Pos I). specialize (Weights i I). specialize (Feasible i I).
  rewrite Basic in Weights. unfold dot. cbv beta in *. nra.
Qed.

Lemma corner_maximises ω m b B v x : 0 <= ω -> 0 <= m -> corner ω b B x -> spans m B v -> maximises b v x.
Proof.
  intros Hω Hm Corner Spans. split; [exact (corner_feasible _ _ _ _ Hω Corner)|].
  intros x' Feasible. destruct (margin _ _ _ _ _ _ _ Hm Corner Spans Feasible). lra.
Qed.

(* B has a row that B' lacks, so its point beats that of B' by ωm. The two need not be adjacent. *)
Lemma separation ω0 ω m b B B' v x x' : 0 <= ω -> 0 <= m -> In B (subsets n d) -> In B' (subsets n d) -> B <> B' ->
  corner ω0 b B x -> corner ω b B' x' -> spans m B v -> ω * m <= dot d v x - dot d v x'.
Proof.
  intros Hω Hm HB HB' Differ Corner Corner' Spans.
  destruct (subsets_differ n d B B' HB HB' Differ) as (i & I & Basic & Free).
  destruct (margin _ _ _ _ _ _ _ Hm Corner Spans (corner_feasible _ _ _ _ Hω Corner')) as [_ Gap].
  specialize (Gap i I Basic). specialize (Corner' i I). rewrite Free in Corner'. nra.
Qed.

(* Along the path, z·x never falls below its value at a maximiser of c. *)
Lemma end_of_path b z t x best : 0 <= t -> maximises b (objective z t) x -> maximises b c best ->
  dot d z best <= dot d z x.
Proof.
  intros ? [Feasible Max] [Feasible' Max']. specialize (Max _ Feasible'). specialize (Max' _ Feasible).
  rewrite !dot_objective in Max. nra.
Qed.
End Duality.
