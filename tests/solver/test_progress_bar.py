import sys
from types import SimpleNamespace

import numpy as np
import pytest

import mtbl
from mtbl.progress_bar import ProgressBar


def step(variance):
    values = np.array([variance, variance])
    return mtbl.Step("sweep", 3, 0, 1.0, 8, -np.ones(2), values, values, values <= 1e-10)


def run(wanted, variances=(1.0, 1e-5, 0.0)):
    with ProgressBar(wanted) as bar:
        for variance in variances:
            bar.show(step(variance), goal=1e-10)


@pytest.fixture
def terminal(capsys, monkeypatch):
    """Called within the test, since capsys replaces the streams after the fixtures have run."""
    monkeypatch.setenv("TERM", "xterm")
    return lambda: monkeypatch.setattr(sys.stderr, "isatty", lambda: True)


@pytest.mark.parametrize(("wanted", "speaks"), [(None, False), (False, False), (True, True)])
def test_without_a_terminal_eigsh_is_silent_unless_asked(capsys, wanted, speaks):
    mtbl.eigsh(mtbl.models.xxz(4), progress=wanted)
    out, err = capsys.readouterr()
    assert (out, "bond" in err, bool(err)) == ("", speaks, speaks)
    assert "\r" not in err


def test_a_terminal_s_bar_follows_the_variances_in_decades(capsys, terminal):
    terminal()
    run(False)
    assert capsys.readouterr().err == ""
    run(None, (np.nan, 1.0, 1e-5, 0.0))
    bars = [line.split("|")[1] for line in capsys.readouterr().err.split("\r") if "|" in line]
    assert [len(bar.rstrip()) for bar in bars] == [0, 0, 5, 10]


@pytest.mark.parametrize(
    ("wanted", "live", "shown"), [(None, True, True), (None, False, False), (True, False, True)]
)
def test_a_notebook_has_a_bar_unless_it_runs_in_a_batch(capsys, monkeypatch, wanted, live, shown):
    kernel = SimpleNamespace(get_parent=lambda: {"content": {"allow_stdin": live}})
    ipython = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=kernel))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    run(wanted)
    out, err = capsys.readouterr()
    assert ("2/2 done" in out, err) == (shown, "")


def test_a_bad_value_is_refused():
    with pytest.raises(mtbl.InputError, match="progress must be"):
        mtbl.eigsh(mtbl.models.xxz(4), progress="yes")
