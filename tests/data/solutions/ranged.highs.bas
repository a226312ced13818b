HiGHS_basis_file v2
Valid
# Columns 7
a 1
b 1
c 1
d 1
h 1
f 1
g 1
# Rows 7
upg 2
log 0
upl 2
lol 0
upe 2
loe 0
one 2
