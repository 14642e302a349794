"""python -m census run [VARIANT], and python -m census page. See docs/census.md."""

import argparse
import json
import re
from pathlib import Path
from typing import Any

from census import page, run
from census.variants import VARIANTS, Variant
from mtbl.errors import InputError


def seeds(text: str) -> range:
    """FIRST-LAST, or one seed."""
    first, _, last = text.partition("-")
    if not (chosen := range(int(first), int(last or first) + 1)):
        raise ValueError(text)
    return chosen


def positive(text: str) -> float:
    if not float(text) > 0:
        raise ValueError(text)
    return float(text)


def count(text: str) -> int:
    positive(text)
    return int(text)


def json_object(text: str) -> dict[str, Any]:
    if not isinstance(options := json.loads(text), dict):
        raise ValueError(text)
    return options


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m census", description="See docs/census.md.")
    commands = parser.add_subparsers(dest="command", required=True)
    running = commands.add_parser("run", help="solve the problems that FOLDER/VARIANT.csv lacks")
    add = running.add_argument
    add("variant", nargs="?", default="default", help=f"{', '.join(VARIANTS)}, or a new name")
    add("--options", type=json_object, help="for eigsh, under a new name: '{\"seed\": 1}'")
    add("--seeds", type=seeds, help="FIRST-LAST; by default those that the page reports")
    add("--families", nargs="+", default=(), help="by default all")
    add("--processes", type=count, default=1)
    add("--minutes", type=positive, default=float("inf"), help="begin no problem after this")
    add("--patience", type=positive, default=run.PATIENCE, help="CPU seconds for one problem")
    writing = commands.add_parser("page", help="write the page from the files in FOLDER")
    writing.add_argument("--page", type=Path, default=Path("docs/census.md"))
    for command in (running, writing):
        command.add_argument("--folder", type=Path, default=Path("data/census"))
    return parser


def _variant(name: str, options: dict[str, Any] | None) -> Variant:
    if name in VARIANTS and options is None:
        return VARIANTS[name]
    if name in VARIANTS or options is None or not re.fullmatch(r"\w[\w-]*", name):
        raise InputError(f"give one of {', '.join(VARIANTS)}, or a new word and --options")
    if fixed := sorted(options.keys() & {"k", "sector", "sigma", "which", "window"}):
        raise InputError(f"--options cannot set {fixed[0]}, which decides the exact levels")
    return Variant(name, "mtbl", options)


def main(arguments: list[str] | None = None) -> None:
    parser = _parser()
    given = parser.parse_args(arguments)
    try:
        if given.command == "page":
            given.page.write_text(page.text(given.folder), encoding="utf-8")
            return
        variant = _variant(given.variant, given.options)
        variant = variant._replace(seeds=given.seeds or variant.seeds)
        path, limits = given.folder / f"{given.variant}.csv", (given.minutes, given.patience)
        for row in run.run(path, variant, given.families, given.processes, *limits):
            line = "{family} {seed}, L={L}, k={k}: {outcome}, {seconds} s. {note}"
            print(line.format(**row), flush=True)
    except (InputError, OSError) as error:
        parser.exit(2, f"error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "Interrupted. The same command resumes.\n")


if __name__ == "__main__":
    main()
