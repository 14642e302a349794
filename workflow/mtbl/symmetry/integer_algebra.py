"""Which charges survive a set of transitions: linear algebra over the integers.

A *transition* is a vector of changes in the occupation of each basis state of each site, and a
charge is a vector of values on the same states. It is conserved if their product is zero, for Z_n
modulo n. State 0 of each site is left out: its charge is taken as zero.

See Cohen, A Course in Computational Algebraic Number Theory, section 2.4.
"""

from collections.abc import Iterable, Iterator

import numpy as np

Form = tuple[np.ndarray, int]
"""A charge's values, and its modulus: 0 for U(1)."""
LARGEST = 1 << 20
"""A charge whose values grow beyond this is given up, before it can overflow."""


def reduced(values: np.ndarray, moduli: np.ndarray | int) -> np.ndarray:
    return np.where(moduli, values % np.maximum(moduli, 1), values)


class IntegerKernel:
    """Generators of all the charges that the transitions so far conserve."""

    def __init__(self, size: int) -> None:
        self.values = np.eye(size, dtype=np.int64)
        self.moduli = np.zeros(size, np.int64)
        """1 for a charge that is lost."""

    def forms(self) -> list[Form]:
        return [(self.values[i], int(self.moduli[i])) for i in np.flatnonzero(self.moduli != 1)]

    def changes(self, transitions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The charges that may change, and by how much: a row for each transition."""
        states = np.flatnonzero(transitions.any(axis=0))
        (alive,) = np.nonzero(self.moduli != 1)
        values = self.values[np.ix_(alive, states)]
        touched = values.any(axis=1)
        changes = transitions[:, states] @ values[touched].T
        return alive[touched], reduced(changes, self.moduli[alive[touched]])

    def impose(self, transition: np.ndarray) -> bool:
        """Keep only what this transition conserves too. False if nothing is lost."""
        charges, (changes,) = self.changes(transition[None])
        charges, changes = charges[changes != 0][::-1], changes[changes != 0][::-1]
        if not len(charges):
            return False
        zeros = np.vstack([changes, np.diag(self.moduli[charges])]).astype(object)
        values = self.values[charges]
        moduli = _diagonalise(zeros, values)
        values = reduced(values, moduli[:, None])
        moduli[np.abs(values).max(axis=1) > LARGEST] = 1
        self.values[charges[moduli != 1]], self.moduli[charges] = values[moduli != 1], moduli
        return True


def _diagonalise(zeros: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Recombine charges until each row of changes that count as zero concerns one; their moduli.

    This is Smith's elimination, without the ordering of the divisors.
    """
    moduli = np.zeros(len(values), np.int64)
    while len((at := np.nonzero(zeros))[0]):
        row, column = (axis[np.argmin(np.abs(zeros[at]))] for axis in at)
        pivot = zeros[row, column]
        for other in np.flatnonzero(zeros[row]):
            if other != column:
                factor = zeros[row, other] // pivot
                zeros[:, other] -= factor * zeros[:, column]
                values[other] -= factor * values[column]
        for other in np.flatnonzero(zeros[:, column]):
            if other != row:
                zeros[other] -= zeros[other, column] // pivot * zeros[row]
        if np.count_nonzero(zeros[row]) == np.count_nonzero(zeros[:, column]) == 1:
            moduli[column] = abs(pivot) if abs(pivot) <= LARGEST else 1
            zeros[row, column] = 0
    return moduli


def localised(forms: Iterable[Form]) -> list[Form]:
    """Generators of the same charges on stretches as short as can be; U(1) first, by position."""
    forms = list(forms)
    for _ in range(2):  # no two shall begin on one state; then, mirrored, end on one
        first: dict[tuple[int, int], np.ndarray] = {}
        stuck = []
        for values, modulus in forms:
            while (key := (modulus, int(np.flatnonzero(values)[0]))) in first:
                shorter, values = sorted((first[key], values), key=lambda v: np.flatnonzero(v)[-1])
                first[key], (a, b) = shorter, (int(shorter[key[1]]), int(values[key[1]]))
                if modulus and np.gcd(a, modulus) == 1:
                    a, b = 1, b * pow(a, -1, modulus)
                if b % a or np.abs(rest := values - b // a * shorter).max() > LARGEST:
                    stuck.append((values, modulus))
                    break
                values = reduced(rest, modulus)
            else:
                first[key] = values
        forms = [(v[::-1], n) for v, n in [*((v, n) for (n, _), v in first.items()), *stuck]]
    forms.sort(key=lambda form: (form[1], *np.flatnonzero(form[0])[[0, -1]]))
    return [(_led_by_one(values, modulus), modulus) for values, modulus in forms]


def _led_by_one(values: np.ndarray, modulus: int) -> np.ndarray:
    lead = int(values[np.flatnonzero(values)[0]])
    if not modulus:
        return values * np.sign(lead)
    return values * pow(lead, -1, modulus) % modulus if np.gcd(lead, modulus) == 1 else values


def are_new(forms: list[Form]) -> Iterator[bool]:
    """For each charge, whether it tells states apart that those before it do not."""
    distinct = list({*zip(*(values.tolist() for values, _ in forms), strict=True)})
    unseen = np.array(distinct, object)  # the changes in all charges by transitions not yet told
    for column, (_, modulus) in enumerate(forms):
        changes = unseen[:, column] % modulus if modulus else unseen[:, column].copy()
        yield bool(changes.any())
        while len(rows := np.flatnonzero(changes)) > 1:
            pivot = rows[np.argmin(np.abs(changes[rows]))]
            rows = rows[rows != pivot]
            factors = changes[rows] // changes[pivot]
            unseen[rows] -= np.outer(factors, unseen[pivot])
            changes[rows] -= factors * changes[pivot]
        for row in rows:
            unseen[row] *= modulus // np.gcd(changes[row], modulus)
