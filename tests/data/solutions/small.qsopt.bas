NAME    unnamed
 XL x cap
 XL y need
 XL f a_rather_long_row_name
 UL u
 UL a_rather_long_column_name
ENDATA
