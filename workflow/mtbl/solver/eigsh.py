"""`mtbl.eigsh`: check the input, run the method's steps, keep the history and the checkpoint."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from mtbl import parallel
from mtbl.compiler.kernel import on_compiling
from mtbl.errors import InputError
from mtbl.history import Step
from mtbl.mps.convert import is_mpo, to_quimb
from mtbl.networks.convert import is_general_operator
from mtbl.progress_bar import ProgressBar
from mtbl.quimb_import import quimb_tensor
from mtbl.result import Result
from mtbl.scheduler.progress import Progress
from mtbl.scheduler.scheduler import Scheduler
from mtbl.sites import sector_for
from mtbl.sites.plain import PlainMPO
from mtbl.solver import memory, report
from mtbl.solver.checkpoint import fingerprint, resumed, snapshot
from mtbl.solver.loop import Advance, Loop, Observer
from mtbl.solver.methods import scheduler_for
from mtbl.solver.migration import fits_rebuilt
from mtbl.solver.multiplets import Multiplets
from mtbl.solver.on_quimb.problem import USUAL_BOND, NetworkProblem
from mtbl.solver.on_quimb.run import solved
from mtbl.solver.options import BUNDLED_METHODS, Options, choice, integer, positive
from mtbl.solver.problem import Problem
from mtbl.solver.routes.many_levels import ManyLevels
from mtbl.solver.routes.router import Router
from mtbl.solver.slices import sliced_window
from mtbl.solver.verdict import complaints
from mtbl.solver.warm_start import WarmStart
from mtbl.storage.checkpoint import Checkpointer
from mtbl.storage.interrupts import Interrupts

if TYPE_CHECKING:
    import quimb.tensor as qtn

THREADED_BLAS = 256
"""From this bond on, blocks are large enough for BLAS to use threads that would else be idle.
Sweeps share out their own, and BLAS's waiting threads would only be in their way."""
RUN_ARGUMENTS = (
    "sites",
    "v0",
    "observer",
    "progress",
    "checkpoint",
    "checkpoint_every",
    "max_memory",
    "threads",
    "executor",
)


