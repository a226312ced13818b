NAME          BLANK      VALUES
 XL x              cons0     0.2         
 XL y              cons2     0.4         
ENDATA
