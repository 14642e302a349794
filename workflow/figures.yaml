# The figures, in the order of docs/results.md.
# draw: module.function in scripts/figures.   runs, studies: those it shows; * matches any ending.
# tag: a few words for the figure's face, after the departures that its runs record.
# changes: the departures in words, where the runs are not one to a panel.   seeds: it draws repeats.

fig01_mps_mpo:
  title: "Figure 1: MPS and MPO"
  draw: diagrams.networks
  caption: A line that joins two tensors is an index to sum over.
fig02_svd_compression:
  title: "Figure 2: compression by SVD"
  draw: diagrams.compression
  caption: In canonical form, dropping a bond's smallest singular values is its best truncation.
fig03_hubbard_plm:
  title: "Figure 3: PLM, Hubbard"
  draw: convergence.stalls
  runs: [hubbard_plm]
  caption: The five lowest Ritz values at u=8t. Dashed is the largest error of the exact states cut to the bond.
fig04_hubbard_trl:
  title: "Figure 4: TRL, Hubbard"
  draw: convergence.stalls
  runs: [hubbard_trl, hubbard_trl_residual]
  caption: Restarted from (a) the next Krylov vector, as in Algorithm 2, and (b) a residual, as in the paper's caption. Without truncation the two are the same.
residual_overlaps:
  title: Overlaps of the residuals
  draw: residuals.overlap_matrix
  runs: ["residuals_*"]
  caption: After 50 steps of PLM. Without truncation every entry is 1.
fig05_residual_parallelism:
  title: "Figure 5: their parallelism"
  draw: residuals.parallelism
  runs: ["residuals_*"]
  caption: The root mean square of the off-diagonal overlaps. The largest bond truncates nothing.
fig06_hubbard_mtbl:
  title: "Figure 6: MTBL, Hubbard"
  draw: convergence.errors_and_optimum
  runs: [hubbard_mtbl]
  caption: Open symbols are the nearest exact states, cut by SVD. An optimised state can beat them. The triplet's errors move as its members mix.
fig07_convergence_speed:
  title: "Figure 7: error against cost"
  draw: comparisons.speed
  runs: [hubbard_plm, hubbard_trl, hubbard_trl_residual, hubbard_mtbl]
  changes: TRL from a residual follows figure 4's caption, not Algorithm 2
  caption: The runs of figures 3, 4 and 6, with the products of residuals and starts.
fig08_hubbard_long:
  title: "Figure 8: Hubbard 50"
  draw: long_chains.filtered
  runs: [hubbard_long]
  caption: A curve starts once its energy is within half a gap of its last value. Total spin gives a triplet from one state. The levels are those of Lieb and Wu.
fig09_ferro_plm:
  title: "Figure 9: PLM, ferromagnet"
  draw: convergence.stalls
  runs: [ferro_plm]
  tag: &full The start is in all sectors; the paper's text has Sz = 1
  caption: Each of these states has an exact MPS within the bond.
fig10_ferro_mtbl:
  title: "Figure 10: MTBL, ferromagnet"
  draw: convergence.errors_and_optimum
  runs: [ferro_mtbl]
  tag: *full
  caption: Only rounding limits the error.
fig11_shift_invert:
  title: "Figure 11: shift-and-invert"
  draw: convergence.shift_invert
  runs: [ferro_shift_plain, ferro_shift]
  tag: *full
  caption: The six states above the shift, (a) as printed, and (b) with the linear solves of an author's public code.
fig12_ferro_long:
  title: "Figure 12: ferromagnet 120"
  draw: long_chains.variances
  runs: [unchanged_ferro_m10_l120, unchanged_ferro_m4_l120]
  tag: Cut short after two CPU hours in all. The start is in all sectors; the paper's text has Sz = 1
  caption: The unchanged cycle at the paper's bond, and at a smaller one.
ferro_long_filtered:
  title: Ferromagnet 120 with the filter
  draw: long_chains.filtered
  runs: [ferro_long]
  tag: *full
  caption: As figure 8, with the magnon levels.
