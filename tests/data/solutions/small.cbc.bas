NAME          BLANK      VALUES
 XU x              cap     2.3333333333
 XL y              need     0.2857142857
 UL u      _dummy_     1.          
 XL f              a_rather_long_row_name      -4.33332333
ENDATA
