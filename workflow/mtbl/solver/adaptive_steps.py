"""Steps of MTBL left to itself: it picks its sectors, block sizes and bonds. No sweep takes part.

All sectors start at a small bond. A state is restarted while it may still be among the k lowest.
When truncation limits all of those, the search widens if it must, and else the bond grows.
"""

from dataclasses import replace

import numpy as np

from mtbl.krylov import mtbl
from mtbl.krylov.target import Lowest
from mtbl.mps.projection import heaviest_part
from mtbl.mps.random import random_state
from mtbl.mps.space import MPSSpace
from mtbl.mps.state import State
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Progress, block_levels, ranked
from mtbl.solver.track import FIRST_WIDTH, Track
from mtbl.sweeps.sectors import first_sectors, neighbours

Tracks = dict[int, Track]
SAME_BOND = 1.5
"""Bonds within this factor count as one stage of the run."""
SCOUT_BOND = 4
SCOUT_RESTARTS = 6
STEPS = 1
TIE = 1e-10
TO_COME = 5
"""A bound on what further restarts will gain, over the gain of the latest."""


def adaptive_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    options = problem.options
    tracks, products = dict(progress.tracks), progress.products
    if not tracks:
        likely, products = _likely_sectors(problem, rng)
        tracks = _first_tracks(problem, likely, rng)
    steps = min(options.steps or STEPS, problem.max_iter - progress.iteration)
    for sector, active in _active(problem, tracks).items():
        track = tracks[sector]
        space = problem.space(sector, track.bond, rng)
        is_last = track.bond >= _last_bond(problem)
        tracks[sector] = track.restarted(space, active, steps, options.chebyshev, is_last)
        products += space.products
    levels = [level for track in tracks.values() for level in block_levels(track.block)]
    levels = ranked(levels, problem.target)
    following = _prepared(problem, tracks, rng)
    reached = problem.meets_tol([level.variance for level in levels])
    return replace(
        progress,
        phase="mtbl",
        levels=levels,
        iteration=progress.iteration + steps,
        products=products,
        tracks=following or tracks,
        stop_reason="running" if following else "tolerance" if reached else "stagnation",
    )


def _likely_sectors(problem: Problem, rng: np.random.Generator) -> tuple[list[int], int]:
    """Where to begin, and the products spent on finding out.

    Among many sectors, a rough state without charges drifts to the right filling by itself.
    """
    h = problem.hamiltonian
    sectors = first_sectors(h.symmetry)
    if len(sectors) == len(problem.sectors) or problem.options.sectors:
        return sectors, 0
    space = MPSSpace(h.without_charges, 0, SCOUT_BOND, rng)
    track = Track.of(mtbl.start(space, Lowest(), 1, 0, [space.random()]), SCOUT_BOND)
    for _ in range(SCOUT_RESTARTS):
        track = track.restarted(space, np.array([True]), STEPS, problem.options.chebyshev, False)
    part = heaviest_part(track.block.basis.vectors[0], h.symmetry.local, problem.sectors, 1)
    return sectors + ([part.charge] if part else []), space.products


def _first_tracks(problem: Problem, likely: list[int], rng: np.random.Generator) -> Tracks:
    sectors = {*likely, *(state.charge for state in problem.starts)}
    size = 1 if len(problem.sectors) > 1 else problem.options.block or problem.options.k + 1
    return {sector: _opened(problem, sector, size, FIRST_WIDTH, rng) for sector in sorted(sectors)}


def _opened(
    problem: Problem, sector: int, size: int, width: float, rng: np.random.Generator
) -> Track:
    given = [state for state in problem.starts if state.charge == sector]
    size = size if problem.options.block else max(size, len(given) + 1)
    size = min(size, problem.dimension(sector))
    bond = min(
        max([_first_bond(problem), size, *(s.bond for s in given)]), problem.options.max_bond
    )
    states = given + _random(problem, sector, size - len(given), rng)
    space = problem.space(sector, bond, rng)
    return Track.of(mtbl.start(space, Lowest(), size, 0, states), bond, width)


def _random(problem: Problem, sector: int, count: int, rng: np.random.Generator) -> list[State]:
    h, options = problem.hamiltonian, problem.options
    bond = 1 if options.start == "product" else _first_bond(problem)
    return [random_state(h.symmetry, sector, bond, h.dtype, rng) for _ in range(count)]


