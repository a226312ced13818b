\ Two variables, so that the feasible set can be drawn. docs/concepts.md follows the method on it.
Maximize
 harvest: 2 beans + 3 corn
Subject To
 seed: 3 beans - corn <= 15
 water: 2 beans + corn <= 15
 land: beans + corn <= 10
 work: beans + 3 corn <= 24
End
