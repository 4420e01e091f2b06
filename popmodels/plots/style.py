"""Colours and line styles, from Okabe and Ito's colour-blind-safe palette."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..population import Population

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _style(color: str, linestyle: str, **more: float) -> Mapping[str, Any]:
    return MappingProxyType({"color": color, "linestyle": linestyle, **more})


JUVENILES = _style("#D98C00", "--")
ADULTS = _style("#0072B2", "-.")
TOTAL = _style("#111111", "-")
GUIDE = _style("#767676", ":", linewidth=1.2)
# For comparisons that are not between stages, so they share no colour with a stage.
SERIES = (
    _style("#009E73", "-"),
    _style("#C2418F", "--"),
    _style("#5D3A9B", "-."),
    _style("#7A4A1E", ":"),
)

RC: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#444444",
    "figure.facecolor": "white",
    "lines.linewidth": 2.0,
    "lines.markersize": 6.0,
    "legend.frameon": False,
    "legend.fontsize": 9.0,
    "legend.handlelength": 2.6,
    "legend.columnspacing": 1.3,
    "xtick.labelsize": 9.0,
    "ytick.labelsize": 9.0,
    # The browser carries one font and no TeX fonts; write symbols in Unicode.
    "text.parse_math": False,
}


def plot_stages(ax: "Axes", x: ArrayLike, population: Population, per: float = 1.0) -> None:
    """Draw the total, juveniles and adults against `x` in the book's styles, divided by `per`."""
    ax.plot(x, np.divide(population.total, per), label="Total", **TOTAL)
    ax.plot(x, np.divide(population.juveniles, per), label="Juveniles", **JUVENILES)
    ax.plot(x, np.divide(population.adults, per), label="Adults", **ADULTS)


def shade(ax: "Axes", x: ArrayLike, where: ArrayLike, label: str = "Unstable") -> None:
    """Shade the full height of a panel over the stretches of `x` where `where` is true."""
    from matplotlib.collections import PolyCollection

    positions = np.asarray(x)
    edges = np.flatnonzero(np.diff(np.concatenate([[0], np.asarray(where, int), [0]])))
    stretches = zip(positions[edges[::2]], positions[edges[1::2] - 1], strict=True)
    bands = PolyCollection(
        [[(left, 0), (left, 1), (right, 1), (right, 0)] for left, right in stretches],
        transform=ax.get_xaxis_transform(),
        facecolor="#8888883a",
        linewidth=0,
        label=label,
        zorder=0.5,
    )
    ax.add_collection(bands, autolim=False)
