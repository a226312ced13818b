status = OPTIMAL
status OPTIMAL
	Value = 3/5
VARS:
x = 1/5
y = 2/5
REDUCED COST:
PI:
c1 = 2/5
c3 = 1/5
SLACK:
nm = 21/5
