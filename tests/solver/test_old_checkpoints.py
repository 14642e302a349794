"""Checkpoints that release 1.0.0 wrote two steps into a run, or before its closing restart.

With that release on the path, running this file writes them afresh.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

import mtbl
from mtbl.models import from_terms, hubbard, ising, xxz

FOLDER = Path(__file__).parents[1] / "data" / "checkpoints_v1"
FIELD_ALONG_Z = [[-1, [["Sx", i], ["Sx", i + 1]]] for i in range(4)]
FIELD_ALONG_Z += [[0.4, [["Sz", i]]] for i in range(5)]
RUNS = {
    "auto": (xxz(5, h=0.3), {}),
    "closing": (xxz(6, h=0.3), {}),
    "mtbl": (xxz(6), {"method": "mtbl", "sector": {"Sz": 0}, "start_steps": 2, "steps": 2}),
    "trl": (xxz(6), {"method": "trl", "sector": {"Sz": 0}, "steps": 4}),
    "hubbard": (hubbard(3, u=4, mu=0), {"sector": {"N": 2}}),
    "ising": (ising(5, h=0.7), {}),
    "parity": (from_terms(FIELD_ALONG_Z, 5), {}),
    "sigma": (xxz(6, h=0.1), {"sigma": -2.7, "start_steps": 2, "steps": 1}),
}


def run(name, path, stop_after=None, **more):
    steps = []

    def observer(step, _):
        steps.append(step)
        if stop_after and (step.phase == "mtbl" if name == "closing" else len(steps) > stop_after):
            raise KeyboardInterrupt

    H, options = RUNS[name]
    return mtbl.eigsh(H, tol=1e-18, checkpoint=path, observer=observer, **options, **more), steps


@pytest.mark.parametrize("name", RUNS)
def test_resumes_and_can_be_resumed_again(recwarn, tmp_path, name):
    path = shutil.copy(FOLDER / f"{name}.h5", tmp_path)
    before = mtbl.load(path)
    assert (before.versions["mtbl"], before.stop_reason) == ("1.0.0", "running")
    result, steps = run(name, path, checkpoint_every=0)
    assert len(result.history) == len(before.history) + len(steps)
    H, options = RUNS[name]
    fresh = mtbl.eigsh(H, **{key: options[key] for key in options.keys() & {"sector", "sigma"}})
    assert result.energies == pytest.approx(fresh.energies)
    assert result.charges[0].keys() == before.charges[0].keys()
    assert result.converged
    again, steps = run(name, path)
    assert np.array_equal(again.energies, result.energies)
    assert not steps


@pytest.mark.parametrize("is_old", [True, False])
def test_other_sites_make_another_problem(tmp_path, is_old):
    path = tmp_path / "auto.h5"
    if is_old:
        shutil.copy(FOLDER / "auto.h5", path)
    else:
        run("auto", path, checkpoint_every=0)
    with pytest.raises(mtbl.InputError, match="the sites differ"):
        run("auto", path, sites="fermion")


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name in RUNS:
        (FOLDER / f"{name}.h5").unlink(missing_ok=True)
        with pytest.raises(KeyboardInterrupt):
            run(name, FOLDER / f"{name}.h5", stop_after=2)


def test_a_wide_mpo_with_other_tensors_is_known_by_its_energies(monkeypatch, tmp_path):
    copy = shutil.copy(Path(__file__).parents[1] / "data" / "checkpoint_v1.h5", tmp_path)
    H, call = mtbl.models.xxz(4), {"sector": {"Sz": 0}, "checkpoint": copy}
    H[0].modify(data=3 * H[0].data)
    H[1].modify(data=H[1].data / 3)
    with pytest.raises(mtbl.InputError, match="another problem"):
        mtbl.eigsh(H, **call)
    monkeypatch.setattr("mtbl.solver.migration.REBUILT_ABOVE", 4)
    for other, options in ((mtbl.models.xxz(4, delta=1.01), {}), (H, {"seed": 1})):
        with pytest.raises(mtbl.InputError, match="another problem"):
            mtbl.eigsh(other, **call, **options)
    first = mtbl.load(copy).history[0]
    assert mtbl.eigsh(H, **call).history[0].seconds == first.seconds
