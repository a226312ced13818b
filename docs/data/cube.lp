\ The unit cube in 20 dimensions.
Maximize
 obj: x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13 + x14 + x15 + x16 + x17 + x18 + x19 + x20
Subject To
Bounds
 x1 <= 1
 x2 <= 1
 x3 <= 1
 x4 <= 1
 x5 <= 1
 x6 <= 1
 x7 <= 1
 x8 <= 1
 x9 <= 1
 x10 <= 1
 x11 <= 1
 x12 <= 1
 x13 <= 1
 x14 <= 1
 x15 <= 1
 x16 <= 1
 x17 <= 1
 x18 <= 1
 x19 <= 1
 x20 <= 1
End
