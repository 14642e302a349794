"""The command line of the jobs that present data: figures, tables, claims and pages."""

import argparse
from pathlib import Path
from typing import NamedTuple

from records.dataset import Dataset

SMOKE_LABEL = "Smoke scale: shrunken systems and short runs, not the paper's."


class Request(NamedTuple):
    data: Dataset
    outputs: list[Path]
    scale: str


def read_request() -> Request:
    parser = argparse.ArgumentParser()
    parser.add_argument("--data", nargs="*", type=Path, default=[])
    parser.add_argument("--outputs", nargs="+", type=Path, required=True)
    parser.add_argument("--scale", default="paper")
    args = parser.parse_args()
    return Request(Dataset(args.data), args.outputs, args.scale)
