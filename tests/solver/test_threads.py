"""More threads change the time alone."""

import threading

import numpy as np
import pytest

import mtbl
from mtbl import parallel


@pytest.mark.parametrize(
    "options",
    [{}, {"sector": {"Sz": 0}}, {"method": "mtbl"}, {"method": "mtbl", "steps": 2, "max_iter": 6}],
    ids=["sweeps", "one sector", "adaptive", "prescribed"],
)
def test_the_result_is_the_same_to_the_last_bit(recwarn, options):
    H = mtbl.models.xxz(10, h=0.2)
    one, three = (mtbl.eigsh(H, 4, max_bond=8, threads=n, **options) for n in (1, 3))
    assert np.array_equal(one.energies, three.energies)
    assert (one.products, one.search) == (three.products, three.search)


def test_tasks_of_tasks_meet_on_the_threads_allowed_and_no_more():
    pair, lock, running, most = threading.Barrier(2, timeout=60), threading.Lock(), set(), []

    def leaf(number):
        with lock:
            running.add(number)
            most.append(len(running))
        pair.wait()
        running.remove(number)
        return number

    with parallel.threads(2, for_blas=False):
        found = parallel.each(lambda a: parallel.each(leaf, range(a, a + 2)), [0, 2, 4])
    assert found == [[0, 1], [2, 3], [4, 5]]
    assert max(most) == 2


def test_an_error_in_a_task_reaches_the_caller():
    with parallel.threads(2, for_blas=False), pytest.raises(ZeroDivisionError):
        parallel.each(lambda a: parallel.each(lambda b: 1 / (a - b), [3, 4]), range(6))
