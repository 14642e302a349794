"""The jobs' environment, the checked configuration and the folders.

Jobs run `python -m` on the packages in workflow/scripts, since the `script:` directive fails when
the interpreter's path has a space.
"""

import json
import os
import sys
from functools import cache
from pathlib import Path

SCRIPTS = str(Path(workflow.basedir, "workflow", "scripts"))
sys.path.insert(0, SCRIPTS)
os.environ.update(
    {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")},
    PYTHONPATH=os.pathsep.join(filter(None, [SCRIPTS, os.getenv("PYTHONPATH")])),
    PYTHONHASHSEED="0",  # the order of a set can decide that of a contraction, and so the rounding
    MTBL_PYTHON=sys.executable,  # not a parameter, or moving the environment would rerun all
)
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every job would compile its sources anew

from benchmarks import entries
from mtbl.errors import InputError
from settings import schedule, stored
from settings.catalogue import WORKFLOW, matching, read_catalogue
from settings.load import job_settings, jobs_of, literal_settings, load_config
from settings.sources import SOLVER_PARTS, code_digest, files_digest

try:
    checked = load_config(config, workflow.config_settings.configfiles or ())
    stored.check(checked, Path("data/stored"))
except InputError as error:
    sys.exit(f"error: {error}")
config.clear()
config.update(checked)

SCALE = config["scale"]
FROM_SNAPSHOT = config["source"] == "snapshot"
CORES = workflow.resource_settings.cores or 1

OUT = "" if SCALE in ("paper", "full") else f"out/{SCALE}/"
RUNS = f"{OUT}data/runs"
SNAPSHOT = f"{OUT}data/snapshot"
STORED = f"{OUT}data/stored"
DATA = SNAPSHOT if FROM_SNAPSHOT else RUNS
LOGS = f"{RUNS}/logs"
COMPARISON = f"{RUNS}/comparison.md"
config["report_text"] = f"{RUNS}/report"

FIGURES = read_catalogue("figures")
FINDINGS = {"ferro_sector": "ferro", "hubbard_sites": "hubbard"}


wildcard_constraints:
    figure="|".join(FIGURES),
    run="|".join(config["runs"]),
    study="|".join(config["studies"]),
    system="|".join(config["systems"]),
    finding="|".join(FINDINGS),
    repeat=r"\d+",