def eigsh(
    H: qtn.MatrixProductOperator,
    k: int = 1,
    *,
    max_bond: int = USUAL_BOND,
    method: str = Options.method,
    sigma: float | None = None,
    which: str = Options.which,
    sector: Mapping[str, float] | Sequence[Mapping[str, float]] | None = None,
    sites: Any = None,
    tol: float | None = None,
    seed: int = Options.seed,
    v0: qtn.MatrixProductState | Iterable[qtn.MatrixProductState] | None = None,
    observer: Observer | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_every: float = 300.0,
    max_memory: float | None = None,
    threads: int = 1,
    executor: Any = None,
    **options: Any,
) -> Result:
    """The k lowest eigenstates of a Hermitian MPO, the k nearest a shift, or all in a window.

    The common options are below; docs/api.md lists them all.

    max_bond: the cap on the bond of every state (64; less where a tree branches).
    tol: the energy variance to reach; None goes as far as max_bond allows.
    method: "auto", "dmrg", "mtbl", "trl", "plm", "bundled-dmrg" or "mtu".
    sector: such as {"N": 8, "Sz": 0}; None finds the sectors of the lowest levels, unless H has
        a sector of its own, as a molecule does; {} lifts that too. {"S": 0} gives k multiplets of
        that total spin, one member each.
    sites: what the sites of a hand-made H are, such as ["electron", "spin"]; see `mtbl.sites`.
    which: "lowest" or "highest", which SciPy calls "SA" and "LA".
    sigma, which: a shift, and the levels "nearest" it, "above" it or "below" it; or a "sample" of
        eigenstates near it, which is all that the middle of a long chain's spectrum allows.
    window: (low, high), for every level between the two.
    backend: "native", or "quimb" to leave all arithmetic to quimb, as for an operator on a tree.
    v0: states to start from.
    seed: of all random numbers (0).
    threads: states, sectors and searches are worked on side by side; the levels stay the same.
    executor: one of concurrent.futures, a Dask client or a number of processes, for a window.
    observer: called as observer(step, states) after each step; arrays that it returns by name
        are kept in `step.extras`.
    progress: show a bar (plain lines in a log); None does so only in a terminal or a live notebook.
    checkpoint: a file, written every `checkpoint_every` seconds and on an interrupt, that the
        same call resumes from.

    Raises InputError before any work. If the states fall short, warns and sets `converged` false.
    """
    for name in options.keys() - vars(Options()).keys():
        valid = choice("argument", name, [*vars(Options()), *RUN_ARGUMENTS])
        raise InputError(f"unknown argument {name!r}: did you mean {valid!r}?")
    settings = Options(k, max_bond, method, sigma, which, sector, tol, seed, **options)
    if is_mpo(H):
        settings = replace(settings, sector=sector_for(H, settings.sector or sector))
    if observer is not None and not callable(observer):
        raise InputError(f"observer must be a function, not {observer!r}")
    if checkpoint is not None and not isinstance(checkpoint, str | os.PathLike):
        raise InputError(f"checkpoint must be a path, not {checkpoint!r}")
    if checkpoint_every != 0:
        positive("checkpoint_every", checkpoint_every)
    if max_memory is not None:
        positive("max_memory", max_memory)
    if executor is not None:
        run = {"sites": sites, "max_memory": max_memory, "threads": threads}
        refused = {"v0": v0, "observer": observer, "checkpoint": checkpoint}
        return sliced_window(eigsh, H, settings, executor, **run, **refused)
    warm = v0 if isinstance(v0, WarmStart) else None
    starts = [] if warm else _as_list(v0)
    if starts and settings.method in BUNDLED_METHODS:
        raise InputError(f"method={settings.method!r} takes no v0")
    with ExitStack() as stack:
        stack.enter_context(Interrupts())
        bar = stack.enter_context(ProgressBar(progress))
        stack.enter_context(on_compiling(bar.show_compiling))
        is_on_quimb = settings.backend == "quimb" or is_general_operator(H)
        is_swept = settings.method in ("auto", "dmrg") and not is_on_quimb
        for_blas = settings.max_bond >= THREADED_BLAS and not is_swept
        stack.enter_context(parallel.threads(integer("threads", threads, least=1), for_blas))
        if is_on_quimb:
            network = NetworkProblem.of(H, settings, starts, sites, max_bond is not USUAL_BOND)
            return solved(network, observer, bar, checkpoint, checkpoint_every, max_memory)
        problem = memory.fitted(Problem.checked(H, settings, starts, sites), max_memory)
        keeper, last, history = None, Progress(), list[Step]()
        if warm:
            problem, last = warm.begin(problem)
        if checkpoint is not None:
            keeper = Checkpointer(checkpoint, fingerprint(H, starts, settings), checkpoint_every)
            if saved := stack.enter_context(keeper).resume(partial(fits_rebuilt, H, problem)):
                used, last = resumed(*saved, problem, keeper.path)
                history = list(saved[0].history)
                if used != problem.hamiltonian.symmetry.charges.keys():
                    problem = Problem.checked(H, problem.options, starts, sites, used)
        views = partial(report.states, problem), partial(snapshot, problem)
        loop = Loop(problem, *views, observer, keeper, bar)
        last, history = loop.run(_advance(problem, last, warm), last, history)
        if warm:
            warm.end(problem, last)
        found = list(complaints(problem.counted(last), last))
        found += memory.shortage(problem, last, settings.max_bond)
        result = report.result(problem, last, history, found)
    if not isinstance(H, PlainMPO):
        result.states = [to_quimb(state.arrays) for state in result.states]
    for complaint in found:
        warnings.warn(complaint, stacklevel=2)
    return result


def _advance(problem: Problem, progress: Progress, warm: WarmStart | None) -> Advance:
    step = _scheduler(problem, progress).step
    return (lambda before, rng: warm.after_step(step(before, rng))) if warm else step


def _scheduler(
    problem: Problem, progress: Progress
) -> Scheduler | Router | Multiplets | ManyLevels:
    if problem.options.is_interior:
        return Router(problem)
    # A checkpoint that holds single members goes on with those.
    if problem.multiplets is not None and (progress.spin.is_used or not progress.pool):
        return Multiplets(problem)
    return ManyLevels(problem) if ManyLevels.suits(problem) else scheduler_for(problem)


def _as_list(v0: Any) -> list[Any]:
    if v0 is None:
        return []
    is_one = isinstance(v0, quimb_tensor().TensorNetwork | np.ndarray | str) or not isinstance(
        v0, Iterable
    )
    return [v0] if is_one else list(v0)
