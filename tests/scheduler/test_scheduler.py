"""The scheduler's rules, with an update whose convergence is written down and not computed."""

from dataclasses import replace

import numpy as np
import pytest

import mtbl
from mtbl.krylov.target import Lowest
from mtbl.mps.hamiltonian import Hamiltonian
from mtbl.scheduler.candidate import Candidate, Stall
from mtbl.scheduler.progress import RUNNING, Progress, SearchRecord
from mtbl.scheduler.scheduler import Scheduler
from mtbl.scheduler.update import Pace, Update


class Scripted(Update):
    """Each state goes straight to its level, with a variance that falls as bond^-5."""

    pace = Pace(Stall(1, share=0.25), Stall(1, share=0.02))
    first_bond = 4

    def __init__(self, levels, max_bond, name="scripted"):
        self.hamiltonian = Hamiltonian.from_mpo(mtbl.models.xxz(4)).without_charges
        self.levels, self.max_bond, self.name, self.log = levels, max_bond, name, []

    def start(self, rng):
        states = [self.random_state(0, rng) for _ in self.levels]
        return Progress(
            {0: [self.candidate(s, e) for s, e in zip(states, self.levels, strict=True)]}
        )

    def candidate(self, state, level=-1.0):
        return Candidate(state, level + 0.5, 1.0, self.first_bond, memory={"level": level})

    def __call__(self, progress, due, rng):
        members = list(progress.pool[0])
        for i in due[0]:
            c = members[i]
            self.log.append((c.memory["level"], c.bond))
            new = Candidate(c.state, c.memory["level"] + c.bond**-5, c.bond**-5, c.bond)
            members[i] = c.continued_by(new)
        iteration = progress.iteration + 1
        return replace(progress, pool={0: members}, phase=self.name, iteration=iteration)


def run(*updates, k=1, tol=1e-7, max_iter=99, search=None):
    scheduler, steps = Scheduler(updates, Lowest(), k, tol, max_iter, search), [Progress()]
    while steps[-1].stop_reason == RUNNING:
        steps.append(scheduler.step(steps[-1], np.random.default_rng(0)))
    return steps[1:]


def test_only_contenders_get_a_larger_bond_and_only_as_far_as_tol_needs():
    update = Scripted([0.0, 1e-6, 3.0], max_bond=500)
    assert run(update)[-1].stop_reason == "tolerance"
    largest = {level: max(b for e, b in update.log if e == level) for level in update.levels}
    assert 1e-7**-0.2 <= largest[0.0] < 1.1 * 1e-7**-0.2
    assert (largest[1e-6], largest[3.0]) == (largest[0.0], 4)


@pytest.mark.parametrize(
    ("max_bond", "max_iter", "reason"), [(10, 99, "stagnation"), (99, 3, "max_iter")]
)
def test_a_run_that_falls_short_says_why(max_bond, max_iter, reason):
    last = run(Scripted([0.0], max_bond), max_iter=max_iter)[-1]
    assert last.stop_reason == reason
    assert last.iteration <= max_iter and last.levels[0].bond <= max_bond


def test_a_second_update_takes_over_where_the_first_ends():
    first, second = Scripted([0.0, 3.0], 10, "first"), Scripted([], 99, "second")
    steps = run(first, second)
    assert [step.phase for step in steps] == sorted(step.phase for step in steps)
    assert (first.log[-1], second.log[0]) == ((0.0, 10), (0.0, 20))
    assert steps[-1].stop_reason == "tolerance"


def test_a_state_from_the_search_is_refined_before_the_run_ends():
    def search(progress, rng):
        is_first = progress.stop_reason != RUNNING and not progress.search.rounds
        return (
            ([progress.levels[0].state], SearchRecord(rounds=1))
            if is_first
            else ([], progress.search)
        )

    last = run(Scripted([0.0], 99), search=search)[-1]
    assert (last.stop_reason, last.levels[0].energy) == ("tolerance", pytest.approx(-1))


@pytest.mark.parametrize(
    ("gains", "variances", "has_stalled"),
    [
        ([0.0], [1, 1], False),  # too few updates to tell
        ([0.0, 0.0], [1, 1, 1], True),
        ([0.06, 0.06], [1, 1, 1], False),
        ([0.0, 0.0], [1, 0.5, 1], False),
        ([-0.5, 0.5], [1, 2, 1], True),  # it only came back to where it had been
        ([9.0, 0.01, 0.01], [9, 1, 1, 1], True),
    ],
)
def test_a_stall_is_judged_by_the_best_values(gains, variances, has_stalled):
    candidate = Candidate(None, 0.0, variances[0], 4)
    for gain, variance in zip(gains, variances[1:], strict=True):
        candidate = candidate.continued_by(Candidate(None, candidate.energy - gain, variance, 4))
    assert candidate.has_stalled(Stall(2, share=0.1, fall=0.7)) == has_stalled
