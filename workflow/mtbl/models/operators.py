"""The named operators of each kind of site."""

from collections.abc import Collection
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real

import numpy as np

from mtbl.errors import InputError
from mtbl.values import is_finite_number

MAX_SPIN = 50


@dataclass(frozen=True, eq=False)
class Site:
    operators: dict[str, np.ndarray]
    parity: np.ndarray
    """(-1)^n for fermions, the identity for spins."""
    tag: str


def spin_site(spin: float) -> Site:
    """Index 0 is Sz = +S, descending."""
    real = is_finite_number(spin) and isinstance(spin, Real)
    if not (real and 0 < spin <= MAX_SPIN and 2 * spin % 1 == 0):
        raise InputError(f"spin must be one of 0.5, 1, 1.5, ... {MAX_SPIN}; got {spin!r}")
    spin = float(spin)
    m = spin - np.arange(round(2 * spin) + 1)
    plus = np.diag(np.sqrt(spin * (spin + 1) - m[1:] * (m[1:] + 1)), 1)
    operators = _spin_operators(plus, np.diag(m)) | {"n": np.diag(spin + m)}
    return Site(operators, np.eye(len(m)), "SPIN")


def _spin_operators(plus: np.ndarray, z: np.ndarray) -> dict[str, np.ndarray]:
    x, y = (plus + plus.T) / 2, (plus - plus.T) / 2j
    return {"Sx": x, "Sy": y, "Sz": z, "S+": plus, "S-": plus.T}


def _fermion_site() -> Site:
    """Empty, occupied."""
    c = np.diag([1.0], 1)
    return Site({"c+": c.T, "c": c, "n": c.T @ c}, np.diag([1.0, -1.0]), "FERMION")


def _hubbard_site() -> Site:
    """Empty, up, down, both; the last is c+_up c+_dn on the empty site."""
    up, dn = np.diag([1.0, 0.0, 1.0], 1), np.diag([1.0, -1.0], 2)
    n_up, n_dn = up.T @ up, dn.T @ dn
    operators = {"c+_up": up.T, "c_up": up, "c+_dn": dn.T, "c_dn": dn}
    operators |= {"n_up": n_up, "n_dn": n_dn, "n": n_up + n_dn}
    operators |= _spin_operators(up.T @ dn, (n_up - n_dn) / 2)
    return Site(operators, np.diag([1.0, -1.0, -1.0, 1.0]), "HUBBARD")


FERMION, HUBBARD = _fermion_site(), _hubbard_site()
_SPELLINGS = {name.lower(): name for name in HUBBARD.operators | FERMION.operators}


def is_fermionic(name: str) -> bool:
    return name.startswith("c")


def standard_name(name: object) -> str:
    """The operator's name as the tables spell it, from any letter case."""
    typed = str(name).lower()
    if typed in _SPELLINGS:
        return _SPELLINGS[typed]
    nearest = get_close_matches(typed, _SPELLINGS, n=1, cutoff=0.3)
    hint = f"; did you mean {_SPELLINGS[nearest[0]]!r}?" if nearest else "."
    raise InputError(f"unknown operator {name!r}{hint} Known: {', '.join(_SPELLINGS.values())}")


def site_for(names: Collection[str], spin: float) -> Site:
    """The kind of site that these operators act on."""
    site = spin_site(spin)
    if any(name.endswith(("_up", "_dn")) for name in names):
        site = HUBBARD
    elif any(map(is_fermionic, names)) or (set(names) == {"n"} and spin == 0.5):
        site = FERMION
    if site in (FERMION, HUBBARD) and spin != 0.5:
        raise InputError(f"spin={spin} does not apply to fermion operators")
    if foreign := sorted(set(names) - set(site.operators)):
        kind = "spinless fermions" if site is FERMION else "spinful fermions"
        raise InputError(
            f"{', '.join(foreign)} cannot act on sites of {kind}, "
            f"whose operators are {', '.join(site.operators)}"
        )
    return site
