* ENCODING=ISO-8859-1
NAME          ranged.mps  Iterations 0  Rows 7  Cols 7
 XU a         upg     
 XL b         log     
 XU c         upl     
 XL d         lol     
 XU h         upe     
 XL f         loe     
 XL g         one     
ENDATA
