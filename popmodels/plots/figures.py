"""Still figures, each with a caption and alt text."""

import base64
import io
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape

from .._markup import with_subscripts
from .panels import (
    LEGEND_ROW,
    PIXELS_PER_INCH,
    WIDTHS,
    Panel,
    add_legend,
    legend_entries,
    legend_shape,
    set_up,
)
from .style import RC

SITE_BUILD = "POPMODELS_SITE_BUILD"
NARROW_SCREEN = "(max-width: 620px)"


@dataclass(frozen=True)
class Picture:
    """A PNG, and its size in CSS pixels."""

    png: bytes
    width: int
    height: int

    def attributes(self, source: str) -> str:
        data = base64.b64encode(self.png).decode()
        return (
            f'{source}="data:image/png;base64,{data}" width="{self.width}" height="{self.height}"'
        )


def picture_html(wide: Picture, narrow: Picture | None, alt: str) -> str:
    """An image that a phone swaps for its narrow layout."""
    source = f'<source media="{NARROW_SCREEN}" {narrow.attributes("srcset")}>' if narrow else ""
    style = 'style="max-width:100%;height:auto"'
    return f'<picture>{source}<img {wide.attributes("src")} alt="{escape(alt)}" {style}></picture>'


def on_site() -> bool:
    """Whether this notebook is being run to build the website."""
    return SITE_BUILD in os.environ


class StillFigure:
    """What `figure` returns: a drawing that shows itself at the end of a notebook cell."""

    def __init__(
        self,
        draw: Callable[..., object],
        panels: Sequence[Panel],
        columns: int,
        height: int,
        caption: str,
        alt: str,
    ) -> None:
        self._draw, self._panels, self._columns, self._height = draw, panels, columns, height
        self._caption, self._alt = caption, alt
        # Drawn now, because Jupyter does not count an error during display as the cell failing.
        self._wide = self._render("wide")
        self._narrow = self._render("narrow") if on_site() else None

    def _render(self, layout: str) -> Picture:
        from matplotlib import rc_context
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure
        from PIL import Image

        width = WIDTHS[layout]
        columns = self._columns if layout == "wide" else 1
        rows = math.ceil(len(self._panels) / columns)
        height = rows * (self._height if layout == "wide" else min(self._height, 250))
        with rc_context(RC):
            canvas = FigureCanvasAgg(Figure(dpi=2 * PIXELS_PER_INCH))
            sheet = canvas.figure
            sheet.set_size_inches(width / PIXELS_PER_INCH, height / PIXELS_PER_INCH)
            grid = sheet.add_gridspec(rows, columns)
            axes = [sheet.add_subplot(grid[index]) for index in range(len(self._panels))]
            for ax, panel in zip(axes, self._panels, strict=True):
                set_up(ax, panel)
            self._draw(*axes)
            entries = legend_entries(axes)
            legend_height = LEGEND_ROW * legend_shape(list(entries), width)[0] + 6 * bool(entries)
            height += legend_height
            sheet.set_size_inches(width / PIXELS_PER_INCH, height / PIXELS_PER_INCH)
            sheet.tight_layout(
                pad=0.5, h_pad=1, w_pad=1, rect=(0, 0, 1, 1 - legend_height / height)
            )
            if entries:
                add_legend(sheet, entries, width)
            sheet.set_layout_engine("none")
            canvas.draw()
        image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
        png = io.BytesIO()
        image.convert("RGB").save(png, "PNG", compress_level=1)
        return Picture(png.getvalue(), width, height)

    def __repr__(self) -> str:
        return f"<Figure: {self._caption}>"

    def _repr_html_(self) -> str:
        return (
            f'<figure class="book-figure">{picture_html(self._wide, self._narrow, self._alt)}'
            f"<figcaption>{with_subscripts(self._caption)}</figcaption></figure>"
        )


def figure(
    *panels: Panel, caption: str, alt: str, columns: int | None = None, height: int = 280
) -> Callable[[Callable[..., object]], StillFigure]:
    """Decorate a function that draws on matplotlib axes, one for each panel.

    End the cell with the function's name to show the figure. Labelled artists make up the
    legend. On a phone, the site stacks the panels.

    Args:
        panels: The axes, row by row.
        caption: The finding, shown under the figure.
        alt: What the picture looks like, for a reader who cannot see it.
        columns: Panels in a row; by default all of them.
        height: Pixels for each row.

    >>> @figure(Panel("Year", "Fish"), caption="Numbers double.", alt="A rising curve.")
    ... def doubling(ax):
    ...     ax.plot([0, 1, 2], [1, 2, 4])
    >>> doubling
    <Figure: Numbers double.>
    """
    return lambda draw: StillFigure(draw, panels, columns or len(panels), height, caption, alt)
