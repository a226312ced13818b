Model status
Optimal

# Primal solution values
Feasible
Objective 2338.842105263158
# Columns 3
chairs 30.9473684210527
tables 10.3157894736842
shelves 27.578947368421
# Rows 4
timber 420
labour 160
varnish 22.021052631579
seating 0

# Dual solution values
Feasible
# Columns 3
chairs 0
tables 0
shelves 0
# Rows 4
timber 3.6157894736842
labour 5.1263157894737
varnish 0
seating -2.1631578947368

# Basis
HiGHS_basis_file v2
Valid
# Columns 3
chairs 1
tables 1
shelves 1
# Rows 4
timber 2
labour 2
varnish 1
seating 0
