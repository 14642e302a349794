# The paper's claims, one entry each and in our words, with the tests that decide them.
# What holds by construction, such as the products in a restart, is left out.
#
# A claim holds if all its `tests` do. It is then "reproduced", or "reproduced with changes" if a
# run's settings depart from the paper's text (scripts/records/protocol.py). What the text leaves
# open is no change, and is listed under `choices`. Otherwise it "differs", and `cause` says whose
# the difference is. `changes` adds those that no setting shows, and `varies` names the setting that
# a claim is about. `evidence` gives the numbers that `cause` and `note` quote; it decides nothing.
#
# A test names a function in scripts/claims, its arguments, and bounds. States count from 0. Errors
# are relative: of the Ritz values for PLM and TRL, else of <H>. Means are geometric.
# The paper gives no seeds and reads most numbers off its plots, so the tolerances are:
#   "within n iterations"                                n
#   a count that is "approximate"                        1.25 times it; plain arithmetic, 5%
#   an error given as a bound, such as 1e-6              the bound; 1.5 times it where it is the
#                                                        truncation floor itself
#   a tabulated error, a ratio, "the optimal accuracy"   a factor of 3
#   an error "around" a power of ten                     a factor of 5
#   "stalls"                                             errors above 1e-5, whose mean falls at most
#                                                        fivefold in the second half of the run

# The promises of the abstract and the introduction

- id: dmrg-trapped
  figure: traps
  where: introduction
  claim: DMRG can be trapped in a local minimum.
  paper: can be trapped
  tests:
    - {says: starts of 40 that trap plain DMRG, measure: missed_starts, study: traps_dmrg, at_least: 1}
    - {says: TeNPy, measure: missed_starts, study: traps_tenpy, at_least: 1}
  choices: &traps [a frustrated ladder and three Ising glasses]
- id: no-local-minima
  figure: traps
  where: abstract
  claim: MTBL is not trapped in local minima.
  paper: no local minima
  tests:
    - {says: starts of 40 that miss the ground state, measure: missed_starts, study: traps_unchanged, at_most: 0}
  evidence:
    variance: {measure: missed_variance, study: traps_unchanged}
    filtered: {measure: missed_starts, study: traps_filtered}
    dmrg: {measure: missed_starts, study: traps_dmrg}
  choices: *traps
  cause: >-
    The paper shows no test, and its introduction asks for a proper start. Truncation can discard the ground state's small share of a random one, and the run then ends on an excited state (median variance {variance}).
    Filtered MTBL misses in {filtered} starts, and plain DMRG in {dmrg}.
- id: no-root-flipping
  figure: wrong_levels
  where: abstract
  claim: MTBL ends on the wanted excited states, without root flipping.
  paper: no root flipping
  tests:
    - {says: starts with an excited state on a wrong level, measure: wrong_starts, study: wrong_levels_mtbl, states: excited, at_most: 0}
  evidence:
    dmrg: {measure: wrong_starts, study: wrong_levels_dmrg, states: excited}
    tenpy: {measure: wrong_starts, study: wrong_levels_tenpy, states: excited}
  choices: [a frustrated and a disordered chain]
  note: Plain DMRG ends on a wrong level in {dmrg} starts, and TeNPy in {tenpy}; the disordered chain was chosen so that they do. It is no guarantee, for with conserved charges and no search, filtered MTBL skips levels of some chains in tests/data/skipped_levels.json.
