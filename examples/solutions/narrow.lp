\ The two rows miss each other by 1e-9, which is less than solvers' tolerances.
Minimize
 cost: p + 2 q
Subject To
 top: p + q <= 1
 low: p + q >= 1.000000001
End
