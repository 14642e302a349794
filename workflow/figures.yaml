# The figures, in the order of docs/results.md.
# draw: module.function in scripts/figures.   runs, studies: those it shows; * matches any ending.
# tag: a few words for the figure's face, after the departures that its runs record.

fig01_mps_mpo:
  title: "Figure 1: matrix product states and operators"
  draw: diagrams.networks
  caption: A state's amplitudes (a) and an operator's matrix elements (b), each as a chain of small tensors. A line that joins two tensors is an index to sum over.
fig02_svd_compression:
  title: "Figure 2: compression by singular value decomposition"
  draw: diagrams.compression
  caption: Once the tensors to its right are isometries, the singular values at a bond are the state's Schmidt values, and dropping the smallest is the best truncation of that bond.
fig03_hubbard_plm:
  title: "Figure 3: plain Lanczos on the Hubbard chain"
  draw: convergence.stalls
  runs: [hubbard_plm]
  caption: The five lowest states as the plain Lanczos method (PLM) adds truncated Krylov vectors. Bold lines are Ritz values, and thin lines the energies of the Ritz vectors formed as MPS.
fig04_hubbard_trl:
  title: "Figure 4: thick-restart Lanczos on the Hubbard chain"
  draw: convergence.stalls
  runs: [hubbard_trl, hubbard_trl_residual]
  caption: The same for thick-restart Lanczos (TRL), which continues from one vector for all states. That is (a) the next Krylov vector, as in the paper's Algorithm 2, or (b) the lowest Ritz vector's residual. Without truncation the two are the same.
residual_overlaps:
  title: Overlaps of the residuals
  draw: residuals.overlap_matrix
  runs: ["residuals_*"]
  caption: Overlaps between the normalised residuals of PLM's five Ritz vectors on the Hubbard chain. Without truncation every entry is 1.
fig05_residual_parallelism:
  title: "Figure 5: parallelism of the residuals"
  draw: residuals.parallelism
  runs: ["residuals_*"]
  caption: The root mean square, rho, of the off-diagonal overlaps. The largest bond truncates nothing.
fig06_hubbard_mtbl:
  title: "Figure 6: MTBL on the Hubbard chain"
  draw: convergence.errors_and_optimum
  runs: [hubbard_mtbl]
  caption: MTBL restarts from a residual for each Ritz vector. The optimum is the error of the exact state truncated by SVD. In a multiplet that depends on the member, so the dashes mark the largest and a bar the range of its optima.
fig07_convergence_speed:
  title: "Figure 7: error against cost"
  draw: comparisons.speed
  runs: [hubbard_plm, hubbard_trl, hubbard_trl_residual, hubbard_mtbl]
  caption: The runs of figures 3, 4 and 6 against all their products, those of residuals and of MTBL's starting PLM run included. PLM and TRL are shown by their Ritz values, and MTBL by the energies of its truncated states.
fig08_hubbard_long:
  title: "Figure 8: the long Hubbard chain"
  draw: long_chains.convergence
  runs: ["hubbard_l*"]
  caption: Variances of the five lowest states, and their distance from the Lieb-Wu energies, which would expose a skipped level. The longest chain is the paper's. Dotted lines mark where the bond grows, and to what.
fig09_ferro_plm:
  title: "Figure 9: plain Lanczos on the ferromagnet"
  draw: convergence.stalls
  runs: [ferro_plm]
  tag: &full Full Hilbert space; the paper's text has Sz = 1
  caption: As figure 3, for five states that each have an exact MPS within the bond.
fig10_ferro_mtbl:
  title: "Figure 10: MTBL on the ferromagnet"
  draw: convergence.errors_and_optimum
  runs: [ferro_mtbl]
  tag: *full
  caption: The same states under MTBL. They are exact at this bond, so only the rounding of double precision limits the error.
fig11_shift_invert:
  title: "Figure 11: shift-and-invert"
  draw: convergence.shift_invert
  runs: [ferro_shift_plain, ferro_shift]
  tag: *full
  caption: The six states just above the shift, found without any state below it, (a) by the algorithm as printed, and (b) with the linear solve of a co-author's code, which solves each Ritz vector once more. Dashed is the squared norm of the compressed residual, which that code calls the variance.
