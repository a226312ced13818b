(* Lemmas 12 and 35 of arXiv 2510.21613, with each probability written in closed form. *)
From BTB Require Export Notation.

(* The slacks at a fixed point are η (X i - u i), with k independent standard Laplace variables X i.
   This is the probability that they all reach ηw, so w stands for ω / η. *)
Definition all_reach k (u : vec) w := product (range k) (fun i => tail (u i + w)).
Definition small_given_feasible k u w := 1 - all_reach k u w / all_reach k u 0.

(* Our sharp form holds for every w. The printed one holds for w <= 1, but not for every w. *)
Definition lemma_12_claim :=
  let printed k u w := small_given_feasible k u w <= 62 * w * ln (/ all_reach k u 0) in
  (forall k u w, 0 <= w -> small_given_feasible k u w <= (exp (w / ln 2) - 1) * ln (/ all_reach k u 0)) /\
  (forall k u w, 0 <= w <= 1 -> printed k u w) /\
  ~ printed 1%nat (fun _ => -10) 10.

(* G is the distribution function of s. Near t, it has a density f that is L-log-Lipschitz. The interval is open,
   since the density may jump at its ends. *)
Definition log_lipschitz_near (G f : R -> R) t L := forall x, t - 2 / L < x < t + 2 / L ->
  0 <= G x <= 1 /\ derivable_pt_lim G x (f x) /\ 0 < f x /\
  forall x', t - 2 / L < x' < t + 2 / L -> f x <= exp (L * Rabs (x - x')) * f x'.

(* The second part is the case of a Laplace variable, mirrored, as Lemma 12 uses it. *)
Definition lemma_35_claim :=
  (forall G f t L ε, 0 < L -> log_lipschitz_near G f t L -> 0 <= ε <= 1 / L ->
     (G t - G (t - ε)) / G t <= 31 * ε * L * (1 - G t)) /\
  (forall u w, 0 <= w <= 1 -> (tail u - tail (u + w)) / tail u <= 31 * w * (1 - tail u)).

(* The uniform law on [-2, 2] meets the hypothesis. *)
Definition satisfiable := log_lipschitz_near (fun x => Rmax 0 (Rmin 1 (/ 2 + x * / 4))) (fun _ => / 4) 0 1.
