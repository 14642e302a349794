import os
import shutil
import subprocess
import sys

import pytest

from mtbl.tensors import compiler, linking

KERNEL = """from mtbl.compiler.kernel import kernel
{}

@kernel()
def {}():
    return {}
"""


@pytest.fixture(params=[0, linking.SHORT], ids=["called by name", "copied"])
def call(request, tmp_path):
    """Calls kernels of a chain of three files in a new process: their values and cache hits."""
    tensors = tmp_path / "mtbl" / "tensors"
    tensors.mkdir(parents=True)
    (tmp_path / "mtbl" / "__init__.py").touch()
    for module in (compiler, linking):
        shutil.copy(module.__file__, tensors)
    for name, callee in (("outer", "middle"), ("middle", "inner")):
        imported = f"from mtbl.tensors.{callee} import {callee}"
        (tensors / f"{name}.py").write_text(KERNEL.format(imported, name, f"2 * {callee}()"))
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}

    def run(name, number):
        (tensors / "inner.py").write_text(KERNEL.format("", "inner", number))
        program = (
            f"from mtbl.tensors import linking; linking.SHORT = {request.param}\n"
            f"from mtbl.tensors.{name} import {name} as f\n"
            "print(f(), f.stats.cache_hits.total())"
        )
        command = [sys.executable, "-B", "-c", program]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    return run


def test_a_kernel_builds_on_cached_ones_and_is_recompiled_when_one_changes(call):
    assert call("middle", 1) == ["2", "0"]
    assert call("outer", 1) == ["4", "0"]
    assert call("outer", 1) == ["4", "1"]
    assert call("outer", 5) == ["20", "0"]