def _first_bond(problem: Problem) -> int:
    """Below about four states for each of a site's, restarts lose more than they gain."""
    bond = 4 * min(max(problem.hamiltonian.dims), 4)
    return bond if SAME_BOND * bond <= problem.options.max_bond else problem.options.max_bond


def _last_bond(problem: Problem) -> int:
    return round(max(problem.full_bonds))


def _edge(problem: Problem, tracks: Tracks) -> float:
    energies = np.sort(np.concatenate([track.block.energies for track in tracks.values()]))
    return energies[problem.options.k - 1] if len(energies) >= problem.options.k else np.inf


def _unfinished(problem: Problem, track: Track, edge: float) -> np.ndarray:
    """The states short of `tol` that may be among the k lowest, and those below them."""
    block = track.block
    racing = block.energies - np.sqrt(block.variances) - TO_COME * track.gains <= edge + TIE
    return np.logical_or.accumulate(racing[::-1])[::-1] & track.is_short(problem.tol)


def _active(problem: Problem, tracks: Tracks) -> dict[int, np.ndarray]:
    """For each sector that has any, the states that another restart at this bond would improve."""
    edge, masks = _edge(problem, tracks), {}
    for sector, track in tracks.items():
        patience = 1
        if track.bond >= _last_bond(problem):
            patience = 2 if problem.options.stop_on_stagnation else problem.max_iter
        masks[sector] = _unfinished(problem, track, edge) & (track.idle < patience)
    return {sector: mask for sector, mask in masks.items() if mask.any()}


def _prepared(problem: Problem, tracks: Tracks, rng: np.random.Generator) -> Tracks | None:
    """The tracks with something left to restart, widened or at larger bonds; None when done."""
    while not _active(problem, tracks):
        edge = _edge(problem, tracks)
        changed = _widened(problem, tracks, edge, rng) or _promoted(problem, tracks, edge)
        if not changed:
            return None
        tracks = tracks | changed
    return tracks


def _widened(problem: Problem, tracks: Tracks, edge: float, rng: np.random.Generator) -> Tracks:
    """More states where a sector's highest is wanted, and sectors next to those that hold one."""
    if len(problem.sectors) == 1:
        return {}
    # One level that ties with the kth shows that k cuts a multiplet; more would only cost time.
    within = sum(np.count_nonzero(t.block.energies <= edge + TIE) for t in tracks.values())
    edge += -TIE if within > problem.options.k else TIE
    width = max(track.width for track in tracks.values())
    lowest = {sector: track.block.energies[0] for sector, track in tracks.items()}
    # Walk downhill first: the edge falls on the way, and most sectors never need a second state.
    for limit in (min(lowest.values()), edge + 2 * TIE):
        centres = [sector for sector in tracks if lowest[sector] <= limit]
        near = {q for sector in centres for q in neighbours(problem.hamiltonian.symmetry, sector)}
        if new := sorted(near - tracks.keys()):
            return {sector: _opened(problem, sector, 1, width, rng) for sector in new}
    changed = {}
    for sector, track in tracks.items():
        size = len(track.gains)
        if track.block.energies[-1] <= edge and (room := problem.dimension(sector) - size):
            states = _random(problem, sector, min(room, 1 + size // 2), rng)
            changed[sector] = track.joined(problem.space(sector, track.bond, rng), states)
    return changed


def _promoted(problem: Problem, tracks: Tracks, edge: float) -> Tracks:
    short = {
        sector: track.block.variances[mask].max()
        for sector, track in tracks.items()
        if (mask := _unfinished(problem, track, edge) & (track.block.variances > problem.tol)).any()
        and track.bond < _last_bond(problem)
    }
    smallest = min((tracks[sector].bond for sector in short), default=0)
    changed = {}
    for sector, variance in short.items():
        if (track := tracks[sector]).bond < SAME_BOND * smallest:
            growth = min(2.0, max(1.2, 1.05 * (variance / problem.tol) ** 0.2))
            bond = min(_last_bond(problem), round(track.bond * growth))
            changed[sector] = track.promoted(bond)
    return changed
