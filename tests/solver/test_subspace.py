"""Rayleigh-Ritz among the states of a sector."""

from itertools import combinations

import numpy as np
import quimb.tensor as qtn

from mtbl.models import xxz
from mtbl.mps.measure import overlap
from mtbl.scheduler.candidate import Candidate
from mtbl.solver.options import Options
from mtbl.solver.problem import Problem
from mtbl.solver.updates.subspace import SubspaceDiagonalisation


def test_a_state_that_is_nearly_a_ritz_vector_stays_orthogonal_to_the_rotated_ones():
    H = xxz(3, J=0, delta=0, h=[1, 1 + 1e-4, 1.3])
    a, b, c = map(qtn.MPS_computational_state, ["100", "010", "001"])
    a, b = a + 0.06 * b, b - 0.06 * a  # too close in energy for this to show in a's
    problem = Problem.checked(
        H, Options(3, symmetry=False), [a, 0.8 * b + 0.6 * c, 0.8 * c - 0.6 * b]
    )
    h = problem.hamiltonian
    members = [Candidate(x, h.measured(x)[0], 1e-6, 8) for x in problem.starts]
    rotated = SubspaceDiagonalisation(h, 8, 1e-6, np.random.default_rng(0))._parted(members)
    assert rotated[1].energy < members[1].energy - 0.01
    assert max(abs(overlap(x.state, y.state)) for x, y in combinations(rotated, 2)) < 0.01
