NAME obj 6 Variables 4 Constraints
 XL x         cap     
 XL y         need    
 XL f         a_rather_long_row_name
 UL u       
ENDATA
