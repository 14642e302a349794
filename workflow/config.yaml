# Every parameter of every run, checked against schema.yaml before any work starts.
# `systems` and `runs` are the paper scale; `scales` lists what the others change.

scale: paper # paper, full (computes the stored runs too), smoke or literal
source: runs # runs: compute everything; snapshot: redraw from data/snapshot
seeds: 5 # of the `seeds` target, each run's own seed included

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

# Shared arguments of mtbl.eigsh, which a run's `solver` adds to.
protocols:
  paper: {truncation: paper, symmetry: false, stop_on_stagnation: false}
  dense: {symmetry: false}
  defaults: {}
  policy:
    method: mtbl
    k: 5
    max_bond: 32
    block: 6
    steps: 5
    max_iter: 280
    truncation: fast
    symmetry: false
    stop_on_stagnation: false

# system, protocol, solver: what is solved, and how.
# seed: of the random start (default 0).   repeat: the `seeds` target repeats this run.
# probes: extra quantities to record.      budget: stop after this many seconds.
# stored: too long for the scale paper, which reads it from data/stored. `make full` computes it.
# minutes: cost on one core, for the dry run, the order of jobs and cluster requests.
# mem_mb: the job's memory, which is also the solver's max_memory. A retry gets more.
runs:
  hubbard_plm: # figures 3 and 7
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 32, steps: 40, max_iter: 400}
    minutes: 1.6
  hubbard_trl: # figures 4 and 7
    system: hubbard
    protocol: paper
    solver: {method: trl, k: 5, max_bond: 32, block: 5, steps: 20, max_iter: 600}
    minutes: 1.0
  hubbard_trl_residual: # restarted as figure 4's caption suggests, not as Algorithm 2 says
    system: hubbard
    protocol: paper
    solver: {method: trl, k: 5, max_bond: 32, block: 5, steps: 20, max_iter: 600, restart_from: residual}
    minutes: 1.0
  hubbard_mtbl: # figures 6, 7 and 13, Table I
    system: hubbard
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 32, block: 6, steps: 5, max_iter: 280}
    probes: [compression_error]
    repeat: true
    minutes: 4.9
  hubbard_all: # the start of the same run, orthogonalising as the text says and not as Algorithm 1
    system: hubbard
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 32, block: 6, steps: 5, max_iter: 50, orthogonalise: all}
    minutes: 1.1

  # Figure 5 and the overlap matrix. The paper gives no length for these runs.
  residuals_m8:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 8, steps: 30, max_iter: 30}
    probes: [residual_overlaps]
    minutes: 0.1
  residuals_m16:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 16, steps: 30, max_iter: 30}
    probes: [residual_overlaps]
    minutes: 0.1
  residuals_m32:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 32, steps: 30, max_iter: 30}
    probes: [residual_overlaps]
    repeat: true
    minutes: 0.1
  residuals_m64:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 64, steps: 30, max_iter: 30}
    probes: [residual_overlaps]
    minutes: 0.2
  residuals_m128:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 128, steps: 30, max_iter: 30}
    probes: [residual_overlaps]
    minutes: 0.3
  residuals_m256:
    system: hubbard
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 256, steps: 30, max_iter: 30}
    probes: [residual_overlaps]
    minutes: 0.3

  # Table I's other columns.
  hubbard_bundled:
    system: hubbard
    protocol: dense
    solver: {method: bundled-dmrg, k: 5, max_bond: 32}
    repeat: true
    minutes: 0.1
  hubbard_mtu:
    system: hubbard
    protocol: dense
    solver: {method: mtu, k: 5, max_bond: 32}
    repeat: true
    minutes: 0.2
  hubbard_bundled_end: # the state index rests at an end of the chain, not in its middle
    system: hubbard
    protocol: dense
    solver: {method: bundled-dmrg, k: 5, max_bond: 32, bundle_site: 0}
    minutes: 0.2
  hubbard_mtu_end:
    system: hubbard
    protocol: dense
    solver: {method: mtu, k: 5, max_bond: 32, bundle_site: 0}
    minutes: 0.2
  hubbard_dmrg:
    system: hubbard
    protocol: dense
    solver: {method: dmrg, k: 5, max_bond: 32}
    repeat: true
    minutes: 0.1

  # What the library does unaided on the problem of Table I.
  hubbard_auto:
    system: hubbard
    protocol: dense
    solver: {method: auto, k: 5, max_bond: 32}
    repeat: true
    minutes: 0.1
  hubbard_fast:
    system: hubbard
    protocol: dense
    solver: {method: mtbl, k: 5, max_bond: 32}
    repeat: true
    minutes: 0.8
  hubbard_charges:
    system: hubbard
    protocol: defaults
    solver: {method: auto, k: 5, max_bond: 32}
    repeat: true
    minutes: 0.1

  # The policies figure: the problem of figure 6 with one truncation for each new vector.
  policy_sketch:
    system: hubbard
    protocol: policy
    solver: {compression: sketch}
    budget: 40
    minutes: 0.7
  policy_svd:
    system: hubbard
    protocol: policy
    solver: {compression: svd}
    budget: 40
    minutes: 0.8
  policy_direct:
    system: hubbard
    protocol: policy
    solver: {compression: direct}
    budget: 40
    minutes: 0.7
  policy_dm:
    system: hubbard
    protocol: policy
    solver: {compression: dm}
    budget: 40
    minutes: 1.1
  policy_zipup:
    system: hubbard
    protocol: policy
    solver: {compression: zipup}
    budget: 40
    minutes: 1.1
  policy_fit:
    system: hubbard
    protocol: policy
    solver: {compression: fit}
    budget: 40
    minutes: 0.7
  policy_src:
    system: hubbard
    protocol: policy
    solver: {compression: src}
    budget: 40
    minutes: 0.8

  ferro_plm: # figure 9
    system: ferro
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 2, steps: 50, max_iter: 1000}
    minutes: 0.5
  ferro_mtbl: # figure 10
    system: ferro
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 2, block: 5, steps: 5, max_iter: 315}
    repeat: true
    minutes: 0.2
  ferro_shift: # figure 11
    system: ferro
    protocol: paper
    solver: {method: mtbl, k: 6, max_bond: 4, sigma: -27.5, which: above, block: 6, steps: 6, max_iter: 150, tol: 1.0e-16, purify: true}
    repeat: true
    minutes: 0.3
  ferro_shift_plain: # the same without our extra solve of each Ritz vector, as the paper has it
    system: ferro
    protocol: paper
    solver: {method: mtbl, k: 6, max_bond: 4, sigma: -27.5, which: above, block: 6, steps: 6, max_iter: 150, tol: 1.0e-16, purify: false}
    minutes: 0.6
  antiferro_plm: # figure 14; the paper gives no length
    system: antiferro
    protocol: paper
    solver: {method: plm, k: 5, max_bond: 16, steps: 30, max_iter: 300}
    minutes: 0.4
  antiferro_mtbl: # figure 15; the paper gives no block size or restart length
    system: antiferro
    protocol: paper
    solver: {method: mtbl, k: 5, max_bond: 16, block: 6, steps: 5, max_iter: 300}
    repeat: true
    minutes: 1.9

  hubbard_long: # figure 8
    system: hubbard_long
    protocol: defaults
    solver: {method: auto, k: 5, max_bond: 300, sweep_bond: 80, block: 6, steps: 3, tol: 1.0e-6}
    minutes: 3.8
    mem_mb: 2000
  ferro_long: # figure 12
    system: ferro_long
    protocol: defaults
    solver: {method: mtbl, k: 6, max_bond: 10, block: 6, steps: 5, tol: 1.0e-14, max_iter: 3000, stop_on_stagnation: false}
    minutes: 2.0
  antiferro_long: # figure 16
    system: antiferro_long
    protocol: defaults
    solver: {method: auto, k: 4, max_bond: 300, sweep_bond: 32, block: 4, steps: 3, tol: 1.0e-6}
    minutes: 6.3
    mem_mb: 4500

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
        solver: {method: mtbl, sweep_bond: null, max_iter: 6000}
        minutes: 135000
        mem_mb: 32000
      ferro_long:
        protocol: paper
        solver: {max_iter: 50000}
        minutes: 3000
      antiferro_long:
        protocol: paper
        solver: {method: mtbl, sweep_bond: null, max_iter: 6000}
        minutes: 50000
        mem_mb: 16000

  smoke: # the same rules on shrunken systems
    seeds: 2
    max_minutes: 0.1
    systems:
      hubbard: {parameters: {L: 4}, reference: {bond: 10}}
      ferro: {parameters: {L: 10}}
      antiferro: {parameters: {L: 8}, reference: {bond: 8}}
      hubbard_long: {parameters: {L: 6}}
      ferro_long: {parameters: {L: 16}}
      antiferro_long: {parameters: {L: 14}}
    protocols:
      policy: {max_bond: 10, max_iter: 20}
    runs:
      hubbard_plm: {solver: {max_bond: 10, steps: 10, max_iter: 60}}
      hubbard_trl: {solver: {max_bond: 10, max_iter: 100}}
      hubbard_trl_residual: {solver: {max_bond: 10, max_iter: 100}}
      hubbard_mtbl: {solver: {max_bond: 10, max_iter: 20}}
      hubbard_all: {solver: {max_bond: 10, max_iter: 5}}
      residuals_m32: null
      residuals_m64: null
      residuals_m128: null
      residuals_m256: null
      hubbard_bundled: {solver: {max_bond: 10}}
      hubbard_mtu: {solver: {max_bond: 10}}
      hubbard_bundled_end: null
      hubbard_mtu_end: null
      hubbard_dmrg: {solver: {max_bond: 10}}
      hubbard_auto: {solver: {max_bond: 10}}
      hubbard_fast: null
      hubbard_charges: null
      policy_sketch: {budget: 1}
      policy_svd: null
      policy_direct: {budget: 1}
      policy_dm: null
      policy_zipup: null
      policy_fit: null
      policy_src: null
      ferro_plm: {solver: {steps: 10, max_iter: 40}}
      ferro_mtbl: {solver: {max_iter: 20}}
      ferro_shift: {solver: {sigma: -15.5, max_iter: 6}}
      ferro_shift_plain: {solver: {sigma: -15.5, max_iter: 6}}
      antiferro_plm: {solver: {max_bond: 8, steps: 10, max_iter: 40}}
      antiferro_mtbl: {solver: {max_bond: 8, max_iter: 15}}
      hubbard_long: {solver: {max_bond: 64, sweep_bond: 16, max_iter: 40}, mem_mb: 1000}
      ferro_long: {solver: {max_iter: 50, start_steps: 6}}
      antiferro_long: {solver: {max_bond: 48, sweep_bond: 8, max_iter: 40}, mem_mb: 1000}
    literal_cost:
      hubbard_long: {bond: 4, restarts: 1}
      ferro_long: {restarts: 1}
      antiferro_long: {bond: 4, restarts: 1}
