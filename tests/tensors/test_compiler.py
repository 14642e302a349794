import os
import shutil
import subprocess
import sys

from mtbl.tensors import compiler, linking

CALLEE = "from mtbl.tensors.compiler import kernel\n\n@kernel()\ndef value():\n    return {}\n"
CALLER = """from mtbl.tensors.callee import value
from mtbl.tensors.compiler import kernel

@kernel()
def doubled():
    return 2 * value()
"""
PROGRAM = "from mtbl.caller import doubled; print(doubled(), doubled.stats.cache_hits.total())"


def test_editing_a_kernel_recompiles_its_callers_in_other_files(tmp_path):
    tensors = tmp_path / "mtbl" / "tensors"
    tensors.mkdir(parents=True)
    for module in (compiler, linking):
        shutil.copy(module.__file__, tensors)
    (tmp_path / "mtbl" / "__init__.py").touch()
    (tmp_path / "mtbl" / "caller.py").write_text(CALLER)
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}

    def value_and_cache_hits(number):
        (tensors / "callee.py").write_text(CALLEE.format(number))
        command = [sys.executable, "-B", "-c", PROGRAM]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert value_and_cache_hits(1) == ["2", "0"]
    assert value_and_cache_hits(1) == ["2", "1"]
    assert value_and_cache_hits(5) == ["10", "0"]
