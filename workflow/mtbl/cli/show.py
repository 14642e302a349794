"""Print the table of a result or checkpoint, and plot it."""

import argparse
import io
from pathlib import Path

from mtbl.cli.console import Exit, report, say
from mtbl.errors import InputError
from mtbl.result import Result, load
from mtbl.storage.atomic import check_distinct, check_writable, write_atomically

MAKER = "made by mtbl show"
"""In a plot's metadata; it tells the plots that may be redrawn from other people's files."""
METADATA_FIELDS = {"png": "Software", "pdf": "Creator", "svg": "Creator"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("result", metavar="OUT.h5", help="a result or a checkpoint")
    add("-o", "--plot", metavar="FILE", help="a .png, .pdf or .svg file (default: OUT.png)")
    add("--no-plot", action="store_true", help="only print the table")
    add("--overwrite", action="store_true", help="replace a file that `mtbl show` did not make")
    add("--json", action="store_true", help="print JSON; plots only if --plot is given")
    add("--local", metavar="OP", help="the local observable, such as Sz, n or n_up")
    add("--correlation", nargs=2, metavar="OP", help="the correlated pair, such as c+ c")
    add("--site", type=int, metavar="I", help="of the pair's first operator (default: the middle)")
    add("--states", nargs="+", type=int, metavar="N", help="to plot (default: the first eight)")


def run(args: argparse.Namespace) -> int:
    asked = args.plot is not None
    if asked and args.no_plot:
        raise InputError("--plot and --no-plot contradict each other")
    if asked:
        _check_plot(Path(args.plot).expanduser(), args)
    result = load(args.result)
    if not report(result, args.json):
        return Exit.NOT_WRITTEN
    if not asked and (args.no_plot or args.json or not result.states):
        return Exit.OK
    plot = Path(args.plot or Path(args.result).with_suffix(".png")).expanduser()
    _check_plot(plot, args)
    try:
        write_atomically(plot, _render(result, plot.suffix[1:].lower(), args), overwrite=True)
    except OSError as error:
        say(f"mtbl: error: could not write {plot}: {error.strerror}")
        return Exit.NOT_WRITTEN
    say(f"Plotted {plot}.")
    return Exit.OK


def _check_plot(plot: Path, args: argparse.Namespace) -> None:
    if plot.suffix[1:].lower() not in METADATA_FIELDS:
        raise InputError(f"the plot must be a .png, .pdf or .svg file, not {plot}")
    check_distinct(result=args.result, plot=plot)
    try:
        is_ours = plot.is_file() and MAKER.encode() in plot.read_bytes()
    except OSError:
        is_ours = False
    try:
        check_writable(plot, overwrite=args.overwrite or is_ours)
    except InputError as error:
        raise InputError(f"{error}; -o names another plot, and --no-plot skips it") from None


def _render(result: Result, kind: str, args: argparse.Namespace) -> bytes:
    # A bare Figure needs no display, whatever backend the user has configured.
    from matplotlib.figure import Figure

    from mtbl.analysis.plot import draw

    figure, image = Figure(), io.BytesIO()
    draw(figure, result, args.local, args.correlation, args.site, args.states)
    figure.savefig(image, format=kind, dpi=150, metadata={METADATA_FIELDS[kind]: MAKER})
    return image.getvalue()