- id: no-inherited-error
  figure: inherited_error
  where: introduction
  claim: Unlike DMRG, shift-and-invert inherits no error from the lower states.
  paper: decoupled
  tests:
    - {says: range of the error with shift-and-invert, measure: error_range, study: inherited_error, method: shift, at_most: 3}
    - {says: with DMRG, measure: error_range, study: inherited_error, method: dmrg, at_least: 10}
    - {says: error over DMRG's best, measure: error_over_dmrg, study: inherited_error, method: shift, at_most: 3}
  evidence:
    locked: {measure: error_range, study: inherited_error, method: locked}
  note: The shifted run never sees the lower states, but it starts from DMRG's, and stays on a wrong level that they cause. Without a shift, behind locked ones, the error ranges over a factor of {locked}.
- id: refines-dmrg
  figure: refinement
  where: section III C
  claim: Shift-and-invert refines DMRG's excited states, without the lower ones.
  paper: improves the precision
  tests:
    - {says: least factor by which an error falls, measure: refinement_gain, study: refinement, bond: larger, at_least: 10}
  evidence:
    same: {measure: refinement_gain, study: refinement, bond: same}
    control: {measure: over_dmrg_at_bond, study: refinement}
  changes: [twice DMRG's bond]
  note: The gain is the bond's. At DMRG's own the factor is {same}, and at the larger one the error is up to {control} times DMRG's. A wrong level stays wrong.
- id: orders-gained
  figure: fig07_convergence_speed
  where: introduction
  claim: MTBL gains at least three orders of magnitude over PLM.
  paper: 1e3 to 1e7
  tests:
    - {says: PLM's mean error over MTBL's on Hubbard, measure: gain, run: hubbard_mtbl, others: [hubbard_plm], at_least: 333}
    - {says: on the ferromagnet, measure: gain, run: ferro_mtbl, others: [ferro_plm], at_least: 333}
- id: as-accurate-as-dmrg
  figure: table1
  where: introduction
  claim: MTBL attains the accuracy of DMRG.
  paper: the same level
  tests:
    - {says: error over DMRG's for the ground state, measure: error_ratio, run: hubbard_mtbl, other: hubbard_dmrg, states: [0], at_most: 3}
    - {says: the triplet, measure: error_ratio, run: hubbard_mtbl, other: hubbard_dmrg, states: [1, 2, 3], at_most: 3}
    - {says: the fifth state, measure: error_ratio, run: hubbard_mtbl, other: hubbard_dmrg, states: [4], at_most: 3}
  evidence:
    mean: {measure: gain, run: hubbard_dmrg, others: [hubbard_mtbl]}
  note: A level is judged by its worst member. DMRG ends on members that truncate better, so its mean error is {mean} times smaller.
- id: trl-fails
  figure: trl_spin_chains
  where: section III A
  claim: Under MPS truncation, thick-restart Lanczos does not converge the excited states.
  paper: fails
  tests:
    - {says: best excited error on Hubbard, measure: error, run: hubbard_trl, states: &excited [1, 2, 3, 4], statistic: smallest, at_least: 1.0e-5}
    - {says: ferro, measure: error, run: ferro_trl, states: *excited, statistic: smallest, at_least: 1.0e-5}
    - {says: antiferro, measure: error, run: antiferro_trl, states: *excited, statistic: smallest, at_least: 1.0e-5}
    - {says: gain in the second half on Hubbard, measure: late_gain, run: hubbard_trl, states: *excited, at_most: 5}
    - {says: ferro, measure: late_gain, run: ferro_trl, states: *excited, at_most: 5}
    - {says: antiferro, measure: late_gain, run: antiferro_trl, states: *excited, at_most: 5}

# Section II

- id: svd-most-accurate
  figure: compressions
  where: section II B
  claim: SVD is the most accurate compression.
  paper: most accurate
  tests:
    - {says: least ratio of another's error to SVD's, measure: gain, run: compression_svd, others: [compression_dm, compression_zipup, compression_fit, compression_src, compression_src_oversample], at_least: 0.333}
  varies: [compression]
- id: orthogonality
  figure: fig14_antiferro_plm
  where: section II C
  claim: Truncation makes the Krylov vectors overlap, and recombining them cures the Ritz values.
  paper: lost and restored
  tests:
    - {says: overlap, measure: krylov_overlap, study: plm_plateau, of: overlap, statistic: smallest, at_least: 1.0e-4}
    - {says: untruncated, measure: krylov_overlap, study: plm_plateau, of: untruncated_overlap, statistic: largest, at_most: 1.0e-10}
    - {says: Ritz values below their levels by, measure: undershoot, study: plm_plateau, of: as_if_orthogonal, statistic: smallest, at_least: 1.0e-4}
    - {says: recombined, measure: undershoot, study: plm_plateau, of: ritz_values, statistic: largest, at_most: 1.0e-8}
  note: Judged on the runs with SVD. One run with a variational fit stays above the levels either way.

# The Hubbard chain

- id: hubbard-plm-stalls
  figure: fig03_hubbard_plm
  where: figure 3
  claim: PLM stalls on the excited states of Hubbard 8.
  paper: far from the reference
  tests:
    - {says: best excited error, measure: error, run: hubbard_plm, states: *excited, statistic: smallest, at_least: 1.0e-5}
    - {says: gain in the run's second half, measure: late_gain, run: hubbard_plm, states: *excited, at_most: 5}
- id: hubbard-trl-ground-only
  figure: fig04_hubbard_trl
  where: figure 4
  claim: With TRL only the ground state converges well.
  paper: ground state only
  tests:
    - {says: best excited error over the ground state's, measure: excited_over_ground, run: hubbard_trl_residual, at_least: 10}
  evidence:
    printed: {measure: excited_over_ground, run: hubbard_trl}
    coauthor: {measure: excited_over_ground, run: hubbard_trl_coauthor}
  note: The run restarts as the caption describes. Algorithm 2 gives a ratio of {printed}, and the variant in an author's public code {coauthor} even after 1500 vectors.
- id: residuals-rho
  figure: residual_overlaps
  where: overlap matrix
  claim: At M=32 PLM's residuals have the parallelism rho = 0.165.
  paper: "0.165"
  tests:
    - {says: rho, measure: parallelism, runs: [residuals_m32], at_least: 0.0825, at_most: 0.33}
- id: residuals-parallel-only-untruncated
  figure: fig05_residual_parallelism
  where: figure 5
  claim: The residuals are parallel only at M=256, where nothing is truncated.
  paper: rho = 1 at 256 only
  tests:
    - {says: largest rho below M=256, measure: parallelism, runs: [residuals_m8, residuals_m16, residuals_m32, residuals_m64, residuals_m128], at_most: 0.9}
    - {says: at 256, measure: parallelism, runs: [residuals_m256], at_least: 0.999}
  evidence:
    product: {measure: parallelism, runs: [overlaps_product_m128]}
  note: The paper gives no start. From a product state, which is truncated less, rho is {product} at M=128.
- id: hubbard-1e-5
  figure: fig06_hubbard_mtbl
  where: section IV A
  claim: All five Hubbard states reach an error of 1e-5 within 160 iterations.
  paper: "160"
  tests:
    - {says: iterations to 1e-5, measure: cost_to_reach, run: hubbard_mtbl, error: 1.0e-5, at_most: 160}
- id: hubbard-products-160
  figure: fig06_hubbard_mtbl
  where: section IV A
  claim: On Hubbard 8, 160 iterations take 960 products.
  paper: "960"
  tests:
    - {says: products in 160 iterations, measure: products_in, run: hubbard_mtbl, iteration: 160, at_least: 912, at_most: 1008}
  cause: The paper's 960 leaves out the residuals' products, which its other counts include.
- id: hubbard-products-280
  figure: fig06_hubbard_mtbl
  where: section IV A
  claim: On Hubbard 8, 280 iterations take 2016 products.
  paper: "2016"
  tests:
    - {says: products, measure: products_in, run: hubbard_mtbl, iteration: 280, at_least: 1915, at_most: 2117}
- id: hubbard-orders
  figure: fig06_hubbard_mtbl
  where: section IV A
  claim: On Hubbard 8, MTBL gains three to four orders of magnitude over PLM.
  paper: 1e3 to 1e4
  tests:
    - {says: PLM's mean error over MTBL's, measure: gain, run: hubbard_mtbl, others: [hubbard_plm], at_least: 333, at_most: 30000}
- id: hubbard-optimal
  figure: fig06_hubbard_mtbl
  where: abstract, figure 6
  claim: Five Hubbard states reach 1e-6, the optimum at M=32, within 280 iterations.
  paper: 1e-6, optimal
  tests:
    - {says: largest error, measure: error, run: hubbard_mtbl, iteration: 280, at_most: 1.5e-6}
    - {says: largest ratio to a state's optimum, measure: over_optimal, run: hubbard_mtbl, at_most: 3}
  choices: [a state's optimum is that of its projection on the exact level]
- id: hubbard-triplet
  figure: fig06_hubbard_mtbl
  where: figure 6
  claim: The first excited level of Hubbard 8 is threefold degenerate.
  paper: degenerate
  tests:
    - {says: relative splitting, measure: splitting, run: hubbard_mtbl, states: [1, 2, 3], at_most: 1.5e-6}
    - {says: largest overlap of two states, measure: overlap, run: hubbard_mtbl, at_most: 0.01}
- id: speed-mtbl
  figure: fig07_convergence_speed
  where: figure 7
  claim: After 400 products MTBL's mean error is near 1e-4, ten times below those of PLM and TRL.
  paper: 1e-4, 10 times
  tests:
    - {says: mean error, measure: error, run: hubbard_mtbl, products: 400, statistic: geometric mean, at_least: 2.0e-5, at_most: 5.0e-4}
    - {says: lead over PLM and TRL, measure: gain, run: hubbard_mtbl, others: [hubbard_plm, hubbard_trl_residual], products: 400, at_least: 3.33}
- id: speed-plm
  figure: fig07_convergence_speed
  where: figure 7
  claim: After 400 products PLM's mean error is around 1e-3.
  paper: "1e-3"
  tests:
    - {says: mean error, measure: error, run: hubbard_plm, products: 400, statistic: geometric mean, at_least: 2.0e-4, at_most: 5.0e-3}
- id: speed-trl
  figure: fig07_convergence_speed
  where: figure 7
  claim: After 400 products TRL's mean error is around 1e-3.
  paper: "1e-3"
  tests:
    - {says: mean error, measure: error, run: hubbard_trl_residual, products: 400, statistic: geometric mean, at_least: 2.0e-4, at_most: 5.0e-3}
  evidence:
    printed: {measure: error, run: hubbard_trl, products: 400, statistic: geometric mean}
  note: Algorithm 2 gives {printed}.
- id: table-mtbl
  figure: table1
  where: Table I
  claim: MTBL has the tabulated errors.
  paper: 8.9e-8 to 1.2e-6
  tests:
    - {says: ratio to the table for the ground state, measure: over_tabulated, run: hubbard_mtbl, statistic: largest, states: [0], at_least: 0.333, at_most: 3}
    - {says: largest of all five, measure: over_tabulated, run: hubbard_mtbl, statistic: largest, at_most: 3}
  note: Only an upper bound fits the excited states, as the start decides which members of a triplet are found.
- id: table-bundled-dmrg
  figure: table1
  where: Table I
  claim: Block-Lanczos DMRG on a bundled MPS has the tabulated errors.
  paper: 1.9e-5 to 7.8e-5
  tests:
    - {says: smallest ratio to the table, measure: over_tabulated, run: hubbard_bundled, statistic: smallest, at_least: 0.333}
    - {says: largest, measure: over_tabulated, run: hubbard_bundled, statistic: largest, at_most: 3}
  evidence:
    mid: {measure: gain, run: hubbard_bundled_mid, others: [hubbard_bundled]}
  note: The paper does not say where the state index rests. The chain's end was chosen to match; mid-chain the errors are {mid} times smaller.
- id: table-mtu
  figure: table1
  where: Table I
  claim: The multi-target update has the tabulated errors.
  paper: 9.2e-5 to 2.4e-4
  tests:
    - {says: smallest ratio to the table, measure: over_tabulated, run: hubbard_mtu, statistic: smallest, at_least: 0.333}
    - {says: largest, measure: over_tabulated, run: hubbard_mtu, statistic: largest, at_most: 3}
  changes: [MTU as read from its paper's abstract]
- id: table-mtbl-smallest
  figure: table1
  where: Table I
  claim: MTBL has a much smaller error than both bundled methods for every state.
  paper: at least 22 times
  tests:
    - {says: least ratio of their error to MTBL's, measure: least_lead, run: hubbard_mtbl, others: [hubbard_bundled, hubbard_mtu], at_least: 7.33}
  evidence:
    mid: {measure: least_lead, run: hubbard_mtbl, others: [hubbard_bundled_mid]}
  note: With bundled DMRG's state index mid-chain, the ratio is {mid}.
- id: hubbard-long
  figure: fig08_hubbard_long
  where: abstract, figure 8
  claim: The five lowest states of Hubbard 50 reach variance 1e-6 with M at most 300.
  paper: "1e-6"
  tests:
    - {says: largest variance, measure: variance, run: hubbard_long, at_most: 1.0e-6}
    - {says: distance from the exact levels, measure: distance_to_levels, run: hubbard_long, at_most: 1.0e-5}
  evidence:
    share: {measure: filter_percent, run: hubbard_long}
  note: The filter makes {share}% of the products.
- id: hubbard-long-triplet
  figure: fig08_hubbard_long
  where: figure 8
  claim: The first excited level of Hubbard 50 is threefold degenerate.
  paper: degenerate
  tests:
    - {says: relative splitting, measure: splitting, run: hubbard_long, states: [1, 2, 3], at_most: 1.0e-7}
    - {says: largest overlap of two states, measure: overlap, run: hubbard_long, at_most: 0.01}
  note: The run finds a level of total spin 1, and the symmetry gives its other members.
- id: hubbard-long-products
  figure: products_against_length
  where: section IV A
  claim: Hubbard 50 takes about 2900 products for each state.
  paper: "2900"
  tests: []
  evidence:
    small: {measure: products_to_goal, run: unchanged_hubbard_l50}
  note: The paper's cycle at M=300 needs a cluster, and the filter's products are not comparable. At M=16 that cycle takes {small} for each state to reach DMRG's accuracy.
- id: hubbard-scales
  figure: unchanged_cycle
  where: abstract, section IV A
  claim: The unchanged cycle reaches the accuracy of its bond on Hubbard 50.
  paper: scalable
  tests:
    - {says: largest error over DMRG's, measure: over_dmrg, run: unchanged_hubbard_l50, at_most: 3}
  changes: &small-bond [M=16 for 300]

# The ferromagnet

- id: ferro-sector
  figure: fig10_ferro_mtbl
  where: section IV B
  claim: The ferromagnetic runs, which reach errors below 1e-8 at M=2, start in the sector Sz = 1.
  paper: below 1e-8
  tests:
    - {says: largest error from such a start, measure: error, run: ferro_sector_start, at_most: 1.0e-8}
  evidence:
    floor: {measure: sector_floor}
  choices: [no charges on the tensors]
  note: The run leaves that sector, whose own states have errors of {floor} or more at M=2, and ends on the levels of the full space.
- id: ferro-plm-stalls
  figure: fig09_ferro_plm
  where: figure 9
  claim: Even with 1000 vectors, PLM stalls on the ferromagnet's excited states.
  paper: far from the reference
  tests:
    - {says: best excited error, measure: error, run: ferro_plm, states: *excited, statistic: smallest, at_least: 1.0e-5}
    - {says: gain in the second half, measure: late_gain, run: ferro_plm, states: *excited, at_most: 5}
    - {says: ground state's lead, measure: excited_over_ground, run: ferro_plm, at_least: 10}
  choices: &full-space [the full Hilbert space]
  note: From some starts the ground state stalls too.
- id: ferro-1e-8
  figure: fig10_ferro_mtbl
  where: section IV B 1
  claim: MTBL takes five ferromagnetic states below 1e-8 within 150 iterations, or 900 products.
  paper: "150"
  tests:
    - {says: iterations to 1e-8, measure: cost_to_reach, run: ferro_mtbl, error: 1.0e-8, at_most: 150}
  choices: *full-space
- id: ferro-optimal
  figure: fig10_ferro_mtbl
  where: abstract, figure 10
  claim: Five ferromagnetic states reach their optimal accuracy within 250 iterations.
  paper: "250"
  tests:
    - {says: iterations to 1e-12, measure: cost_to_reach, run: ferro_mtbl, error: 1.0e-12, at_most: 250}
  choices: *full-space
- id: shift-states
  figure: fig11_shift_invert
  where: abstract, section IV B 2
  claim: Shift-and-invert above -27.5 finds the 6th to 11th excited states, without the lower ones.
  paper: 6th to 11th
  tests:
    - {says: largest distance from those levels, measure: distance_to_levels, run: ferro_shift_plain, first: 6, at_most: 1.0e-8}
  choices: *full-space
  note: Other starts approach the same levels more slowly.
- id: shift-variance
  figure: fig11_shift_invert
  where: figure 11
  claim: Six shifted states reach a variance below 1e-15 within 120 iterations, or 840 solves.
  paper: "120"
  tests:
    - {says: iterations to variance 1e-15, measure: cost_to_reach, run: ferro_shift, variance: 1.0e-15, at_most: 120}
  evidence:
    plain: {measure: variance, run: ferro_shift_plain}
    compressed: {measure: variance, run: ferro_shift_plain, column: compressed_variance}
    purified: {measure: cost_to_reach, run: ferro_shift_purified, variance: 1.0e-15}
  choices: *full-space
  note: >-
    The changes follow an author's public code. As printed, the largest variance after 120 iterations is {plain}, and that of the compressed residual {compressed}.
    With the printed linear solve and the extra one, the iterations are {purified}.
- id: shift-nearer-is-faster
  figure: fig11_shift_invert
  where: section IV B 2
  claim: States nearer to the shift converge sooner.
  paper: typically
  tests:
    - {says: rank correlation of distance and variance, measure: order_of_convergence, run: ferro_shift_plain, at_least: 0.8}
  choices: *full-space
- id: ferro-long
  figure: ferro_long_filtered
  where: abstract, figure 12
  claim: The six lowest states of ferro 120 reach variance 1e-14 at M=10.
  paper: "1e-14"
  tests:
    - {says: largest variance, measure: variance, run: ferro_long, at_most: 1.0e-14}
    - {says: distance from the exact levels, measure: distance_to_levels, run: ferro_long, at_most: 1.0e-8}
  evidence:
    share: {measure: filter_percent, run: ferro_long}
  choices: *full-space
  note: The filter makes {share}% of the products.
- id: ferro-scales
  figure: fig12_ferro_long
  where: figure 12
  claim: On ferro 120 the unchanged cycle reaches variance 1e-14.
  paper: "1e-14"
  tests:
    - {says: largest variance, measure: variance, run: unchanged_ferro_m10_l120, at_most: 1.0e-14}
    - {says: distance from the exact levels, measure: distance_to_levels, run: unchanged_ferro_m10_l120, at_most: 1.0e-8}
  evidence:
    four: {measure: variance, run: unchanged_ferro_m4_l120}
    short: {measure: cost_to_reach, run: unchanged_ferro_m4_l24, variance: 1.0e-14}
    longer: {measure: cost_to_reach, run: unchanged_ferro_m4_l48, variance: 1.0e-14}
  choices: *full-space
  cause: Our run is cut short while its variances still fall, and the paper's text gives no length. At M=4, 24 sites take {short} iterations, 48 take {longer}, and 120 are at {four} after 12000.
- id: ferro-long-larger-bond
  figure: fig12_ferro_long
  where: figure 12
  claim: On ferro 120 a larger bond needs fewer iterations.
  paper: fewer
  tests:
    - {says: iterations at M=10 over those at M=4, measure: iterations_ratio, run: unchanged_ferro_m10_l120, other: unchanged_ferro_m4_l120, variance: 1.0e-14, at_most: 1}
  evidence:
    short: {measure: iterations_ratio, run: unchanged_ferro_m10_l24, other: unchanged_ferro_m4_l24, variance: 1.0e-14}
  cause: Probably the wanted states need so small a bond that truncation removes only unwanted parts. The ratio is at the least variance that both runs reach; on 24 sites it is {short}. No bond above 10 was tried.
- id: ferro-long-overlap
  figure: fig12_ferro_long
  where: figure 12
  claim: Ferro 120 is slow because a random start barely overlaps the low states.
  paper: small overlap
  tests:
    - {says: share of the iterations before each energy is within a level spacing, measure: share_unresolved, run: unchanged_ferro_m10_l120, at_least: 0.5}
  cause: The low states are found early. The rest of the run separates levels whose gaps close as 1/L².

# The conclusion

- id: dense-windows
  figure: dense_windows
  where: conclusion
  claim: Shift-and-invert finds the states of a window of dense levels.
  paper: a powerful alternative
  tests: # the distance that shift-states allows, and the factor for a ratio
    - {says: largest distance from the exact levels, measure: window_error, study: dense_windows, bond: full, at_most: 1.0e-8}
    - {says: solves in the densest window over those in the sparsest, measure: window_cost, study: dense_windows, at_most: 3}
  evidence:
    cut: {measure: window_error, study: dense_windows, bond: cut}
  choices: [a short chain in random fields, a bond that holds every state]
  note: Nothing is truncated, so the verdict does not carry over to long chains. At half the bond, in a shorter run, the distance is {cut}.
- id: other-compressions
  figure: compressions
  where: conclusion
  claim: The zip-up, density-matrix, variational and randomised compressions can replace the SVD.
  paper: at some loss of accuracy
  tests: # "some" is read as two orders, short of the three that MTBL gains over PLM
    - {says: error over SVD's for zip-up, measure: gain, run: compression_svd, others: [compression_zipup], at_most: 100}
    - {says: density matrix, measure: gain, run: compression_svd, others: [compression_dm], at_most: 100}
    - {says: variational, measure: gain, run: compression_svd, others: [compression_fit], at_most: 100}
    - {says: randomised, measure: gain, run: compression_svd, others: [compression_src], at_most: 100}
  evidence:
    oversampled: {measure: gain, run: compression_svd, others: [compression_src_oversample]}
  varies: [compression]
  cause: The paper only suggests this. Methods that cut a bond without seeing the rest of the chain stall; with oversampling the randomised one's ratio is {oversampled}.
- id: trees
  figure: networks
  where: conclusion
  claim: MTBL needs only products, sums and compression, and so carries over to trees.
  paper: any ansatz
  tests:
    - {says: largest error on 20 spins, measure: network_error, study: tree_paper, at_most: 1.0e-5}
    - {says: DMRG's on an MPS over that, measure: gain_over_mps, study: tree_paper, at_least: 0.333}
- id: large-trees
  figure: trees_against_bond
  where: conclusion
  claim: MTBL carries over to a tree of 63 oscillators.
  paper: any ansatz
  tests:
    - {says: largest error, measure: network_error, study: tree_oscillators, at_most: 1.0e-5}
    - {says: DMRG's on an MPS over that, measure: gain_over_mps, study: tree_oscillators, at_least: 0.333}
  evidence:
    size: {measure: size_over_mps, study: tree_oscillators}
  note: At equal bond the tree holds {size} times as many numbers.
- id: peps
  figure: networks
  where: conclusion
  claim: MTBL carries over to a PEPS.
  paper: any ansatz
  tests:
    - {says: largest error on 3 x 3 spins, measure: network_error, study: peps, at_most: 1.0e-3}
    - {says: DMRG's on an MPS over that, measure: gain_over_mps, study: peps, at_least: 0.333}
  changes: [exact contractions]
  cause: The paper only suggests this, and the bound is ours. The errors level off, probably because a PEPS can be compressed only by a fit with local minima.

# The appendices

- id: compression-error-falls
  figure: fig13_compression_error
  where: appendix B
  claim: The error of compressing H times a Ritz vector falls as the run converges.
  paper: falls
  tests:
    - {says: largest ratio of a state's last to its first, measure: compression_trend, run: hubbard_mtbl, at_most: 0.333}
  choices: [the run of figure 6]
- id: antiferro-plm-stalls
  figure: fig14_antiferro_plm
  where: figure 14
  claim: On the antiferromagnet at M=16, PLM stalls around 1e-4.
  paper: "1e-4"
  tests:
    - {says: mean error, measure: error, run: antiferro_plm, statistic: geometric mean, at_least: 2.0e-5, at_most: 5.0e-4}
    - {says: gain in the run's second half, measure: late_gain, run: antiferro_plm, states: [0, 1, 2, 3, 4], at_most: 5}
  evidence:
    lowest: {measure: error, run: antiferro_plm, states: [0, 1]}
    random: {measure: plateau, study: plm_plateau, variant: random svd}
    product: {measure: plateau, study: plm_plateau, variant: product svd}
    fit: {measure: plateau, study: plm_plateau, variant: product fit}
  cause: >-
    Not found; the paper gives neither this run's length nor its start. Only our two lowest states stall near its value, at {lowest}.
    Over five seeds of 300 vectors the mean is {random} from a random MPS, {product} from a product state, and {fit} from that with a variational fit.
- id: antiferro-orders
  figure: fig15_antiferro_mtbl
  where: introduction
  claim: MTBL gains three orders of magnitude on the antiferromagnet too.
  paper: 1e3 to 1e7
  tests:
    - {says: PLM's mean error over MTBL's, measure: gain, run: antiferro_mtbl, others: [antiferro_plm], at_least: 333}
- id: antiferro-1e-6
  figure: fig15_antiferro_mtbl
  where: appendix C
  claim: MTBL takes five antiferromagnetic states to 1e-6 within 180 iterations.
  paper: "180"
  tests:
    - {says: iterations to 1.5e-6, measure: cost_to_reach, run: antiferro_mtbl, error: 1.5e-6, at_most: 180}
  choices: &as-figure-6 [block and restart length of figure 6]
- id: antiferro-optimal
  figure: fig15_antiferro_mtbl
  where: abstract, figure 15
  claim: Five antiferromagnetic states reach their optimal accuracy within 240 iterations.
  paper: "240"
  tests:
    - {says: iterations to within 3 times the optimum, measure: cost_to_reach, run: antiferro_mtbl, optimal: 3, at_most: 240}
  choices: *as-figure-6
- id: antiferro-long
  figure: fig16_antiferro_long
  where: figure 16
  claim: The four lowest states of antiferro 100 reach variance 1e-6 with M at most 300.
  paper: "1e-6"
  tests:
    - {says: largest variance, measure: variance, run: antiferro_long, at_most: 1.0e-6}
    - {says: distance from the exact levels, measure: distance_to_levels, run: antiferro_long, at_most: 1.0e-5}
  evidence:
    share: {measure: filter_percent, run: antiferro_long}
  note: The filter makes {share}% of the products.
- id: antiferro-scales
  figure: unchanged_cycle
  where: appendix C
  claim: The unchanged cycle reaches the accuracy of its bond on antiferro 100.
  paper: scalable
  tests:
    - {says: largest error over DMRG's, measure: over_dmrg, run: unchanged_antiferro_l100, at_most: 3}
  changes: *small-bond
