\ Three reserves fund three payments, in cents. The totals balance, so the vertices are degenerate,
\ and near 1e11 a double cannot hold a perturbation of 1e-6.
Minimize
 fees: 0.004 north_rent + 0.006 north_wages + 0.009 north_tax
     + 0.005 south_rent + 0.003 south_wages + 0.008 south_tax
     + 0.007 west_rent + 0.005 west_wages + 0.002 west_tax
Subject To
 north: north_rent + north_wages + north_tax <= 120000000000
 south: south_rent + south_wages + south_tax <= 90000000000
 west:  west_rent + west_wages + west_tax <= 60000000000
 rent:  north_rent + south_rent + west_rent >= 120000000000
 wages: north_wages + south_wages + west_wages >= 90000000000
 tax:   north_tax + south_tax + west_tax >= 60000000000
End
