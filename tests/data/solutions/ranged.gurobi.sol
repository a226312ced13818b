# Solution for model r
# Objective value = -23
a 3
b 1
c 5
d 3
h 3
f 1
g 7
MPS_Rgupg 2
MPS_Rglog 0
MPS_Rgupl 0
MPS_Rglol 2
MPS_Rgupe 0
MPS_Rgloe 2