fig12_ferro_long:
  title: "Figure 12: the long ferromagnet"
  draw: long_chains.convergence
  runs: ["ferro_l*"]
  caption: As figure 8, for the six lowest states against the closed-form magnon energies.
fig13_compression_error:
  title: "Figure 13: compression error during a run"
  draw: convergence.compression_errors
  runs: [hubbard_mtbl]
  caption: The share of the norm that is lost when H times a Ritz vector is compressed back to the bond, at each restart of figure 6. The paper names no system here.
fig14_antiferro_plm:
  title: "Figure 14: plain Lanczos on the antiferromagnet"
  draw: convergence.stalls
  runs: [antiferro_plm, antiferro_plm_1000]
  caption: As figure 3, for the critical Heisenberg chain, (a) over 300 vectors and (b) over 1000. The paper gives no length.
fig15_antiferro_mtbl:
  title: "Figure 15: MTBL on the antiferromagnet"
  draw: convergence.errors_and_optimum
  runs: [antiferro_mtbl]
  caption: The same states under MTBL. The paper gives no block size or restart length here, so they are those of figure 6.
fig16_antiferro_long:
  title: "Figure 16: the long antiferromagnet"
  draw: long_chains.convergence
  runs: ["antiferro_l*"]
  caption: As figure 8, for the four lowest states against the Bethe energies. Until enough sectors are opened, the fully polarised states stand in for the upper two; their variance is zero and not drawn.
products_against_length:
  title: Products against the length of the chain
  draw: long_chains.products_against_length
  runs: ["hubbard_l*", "antiferro_l*"]
  tag: Further changes as in figures 8 and 16
  caption: All MPO-MPS products of a run to its tolerance, those of the Chebyshev filter included, divided by the number of states asked for. A run that missed its tolerance gives only a lower bound.
trl_spin_chains:
  title: Thick-restart Lanczos on the spin chains
  draw: convergence.stalls
  runs: [ferro_trl, antiferro_trl]
  caption: As figure 4a, on the systems of figures 9 and 14. The paper does not show these runs.
compressions:
  title: Compression methods
  draw: comparisons.compressions
  runs: ["compression_*"]
  caption: One MTBL run, truncating after every operation, with each way to compress. This is the only figure that depends on the machine's speed.
wrong_levels:
  title: Local minima and root flipping
  draw: studies.wrong_levels
  studies: ["wrong_levels_*"]
  tag: "Unlike the paper: adaptive MTBL, with one fit per vector and a Chebyshev filter"
  caption: One point for each random start on (a) a J1-J2 chain and (b) a strongly anisotropic one with random couplings of either sign and random fields, without conserved charges. A start is wrong if a state has at most half its weight on its exact level, or repeats another. Plain DMRG is the two-site method with a penalty; TeNPy's also has a mixer.
inherited_error:
  title: Error handed up from lower states
  draw: studies.inherited_error
  studies: [inherited_error]
  caption: DMRG finds the states below at ever smaller bonds, and the excited state at a fixed one. Both kinds of MTBL go on from that excited state, one with the lower states locked as they are, the other with its energy as the shift.
refinement:
  title: Refining DMRG's excited states
  draw: studies.refinement
  studies: [refinement]
  caption: Shift-and-invert on a short XXZ chain, started from one DMRG state at a time and given no other. The gain needs a larger bond, since at its own DMRG is already at the variational limit.
dense_windows:
  title: Shift-and-invert among dense levels
  draw: studies.dense_windows
  studies: [dense_windows]
  tag: The paper shows no such test. The cycle is that of its figure 11; the chain, the bonds and the stopping rule are ours
  caption: The six levels above each of five shifts, from the edge of a random-field Heisenberg chain's spectrum to its middle, by the algorithm as printed and from a random start. The density is one over the mean spacing of those six exact levels, which the solver does not see. The larger bond holds every state of the chain, and the smaller does not.
