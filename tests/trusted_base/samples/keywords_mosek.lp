\ Created by MOSEK version 11.2.9
minimize
  + inf + 2 a - x2 + free + end + 3.5 infinity + 3
subject to
 r0:  + inf + 2 a + x2 + 2 free + end + 2 infinity >= 1
bounds
 1 <= inf <= +infinity
 a free
 -infinity <= x2 <= 4
 1 <= free <= 1
 1 <= end <= 4
 infinity free
general
  inf
end
