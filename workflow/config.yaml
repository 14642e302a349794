# Every parameter of every run, checked against schema.yaml before any work starts.
# `systems` and `runs` are the paper scale; `scales` lists what the others change.

scale: paper # paper, full (computes the stored runs too), smoke or literal
source: runs # runs: compute everything; snapshot: redraw from data/snapshot
backend: native # quimb: also compute and store the runs marked `twin` on quimb's own routines
seeds: 3 # of the `seeds` target, each run's own seed included

systems:
  hubbard:
    model: hubbard
    parameters: {L: 8, t: 1, u: 8, mu: 0}
    reference: {method: diagonalisation, levels: 7, bond: 32}
  ferro:
    model: xxz
    parameters: {L: 16, J: -4, delta: -4, h: 2}
    reference: {method: diagonalisation, levels: 13, bond: 2}
  antiferro:
    model: xxz
    parameters: {L: 16, J: 1, delta: 1, h: 1}
    reference: {method: diagonalisation, levels: 5, bond: 16}
  antiferro_short:
    model: xxz
    parameters: {L: 10, J: 1, delta: 1, h: 1}
    reference: {method: diagonalisation, levels: 2, bond: 8}
  hubbard_long:
    model: hubbard
    parameters: {L: 50, t: 1, u: 8, mu: 0}
    reference: {method: lieb-wu, levels: 5}
  ferro_long:
    model: xxz
    parameters: {L: 120, J: -4, delta: -4, h: 2}
    reference: {method: magnons, levels: 6}
  antiferro_long:
    model: xxz
    parameters: {L: 100, J: 1, delta: 1, h: 1}
    reference: {method: bethe, levels: 4}
  hubbard_l10:
    model: hubbard
    parameters: {L: 10, t: 1, u: 8, mu: 0}
    reference: {method: lieb-wu, levels: 5}
  hubbard_l16:
    model: hubbard
    parameters: {L: 16, t: 1, u: 8, mu: 0}
    reference: {method: lieb-wu, levels: 5}
  hubbard_l24:
    model: hubbard
    parameters: {L: 24, t: 1, u: 8, mu: 0}
    reference: {method: lieb-wu, levels: 5}
  hubbard_l32:
    model: hubbard
    parameters: {L: 32, t: 1, u: 8, mu: 0}
    reference: {method: lieb-wu, levels: 5}
  ferro_l24:
    model: xxz
    parameters: {L: 24, J: -4, delta: -4, h: 2}
    reference: {method: magnons, levels: 6}
  ferro_l48:
    model: xxz
    parameters: {L: 48, J: -4, delta: -4, h: 2}
    reference: {method: magnons, levels: 6}
  antiferro_l16:
    model: xxz
    parameters: {L: 16, J: 1, delta: 1, h: 1}
    reference: {method: bethe, levels: 4}
  antiferro_l32:
    model: xxz
    parameters: {L: 32, J: 1, delta: 1, h: 1}
    reference: {method: bethe, levels: 4}
  antiferro_l48:
    model: xxz
    parameters: {L: 48, J: 1, delta: 1, h: 1}
    reference: {method: bethe, levels: 4}
  antiferro_l64:
    model: xxz
    parameters: {L: 64, J: 1, delta: 1, h: 1}
    reference: {method: bethe, levels: 4}

# Shared arguments of mtbl.eigsh, which a run's `solver` adds to.
protocols:
  # The paper leaves the start open. Ours is a random MPS at the cap, and the 50 PLM steps before
  # MTBL are those of the public code by one of the paper's authors.
  paper: {truncation: paper, symmetry: false, stop_on_stagnation: false, start_steps: 50, verify: false}
  dense: {symmetry: false}
  defaults: {}
  adaptive: {method: mtbl, adaptive: true} # filtered MTBL

