NAME r 13 Variables 7 Constraints
 XL a         upg     
 XL b         log     
 XL c         upl     
 XL d         lol     
 XL h         upe     
 XL f         loe     
 XL g         one     
 UL MPS_Rgupg
 UL MPS_Rglol
 UL MPS_Rgloe
ENDATA
