import numpy as np
import pytest

from mtbl import Step
from records.dataset import Dataset
from records.write import write_history, write_record

EXACT = np.array([-10.0, -9.0, -8.0])
PAPER_PROTOCOL = {"method": "mtbl", "truncation": "paper", "symmetry": False, "verify": False}


class Folder:
    """Made-up runs with known errors, written as the workflow writes real ones."""

    def __init__(self, path):
        self.path = path
        self.reference()

    def file(self, kind, name):
        (self.path / kind).mkdir(parents=True, exist_ok=True)
        return self.path / kind / f"{name}.json"

    def reference(self, energies=EXACT):
        write_record(
            self.file("references", "chain"),
            {"reference": {"method": "diagonalisation"}},
            "code",
            energies=energies,
            optimal={end: [1e-7] * 3 for end in ("member", "low", "high")},
        )

    def run(self, name, errors, repeat=0, ritz_gain=1, phase="mtbl", **solver):
        """At step n, iteration 5n, state i has i + 1 times the relative error errors[n]."""
        history = []
        for n, error in enumerate(errors):
            excess = error * np.arange(1, 4) * abs(EXACT)
            ritz, locked = EXACT + excess / ritz_gain, np.zeros(3, bool)
            history.append(
                Step(phase, 5 * n, 20 + 18 * n, n, 4, EXACT + excess, excess, ritz, locked)
            )
        path = self.file("seeds", f"{name}.{repeat}") if repeat else self.file("solver", name)
        settings = {
            "system": "chain",
            "model": "xxz",
            "parameters": {"L": 6},
            "solver": PAPER_PROTOCOL | {"k": 3, "max_bond": 4, "seed": repeat} | solver,
            "budget": None,
        }
        last = history[-1]
        write_history(path.with_suffix(".csv"), history)
        write_record(
            path,
            settings,
            "code",
            energies=last.energies,
            variances=last.variances,
            products=last.products,
            stop_reason="max_iter",
        )

    @property
    def data(self):
        return Dataset.from_folder(self.path)


@pytest.fixture(autouse=True)
def no_git(monkeypatch):
    monkeypatch.setattr("records.write._commit", lambda: None)


@pytest.fixture
def fresh(tmp_path):
    return Folder(tmp_path / "runs")


@pytest.fixture
def kept(tmp_path):
    return Folder(tmp_path / "snapshot")


@pytest.fixture
def stored(tmp_path):
    folder = Folder(tmp_path / "stored")
    folder.file("references", "chain").unlink()
    return folder