fig13_compression_error:
  title: "Figure 13: compression error"
  draw: convergence.compression_errors
  runs: [hubbard_mtbl]
  caption: The share of H times a Ritz vector that compression loses, in the run of figure 6.
fig14_antiferro_plm:
  title: "Figure 14: PLM, antiferromagnet"
  draw: studies.plateau
  runs: [antiferro_plm]
  studies: [plm_plateau]
  caption: The stall (a), and its height from two kinds of random start, with SVD and with a variational fit (b).
fig15_antiferro_mtbl:
  title: "Figure 15: MTBL, antiferromagnet"
  draw: convergence.errors_and_optimum
  runs: [antiferro_mtbl]
  caption: As figure 6.
fig16_antiferro_long:
  title: "Figure 16: antiferromagnet 100"
  draw: long_chains.filtered
  runs: [antiferro_long]
  caption: As figure 8, with the Bethe levels.
unchanged_cycle:
  title: The paper's cycle on long chains
  draw: long_chains.errors_beside_dmrg
  runs: [unchanged_hubbard_l50, unchanged_antiferro_l100]
  tag: "Unlike the paper: a bond of 16, not 300"
  caption: DMRG has the same bond.
products_against_length:
  title: Products against length
  draw: long_chains.products_against_length
  runs: ["unchanged_*", "hubbard_l*", "antiferro_l*", "ferro_l*"]
  changes: "Unlike the paper: in (a) small bonds, in (b) a Chebyshev filter and the other changes of figure 8"
  caption: To the paper's variance; at M=16, to three times DMRG's error. The filter's products, counted in (b), are single passes of a fit.
backends:
  title: The same runs on quimb
  draw: backends.curves
  runs: [short_native, short_quimb, hubbard_plm, hubbard_trl_residual, hubbard_mtbl, ferro_mtbl, antiferro_mtbl, "quimb_*"]
  seeds: true
  changes: TRL from a residual follows figure 4's caption, not Algorithm 2
  caption: From the same states the backends agree to rounding (a). Otherwise they differ as seeds do.
trl_spin_chains:
  title: TRL on the spin chains
  draw: convergence.stalls
  runs: [ferro_trl, antiferro_trl]
  caption: As figure 4a.
compressions:
  title: Other compressions
  draw: comparisons.compressions
  runs: ["compression_*"]
  changes: The paper uses only SVD
  caption: The paper's cycle with each of quimb's compressions.
traps:
  title: Local minima
  draw: studies.traps
  studies: ["traps_*"]
  tag: The paper shows no such test. Filtered MTBL is not its method
  caption: A point for each random start, without charges or a search for missing levels. The glasses are classical, so bond 1 holds their ground states.
wrong_levels:
  title: Root flipping
  draw: studies.wrong_levels
  studies: ["wrong_levels_*"]
  tag: The paper shows no such test. Filtered MTBL is not its method
  caption: A start is wrong if a state has at most half its weight on its level, or repeats another. In (a) MTBL ends less accurate than DMRG.
inherited_error:
  title: Inherited errors
  draw: studies.inherited_error
  studies: [inherited_error]
  caption: The states below get ever smaller bonds. Both kinds of MTBL go on from DMRG's excited state.
refinement:
  title: Refining DMRG's states
  draw: studies.refinement
  studies: [refinement]
  caption: Shift-and-invert from one DMRG state at a time.
dense_windows:
  title: Dense levels
  draw: studies.dense_windows
  studies: [dense_windows]
  tag: The paper shows no such test. The cycle is that of its figure 11
  caption: The six levels above five shifts, from the spectrum's edge to its middle.
networks:
  title: A tree and a PEPS
  draw: networks.convergence
  studies: [tree_paper, peps]
  tag: The paper shows no such test. The cycle is its own
  caption: Transverse-field Ising models against exact levels. The MPS's order is annealed so that few couplings cross a bond.
trees_against_bond:
  title: Trees against the bond
  draw: networks.against_bond
  studies: [tree_spins, tree_oscillators]
  tag: The paper shows no such test. This is filtered MTBL, not its method
  caption: The oscillators' exact levels follow from their normal modes.
