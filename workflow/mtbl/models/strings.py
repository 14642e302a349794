"""From the terms that users write to strings of matrices, with the Jordan-Wigner signs."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mtbl.errors import InputError
from mtbl.models.automaton import String, mpo_arrays
from mtbl.sites import Site
from mtbl.values import is_finite_number, is_integer, is_list

HC = "h.c."


class Checked(NamedTuple):
    coefficient: complex
    factors: list[tuple[str, int]]
    with_conjugate: bool


def operator_arrays(terms: Iterable[Sequence[Any]], sites: Sequence[Site]) -> list[np.ndarray]:
    """Any sum of terms as MPO tensors (left, row, column, right), with end bonds of 1.

    It need not be Hermitian. An odd fermion term has its string from site 0 on.
    """
    strings = strings_of(checked_terms(terms, len(sites)), sites, allow_odd=True)
    return mpo_arrays(strings, [site.dimension for site in sites])


def checked_terms(terms: Any, L: int) -> list[Checked]:
    if isinstance(terms, str | dict) or not isinstance(terms, Iterable):
        raise InputError(f"terms must be a list of terms; got {terms!r}")
    checked = []
    for number, term in enumerate(terms, 1):
        try:
            checked.append(_check(term, L))
        except InputError as error:
            raise InputError(f"term {number}: {error}") from None
    if not checked:
        raise InputError("terms is empty")
    return checked


def strings_of(terms: Sequence[Checked], sites: Sequence[Site], allow_odd: bool) -> list[String]:
    strings = []
    for number, (coefficient, factors, with_conjugate) in enumerate(terms, 1):
        try:
            odd = [sites[place].is_odd(name) for name, place in factors]
            if sum(odd) % 2 and not allow_odd:
                raise InputError(
                    "an odd number of fermion operators does not conserve fermion parity"
                )
        except InputError as error:
            raise InputError(f"term {number}: {error}") from None
        places = [place for _, place in factors] or [0]
        first = 0 if sum(odd) % 2 else min(places)
        swaps = sum(
            odd[a] and odd[b] and places[a] > places[b] for b in range(len(odd)) for a in range(b)
        )
        matrices = []
        for place in range(first, max(places) + 1):
            matrix = sites[place].product([name for name, at in factors if at == place])
            beyond = sum(o for o, at in zip(odd, places, strict=False) if at > place)
            matrices.append(matrix @ sites[place].parity if beyond % 2 else matrix)
        coefficient *= (-1) ** swaps
        if coefficient == 0:
            continue
        strings.append(String(coefficient, first, matrices))
        if with_conjugate:
            strings.append(String(coefficient.conjugate(), first, [m.conj().T for m in matrices]))
    return strings


def _check(term: Any, L: int) -> Checked:
    if not (
        is_list(term)
        and len(term) in (2, 3)
        and is_list(term[1])
        and all(is_list(factor) and len(factor) == 2 for factor in term[1])
    ):
        raise InputError(f"expected [coefficient, [[operator, site], ...]]; got {term!r}")
    coefficient, factors, *flag = term
    if flag and not (isinstance(flag[0], str) and flag[0].lower() in (HC, "hc")):
        raise InputError(f"only {HC!r} may follow the operators; got {flag[0]!r}")
    if not is_finite_number(coefficient):
        raise InputError(f"the coefficient must be a finite number; got {coefficient!r}")
    for _, site in factors:
        if not (is_integer(site) and 0 <= site < L):
            raise InputError(f"a site must be a whole number from 0 to {L - 1}; got {site!r}")
    return Checked(complex(coefficient), [(str(n), int(site)) for n, site in factors], bool(flag))
