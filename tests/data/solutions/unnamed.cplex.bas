* ENCODING=ISO-8859-1
NAME          unnamed.lp  Iterations 2  Rows 3  Cols 2
 XU y         c1      
 XU x         c3      
ENDATA
