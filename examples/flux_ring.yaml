# Spinless fermions on a ring of four sites threaded by a flux, written term by term.
# A term is [coefficient, [[operator, site], ...]]. Jordan-Wigner strings are added, and a third
# entry h.c. adds the Hermitian conjugate.
L: 4
terms:
  - [-0.8+0.6j, [[c+, 0], [c, 3]], h.c.]
  - [-1, [[c+, 0], [c, 1]], h.c.]
  - [-1, [[c+, 1], [c, 2]], h.c.]
  - [-1, [[c+, 2], [c, 3]], h.c.]
  - [1.5, [[n, 1], [n, 2]]]

k: 3
sector: {N: 2}
