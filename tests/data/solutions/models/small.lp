Maximize
 obj: x - y + 2 u - w
Subject To
 cap: 3 x + u + w <= 8
 need: 7 y >= 2
 loose: x + y <= 50
 a_rather_long_row_name: x + f + a_rather_long_column_name = 0.00001
Bounds
 u <= 1
 f free
 a_rather_long_column_name = 2
End
