"""The MPS w with A w = q, for a Hermitian A, by sweeps.

See Oseledets and Dolgov, SIAM J. Sci. Comput. 34, A2718 (2012).
"""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy.linalg.lapack import dposv, zposv

from mtbl.compiler.kernel import kernel
from mtbl.mps.operator import Operator
from mtbl.mps.state import State
from mtbl.mps.sweeper import LocalProblem, Sweeper, Term
from mtbl.tensors.dense.vectors import dot, norm
from mtbl.tensors.tensor import coordinates, to_dense


@dataclass(frozen=True)
class SolveTuning:
    """How well a linear system is solved. An inexact solve only slows shift-and-invert."""

    max_sweeps: int = 4
    galerkin_passes: int = 4
    """Two sweeps, each there and back."""
    good_enough: float = 1e-9
    stalled: float = 0.7
    """The sweeps end when |A w - q|^2 is below the first, or a pass does not shrink it by the
    second and the state has grown by less than a tenth."""
    local_residual: float = 1e-13
    """A local problem with a smaller relative residual is solved."""
    worth_checking: int = 100
    """From this size on, it pays to check for that first."""
    largest_factorised: int = 1600
    """Larger local problems are iterated, which suffers from the squared condition."""
    gmres_steps: int = 60
    cg_steps: int = 200


SOLVE = SolveTuning()


def solve(a: Operator, q: State, max_bond: int) -> State:
    """The normalised w that minimises |A w - q|, from the normal equations A^2 w = A q."""
    sweeper = Sweeper(q, a.squared, [Term(1, a, q)])
    missing = 1.0

    def update(problem: LocalProblem) -> np.ndarray:
        nonlocal missing
        solution = _solve_locally(problem)
        missing = 1 - np.vdot(solution, problem.terms[0]).real  # |A w - q|^2
        return solution

    def size() -> int:
        return sum(len(tensor.data) for tensor in sweeper.tensors)

    for _ in range(SOLVE.max_sweeps):
        before = size()
        sweeper.run(update, width=2, max_bond=max_bond)
        two_site = missing
        sweeper.run(update, width=1, max_bond=None)
        is_stalled = missing > SOLVE.stalled * two_site and size() <= 1.1 * before
        if missing < SOLVE.good_enough or is_stalled:
            break
    return sweeper.states()[0]


def galerkin(a: Operator, q: State, max_bond: int) -> State:
    """The normalised w whose residual A w - q is orthogonal to each two-site tangent space.

    It needs no A^2, but minimises nothing where A is indefinite.
    """
    sweeper = Sweeper(q, a, [Term(1, q.identity, q)])
    for _ in range(SOLVE.galerkin_passes):
        sweeper.run(_solve_indefinite, width=2, max_bond=max_bond)
    return sweeper.states()[0]


def _solve_indefinite(problem: LocalProblem) -> np.ndarray:
    guess, target = problem.centres[0].data, problem.terms[0]
    size = len(guess)
    if not target.any():
        return guess
    if size > SOLVE.largest_factorised:
        image = problem.apply(guess)
        start = np.vdot(image, target) / norm(image) ** 2 * guess
        return _iterated("gmres", problem, start, restart=SOLVE.gmres_steps, maxiter=1)
    matrix, order = local_matrix(problem)
    solution = np.empty_like(guess)
    solution[order] = np.linalg.solve(matrix, target[order])
    return solution


def _solve_locally(problem: LocalProblem) -> np.ndarray:
    guess, target = problem.centres[0].data, problem.terms[0]
    if not target.any():
        return guess
    size = len(guess)
    if size > SOLVE.worth_checking:  # an earlier site may have solved it already
        image = problem.apply(guess)
        weight = np.vdot(guess, target) / np.vdot(guess, image).real
        if norm(target - weight * image) <= SOLVE.local_residual * (norm(target) + abs(weight)):
            return weight * guess
    if size > SOLVE.largest_factorised:
        return _iterated("cg", problem, weight * guess, maxiter=SOLVE.cg_steps)
    matrix, order = local_matrix(problem)
    solution = np.empty_like(guess)
    _, solution[order], failed = (zposv if matrix.dtype == complex else dposv)(
        matrix, target[order]
    )
    if failed:  # singular to rounding
        solution[order] = np.linalg.lstsq(matrix, target[order])[0]
    return solution


def _iterated(method: str, problem: LocalProblem, start: np.ndarray, **limits: int) -> np.ndarray:
    solvers = scipy.sparse.linalg
    operator = solvers.LinearOperator((len(start),) * 2, problem.apply, dtype=start.dtype)
    return getattr(solvers, method)(
        operator, problem.terms[0], start, rtol=SOLVE.local_residual, **limits
    )[0]


def local_matrix(problem: LocalProblem) -> tuple[np.ndarray, np.ndarray]:
    """The local operator, kept off singularity, and the order of the centre's numbers in it."""
    assert problem.operator is not None
    left, (entries, values, _), right = problem.operator
    where = coordinates(*problem.centres[0][:3])
    order = np.argsort(where[1], kind="stable")
    starts = np.searchsorted(where[1, order], np.arange(len(problem.centres[0].mid) + 1))
    behind, ahead = to_dense(left).conj().swapaxes(1, 2).copy(), to_dense(right)
    matrix = _matrix(behind, entries, values, ahead, where[:, order].copy(), starts)
    matrix.flat[:: len(order) + 1] += 1e-15 * (np.abs(matrix.diagonal()).max() or 1.0)
    return matrix, order


@kernel()
def _matrix(
    left: np.ndarray,
    entries: np.ndarray,
    values: np.ndarray,
    right: np.ndarray,
    where: np.ndarray,
    starts: np.ndarray,
) -> np.ndarray:
    """The local operator on the coordinates `where`, which `starts` groups by physical index.

    `left` comes conjugated, with the MPO's bond last.
    """
    out, bond = np.empty((where.shape[1], where.shape[1]), left.dtype), len(right)
    for row in range(len(starts) - 1):
        for column in range(len(starts) - 1):
            rest = np.zeros((bond, bond, left.shape[2]), left.dtype)
            for entry in range(len(entries)):
                w, v = entries[entry, 0], entries[entry, 2]
                if entries[entry, 1] == column and entries[entry, 3] == row:
                    for i in range(bond):
                        for j in range(bond):
                            rest[i, j, w] += values[entry] * right[i, v, j]
            _fill(out, left, rest, where, starts[row : row + 2], starts[column : column + 2])
    return out


@kernel(allocates=False)
def _fill(
    out: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
    where: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
) -> None:
    for i in range(rows[0], rows[1]):
        a, b = left[where[0, i]], right[where[2, i]]
        for j in range(columns[0], columns[1]):
            out[i, j] = dot(a[where[0, j]], b[where[2, j]])
