# One electron on a Kondo chain. The MPS has six sites: electron, spin, electron, ...
model: kondo
L: 3
J: 2

k: 2
sector: {N: 1, Sz: 0}

measure:
  total_spin: true
  local: [n_up, n_dn]
  correlations: [[c+_up, c_up]]
