objective value:                                  -23
a                                                   3 	(obj:-1)
b                                                   1 	(obj:1)
c                                                   5 	(obj:-1)
d                                                   3 	(obj:1)
h                                                   3 	(obj:-1)
f                                                   1 	(obj:1)
g                                                   7 	(obj:-1)
