HiGHS_basis_file v2
Valid
# Columns 6
x 1
y 1
u 2
w 0
f 1
a_rather_long_column_name 0
# Rows 4
cap 2
need 0
loose 1
a_rather_long_row_name 0
