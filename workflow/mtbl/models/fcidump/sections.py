"""Sort a file's rows into the core energy and the integrals of each combination of spins."""

import numpy as np

from mtbl.models.fcidump.header import Header
from mtbl.models.fcidump.integrals import DOWN, UNRESTRICTED, UP, Integrals


def read_sections(
    header: Header, table: np.ndarray, last: int
) -> tuple[float, list[Integrals], bool]:
    """The core energy, the integrals as listed, and whether they are the same for both spins.

    `table` has rows of (line, value, i, j, k, l), and `last` is the file's last line.
    """
    rank = np.count_nonzero(table[:, 2:], axis=1)  # 1 is an orbital energy, which H does not need
    constants, count = table[rank == 0], header.integer("NORB")
    is_blocked = _is_blocked(header, table)
    if not is_blocked:
        for line, _, *indices in table[(table[:, 2:] > count).any(axis=1)]:
            header.fail(int(line), f"there is no orbital {max(indices):.0f}, since NORB={count}")
    if header.is_set("IUHF"):
        parts = _separated(header, table, rank, last)
        constants = constants[len(UNRESTRICTED) :]
    elif len(constants) > 1:
        header.fail(
            int(constants[1, 0]),
            f"the core energy was given on line {constants[0, 0]:.0f} already; "
            "if such lines separate the spins, add IUHF=1 to the header",
        )
    else:
        parts = [_listed(table[rank == 2 * len(spins)], spins) for spins in UNRESTRICTED]
    if is_blocked or header.counts_spin_orbitals:
        parts = [_of_its_spins(header, part, count if is_blocked else 0) for part in parts]
        _check_both_spins(header, parts, last)
    if not len(constants):
        _check_not_cut(header, parts, last)
    is_restricted = not (is_blocked or header.is_set("UHF") or header.is_set("IUHF"))
    return float(constants[0, 1]) if len(constants) else 0.0, parts, is_restricted


def _listed(rows: np.ndarray, spins: tuple[int, ...]) -> Integrals:
    indices = rows[:, 2 : 2 + 2 * len(spins)].astype(int) - 1
    return Integrals(spins, indices, rows[:, 1], rows[:, 0].astype(int))


def _separated(header: Header, table: np.ndarray, rank: np.ndarray, last: int) -> list[Integrals]:
    constants, sections = table[rank == 0, 1], len(UNRESTRICTED)
    if len(constants) not in (sections, sections + 1) or constants[:sections].any():
        header.fail(
            last,
            "with IUHF=1 the file needs five sections, each ended by 0.0 0 0 0 0, "
            "and then the core energy",
        )
    section = np.cumsum(rank == 0)
    expected = np.array([2 * len(spins) for spins in UNRESTRICTED] + [0, 0])[section]
    for line in table[(rank > 1) & (rank != expected), 0]:
        header.fail(int(line), "with IUHF=1 three two-electron sections come first, then two more")
    return [_listed(table[(rank > 1) & (section == n)], s) for n, s in enumerate(UNRESTRICTED)]


def _is_blocked(header: Header, table: np.ndarray) -> bool:
    """Whether the down orbitals follow the up ones, from NORB + 1 on, as Qiskit writes unmarked."""
    count, pairs = header.integer("NORB"), table[table[:, 3] > 0, 2:].reshape(-1, 2)
    return bool(
        not (header.is_set("UHF") or header.is_set("IUHF"))
        and table[:, 2:].max(initial=0) == 2 * count
        and ((pairs[:, 0] > count) == (pairs[:, 1] > count)).all()
    )


def _of_its_spins(header: Header, part: Integrals, block: int) -> Integrals:
    """The share of `part.spins` in integrals over spin orbitals, in blocks or else alternating."""
    spins, orbitals = divmod(part.indices, block) if block else divmod(part.indices, 2)[::-1]
    keeps_spin = (spins[:, ::2] == spins[:, 1::2]).all(axis=1)
    for line in part.lines[~keeps_spin & part.sizeable]:
        header.fail(
            int(line),
            "this integral flips a spin: with UHF, odd orbitals are up and even ones down",
        )
    if part.spins == (UP, DOWN):
        is_reversed = spins[:, :1] == DOWN
        spins, orbitals = (np.where(is_reversed, np.roll(a, 2, 1), a) for a in (spins, orbitals))
    keep = (spins == np.repeat(part.spins, 2)).all(axis=1)
    return Integrals(part.spins, orbitals, part.values, part.lines).only(keep)


def _check_both_spins(header: Header, parts: list[Integrals], last: int) -> None:
    up_up, down_down, up_down, up, down = (len(part.values) > 0 for part in parts)
    if up != down or ((up_up or down_down) and not up_down):
        header.fail(
            last,
            "the indices count spin orbitals, by UHF or by exceeding NORB, "
            "but the file lacks the integrals of one spin or those between the spins",
        )


def _check_not_cut(header: Header, parts: list[Integrals], last: int) -> None:
    """Programs write the one-electron integrals after the others, in the order of the orbitals."""
    final = header.integer("NORB") // (2 if header.counts_spin_orbitals else 1) - 1
    *_, repulsion, _, hopping = (part.indices for part in parts)
    has_first, has_final = ((hopping == orbital).all(axis=1).any() for orbital in (0, final))
    interacts = (repulsion == final).all(axis=1).any()  # a bath's orbital may well lack an energy
    advice = "add the line 0.0 0 0 0 0"
    if final not in hopping or (has_first and interacts and not has_final):
        header.fail(
            last,
            "the file ends without its core energy and the last orbital's one-electron energy, "
            f"so it seems cut short; if it is whole, {advice}",
        )
    header.note(
        last,
        "the file ends without a core energy, so 0 is taken; "
        f"check that it is not cut short, and {advice} to silence this",
    )
