# What the paper sets out to show. The summary in README.md and docs/results.md counts each claim
# of claims.yaml under the first topic that lists its figure, or else under the last.

- statement: MTBL reaches the accuracy that the bond dimension allows
  figures: [fig06_hubbard_mtbl, fig07_convergence_speed, fig10_ferro_mtbl, fig13_compression_error, fig15_antiferro_mtbl]
- statement: Plain and thick-restart Lanczos stall under truncation
  figures: [fig03_hubbard_plm, fig04_hubbard_trl, trl_spin_chains, residual_overlaps, fig05_residual_parallelism, fig09_ferro_plm, fig14_antiferro_plm]
- statement: MTBL is as accurate as DMRG, and more so than bundled methods
  figures: [table1]
- statement: MTBL scales to chains of 50 to 120 sites
  figures: [fig08_hubbard_long, fig12_ferro_long, ferro_long_filtered, fig16_antiferro_long, unchanged_cycle, products_against_length]
- statement: Shift-and-invert reaches excited states directly
  figures: [fig11_shift_invert, refinement, dense_windows]
- statement: MTBL avoids local minima, root flipping and inherited errors
  figures: [traps, wrong_levels, inherited_error]
- statement: MTBL carries over to other compressions and networks
  figures: [compressions, backends, networks, trees_against_bond]
- statement: Other statements
  figures: []
