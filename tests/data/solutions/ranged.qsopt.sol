status = OPTIMAL
status OPTIMAL
	Value = -13
VARS:
a = 3
b = 1
c = 5
d = 3
h = 3
f = 1
g = 7
REDUCED COST:
PI:
upg = -1
log = 1
upl = -1
lol = 1
upe = -1
loe = 1
one = -1
SLACK:
upg = 2
upl = 2
upe = 2
