"""The keys of a problem, which are also its flags, read off the models and the solver's options."""

import inspect
from collections.abc import Callable
from typing import Any, get_args, get_type_hints

from mtbl.models import MODELS, from_terms
from mtbl.models.chain import Coupling
from mtbl.models.operators import FERMION, HUBBARD
from mtbl.settings.schema import TYPE_NAMES, Schema
from mtbl.solver.options import CHARGE_NAMES, CHOICES, Options

MAX_SITES = 100_000
BUILDERS: dict[str, Callable[..., Any]] = {**MODELS, "terms": from_terms}

MEANINGS = {
    "k": "how many states",
    "max_bond": "the largest bond dimension of a state",
    "sigma": "find the states around this energy instead of the lowest",
    "which": "their side of sigma",
    "sector": "conserved charges, as in Sz=0 or N=8,Sz=0 (default: search all)",
    "tol": "the energy variance to reach (default: as far as max_bond allows)",
    "seed": "of the random start",
    "symmetry": "use the charges that the Hamiltonian conserves",
    "truncation": "once for each new vector, or after every operation",
    "block": "Ritz vectors kept, guards included",
    "steps": "Krylov steps between restarts",
    "start_steps": "length of MTBL's starting Lanczos run",
    "max_iter": "stop after this many iterations",
    "stop_on_stagnation": "stop when the states no longer improve",
    "sweep_bond": "the bond at which sweeps hand over to MTBL",
    "lock": "what tol bounds",
    "v0": "start from the states in this result file",
    "checkpoint_every": "seconds between checkpoints",
    "max_memory": "GiB allowed; inf lifts the check (default: the machine's)",
    "threads": "for linear algebra",
}


def _pair(first: Schema, second: Schema) -> Schema:
    return {"type": "array", "prefixItems": [first, second], "minItems": 2, "maxItems": 2}


def _one_or_list(item: Schema, *others: Schema) -> Schema:
    return {"anyOf": [item, {"type": "array", "items": item}, *others]}


_NUMBER = {"type": "number"}
_CHARGES = {
    "type": "object",
    "properties": dict.fromkeys(CHARGE_NAMES, _NUMBER),
    "additionalProperties": False,
}
_FACTOR = _pair({"enum": list(HUBBARD.operators | FERMION.operators)}, {"type": "integer"})
_TERM = _pair({"type": "number", "complex": True}, {"type": "array", "items": _FACTOR})
_SPECIAL: dict[str, Schema] = {
    "L": {"type": "integer", "maximum": MAX_SITES},
    "terms": {"type": "array", "items": _TERM},
    "sector": _one_or_list(_CHARGES, {"type": "null"}),
}


def _schema(name: str, hint: Any) -> Schema:
    if name in _SPECIAL:
        return _SPECIAL[name]
    if hint == Coupling:
        return _one_or_list(_NUMBER)
    types = get_args(hint) or (hint,)
    if name in CHOICES:
        return {"enum": [*CHOICES[name], *([None] if type(None) in types else [])]}
    return {"type": [TYPE_NAMES[kind] for kind in types]}


def _keys_of(target: Callable[..., Any]) -> dict[str, Schema]:
    # The models import quimb, and so their return type, only when they are called.
    hints = get_type_hints(target, localns={"MatrixProductOperator": Any})
    return {name: _schema(name, hints[name]) for name in inspect.signature(target).parameters}


MODEL_KEYS = {model: _keys_of(builder) for model, builder in BUILDERS.items()}
OPTION_KEYS = _keys_of(Options)
RUN_KEYS: dict[str, Schema] = {
    "v0": {"type": ["string", "null"]},
    "checkpoint_every": {"type": "number", "minimum": 0, "infinite": True},
    "max_memory": {"type": ["number", "null"], "exclusiveMinimum": 0, "infinite": True},
    "threads": {"type": "integer", "minimum": 1},
}
ALL_MODEL_KEYS: dict[str, Schema] = {"model": {"enum": list(BUILDERS)}} | {
    name: schema for keys in MODEL_KEYS.values() for name, schema in keys.items()
}
ALL_KEYS = ALL_MODEL_KEYS | OPTION_KEYS | RUN_KEYS