# system, protocol, solver: what is solved, and how.
# seed: of the random start (default 0).   repeat: the `seeds` target repeats this run.
# v0: given start states (scripts/runs/starts.py).   twin: repeated on quimb, as quimb_NAME.
# probes: what else to record (scripts/runs/probes.py).   budget: stop after this many seconds.
# stored: too long for the scale paper, which reads it from data/stored. `make full` computes it.
# minutes: cost on one core, for the dry run, the order of jobs and cluster requests.
# mem_mb: the job's memory, which is also the solver's max_memory. A retry gets more.
runs:
  hubbard_plm: # figures 3 and 7
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 32, steps: 50, max_iter: 400}
    repeat: true
    twin: true
    minutes: 1.0
  hubbard_trl: # Algorithm 2, keeping 10 of 30 vectors as that public code does
    system: hubbard
    protocol: paper
    solver: {method: trl, k: 5, max_bond: 32, block: 10, steps: 20, max_iter: 410}
    repeat: true
    minutes: 0.7
  hubbard_trl_residual: # figures 4 and 7; restarted as figure 4's caption describes
    system: hubbard
    protocol: paper
    solver: {method: trl, k: 5, max_bond: 32, block: 10, steps: 20, max_iter: 410, restart_from: residual}
    repeat: true
    twin: true
    minutes: 0.7
  hubbard_trl_coauthor: # with that code's start and recurrence, and long enough for a late ground state
    system: hubbard
    protocol: paper
    solver: {method: trl, k: 5, max_bond: 32, block: 10, steps: 20, max_iter: 1510, start: product, orthogonalise: new}
    stored: true
    minutes: 2.5
  hubbard_mtbl: # figures 6, 7 and 13, Table I
    system: hubbard
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 32, block: 6, steps: 5, max_iter: 280}
    probes: [compression_error, own_optimum]
    repeat: true
    twin: true
    minutes: 2

  # Figure 5 and the overlap matrix, from a PLM run as long as the one that starts MTBL.
  residuals_m8:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 8, steps: 50, max_iter: 50}
    probes: [residual_overlaps]
    repeat: true
    minutes: 0.1
  residuals_m16:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 16, steps: 50, max_iter: 50}
    probes: [residual_overlaps]
    repeat: true
    minutes: 0.1
  residuals_m32:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 32, steps: 50, max_iter: 50}
    probes: [residual_overlaps]
    repeat: true
    minutes: 0.1
  residuals_m64:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 64, steps: 50, max_iter: 50}
    probes: [residual_overlaps]
    repeat: true
    minutes: 0.2
  residuals_m128:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 128, steps: 50, max_iter: 50}
    probes: [residual_overlaps]
    repeat: true
    minutes: 0.4
  residuals_m256:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 256, steps: 50, max_iter: 50}
    probes: [residual_overlaps]
    repeat: true
    minutes: 0.8
  overlaps_product_m32:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 32, steps: 50, max_iter: 50, start: product}
    probes: [residual_overlaps]
    stored: true
    minutes: 0.1
  overlaps_product_m128:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 128, steps: 50, max_iter: 50, start: product}
    probes: [residual_overlaps]
    stored: true
    minutes: 0.4

  # Table I's other columns. The state index rests at the chain's end, or else in its middle.
  hubbard_bundled:
    system: hubbard
    protocol: dense
    solver: {method: bundled-dmrg, k: 5, max_bond: 32, bundle_site: 0, verify: false}
    repeat: true
    minutes: 0.4
  hubbard_bundled_mid:
    system: hubbard
    protocol: dense
    solver: {method: bundled-dmrg, k: 5, max_bond: 32, verify: false}
    stored: true
    minutes: 0.2
  hubbard_mtu:
    system: hubbard
    protocol: dense
    solver: {method: mtu, k: 5, max_bond: 32, bundle_site: 0, verify: false}
    repeat: true
    minutes: 0.4
  hubbard_dmrg:
    system: hubbard
    protocol: dense
    solver: {method: dmrg, k: 5, max_bond: 32}
    repeat: true
    minutes: 0.1

  ferro_plm: # figure 9
    system: ferro
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 2, steps: 100, max_iter: 1000, work_bond: 20}
    repeat: true
    minutes: 0.7
  ferro_trl:
    system: ferro
    protocol: paper
    solver: {method: trl, k: 5, max_bond: 2, block: 10, steps: 20, max_iter: 410}
    stored: true
    repeat: true
    minutes: 0.2
  ferro_mtbl: # figure 10
    system: ferro
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 2, block: 5, steps: 5, max_iter: 250}
    repeat: true
    twin: true
    minutes: 0.3
  ferro_sector_start: # the text's "Sz = 1", read as the start alone
    system: ferro
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 2, block: 5, steps: 5, max_iter: 250}
    v0: {states: 5, sector: {Sz: 1}}
    repeat: true
    minutes: 0.3
  ferro_shift_plain: # figure 11a, as printed
    system: ferro
    protocol: paper
    solver: {method: mtbl, k: 6, max_bond: 4, sigma: -27.5, which: above, block: 6, steps: 6, max_iter: 120, tol: 1.0e-16, ritz_values: ordinary, purify: false}
    probes: [compressed_variance]
    repeat: true
    minutes: 1.1
  ferro_shift: # figure 11b, with the public code's start and linear solve, but that capped at twice the bond
    system: ferro
    protocol: paper
    solver: {method: mtbl, k: 6, max_bond: 4, sigma: -27.5, which: above, block: 6, steps: 6, max_iter: 120, tol: 1.0e-16, ritz_values: ordinary, purify: true, start: product, linear_solve: galerkin, work_bond: 8}
    probes: [compressed_variance]
    repeat: true
    stored: true
    minutes: 1.9
  ferro_shift_purified: # as printed, but for one more solve of each Ritz vector
    system: ferro
    protocol: paper
    solver: {method: mtbl, k: 6, max_bond: 4, sigma: -27.5, which: above, block: 6, steps: 6, max_iter: 120, tol: 1.0e-16, ritz_values: ordinary, purify: true}
    stored: true
    minutes: 0.7

  antiferro_plm: # figure 14; the paper gives no length, so it is that of figure 9
    system: antiferro
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 16, steps: 50, max_iter: 1000}
    repeat: true
    minutes: 2
  antiferro_trl:
    system: antiferro
    protocol: paper
    solver: {method: trl, k: 5, max_bond: 16, block: 10, steps: 20, max_iter: 410}
    stored: true
    repeat: true
    minutes: 0.3
  antiferro_mtbl: # figure 15; the paper gives no block size or restart length
    system: antiferro
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 16, block: 6, steps: 5, max_iter: 240}
    probes: [own_optimum]
    repeat: true
    twin: true
    minutes: 0.8

  # One short run on both backends, from the same states.
  short_native:
    system: antiferro_short
    protocol: paper
    solver: {method: mtbl, k: 2, max_bond: 8, block: 2, steps: 3, max_iter: 30}
    v0: {states: 2}
    minutes: 0.1
  short_quimb:
    system: antiferro_short
    protocol: paper
    solver: {method: mtbl, k: 2, max_bond: 8, block: 2, steps: 3, max_iter: 30, backend: quimb}
    v0: {states: 2}
    minutes: 0.3

  # The other compressions that the paper's conclusion names, inside its own truncation policy.
  compression_svd:
    system: antiferro_short
    protocol: paper
    solver: {method: mtbl, k: 2, max_bond: 8, block: 2, steps: 3, start_steps: 10, max_iter: 30, compression: svd}
    stored: true
    minutes: 0.1
  compression_dm:
    system: antiferro_short
    protocol: paper
    solver: {method: mtbl, k: 2, max_bond: 8, block: 2, steps: 3, start_steps: 10, max_iter: 30, compression: dm}
    stored: true
    minutes: 0.4
  compression_zipup:
    system: antiferro_short
    protocol: paper
    solver: {method: mtbl, k: 2, max_bond: 8, block: 2, steps: 3, start_steps: 10, max_iter: 30, compression: zipup}
    stored: true
    minutes: 0.3
  compression_fit:
    system: antiferro_short
    protocol: paper
    solver: {method: mtbl, k: 2, max_bond: 8, block: 2, steps: 3, start_steps: 10, max_iter: 30, compression: fit}
    stored: true
    minutes: 3
  compression_src:
    system: antiferro_short
    protocol: paper
    solver: {method: mtbl, k: 2, max_bond: 8, block: 2, steps: 3, start_steps: 10, max_iter: 30, compression: src}
    stored: true
    minutes: 0.5
  compression_src_oversample:
    system: antiferro_short
    protocol: paper
    solver: {method: mtbl, k: 2, max_bond: 8, block: 2, steps: 3, start_steps: 10, max_iter: 30, compression: src-oversample}
    stored: true
    minutes: 0.5

  # The paper's unchanged cycle at a fixed bond, up to the paper's lengths, in at most two CPU hours
  # a model. That allows a bond of 16 where the paper has 300. Sweeps at that bond are the yardstick.
  unchanged_hubbard_l10:
    system: hubbard_l10
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 16, block: 6, steps: 3, max_iter: 150}
    probes: [dmrg_energies]
    stored: true
    minutes: 0.6
  unchanged_hubbard_l16:
    system: hubbard_l16
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 16, block: 6, steps: 3, max_iter: 240}
    probes: [dmrg_energies]
    stored: true
    minutes: 2
  unchanged_hubbard_l24:
    system: hubbard_l24
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 16, block: 6, steps: 3, max_iter: 360}
    probes: [dmrg_energies]
    stored: true
    minutes: 4
  unchanged_hubbard_l50:
    system: hubbard_long
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 16, block: 6, steps: 3, max_iter: 900}
    probes: [dmrg_energies]
    stored: true
    minutes: 20
  unchanged_antiferro_l16:
    system: antiferro_l16
    protocol: paper
    solver: {method: mtbl, k: 4, max_bond: 16, block: 4, steps: 3, max_iter: 150}
    probes: [dmrg_energies]
    stored: true
    minutes: 0.3
  unchanged_antiferro_l32:
    system: antiferro_l32
    protocol: paper
    solver: {method: mtbl, k: 4, max_bond: 16, block: 4, steps: 3, max_iter: 450}
    probes: [dmrg_energies]
    stored: true
    minutes: 1.5
  unchanged_antiferro_l48:
    system: antiferro_l48
    protocol: paper
    solver: {method: mtbl, k: 4, max_bond: 16, block: 4, steps: 3, max_iter: 600}
    probes: [dmrg_energies]
    stored: true
    minutes: 3
  unchanged_antiferro_l100:
    system: antiferro_long
    protocol: paper
    solver: {method: mtbl, k: 4, max_bond: 16, block: 4, steps: 3, max_iter: 1500}
    probes: [dmrg_energies]
    stored: true
    minutes: 15
  unchanged_ferro_m4_l24:
    system: ferro_l24
    protocol: paper
    solver: {method: mtbl, k: 6, max_bond: 4, block: 6, steps: 5, tol: 1.0e-14, start: product, max_iter: 12000}
    stored: true
    minutes: 0.5
  unchanged_ferro_m4_l48:
    system: ferro_l48
    protocol: paper
    solver: {method: mtbl, k: 6, max_bond: 4, block: 6, steps: 5, tol: 1.0e-14, start: product, max_iter: 12000}
    stored: true
    minutes: 3
  unchanged_ferro_m4_l120:
    system: ferro_long
    protocol: paper
    solver: {method: mtbl, k: 6, max_bond: 4, block: 6, steps: 5, tol: 1.0e-14, start: product, max_iter: 12000}
    stored: true
    minutes: 30
  unchanged_ferro_m10_l24:
    system: ferro_l24
    protocol: paper
    solver: {method: mtbl, k: 6, max_bond: 10, block: 6, steps: 5, tol: 1.0e-14, start: product, max_iter: 9000}
    stored: true
    minutes: 1.5
  unchanged_ferro_m10_l120:
    system: ferro_long
    protocol: paper
    solver: {method: mtbl, k: 6, max_bond: 10, block: 6, steps: 5, tol: 1.0e-14, start: product, max_iter: 9000}
    stored: true
    minutes: 85

  # The long chains by filtered MTBL, and shorter ones for the figure of products against L.
  hubbard_long: # figure 8; SU(2) gives a triplet from one state
    system: hubbard_long
    protocol: adaptive
    solver: {k: 5, max_bond: 300, steps: 1, tol: 1.0e-6, sector: {N: 50}}
    stored: true
    minutes: 5
    mem_mb: 6000
  hubbard_l10:
    system: hubbard_l10
    protocol: adaptive
    solver: {k: 5, max_bond: 300, steps: 1, tol: 1.0e-6, sector: {N: 10}}
    minutes: 0.3
    mem_mb: 4000
  hubbard_l16:
    system: hubbard_l16
    protocol: adaptive
    solver: {k: 5, max_bond: 300, steps: 1, tol: 1.0e-6, sector: {N: 16}}
    minutes: 0.3
    mem_mb: 4000
  hubbard_l24:
    system: hubbard_l24
    protocol: adaptive
    solver: {k: 5, max_bond: 300, steps: 1, tol: 1.0e-6, sector: {N: 24}}
    stored: true
    minutes: 0.5
    mem_mb: 4000
  hubbard_l32:
    system: hubbard_l32
    protocol: adaptive
    solver: {k: 5, max_bond: 300, steps: 1, tol: 1.0e-6, sector: {N: 32}}
    stored: true
    minutes: 1.2
    mem_mb: 4000
  ferro_long: # figure 12
    system: ferro_long
    protocol: adaptive
    solver: {k: 6, max_bond: 10, block: 6, steps: 5, tol: 1.0e-14, symmetry: false, start: product}
    stored: true
    minutes: 3
  ferro_l24:
    system: ferro_l24
    protocol: adaptive
    solver: {k: 6, max_bond: 10, block: 6, steps: 5, tol: 1.0e-14, symmetry: false, start: product}
    minutes: 0.2
  ferro_l48:
    system: ferro_l48
    protocol: adaptive
    solver: {k: 6, max_bond: 10, block: 6, steps: 5, tol: 1.0e-14, symmetry: false, start: product}
    stored: true
    minutes: 0.5
  antiferro_long: # figure 16
    system: antiferro_long
    protocol: adaptive
    solver: {k: 4, max_bond: 300, steps: 3, tol: 1.0e-6}
    stored: true
    minutes: 3
    mem_mb: 6000
  antiferro_l16:
    system: antiferro_l16
    protocol: adaptive
    solver: {k: 4, max_bond: 300, steps: 3, tol: 1.0e-6}
    minutes: 0.2
    mem_mb: 4000
  antiferro_l32:
    system: antiferro_l32
    protocol: adaptive
    solver: {k: 4, max_bond: 300, steps: 3, tol: 1.0e-6}
    minutes: 0.5
    mem_mb: 4000
  antiferro_l48:
    system: antiferro_l48
    protocol: adaptive
    solver: {k: 4, max_bond: 300, steps: 3, tol: 1.0e-6}
    stored: true
    minutes: 0.9
    mem_mb: 4000
  antiferro_l64:
    system: antiferro_l64
    protocol: adaptive
    solver: {k: 4, max_bond: 300, steps: 3, tol: 1.0e-6}
    stored: true
    minutes: 1.3
    mem_mb: 4000

  # antiferro_l32 with one thing different. Without charges a block must be given too.
  ablation_steps:
    system: antiferro_l32
    protocol: adaptive
    solver: {k: 4, max_bond: 300, steps: 1, tol: 1.0e-6}
    stored: true
    minutes: 0.4
    mem_mb: 4000
  ablation_filter:
    system: antiferro_l32
    protocol: adaptive
    solver: {k: 4, max_bond: 300, steps: 3, tol: 1.0e-6, chebyshev: false}
    stored: true
    minutes: 0.6
    mem_mb: 4000
  ablation_start:
    system: antiferro_l32
    protocol: adaptive
    solver: {k: 4, max_bond: 300, steps: 3, tol: 1.0e-6, start: product}
    stored: true
    minutes: 0.6
    mem_mb: 4000
  ablation_charges:
    system: antiferro_l32
    protocol: adaptive
    solver: {k: 4, max_bond: 300, steps: 3, tol: 1.0e-6, symmetry: false, block: 5}
    stored: true
    minutes: 0.4
    mem_mb: 4000

