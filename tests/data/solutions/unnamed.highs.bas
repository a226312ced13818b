HiGHS_basis_file v2
Valid
# Columns 2
x 1
y 1
# Rows 3
HiGHS_R0 0
nm 1
HiGHS_R2 0
