"""Tick labels that fit in a fixed margin, whatever the units of a reader's data."""

from matplotlib.ticker import ScalarFormatter


def short(value: float, largest: float) -> str:
    """`value` in k, M or G if `largest` reaches 10,000; otherwise nothing."""
    for start, unit, suffix in ((1e9, 1e9, "G"), (1e6, 1e6, "M"), (1e4, 1e3, "k")):
        if largest >= start and value:
            return f"{value / unit:g}{suffix}"
    return ""


class ShortNumbers(ScalarFormatter):
    """The usual labels, except that an axis reaching 10,000 counts in k, M or G."""

    def __init__(self) -> None:
        super().__init__(useOffset=False)
        self.set_scientific(False)

    def __call__(self, x: float, pos: int | None = None) -> str:
        largest = max(map(abs, self.axis.get_view_interval())) if self.axis else 0
        return short(x, largest) or super().__call__(x, pos)