# study: the module of scripts/studies that runs it.   chain: see scripts/studies/chains.py.
# network: see scripts/studies/tree_models.py.   problems: of scripts/studies/traps.py, with their bonds.
studies:
  wrong_levels_mtbl:
    study: wrong_levels
    solver: {method: mtbl, k: 3, max_bond: 8, symmetry: false, verify: false}
    starts: 20
    chains: &chains
      frustrated: {L: 10, J2: 0.7}
      # Nearly an Ising glass: on milder chains plain DMRG misses no level.
      disordered: {L: 14, J2: 0.7, delta: 10, bond_disorder: 2, field_disorder: 1}
    stored: true
    minutes: 1.3
  wrong_levels_dmrg:
    study: wrong_levels
    peer: plain
    solver: &dmrg {method: dmrg, k: 3, max_bond: 8, symmetry: false}
    starts: 20
    chains: *chains
    stored: true
    minutes: 0.4
  wrong_levels_tenpy: # needs the `bench` extra
    study: wrong_levels
    peer: tenpy
    solver: *dmrg
    starts: 20
    chains: *chains
    stored: true
    minutes: 7
  inherited_error:
    study: inherited_error
    chain: {L: 12, field_disorder: 3}
    state: 3
    lower_bonds: [1, 2, 3, 4, 6, 8]
    solver: {method: mtbl, k: 1, block: 1, steps: 4, truncation: paper, symmetry: false, stop_on_stagnation: false, ritz_values: ordinary, purify: false, verify: false, max_bond: 8, max_iter: 12}
    seed: 0
    repeat: true
    minutes: 0.3
  refinement:
    study: refinement
    chain: {L: 10, delta: 0.7, h: 0.2}
    state: 3
    dmrg_bond: 6
    solver: {method: mtbl, k: 1, block: 1, steps: 4, truncation: paper, symmetry: false, stop_on_stagnation: false, ritz_values: ordinary, purify: false, verify: false, max_bond: 12, max_iter: 12}
    seed: 0
    repeat: true
    minutes: 0.2
  dense_windows: # the cycle of figure 11a; on 10 sites a linear solve costs several times as much
    study: dense_windows
    chain: {L: 9, field_disorder: 1} # the fields part the multiplets
    shifts: [-3.5, -2.75, -2, -1, 0]
    seed: 0
    solver: {method: mtbl, k: 6, block: 6, steps: 6, start_steps: 50, truncation: paper, symmetry: false, stop_on_stagnation: false, ritz_values: ordinary, purify: false, verify: false, max_bond: 16, max_iter: 120, tol: 1.0e-12}
    repeat: true
    cut: {max_bond: 8, max_iter: 24} # half the bond that holds every state; decides nothing
    minutes: 0.9
  plm_plateau: # the system of figure 14
    study: plm_plateau
    chain: {L: 16, h: 1}
    starts: 5
    solver: {method: plm, k: 5, max_bond: 16, max_iter: 300, truncation: paper, symmetry: false, verify: false}
    stored: true
    minutes: 6
  traps_unchanged:
    study: traps
    solver: {method: mtbl, k: 1, block: 2, steps: 5, start_steps: 50, max_iter: 200, tol: 1.0e-6, truncation: paper, symmetry: false, stop_on_stagnation: false, verify: false}
    starts: 10
    problems: &traps {ladder: 16, glass-torus: 8, glass-shuffled: 8, glass-cylinder: 8}
    stored: true
    minutes: 3
  traps_filtered:
    study: traps
    solver: {method: mtbl, k: 1, symmetry: false, verify: false}
    starts: 10
    problems: *traps
    stored: true
    minutes: 1
  traps_dmrg:
    study: traps
    peer: plain
    solver: &ground {method: dmrg, k: 1, symmetry: false}
    starts: 10
    problems: *traps
    stored: true
    minutes: 0.3
  traps_tenpy: # needs the `bench` extra
    study: traps
    peer: tenpy
    solver: *ground
    starts: 10
    problems: *traps
    stored: true
    minutes: 3
  tree_paper:
    study: trees
    network: &ising_tree {model: ising_tree, L: 20, coupling: 0.4}
    solver: {method: mtbl, k: 3, block: 4, steps: 4, start_steps: 50, max_iter: 100, max_bond: 6, truncation: paper, symmetry: false, stop_on_stagnation: false, verify: false}
    seed: 0
    stored: true
    minutes: 4
  tree_spins:
    study: trees
    network: *ising_tree
    solver: {method: mtbl, k: 3, max_bond: 8, symmetry: false, verify: false}
    smaller_bonds: [2, 4, 6]
    seed: 0
    stored: true
    minutes: 2
  tree_oscillators:
    study: trees
    network: {model: oscillator_tree, L: 63, coupling: 0.2, basis: 6}
    solver: {method: mtbl, k: 3, max_bond: 6, symmetry: false, verify: false}
    smaller_bonds: [2, 4]
    seed: 0
    stored: true
    minutes: 10
  peps:
    study: trees
    network: {model: ising_grid, L: 3, coupling: 0.25}
    solver: {method: mtbl, k: 2, block: 2, steps: 3, start_steps: 15, max_iter: 90, max_bond: 2, truncation: paper, compression: fit, symmetry: false, verify: false}
    seed: 0
    stored: true
    minutes: 3

