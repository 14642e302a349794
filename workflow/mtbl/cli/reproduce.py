"""Lay out the paper's workflow in a folder and run it there."""

import argparse
import hashlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

from mtbl.cli.workflow_files import workflow_files, workflow_root
from mtbl.errors import InputError
from mtbl.storage.atomic import write_atomically

SCALES = ("paper", "full", "smoke", "literal")
# The checksum of each file as it was laid out, which tells a user's edit from an older release.
_RECORD = ".mtbl-reproduce.json"
_RESULTS = ("data/claims.csv", "docs/results.md", "figures/fig[0-9][0-9]_*", "figures/table1.*")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("directory", metavar="DIR", type=Path, help="created if it is missing")
    parser.add_argument(
        "--cores", metavar="N", type=_cores, default="all", help="jobs at once (default: all)"
    )
    parser.add_argument(
        "--scale",
        type=str.lower,
        choices=SCALES,
        default="paper",
        help="paper (default) reads the longest runs from stored data, and full computes them too; "
        "smoke shrinks the systems; literal is the paper's own protocol, for a cluster",
    )
    parser.add_argument(
        "--dry-run", action="store_true", help="lay out the workflow and only list its jobs"
    )


def run(args: argparse.Namespace) -> int:
    directory = args.directory.expanduser()
    try:
        edited = lay_out(workflow_root(), directory)
    except OSError as error:
        raise InputError(f"cannot lay out the workflow in {directory}: {error}") from error
    for name in edited:
        print(f"Keeping your edited {name}; delete it to get the original.", file=sys.stderr)
    arguments = ["--cores", args.cores, "--scheduler", "greedy", "--rerun-incomplete"]
    arguments += ["--config", f"scale={args.scale}"]
    return _snakemake([*arguments, "--dry-run"] if args.dry_run else arguments, directory)


def lay_out(root: Path, directory: Path) -> list[str]:
    """Copy the workflow from root, and return the files that were kept because of edits."""
    if directory.resolve() == root.resolve():
        return []
    wanted = {name: (root / name).read_bytes() for name in workflow_files(root)}
    present = {
        name: _digest((directory / name).read_bytes())
        for name in wanted
        if (directory / name).exists()
    }
    different = [name for name in present if present[name] != _digest(wanted[name])]
    record = _read_record(directory / _RECORD)
    if record is None:
        results = [p.relative_to(directory) for glob in _RESULTS for p in directory.glob(glob)]
        if foreign := [*different, *results]:
            raise InputError(
                f"{directory} holds {foreign[0]}, which `mtbl reproduce` did not make and would "
                "replace; choose another folder"
            )
        record = {}
    edited = [name for name in different if present[name] != record.get(name)]
    for name, content in wanted.items():
        if name in edited:
            continue
        # An unchanged file keeps its time, or Snakemake would redo what depends on it.
        if name not in present or name in different:
            _write(directory / name, content)
        record[name] = _digest(content)
    _write(directory / _RECORD, json.dumps(record, indent=1).encode())
    return edited


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    # Half a file would pass for the user's edit on the next run.
    write_atomically(path, content, overwrite=True)


def _read_record(path: Path) -> dict[str, str] | None:
    if not path.exists():
        return None
    try:
        return dict(json.loads(path.read_bytes()))
    except (ValueError, TypeError):
        return {}  # Without the record, every file that differs counts as edited.


def _cores(text: str) -> str:
    if text.lower() != "all" and not (text.isascii() and text.isdigit() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"expected a positive number or 'all', got {text!r}")
    return text.lower()


def _snakemake(arguments: list[str], directory: Path) -> int:
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
    command = [sys.executable, "-m", "snakemake", *arguments]
    with subprocess.Popen(command, cwd=directory, env={**os.environ, "PATH": path}) as child:
        # Ctrl-C reaches Snakemake from the terminal; wait while its jobs write their checkpoints.
        previous = {
            signal.SIGINT: signal.signal(signal.SIGINT, signal.SIG_IGN),
            signal.SIGTERM: signal.signal(signal.SIGTERM, lambda *_: child.terminate()),
        }
        try:
            status = child.wait()
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)
    return status if status >= 0 else 128 - status
