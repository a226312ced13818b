NAME    r
 XU a upg
 XL b log
 XU c upl
 XL d lol
 XU h upe
 XL f loe
 XL g one
ENDATA
