status = OPTIMAL
status OPTIMAL
	Value = 85/21
VARS:
x = 7/3
y = 2/7
u = 1
f = -1299997/300000
a_rather_long_column_name = 2
REDUCED COST:
u = 5/3
w = -4/3
PI:
cap = 1/3
need = -1/7
SLACK:
loose = 995/21
