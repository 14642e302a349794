"""A molecule's Hamiltonian from its integrals, with an orbital on each site."""

import os
import warnings
from collections.abc import Iterator

import numpy as np

from mtbl.errors import InputError
from mtbl.models.fcidump import Integrals, read_fcidump
from mtbl.models.fcidump.integrals import packed
from mtbl.models.fcidump.irreps import Numbering, forbidden, read_irreps
from mtbl.models.terms import Term, as_mpo, plain_terms
from mtbl.sites import Charge, electron
from mtbl.sites.plain import PlainMPO

MAX_TERMS = 2_000_000
"""The terms of 34 orbitals without symmetry, whose MPO has bond 2400 and takes about 10 GB."""
IRREP_BITS = (1, 2, 4)
"""Numbered from 0, the irreps of D2h and its subgroups multiply by XOR: a Z_2 for each bit."""


@as_mpo
def from_fcidump(
    path: str | os.PathLike[str], irrep: int | str | None = None, numbering: Numbering | None = None
) -> PlainMPO:
    """The Hamiltonian in an FCIDUMP file, core energy included.

    Unless given a sector, `eigsh` searches the file's NELEC and MS2 in every irrep. `irrep` narrows
    that to one, numbered as in the file's ORBSYM; "ISYM" takes the one that the header names.
    `numbering` says whose numbers these are, and is asked for if the file leaves that in doubt.
    """
    dump = read_fcidump(path)
    _, labels, wanted = read_irreps(dump, irrep, numbering)
    for note in dump.header.notes:
        warnings.warn(note, stacklevel=3)  # past the wrapper of as_mpo
    bits = [bit for bit in IRREP_BITS if (labels & bit).any()]
    sector = {"N": dump.electrons, "Sz": dump.twice_sz / 2}
    if wanted is not None:
        sector |= {f"irrep_{bit}": wanted // bit % 2 for bit in bits}
    charges = {f"irrep_{bit}": (labels // bit, 2) for bit in bits} | dump.momenta
    sites = [
        electron().with_charges(
            **{name: _charge(own[orbital], modulus) for name, (own, modulus) in charges.items()}
        )
        for orbital in range(dump.orbitals)
    ]
    terms: list[Term] = [(dump.core_energy, [])]
    # Without the rounding errors that would break the point group.
    terms += molecular_terms([part.only(~forbidden(part, labels)) for part in dump.integrals])
    return plain_terms(terms, sites=sites)._replace(sector=sector)


def _charge(labels: np.ndarray, modulus: int | None) -> Charge:
    up, down = labels.tolist()
    return Charge((0, up, down, up + down), modulus)


def molecular_terms(integrals: list[Integrals]) -> Iterator[Term]:
    """sum h_ij c+_i c_j + 1/2 sum (ij|kl) c+_i c+_k c_l c_j, with equal terms merged."""
    merged = [_merged(part) for part in integrals]
    if (count := sum(len(values) for values, _ in merged)) > MAX_TERMS:
        raise InputError(
            f"the integrals give {count} terms, and the limit is {MAX_TERMS}; "
            "choose a smaller active space"
        )
    for part, (values, orbitals) in zip(integrals, merged, strict=True):
        spins = [("up", "dn")[spin] for spin in part.spins]
        names = [f"c+_{spin}" for spin in spins] + [f"c_{spin}" for spin in reversed(spins)]
        for value, places in zip(values.tolist(), orbitals.tolist(), strict=True):
            yield value, list(zip(names, places, strict=True))


def _merged(part: Integrals) -> tuple[np.ndarray, np.ndarray]:
    """The coefficient of each term, and its orbitals in the order of the operators."""
    if len(part.spins) == 1:
        return part.values, part.indices
    orbitals = part.indices[:, [0, 2, 3, 1]]
    if part.spins[0] != part.spins[1]:  # down-up repeats up-down, which cancels the 1/2
        return part.values, orbitals
    pairs = orbitals.reshape(-1, 2, 2)
    signs = np.sign(pairs[..., 1] - pairs[..., 0]).prod(axis=1)
    ordered = np.sort(pairs).reshape(-1, 4)
    _, first, inverse = np.unique(packed(ordered), return_index=True, return_inverse=True)
    values = np.bincount(inverse, signs * part.values / 2, len(first))
    return values[values != 0], ordered[first][values != 0]
