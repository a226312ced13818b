NAME          r       VALUES
 XU a              upg     3.          
 XL b              log     1.          
 XU c              upl     5.          
 XL d              lol     3.          
 XU h              upe     3.          
 XL f              loe     1.          
 XU g              one     7.          
ENDATA
