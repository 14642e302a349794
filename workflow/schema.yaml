# JSON Schema of config.yaml. `required` holds once the scale's changes are applied.
# The library then checks each run's `solver` as it does the arguments of mtbl.eigsh.
type: object
additionalProperties: false
required: [scale, source, backend, seeds, systems, protocols, runs, literal_cost]
properties:
  scale: {enum: [paper, full, smoke, literal]}
  source: {enum: [runs, snapshot]}
  backend: {enum: [native, quimb]}
  seeds: {type: integer, minimum: 2}
  max_minutes: {type: number, exclusiveMinimum: 0, description: caps every run's `minutes`}
  systems:
    type: object
    propertyNames: {pattern: "^[a-z][a-z0-9_]*$"}
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [model, parameters, reference]
      properties:
        model: {enum: [hubbard, xxz]}
        parameters:
          type: object
          additionalProperties: false
          required: [L]
          properties:
            L: {type: integer, minimum: 2}
            t: {type: number}
            u: {type: number}
            mu: {type: number}
            J: {type: number}
            delta: {type: number}
            h: {type: number}
        reference:
          type: object
          additionalProperties: false
          required: [method, levels]
          properties:
            method: {enum: [diagonalisation, lieb-wu, bethe, magnons]}
            levels: {type: integer, minimum: 1}
            bond: {type: integer, minimum: 1, description: of the optimal truncation}
  protocols:
    type: object
    additionalProperties: {$ref: "#/$defs/solver"}
  runs:
    type: object
    propertyNames: {pattern: "^[a-z][a-z0-9_]*$"}
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [system, protocol, solver]
      properties:
        system: {type: string}
        protocol: {type: string}
        solver: {$ref: "#/$defs/solver"}
        seed: {type: integer, minimum: 0, default: 0}
        stored: {type: boolean, default: false}
        repeat: {type: boolean, default: false}
        twin: {type: boolean, default: false}
        probes: {type: array, items: {enum: [compression_error, compressed_variance, residual_overlaps, own_optimum, dmrg_energies]}, default: []}
        v0:
          type: object
          additionalProperties: false
          required: [states]
          properties:
            states: {type: integer, minimum: 1}
            sector: {type: object, additionalProperties: {type: number}}
        budget: {type: number, exclusiveMinimum: 0}
        minutes: {type: number, exclusiveMinimum: 0, default: 1}
        mem_mb: {type: integer, minimum: 1, default: 1500}
  studies:
    type: object
    propertyNames: {pattern: "^[a-z][a-z0-9_]*$"}
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [study, solver]
      properties:
        study: {enum: [wrong_levels, inherited_error, refinement, dense_windows, plm_plateau, traps, trees]}
        solver: {$ref: "#/$defs/solver"}
        peer: {enum: [plain, tenpy], description: the DMRG that takes the place of mtbl.eigsh}
        starts: {type: integer, minimum: 1}
        chain: {$ref: "#/$defs/chain"}
        chains: {type: object, additionalProperties: {$ref: "#/$defs/chain"}}
        state: {type: integer, minimum: 1, description: the highest excited state}
        lower_bonds: {type: array, minItems: 2, items: {type: integer, minimum: 1}}
        dmrg_bond: {type: integer, minimum: 1}
        shifts: {type: array, minItems: 2, items: {type: number}}
        seed: {type: integer, minimum: 0}
        cut: {$ref: "#/$defs/solver", description: what a second run at a smaller bond changes}
        problems:
          type: object
          description: the bond for each
          propertyNames: {enum: [ladder, glass-torus, glass-shuffled, glass-cylinder]}
          additionalProperties: {type: integer, minimum: 1}
        network:
          type: object
          additionalProperties: false
          required: [model, L, coupling]
          properties:
            model: {enum: [ising_tree, ising_grid, oscillator_tree]}
            L: {type: integer, minimum: 2}
            coupling: {type: number}
            basis: {type: integer, minimum: 2}
        smaller_bonds: {type: array, items: {type: integer, minimum: 1}}
        repeat: {type: boolean}
        stored: {type: boolean}
        minutes: {type: number, exclusiveMinimum: 0}
        mem_mb: {type: integer, minimum: 1}
  literal_cost:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      required: [bond, restarts]
      properties:
        bond: {type: integer, minimum: 1}
        restarts: {type: integer, minimum: 1}
  scales:
    type: object
    additionalProperties: false
    properties:
      paper: {$ref: "#"}
      full: {$ref: "#"}
      smoke: {$ref: "#"}
      literal: {$ref: "#"}

$defs:
  chain:
    type: object
    additionalProperties: false
    required: [L]
    properties:
      L: {type: integer, minimum: 4, maximum: 20}
      J2: {type: number}
      delta: {type: number}
      h: {type: number}
      bond_disorder: {type: number}
      field_disorder: {type: number}
  solver:
    type: object
    additionalProperties: false
    properties:
      method: {enum: [auto, dmrg, mtbl, trl, plm, bundled-dmrg, mtu]}
      k: {type: integer}
      max_bond: {type: integer}
      sigma: {type: [number, "null"]}
      which: {enum: [nearest, above, below]}
      tol: {type: [number, "null"]}
      symmetry: {anyOf: [{type: boolean}, {type: array, items: {type: string}}]}
      sector: {type: [object, "null"], additionalProperties: {type: number}}
      truncation: {enum: [fast, paper]}
      compression: {enum: [sketch, svd, direct, dm, zipup, fit, src, src-oversample, srcmps, srcmps-oversample, null]}
      block: {type: [integer, "null"]}
      steps: {type: [integer, "null"]}
      start_steps: {type: integer}
      max_iter: {type: [integer, "null"]}
      stop_on_stagnation: {type: boolean}
      sweep_bond: {type: [integer, "null"]}
      purify: {type: boolean}
      bundle_site: {type: [integer, "null"]}
      restart_from: {enum: [krylov, residual]}
      lock: {enum: [variance, residual]}
      orthogonalise: {enum: [recent, all, new]}
      start: {enum: [random, product, null]}
      work_bond: {type: [integer, "null"]}
      linear_solve: {enum: [least-squares, galerkin]}
      ritz_values: {enum: [harmonic, ordinary]}
      adaptive: {type: [boolean, "null"]}
      chebyshev: {type: boolean}
      verify: {type: boolean}
      backend: {enum: [native, quimb]}
