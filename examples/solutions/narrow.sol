Model status
Optimal

# Primal solution values
Feasible
Objective 1.000000001
# Columns 2
p 1.000000001
q 0
# Rows 2
top 1.000000001
low 1.000000001

# Dual solution values
Feasible
# Columns 2
p 0
q 1
# Rows 2
top 0
low 1

# Basis
HiGHS_basis_file v2
Valid
# Columns 2
p 1
q 0
# Rows 2
top 1
low 0
