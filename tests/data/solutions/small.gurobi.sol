# Solution for model obj
# Objective value = 4.0476190476190474e+00
x 2.3333333333333335e+00
y 2.8571428571428570e-01
u 1
w 0
f -4.3333233333333325e+00
a_rather_long_column_name 2
