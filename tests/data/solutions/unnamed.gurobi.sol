# Objective value = 0.6
x 1.9999999999999998e-01
y 0.4
