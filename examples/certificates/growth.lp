Maximize
 profit: x + y
Subject To
 lead: x - y <= 1
 start: x >= 1
End
