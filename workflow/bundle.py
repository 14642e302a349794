"""Build hook: put the paper's workflow and the compiled kernels into the wheel."""

import os
import runpy
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SOLVER_NEEDS = ("h5py", "numba", "numpy", "psutil", "scipy", "threadpoolctl", "tqdm")
PRECOMPILES = os.environ.get("MTBL_PRECOMPILE") != "0"


class Bundle(BuildHookInterface):
    def dependencies(self) -> list[str]:
        wanted = self.metadata.core.dependencies if PRECOMPILES else []
        return [requirement for requirement in wanted if requirement.startswith(SOLVER_NEEDS)]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = TemporaryDirectory()
        if version == "editable":
            return
        root, included = Path(self.root), build_data["force_include"]
        # By path, because mtbl cannot be imported before it is installed.
        bundled = runpy.run_path(str(root / "workflow/mtbl/cli/workflow_files.py"))
        for name in bundled["workflow_files"](root):
            included[str(root / name)] = f"mtbl/{bundled['BUNDLE']}/{name}"
        for file in self._compiled(root) if PRECOMPILES else []:
            included[str(file)] = f"mtbl/compiler/shipped/{file.name}"

    def finalize(self, *_: Any) -> None:
        self._scratch.cleanup()

    def _compiled(self, root: Path) -> list[Path]:
        """A failure here must not stop the installation: the first call can compile too."""
        self.app.display_info("mtbl: compiling the kernels; MTBL_PRECOMPILE=0 skips this")
        environment = {"NUMBA_CACHE_DIR": self._scratch.name} | dict(os.environ)
        command = [sys.executable, "-B", "-m", "mtbl.warm_up", "--for-wheel"]
        run = subprocess.run(
            command, cwd=root / "workflow", env=environment, stdout=subprocess.PIPE, text=True
        )
        if run.returncode:
            self.app.display_warning("mtbl: that failed, so the first call will compile them")
            return []
        return [Path(line) for line in run.stdout.splitlines() if line.endswith(".nbc")]
