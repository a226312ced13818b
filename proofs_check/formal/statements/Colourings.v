(* Lemmas 25 and 26 of arXiv 2510.21613. A coloured path is the list of its vertices' colours, and true is red. *)
From BTB Require Export Expectation.

Definition vertices (path : list bool) := INR (length path).
Definition coloured colour (path : list bool) := count path (fun v => v = colour).
Definition red_edges (path : list bool) := count (combine path (tl path)) (fun edge => edge = (true, true)).

Definition lemma_25_claim := forall path, vertices path <= red_edges path + 2 * coloured false path + 1.

Definition lemma_26_claim := forall (Sp : space) (path : Ω -> list bool) p V Red E,
  mean (fun o => vertices (path o)) V -> mean (fun o => coloured true (path o)) Red ->
  mean (fun o => red_edges (path o)) E -> 1 / 2 < p -> p * V <= Red ->
  V <= (E + 1) / (2 * p - 1).
