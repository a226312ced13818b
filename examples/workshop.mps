* A workshop plans a week of chairs, tables and shelves for the greatest profit.
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  profit
 L  timber
 L  labour
 L  varnish
 G  seating
COLUMNS
    chairs    profit            21.5   timber             3.0
    chairs    labour             2.5   varnish            0.3
    chairs    seating            1.0
    tables    profit            74.0   timber            13.0
    tables    labour             4.0   varnish            0.7
    tables    seating           -3.0
    shelves   profit            33.0   timber             7.0
    shelves   labour             1.5   varnish            0.2
RHS
    rhs       timber           420.0   labour           160.0
    rhs       varnish           25.0
BOUNDS
 UP bnd       shelves           30.0
ENDATA
