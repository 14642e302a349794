# Numbers printed in the paper. Ours are shown beside them; no solver reads them.
table1:
  hubbard_mtbl: [8.86250e-8, 8.45024e-7, 9.09718e-7, 1.15805e-6, 1.79272e-7]
  hubbard_bundled: [7.76557e-5, 1.91435e-5, 2.02649e-5, 5.97159e-5, 3.02454e-5]
  hubbard_mtu: [1.48308e-4, 9.19714e-5, 1.00167e-4, 2.15985e-4, 2.35449e-4]
residual_overlaps:
  bond: 32
  matrix:
    - [1, 0.3959, 0.0074, 0.0081, 0.0152]
    - [0.3959, 1, 0.1559, 0.0174, 0.0438]
    - [0.0074, 0.1559, 1, 0.2294, 0.0965]
    - [0.0081, 0.0174, 0.2294, 1, 0.1608]
    - [0.0152, 0.0438, 0.0965, 0.1608, 1]
hubbard_long_restarts: 604 # five states of 2900 products, at 24 a restart
shifted_variance: 1.0e-15
antiferro_plateau: 1.0e-4
speed_products: 400
