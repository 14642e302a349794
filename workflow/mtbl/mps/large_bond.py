"""Passes along a state whose blocks are large: on all threads, and in little memory."""

import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from mtbl import parallel
from mtbl.compiler.interpreted import interpreter
from mtbl.mps.adjoints import Adjoint
from mtbl.mps.operator import Operator
from mtbl.mps.sharing import by_sector, evaluated_shared, run_shared
from mtbl.mps.state import State
from mtbl.tensors import contract, decompose, environments, plan
from mtbl.tensors.blocks import layout
from mtbl.tensors.contract import OperatorSite
from mtbl.tensors.tensor import Tensor, as_matrix

LARGE = 1_000_000
"""The numbers in a partial contraction from which the interpreter's share of a pass is small."""
PARKED_BYTES = 2**25
"""A larger environment waits in a temporary file. Writing it takes a hundredth of the time that
making and using it do."""


def is_large(operator: Operator, state: State) -> bool:
    sizes = np.diff(state.packed.starts[:, 1]) * np.diff(operator.packed.starts[:, 2])
    return bool(sizes.max() >= LARGE)


def fitted_to(operator: Operator, state: State, kernel: Callable[..., Any]) -> Callable[..., Any]:
    """The form of a pass along the chain that suits the size of this state."""
    return _interpreted(kernel) if is_large(operator, state) else kernel


def last_environment(bra: State, operator: Operator, ket: State) -> np.ndarray:
    """<bra|operator|ket>. In a mean, an index that is the adjoint of another is copied from that,
    which spares two fifths of H^2 on a lattice. Those indices come last in each environment."""
    behind, before = ket.boundary(), np.zeros(1, np.int64)
    for at, (entries, values, charges) in enumerate(operator.sites):
        copies = operator.adjoints[at] if bra is ket else {}
        order = np.argsort(np.isin(range(len(charges)), list(copies)), kind="stable")
        places, (w, column, v, row) = np.argsort(order), entries.T
        is_made = places[v] < len(charges) - len(copies)
        entries = np.column_stack([before[w], column, places[v], row])[is_made]
        site = OperatorSite(entries, values[is_made], charges[order])
        moved = {places[v]: own._replace(partner=places[own.partner]) for v, own in copies.items()}
        behind = _advanced(behind, as_matrix(bra.tensors[at]), site, ket.tensors[at], moved)
        before = places
    return behind.data


def _advanced(
    behind: Tensor, basis: Tensor, site: OperatorSite, ket: Tensor, copies: dict[int, Adjoint]
) -> Tensor:
    """One sector of the ket at a time, as H^2 has a very wide bond."""
    (left, mid, right, data), rows = ket, basis.right
    at, size = layout(rows, site.right, right)
    numbers = np.empty(size, data.dtype)
    made = site._replace(right=site.right[: len(site.right) - len(copies)])
    for r, part in enumerate(np.split(data, layout(left, mid, right)[0][1:, 0, 1])):
        sector = Tensor(left, mid, right[r : r + 1], part)
        partial = _interpreted(contract.apply_site)(behind, sector, made)
        closing = contract.project_plan(basis, partial)
        run_shared(closing, basis.data, partial.data, numbers[at[r, 0, 1] :])
        del partial

    def block(r: int, v: int) -> np.ndarray:
        (sector, start), width = at[r, v], right[r, 1]
        return numbers[start : start + rows[sector, 1] * width].reshape(-1, width)

    def fill(r: int) -> None:
        for v, (partner, factor) in copies.items():
            if at[r, v, 0] >= 0:
                np.multiply(block(at[r, v, 0], partner).T.conj(), factor, out=block(r, v))

    parallel.each(fill, range(len(right)))
    return Tensor(rows, site.right, right, numbers)


def _parked(tensor: Tensor) -> Tensor:
    """It stays in memory if the disk is full. The file has no name, and goes with the array."""
    if tensor.data.nbytes >= PARKED_BYTES:
        with suppress(OSError), tempfile.TemporaryFile() as file:
            file.write(tensor.data.data)
            file.flush()
            return tensor._replace(data=np.asarray(np.memmap(file, tensor.data.dtype, "r+")))
    return tensor


_interpreted = interpreter(
    {
        plan.run: run_shared,
        plan.evaluated: evaluated_shared,
        decompose.each_qr: by_sector(decompose.each_qr),
        decompose.each_svd: by_sector(decompose.each_svd),
        environments.parked: _parked,
    }
)
