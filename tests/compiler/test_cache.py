"""Old machine code never runs, whichever cache holds it, and none has to be writable."""

import os
import shutil
import subprocess
import sys

import pytest

from mtbl.compiler.folder import LIBRARY

KERNEL = """from mtbl.compiler.kernel import kernel
{}

@kernel()
def {}():
    return {}
"""
WAYS = {
    "called by name": ("", "from mtbl.compiler import linking; linking.INLINED_UP_TO = 0"),
    "copied": ("linker", ""),
    "numba's own": ("all", ""),
}


@pytest.fixture(params=WAYS)
def call(request, tmp_path):
    """Calls kernels of a chain of three files in a new process: their values and cache hits."""
    package, (plain, setup) = tmp_path / "mtbl", WAYS[request.param]
    ignored = shutil.ignore_patterns("__pycache__", "shipped")
    shutil.copytree(LIBRARY / "compiler", package / "compiler", ignore=ignored)
    for name in ("errors.py", "writable.py"):
        shutil.copy(LIBRARY / name, package)
    (package / "__init__.py").touch()
    for name, callee in (("outer", "middle"), ("middle", "inner")):
        imported = f"from mtbl.{callee} import {callee}"
        (package / f"{name}.py").write_text(KERNEL.format(imported, name, f"2 * {callee}()"))
    lifted = ("NUMBA_CACHE_DIR", "NUMBA_DISABLE_JIT", "XDG_CACHE_HOME")
    environment = {k: v for k, v in os.environ.items() if k not in lifted}
    environment |= {"MTBL_PLAIN": plain, "HOME": str(tmp_path / "home")}

    def run(name, number):
        (package / "inner.py").write_text(KERNEL.format("", "inner", number))
        program = f"{setup}\nfrom mtbl.{name} import {name} as f\n"
        program += "print(f(), f.stats.cache_hits.total()); f.recompile()"
        command = [sys.executable, "-B", "-c", program]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    return run


def test_a_kernel_builds_on_cached_ones_and_is_recompiled_when_one_changes(call, tmp_path):
    assert call("middle", 1) == ["2", "0"]
    assert call("outer", 1) == ["4", "0"]
    assert call("outer", 1) == ["4", "1"]
    assert call("outer", 5) == ["20", "0"]
    assert len(list((tmp_path / "mtbl" / "__pycache__").iterdir())) == 1


@pytest.mark.parametrize("has_home", [True, False])
def test_a_read_only_installation(call, tmp_path, has_home):
    # Files in place of the folders stop root too, which permissions would not.
    (tmp_path / "mtbl" / "__pycache__").touch()
    if not has_home:
        (tmp_path / "home").touch()
    assert [call("outer", 1) for _ in range(2)] == [["4", "0"], ["4", str(int(has_home))]]


@pytest.mark.parametrize("can_write", [True, False])
def test_quimb_is_told_when_it_has_nowhere_to_cache(can_write):
    program = f"""
import os
from mtbl import quimb_import
quimb_import.is_writable = lambda _: {can_write}
quimb_import.import_module = lambda _: print(os.environ.get("QUIMB_NUMBA_CACHE"))
quimb_import.quimb_tensor()
"""
    environment = {k: v for k, v in os.environ.items() if k != "QUIMB_NUMBA_CACHE"}
    told = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert told.strip() == ("None" if can_write else "off")
