(* Lemmas 25 and 26. *)
From BTB Require Import Colourings Means.

(* For the induction: the 1 is needed only if the path begins with a red vertex. *)
Lemma red_edges_from first path :
  vertices (first :: path) <= red_edges (first :: path) + 2 * coloured false (first :: path) + if first then 1 else 0.
Proof.
  unfold vertices, red_edges, coloured, count. revert first. induction path as [|next path IH]; intros first.
  - destruct first; simpl; inds; try lra; congruence.
  - specialize (IH next). cbn [length tl combine sum] in *. rewrite S_INR. revert IH.
    destruct first, next; inds; try congruence; lra.
Qed.

Theorem lemma_25 : lemma_25_claim.
Proof.
  intros [|first path]; [unfold vertices, red_edges, coloured, count; simpl; lra|].
  pose proof (red_edges_from first path). destruct first; lra.
Qed.

Lemma two_colours path : vertices path = coloured true path + coloured false path.
Proof.
  unfold vertices, coloured, count. rewrite <- sum_add, <- (Rmult_1_r (INR _)), <- sum_const.
  apply sum_ext. intros [|] _; inds; try lra; congruence.
Qed.

Theorem lemma_26 : lemma_26_claim.
Proof.
  intros Sp path p V Red E HV HRed HE Hp Share. apply le_div; [lra|]. enough (2 * Red <= E + V + 1) by lra.
  apply (mean_monotone (fun o => 2 * coloured true (path o)) (fun o => red_edges (path o) + vertices (path o) + 1));
    [linear_mean..|].
  intros o. pose proof (lemma_25 (path o)). pose proof (two_colours (path o)). lra.
Qed.
