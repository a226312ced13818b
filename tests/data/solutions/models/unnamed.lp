Minimize
 x + y
Subject To
 x + 2 y >= 1
 nm: x - y <= 4
 3 x + y >= 1
End
