# Two atoms in a cavity (the Tavis-Cummings model): mixed sites, Pauli names and h.c.
# The declared charge counts photons and excited atoms together.
sites:
  - &atom {kind: spin, charges: {quanta: [1, 0]}}
  - {kind: "boson:3", charges: {quanta: [0, 1, 2, 3]}}
  - *atom
terms:
  - [1, [[n, 1]]]
  - [0.5, [[Z, 0]]]
  - [0.5, [[Z, 2]]]
  - [0.1, [[S+, 0], [b, 1]], h.c.]
  - [0.1, [[S+, 2], [b, 1]], h.c.]

k: 3
sector: {quanta: 1}
