"""Which permutations of its indices a line stands for.

Any real integrals have four: (ij|kl) = (ji|lk) = (kl|ij) = (lk|ji). Real orbitals add the four of
the partner (ji|kl). So do orbitals of definite Lz, wherever the partner conserves Lz too.
"""

from dataclasses import replace

import numpy as np

from mtbl.models.fcidump.header import Header
from mtbl.models.fcidump.integrals import Integrals, differ, packed
from mtbl.models.fcidump.momenta import Momentum, conserving

Orders = list[list[int]]
CONJUGATES: Orders = [[0, 1, 2, 3], [1, 0, 3, 2]]
PARTNERS: Orders = [[1, 0, 2, 3], [0, 1, 3, 2]]


def written_out(
    header: Header, parts: list[Integrals], momenta: dict[str, Momentum], is_restricted: bool
) -> list[Integrals]:
    """The listed integrals with every permutation that they stand for."""
    general = header.is_set("IGENERAL")  # as block2 writes
    two_electron = [part for part in parts if len(part.spins) == 2]
    is_complex = not general and _lacks_partners(header, two_electron, momenta, is_restricted)
    expanded = []
    for part in parts:
        if len(part.spins) == 1:
            orders = [[0, 1], [1, 0]]
        elif general:
            orders = CONJUGATES
        else:
            orders = _orders(part, is_restricted, CONJUGATES + ([] if is_complex else PARTNERS))
        expanded.append(_expand(header, part, orders, momenta))
        if general if len(part.spins) == 2 else header.is_set("ITGENERAL"):
            for line in part.lines[~_is_listed(part, orders[1]) & part.sizeable]:
                header.fail(int(line), "this integral lacks its transpose, so H is not Hermitian")
    return expanded


def _orders(part: Integrals, is_restricted: bool, orders: Orders) -> Orders:
    """With the two electrons exchanged as well, if they have the same orbitals."""
    if is_restricted or part.spins[0] == part.spins[1]:
        return orders + [order[2:] + order[:2] for order in orders]
    return orders


def _is_listed(part: Integrals, order: list[int]) -> np.ndarray:
    return np.isin(packed(part.indices[:, order]), packed(part.indices))


def _expand(
    header: Header, part: Integrals, orders: Orders, momenta: dict[str, Momentum]
) -> Integrals:
    """A line sets each integral that symmetry makes equal to it, so none is counted twice."""
    part = part.only(conserving(part, momenta))  # a listed zero says nothing about its partner
    # Line by line, so that the first line to set an integral sets all of its permutations.
    indices = part.indices[:, orders].reshape(-1, len(orders[0]))
    _, first, inverse = np.unique(packed(indices), return_index=True, return_inverse=True)
    source = first // len(orders)
    setter = source[inverse[:: len(orders)]]
    for row in np.flatnonzero(differ(part.values, part.values[setter])):
        header.fail(
            int(part.lines[row]),
            f"this integral contradicts line {part.lines[setter[row]]}, to which it must be equal",
        )
    whole = Integrals(part.spins, indices[first], part.values[source], part.lines[source])
    return whole.only(conserving(whole, momenta))


def _lacks_partners(
    header: Header, parts: list[Integrals], momenta: dict[str, Momentum], is_restricted: bool
) -> bool:
    """Whether the file shows that a line does not stand for its partner."""
    if any((momentum.modulus or 0) > 2 for momentum in momenta.values()):
        return True  # k and -k differ
    is_marked = bool(momenta) or header.is_set("NPROP")
    for part in parts[:1] if is_restricted else parts:
        orders = _orders(part, is_restricted, CONJUGATES)
        four = _expand(header, part, orders, momenta)
        unlike, is_contradicted = _unlike_their_partners(four, momenta)
        if not len(unlike.values):
            continue
        is_complex = _lists_all(part, orders) or _is_one_band(four.only(four.sizeable))
        if is_marked and (is_complex or is_contradicted):
            return True
        if is_complex and not is_contradicted and _is_exchange(unlike).all():
            header.note(  # typical of a model typed by hand, which may mean either
                int(unlike.lines.min()),
                "this exchange (ij|ji) also stands for the pair hopping (ij|ij), as in real "
                "orbitals; list that too, or add IGENERAL=1 to the header to leave it out",
            )
        elif is_complex:
            header.note(
                int(unlike.lines.min()),
                "the file gives this (ij|kl) but no equal (ji|kl), in the pattern of complex "
                "orbitals such as plane waves, so a line stands for 4 permutations and not 8; "
                "if the orbitals are real, list each integral once, with i >= j and k >= l",
            )
            return True
    return False


def _unlike_their_partners(four: Integrals, momenta: dict[str, Momentum]) -> tuple[Integrals, bool]:
    """The integrals whose partner is allowed and is not equal, and whether any such is listed."""
    partners = replace(four, indices=four.indices[:, PARTNERS[0]])
    keys, wanted = packed(four.indices), packed(partners.indices)  # _expand has sorted the keys
    places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    is_given = keys[places] == wanted
    is_unlike = differ(four.values, four.values[places] * is_given) & conserving(partners, momenta)
    return four.only(is_unlike), bool((is_unlike & is_given).any())


def _is_exchange(part: Integrals) -> np.ndarray:
    first, second = part.indices[:, :2], part.indices[:, 2:]
    return (first == second[:, ::-1]).all(axis=1) & (first[:, 0] != first[:, 1])


def _lists_all(part: Integrals, orders: Orders) -> bool:
    """A program that lists four equal permutations would list eight, if there were eight."""
    pair_hopping = (part.indices[:, :2] == part.indices[:, 2:]).all(axis=1) & part.sizeable
    # In no orbitals is (ij|ij) larger than the exchange (ij|ji), so there it must stand for both.
    if not _is_listed(part, PARTNERS[1])[pair_hopping].all():
        return False
    return all(_is_listed(part, order)[part.sizeable].all() for order in orders)


def _is_one_band(four: Integrals) -> bool:
    """Whether these are the integrals of plane waves: every pair has its exchange, and momentum
    fixes the fourth index, which it would not do with the partners added."""
    count = int(four.indices.max(initial=0)) + 1
    if np.count_nonzero(_is_exchange(four)) < count * (count - 1):
        return False
    eight = np.unique(np.concatenate([four.indices, four.indices[:, PARTNERS[0]]]), axis=0)
    return _fixes_the_fourth(four.indices) and not _fixes_the_fourth(eight)


def _fixes_the_fourth(indices: np.ndarray) -> bool:
    return len(np.unique(packed(indices[:, :3]))) == len(indices)
