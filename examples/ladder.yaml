# A two-leg Heisenberg ladder with strong rungs: the singlet and the lowest triplons.
# Then: mtbl show OUT.h5 --spectrum rung
model: xxz
lattice: ladder:4
J: {leg: 0.5, rung: 1}
delta: {leg: 0.5, rung: 1}

k: 5
sector: {Sz: 0}

measure:
  total_spin: true
  matrix_elements:
    rung: [[1, [[Sz, 0]]], [-1, [[Sz, 1]]]]  # turns the first rung's singlet into a triplet