# The `literal_cost` target times the long runs of the literal scale: whole restarts at `bond`,
# and, where that is below the paper's bond, single operations at the paper's.
literal_cost:
  hubbard_long: {bond: 16, restarts: 2}
  ferro_long: {bond: 10, restarts: 3}
  antiferro_long: {bond: 16, restarts: 2}

# Changes to the entries above; null removes one.
scales:
  paper: {}

  literal: # the paper's protocol on the long chains too; for a cluster
    runs:
      hubbard_long:
        protocol: paper
        solver: {method: mtbl, block: 6, steps: 3, max_iter: 6000, sector: null}
        minutes: 200000
        mem_mb: 32000
      ferro_long:
        protocol: paper
        solver: {method: mtbl, max_iter: 50000}
        minutes: 500 # for all 10,000 restarts that max_iter allows
      antiferro_long:
        protocol: paper
        solver: {method: mtbl, block: 4, max_iter: 6000}
        minutes: 67000
        mem_mb: 16000

  smoke: # the same rules on shrunken systems
    seeds: 2
    max_minutes: 0.1
    systems:
      hubbard: {parameters: {L: 4}, reference: {bond: 10}}
      ferro: {parameters: {L: 10}}
      antiferro: {parameters: {L: 8}, reference: {bond: 8}}
      antiferro_short: null
      hubbard_l10: null
      hubbard_l16: null
      hubbard_l24: null
      hubbard_l32: null
      ferro_l24: null
      ferro_l48: null
      antiferro_l16: null
      antiferro_l32: null
      antiferro_l48: null
      antiferro_l64: null
      hubbard_long: {parameters: {L: 6}}
      ferro_long: {parameters: {L: 16}}
      antiferro_long: {parameters: {L: 14}}
    runs:
      hubbard_plm: {solver: {max_bond: 10, steps: 10, max_iter: 60}}
      hubbard_trl: {solver: {max_bond: 10, max_iter: 70}}
      hubbard_mtbl: {solver: {max_bond: 10, start_steps: 20, max_iter: 20}}
      hubbard_bundled: {solver: {max_bond: 10}}
      hubbard_mtu: {solver: {max_bond: 10}}
      hubbard_dmrg: {solver: {max_bond: 10}}
      ferro_plm: {solver: {steps: 10, max_iter: 40}}
      ferro_trl: {solver: {max_iter: 70}}
      ferro_mtbl: {solver: {max_iter: 20}}
      ferro_shift_plain: {solver: {sigma: -15.5, start_steps: 10, max_iter: 6}}
      ferro_shift: {solver: {sigma: -15.5, start_steps: 10, max_iter: 6, work_bond: 4}}
      antiferro_plm: {solver: {max_bond: 8, steps: 10, max_iter: 40}}
      antiferro_mtbl: {solver: {max_bond: 8, start_steps: 20, max_iter: 15}}
      compression_svd: {system: antiferro, solver: {max_iter: 6}}
      hubbard_long: {solver: {max_bond: 64, max_iter: 6, sector: {N: 6}}, mem_mb: 1000}
      ferro_long: {solver: {max_iter: 10}}
      antiferro_long: {solver: {max_bond: 48, max_iter: 24}, mem_mb: 1000}
      hubbard_trl_residual: {solver: {max_bond: 10, max_iter: 70}}
      ferro_sector_start: {solver: {max_iter: 10}}
      short_native: {system: antiferro, solver: {max_bond: 4, max_iter: 6}}
      short_quimb: {system: antiferro, solver: {max_bond: 4, max_iter: 6}}
      unchanged_hubbard_l50: {solver: {max_bond: 8, start_steps: 10, max_iter: 6}}
      unchanged_ferro_m4_l120: {solver: {start_steps: 10, max_iter: 10}}
      unchanged_hubbard_l10: null
      unchanged_hubbard_l16: null
      unchanged_hubbard_l24: null
      unchanged_antiferro_l16: null
      unchanged_antiferro_l32: null
      unchanged_antiferro_l48: null
      unchanged_antiferro_l100: null
      unchanged_ferro_m4_l24: null
      unchanged_ferro_m4_l48: null
      unchanged_ferro_m10_l24: null
      unchanged_ferro_m10_l120: null
      hubbard_trl_coauthor: null
      residuals_m32: null
      residuals_m64: null
      residuals_m128: null
      residuals_m256: null
      overlaps_product_m32: null
      overlaps_product_m128: null
      hubbard_bundled_mid: null
      ferro_shift_purified: null
      antiferro_trl: null
      compression_dm: null
      compression_zipup: null
      compression_fit: null
      compression_src: null
      compression_src_oversample: null
      hubbard_l10: null
      hubbard_l16: null
      hubbard_l24: null
      hubbard_l32: null
      ferro_l24: null
      ferro_l48: null
      antiferro_l16: null
      antiferro_l32: null
      antiferro_l48: null
      antiferro_l64: null
      ablation_steps: null
      ablation_filter: null
      ablation_start: null
      ablation_charges: null
    studies:
      refinement: {chain: {L: 6}, state: 1, dmrg_bond: 3, solver: {max_bond: 6, max_iter: 4}}
      dense_windows: {chain: {L: 6}, shifts: [-2, 0], solver: {max_bond: 8, start_steps: 10, max_iter: 6}, cut: {max_bond: 4, max_iter: 6}}
      inherited_error: null
      wrong_levels_mtbl: null
      wrong_levels_dmrg: null
      wrong_levels_tenpy: null
      plm_plateau: null
      traps_unchanged: null
      traps_filtered: null
      traps_dmrg: null
      traps_tenpy: null
      tree_paper: null
      tree_spins: null
      tree_oscillators: null
      peps: null
    literal_cost:
      hubbard_long: {bond: 4, restarts: 1}
      ferro_long: {restarts: 1}
      antiferro_long: {bond: 4, restarts: 1}
