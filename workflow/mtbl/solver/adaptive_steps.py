"""Steps of MTBL left to itself: it picks its sectors, block sizes and bonds. No sweep takes part.

Each sector has a `Track`; `search/rules.py` decides which to restart, open or give a larger bond.
"""

from dataclasses import replace

import numpy as np

from mtbl import parallel
from mtbl.krylov import mtbl
from mtbl.krylov.target import Lowest
from mtbl.mps.compress import canonical
from mtbl.mps.projection import heaviest_part
from mtbl.mps.random import random_state
from mtbl.mps.space import MPSSpace
from mtbl.mps.state import State
from mtbl.search import rules
from mtbl.search.sectors import first_sectors
from mtbl.solver.problem import Problem
from mtbl.solver.progress import Progress, block_levels, ranked
from mtbl.solver.track import FIRST_WIDTH, Track
from mtbl.solver.verification import suspects

Tracks = dict[int, Track]
SCOUT_BOND = 4
SCOUT_RESTARTS = 6
"""Enough for a state without charges to come within a few sectors of the right filling."""
STEPS = 1
"""Blocks after the residuals. With the filter, more cost more than they gain."""


def adaptive_step(problem: Problem, progress: Progress, rng: np.random.Generator) -> Progress:
    options = problem.options
    tracks, products = dict(progress.tracks), progress.products
    if not tracks:
        likely, products = _likely_sectors(problem, rng)
        tracks = _first_tracks(problem, likely, rng)
    steps = min(options.steps or STEPS, problem.max_iter - progress.iteration)
    active = _active(problem, tracks)
    pairs = zip(active, rng.spawn(len(active)), strict=True)
    spaces = {q: problem.space(q, tracks[q].bond, own) for q, own in pairs}

    def restarted(q: int) -> Track:
        is_last = tracks[q].bond >= problem.last_bond
        return tracks[q].restarted(spaces[q], active[q], steps, options.chebyshev, is_last)

    tracks |= dict(zip(active, parallel.each(restarted, active), strict=True))
    products += sum(space.products for space in spaces.values())
    levels = [level for track in tracks.values() for level in block_levels(track.block)]
    levels = ranked(levels, problem.target)
    following, verification = _prepared(problem, tracks, rng), progress.verification
    if following is None:
        states, verification = suspects(problem, levels, verification, True, rng)
        following = _prepared(problem, tracks | _joined(problem, tracks, states, rng), rng)
    reached = problem.meets_tol([level.variance for level in levels])
    return replace(
        progress,
        phase="mtbl",
        levels=levels,
        iteration=progress.iteration + steps,
        products=products,
        tracks=following or tracks,
        verification=verification,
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
    options, tracks = problem.options, {}
    for sector in sorted(sectors):
        given = problem.starts_in(sector)
        size = len(given) + 1
        if len(problem.sectors) == 1:
            size = options.block or max(size, options.k + 1)
        size = min(size, problem.dimension(sector))
        states = given + _random(problem, sector, size - len(given), rng)
        tracks[sector] = _opened(problem, sector, states, size, FIRST_WIDTH, rng)
    return tracks


def _opened(
    problem: Problem,
    sector: int,
    states: list[State],
    size: int,
    width: float,
    rng: np.random.Generator,
) -> Track:
    bond = max([_first_bond(problem), size, *(state.bond for state in states)])
    space = problem.space(sector, min(bond, problem.options.max_bond), rng)
    return Track.of(mtbl.start(space, Lowest(), size, 0, states), space.max_bond, width)


def _random(problem: Problem, sector: int, count: int, rng: np.random.Generator) -> list[State]:
    h, options = problem.hamiltonian, problem.options
    bond = 1 if options.start == "product" else _first_bond(problem)
    return [random_state(h.symmetry, sector, bond, h.dtype, rng) for _ in range(count)]


def _first_bond(problem: Problem) -> int:
    """Below about four states for each of a site's, restarts lose more than they gain."""
    bond = 4 * min(max(problem.hamiltonian.dims), 4)
    return bond if rules.SAME_BOND * bond <= problem.options.max_bond else problem.options.max_bond


def _energies(tracks: Tracks) -> rules.Energies:
    return {sector: track.block.energies for sector, track in tracks.items()}


def _unfinished(problem: Problem, track: Track, edge: float) -> np.ndarray:
    """The states short of `tol` that may be among the k lowest, and those below them."""
    block = track.block
    reach = np.sqrt(block.variances) + rules.TO_COME * track.gains
    racing = block.energies - reach <= edge + rules.TIE
    return np.logical_or.accumulate(racing[::-1])[::-1] & track.is_short(problem.tol)


def _active(problem: Problem, tracks: Tracks) -> dict[int, np.ndarray]:
    """For each sector that has any, the states that another restart at this bond would improve."""
    edge, masks = rules.edge(_energies(tracks), problem.options.k), {}
    for sector, track in tracks.items():
        patience = 1
        if track.bond >= problem.last_bond:
            patience = 2 if problem.options.stop_on_stagnation else problem.max_iter
        masks[sector] = _unfinished(problem, track, edge) & (track.idle < patience)
    return {sector: mask for sector, mask in masks.items() if mask.any()}


def _prepared(problem: Problem, tracks: Tracks, rng: np.random.Generator) -> Tracks | None:
    """The tracks with something left to restart, widened or at larger bonds; None when done."""
    while not _active(problem, tracks):
        edge = rules.edge(_energies(tracks), problem.options.k)
        changed = _widened(problem, tracks, rng) or _promoted(problem, tracks, edge)
        if not changed:
            return None
        tracks = tracks | changed
    return tracks


def _widened(problem: Problem, tracks: Tracks, rng: np.random.Generator) -> Tracks:
    if len(problem.sectors) == 1:  # its block was given its size at the start
        return {}
    more = rules.more_states(problem.hamiltonian.symmetry, _energies(tracks), problem.options.k)
    states = [s for sector, count in more.items() for s in _random(problem, sector, count, rng)]
    return _joined(problem, tracks, states, rng)


def _joined(
    problem: Problem, tracks: Tracks, states: list[State], rng: np.random.Generator
) -> Tracks:
    """The tracks that these states change or open."""
    changed, width = {}, max(track.width for track in tracks.values())
    for sector in sorted({state.charge for state in states}):
        own = [state for state in states if state.charge == sector]
        if sector not in tracks:
            changed[sector] = _opened(problem, sector, own, len(own), width, rng)
        elif room := problem.dimension(sector) - len(tracks[sector].gains):
            space = problem.space(sector, tracks[sector].bond, rng)
            own = [canonical(state, space.max_bond) for state in own[:room]]
            changed[sector] = tracks[sector].joined(space, own)
    return changed


def _promoted(problem: Problem, tracks: Tracks, edge: float) -> Tracks:
    short = {
        sector: track.block.variances[mask].max()
        for sector, track in tracks.items()
        if (mask := _unfinished(problem, track, edge) & (track.block.variances > problem.tol)).any()
        and track.bond < problem.last_bond
    }
    smallest = min((tracks[sector].bond for sector in short), default=0)
    changed = {}
    for sector, variance in short.items():
        if (track := tracks[sector]).bond < rules.SAME_BOND * smallest:
            bond = rules.next_bond(track.bond, variance, problem.tol, problem.last_bond)
            changed[sector] = track.promoted(bond)
    return changed
