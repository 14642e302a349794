# What this project asks of itself beyond the paper's claims. Tested like those, but on every seed.

- id: hubbard-accuracy
  claim: Hubbard 8, the paper's protocol
  tests:
    - {says: ground state's error, measure: error, run: hubbard_mtbl, states: [0], at_most: 2.0e-7}
    - {says: triplet's, measure: error, run: hubbard_mtbl, states: [1, 2, 3], at_most: 1.5e-6}
    - {says: fifth state's, measure: error, run: hubbard_mtbl, states: [4], at_most: 8.0e-7}
- id: hubbard-orthogonality
  claim: Hubbard 8, the paper's protocol, orthogonality
  tests:
    - {says: largest overlap, measure: overlap, run: hubbard_mtbl, at_most: 1.0e-3}
- id: ferro-accuracy
  claim: Ferro 16, figure 10
  tests:
    - {says: largest final error, measure: error, run: ferro_mtbl, at_most: 1.0e-12}
- id: antiferro-accuracy
  claim: Antiferro 16, figure 15
  tests:
    - {says: largest final ratio to a state's optimum, measure: over_optimal, run: antiferro_mtbl, at_most: 3}
