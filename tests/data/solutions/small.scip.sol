objective value:                     4.04761904761905
x                                    2.33333333333333 	(obj:1)
y                                   0.285714285714286 	(obj:-1)
u                                   0.999999999999998 	(obj:2)
f                                   -4.33332333333333 	(obj:0)
a_rather_long_column_name                           2 	(obj:0)
