"""The same scans and window in this process, and in two others."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np

import mtbl
from benchmarks.threads import compared, for_scale


def rows(size: str) -> Iterator[dict[str, Any]]:
    mtbl.eigsh(mtbl.models.xxz(8), 4, progress=False)  # loads the kernels
    L, short, samples, points = (64, 14, 24, 42) if size == "full" else (6, 6, 2, 3)
    options: dict[str, Any] = {"sector": {"Sz": 0}, "progress": False}
    scan = partial(mtbl.scan, k=3, max_bond=96, **options)
    calls: dict[str, Callable[..., Any]] = {
        f"{samples} disorder samples of {L} spins, three levels": partial(
            scan, lambda seed: _disordered(L, 0.5, seed), range(samples)
        ),
        f"{points} values of delta on {L} spins, three levels": partial(
            scan, lambda delta: mtbl.models.xxz(L, delta=delta), np.linspace(0.5, 0.9, points)
        ),
        f"a window in the middle of the spectrum of {short} disordered spins": partial(
            mtbl.eigsh, _disordered(short, 2, 0), window=(-0.3, 0.3), max_bond=128, **options
        ),
    }
    for name, call in calls.items():
        yield {"call": name, **compared(partial(_timed, call))}
    yield for_scale(size)


def _disordered(L: int, width: float, seed: int) -> Any:
    return mtbl.models.xxz(L, h=np.random.default_rng(seed).uniform(-width, width, L))


def _timed(call: Callable[..., Any], processes: int) -> tuple[Any, float]:
    with warnings.catch_warnings(action="ignore"):
        began = perf_counter()
        return call(executor=processes), perf_counter() - began
