"""A pyplot figure that is not left open when drawing it fails."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def new_figure(draw: Callable[[Figure], None]) -> Figure:
    from matplotlib import pyplot  # slow to import

    figure = pyplot.figure()
    try:
        draw(figure)
    except BaseException:
        pyplot.close(figure)
        raise
    return figure
