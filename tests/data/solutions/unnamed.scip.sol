objective value:                                  0.6
x                                                 0.2 	(obj:1)
y                                                 0.4 	(obj:1)
