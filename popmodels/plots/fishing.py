"""Contour maps over fecundity and fishing, which all three fisheries chapters draw."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..control import collapse_harvest, halving_harvest
from ..fishery import maximum_sustainable_yield
from ..harvest import Harvest
from ..model import Model
from ..recruitment import BevertonHolt
from .figures import StillFigure, figure
from .panels import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ALPHAS = np.geomspace(1, 100, 50)
_FISHING = np.linspace(0, 0.99, 50)


def fishing_maps(
    histories: Sequence[tuple[float, float, float]],
    quantity: Callable[[Model, Harvest], ArrayLike],
    levels: Sequence[float],
    *,
    caption: str,
    alt: str,
) -> StillFigure:
    """Contours of a quantity over α and adult harvest, laid out as in Fujiwara (2012, Figs. 2–13).

    Each stock has Beverton-Holt recruitment and a carrying capacity of 100. Panels run three to
    a row. Where the quantity is `nan` in a viable stock, the panel is marked "Run died out".

    Args:
        histories: (juvenile survival, maturation rate, adult survival) for each panel.
        quantity: A function of a grid of models and a grid of harvests.
        levels: The contours to draw, in increasing order. Darker is higher.
        caption: The finding.
        alt: What the picture looks like.
    """
    panels = [
        Panel(
            "Fecundity, α",
            "Adult harvest",
            (1, 100),
            (0, 1),
            title=f"m = {m:g}, adult survival {s_a:g}" if len(histories) > 1 else "",
            log="x",
            xticks=(1, 3, 10, 30, 100),
            yticks=(0, 0.5, 1) if len(histories) > 1 else None,
        )
        for _, m, s_a in histories
    ]

    def draw(*axes: "Axes") -> None:
        for ax, history in zip(axes, histories, strict=True):
            _draw_map(ax, history, quantity, levels)

    columns, height = min(len(histories), 3), 340 if len(histories) == 1 else 225
    return figure(*panels, caption=caption, alt=alt, columns=columns, height=height)(draw)


def _draw_map(
    ax: "Axes",
    history: tuple[float, float, float],
    quantity: Callable[[Model, Harvest], ArrayLike],
    levels: Sequence[float],
) -> None:
    from matplotlib import colormaps

    s_j, m, s_a = history
    stocks = Model(BevertonHolt(_ALPHAS), s_j, s_a, m).with_capacity(100)
    fished = Harvest(adults=_FISHING[:, np.newaxis])
    values = np.asarray(quantity(stocks, fished), float)
    alive = np.asarray(stocks.reproductive_number(fished)) > 1
    lost = alive & np.isnan(values)
    values = np.where(alive, values, np.nan)
    shades = colormaps["YlGnBu"](np.linspace(0.03, 0.5, len(levels) + 1))
    ax.set_facecolor(shades[0])
    if np.isfinite(values).sum() > 3:
        # Carry the last value up to the collapse line, so that no ragged gap shows beneath it.
        last = np.maximum.accumulate(np.isfinite(values) * np.arange(50)[:, np.newaxis], axis=0)
        filled = np.take_along_axis(values, last, axis=0)
        ax.contourf(_ALPHAS, _FISHING, filled, levels, colors=shades, extend="both")
        lines = ax.contour(_ALPHAS, _FISHING, values, levels, colors="#333333", linewidths=0.5)
        ax.clabel(lines, fmt="%g", fontsize=8)
    if lost.any():
        rows, columns = np.nonzero(lost)
        marks: dict[str, Any] = {"color": "#B03000", "markersize": 3, "markeredgewidth": 0.7}
        ax.plot(_ALPHAS[columns], _FISHING[rows], "x", label="Run died out", zorder=4, **marks)

    viable = max(1.0, 1 / float(Model(BevertonHolt(1), s_j, s_a, m).reproductive_number()))
    alphas = np.geomspace(viable * 1.001, 100, 60)
    stocks = Model(BevertonHolt(alphas), s_j, s_a, m)
    ends = collapse_harvest(stocks, "adults")
    ax.fill_between(alphas, ends, 1, color="#4a5568", linewidth=0, label="Collapsed", zorder=3)
    ax.axvspan(1, viable, color="#d0d0d0", linewidth=0, label="Not viable", zorder=3)
    best, half = maximum_sustainable_yield(stocks).harvest, halving_harvest(stocks, "adults")
    marked: dict[str, Any] = {"linewidth": 1.3, "markersize": 4, "zorder": 4}
    ax.plot(alphas, best, "o-", color="black", markevery=(0, 10), label="MSY", **marked)
    ax.plot(
        alphas, half, "s--", color="#C2418F", markevery=(5, 10), label="Half capacity", **marked
    )
