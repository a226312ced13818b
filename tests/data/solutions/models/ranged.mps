NAME r
ROWS
 N obj
 G upg
 G log
 L upl
 L lol
 E upe
 E loe
 L one
COLUMNS
 a obj -1 upg 1
 b obj 1 log 1
 c obj -1 upl 1
 d obj 1 lol 1
 h obj -1 upe 1
 f obj 1 loe 1
 g obj -1 one 1
RHS
 rhs upg 1 log 1
 rhs upl 5 lol 5
 rhs upe 1 loe 1
 rhs obj 10 one 7
RANGES
 rng upg 2 log 2
 rng upl 2 lol 2
 rng upe 2 loe 2
ENDATA
