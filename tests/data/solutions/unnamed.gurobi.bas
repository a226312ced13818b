NAME  2 Variables 3 Constraints
 XL x         R0      
 XL y         R2      
ENDATA
