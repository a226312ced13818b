Maximize
 profit: 3 x + 2 y
Subject To
 wood: x + y <= 4
 time: 3 x + y <= 7
End
