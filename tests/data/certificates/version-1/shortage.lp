Minimize
 cost: x + y
Subject To
 demand: x + y >= 5
 supply: x + 2 y <= 3
End
