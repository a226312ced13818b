* ENCODING=ISO-8859-1
NAME          small.lp  Iterations 0  Rows 4  Cols 6
 XL x                          cap                   
 XU y                          need                  
 XL f                          a_rather_long_row_name
 UL u
ENDATA
