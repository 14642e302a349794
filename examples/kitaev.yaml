# Kitaev's chain in its topological phase. The solver finds the fermion parity, and the two
# ground states differ in it; the Majorana operator at the left end joins them.
model: kitaev
L: 8
t: 1
delta: 1

k: 2

measure:
  matrix_elements:
    left: [[1, [[c, 0]], h.c.]]
    middle: [[1, [[c, 4]], h.c.]]
