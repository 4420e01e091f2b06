"""The fixed part of a picture: its axes, their labels and the legend above them."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Widths in CSS pixels: the site's text column, and a 375 px phone less its margins.
WIDTHS = {"wide": 720, "narrow": 330}
PIXELS_PER_INCH = 96
LEGEND_ROW = 19


@dataclass(frozen=True)
class Panel:
    """One set of axes. Limits that are left out follow the data.

    Fixed limits make an explorer faster, and let the reader see the change.

    Args:
        x: Label of the horizontal axis.
        y: Label of the vertical axis.
        xlim: Its (low, high) limits.
        ylim: Likewise.
        title: A few words above the panel.
        log: The logarithmic axes: `"x"`, `"y"` or `"xy"`.
        xticks: Where to put ticks, if not in the usual places.
        yticks: Likewise.
    """

    x: str = ""
    y: str = ""
    xlim: tuple[float, float] | None = None
    ylim: tuple[float, float] | None = None
    _: KW_ONLY
    title: str = ""
    log: str = ""
    xticks: Sequence[float] | None = None
    yticks: Sequence[float] | None = None


def set_up(ax: "Axes", panel: Panel) -> None:
    """Give new axes a panel's scales, ticks, limits and labels."""
    from matplotlib.ticker import FuncFormatter, NullLocator

    from ._ticks import ShortNumbers, short

    for name, axis, ticks in (("x", ax.xaxis, panel.xticks), ("y", ax.yaxis, panel.yticks)):
        if name in panel.log:
            ax.set(**{f"{name}scale": "log"})
            axis.set_major_formatter(
                FuncFormatter(lambda value, _: short(value, value) or f"{value:g}")
            )
            axis.set_minor_locator(NullLocator())
        else:
            axis.set_major_formatter(ShortNumbers())
        if ticks is not None:
            axis.set_ticks(list(ticks))
    restore(ax, panel)


def restore(ax: "Axes", panel: Panel) -> None:
    """Undo whatever the last drawing did to the limits and labels."""
    if ax.get_xlabel() != panel.x or ax.get_ylabel() != panel.y:
        ax.set(xlabel=panel.x, ylabel=panel.y)
    if ax.get_title(loc="left") != panel.title:
        ax.set_title(panel.title, loc="left")
    if panel.xlim is None or panel.ylim is None:
        ax.set_autoscale_on(True)
        ax.relim()
    if panel.xlim is not None and (ax.get_xlim() != panel.xlim or ax.get_autoscalex_on()):
        ax.set_xlim(panel.xlim)
    if panel.ylim is not None and (ax.get_ylim() != panel.ylim or ax.get_autoscaley_on()):
        ax.set_ylim(panel.ylim)


def round_up(value: float) -> float:
    """The next round number (1, 1.5, 2, 3, 4, 6, 8, 10, …), for a limit that moves in steps.

    >>> round_up(3.2), round_up(0.012)
    (4.0, 0.015)
    """
    if not 0 < value < math.inf:
        return 1.0
    power = math.floor(math.log10(value))
    steps = (float(f"{step}e{power}") for step in (1, 1.5, 2, 3, 4, 6, 8, 10))
    return next(step for step in steps if step >= value)


def legend_entries(axes: Sequence["Axes"]) -> dict[str, Any]:
    """One artist for each distinct label, in the order drawn."""
    entries: dict[str, Any] = {}
    for ax in axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    return entries


def legend_shape(labels: Sequence[str], width: int) -> tuple[int, int]:
    """The fewest rows, and their columns, in which the labels fit across `width` pixels."""
    for rows in range(1, len(labels) + 1):
        columns = [labels[i : i + rows] for i in range(0, len(labels), rows)]
        if sum(56 + 6.5 * max(map(len, column)) for column in columns) <= width + 10:
            return rows, len(columns)
    return len(labels), 1


def add_legend(figure: "Figure", entries: dict[str, Any], width: int) -> Any:
    """Put the legend along the top of the figure."""
    _, columns = legend_shape(list(entries), width)
    return figure.legend(
        entries.values(), entries.keys(), loc="upper center", ncols=columns, borderaxespad=0.1
    )
