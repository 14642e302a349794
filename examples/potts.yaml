# The three-state Potts chain, from matrices of one's own, in one sector of its Z3 charge.
L: 4
sites:
  operators:
    shift: [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    back: [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
    field: [[2, 0, 0], [0, -1, 0], [0, 0, -1]]
  charges:
    Q: {values: [0, 1, 2], modulus: 3}
terms:
  - [-1, [[shift, 0], [back, 1]], h.c.]
  - [-1, [[shift, 1], [back, 2]], h.c.]
  - [-1, [[shift, 2], [back, 3]], h.c.]
  - [-0.5, [[field, 0]]]
  - [-0.5, [[field, 1]]]
  - [-0.5, [[field, 2]]]
  - [-0.5, [[field, 3]]]

k: 2
sector: {Q: 1}
