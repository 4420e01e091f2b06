"""Finding the header row, and the stock and recruit columns in it."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from .._values import InputError
from ._grids import Cell, Grid
from ._numbers import is_number

_SYNONYMS = {
    "stock": {"stock", "spawner", "spawners", "spawning", "ssb", "escapement", "escapements"}
    | {"parents", "adults", "broodstock"},
    "recruits": {"recruit", "recruits", "recruitment", "rec", "return", "returns", "offspring"}
    | {"juveniles", "smolts"},
}
_LETTERS = {"stock": "s", "recruits": "r"}
# Words that make a column something about the quantity, and not the quantity itself.
_DERIVED = {"log", "ln", "log10", "per", "ratio", "rate", "se", "sd", "cv", "error", "residual"}
_DERIVED |= {"id", "name", "code", "year", "date", "low", "lower", "high", "upper", "predicted"}
_ROWS_SEARCHED = 200


class Header(NamedTuple):
    grid: Grid
    position: int  # In grid.rows.
    stock: int
    recruits: int


def _words(cell: Cell) -> list[str]:
    text = unicodedata.normalize("NFKC", f"{cell:g}" if isinstance(cell, float) else cell[:300])
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def _matches(cells: Sequence[Cell], role: str, name: str | None) -> list[int]:
    """The columns of a row that could be the header for a role."""
    if name:
        if exact := [i for i, cell in enumerate(cells) if cell == name.strip()]:
            return exact
        wanted = "".join(_words(name))
        return [i for i, cell in enumerate(cells) if wanted and "".join(_words(cell)) == wanted]
    other = _SYNONYMS["recruits" if role == "stock" else "stock"]
    found = []
    for index, cell in enumerate(cells):
        words = _words(cell)
        outside_brackets = _words(re.sub(r"[(\[].*", "", str(cell)[:300]))
        is_derived = (_DERIVED & {*words}) - ({"year", "per"} - {*outside_brackets})
        named = (_SYNONYMS[role] & {*words, "".join(words)}) and not other & {*outside_brackets}
        if (named or outside_brackets == [_LETTERS[role]]) and not is_derived:
            found.append(index)
    return found


def cell_at(cells: Sequence[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else ""


def find_header(grid: Grid, stock: str | None, recruits: str | None) -> Header | None:
    """The row that names both columns. A title can look like one, so the last before data wins."""
    best = None
    for position, (_, cells) in enumerate(grid.rows[:_ROWS_SEARCHED]):
        stocks, young = _matches(cells, "stock", stock), _matches(cells, "recruits", recruits)
        if stocks and young and len({*stocks, *young}) > 1:
            best = position, stocks, young
        elif best and any(is_number(cell_at(cells, column)) for column in best[1] + best[2]):
            break
    if best is None:
        return None
    position, stocks, young = best
    columns = _only(grid, position, stocks, "stock"), _only(grid, position, young, "recruits")
    return Header(grid, position, *columns)


def _only(grid: Grid, position: int, columns: list[int], role: str) -> int:
    """The one candidate column that holds numbers."""
    body = grid.rows[position + 1 :]
    numeric = [c for c in columns if any(is_number(cell_at(cells, c)) for _, cells in body)]
    if len(numeric) > 1:
        names = [grid.rows[position][1][column] for column in numeric]
        remedy = (
            "Rename one." if len(set(names)) == 1 else f"Name the one to use ({role}= in Python)."
        )
        raise InputError(f"More than one column could be the {role}: {_listed(names)}. {remedy}")
    return (numeric or columns)[0]


def _listed(cells: Sequence[Cell]) -> str:
    return ", ".join(repr(str(cell)[:40]) for cell in cells[:12] if cell != "")


def why_no_header(tried: Sequence[Grid], stock: str | None, recruits: str | None) -> str:
    """What was looked for, and what the likeliest header row holds."""
    rows = [
        (grid.separator != " ", sum(cell != "" and not is_number(cell) for cell in cells), cells)
        for grid in tried
        for _, cells in grid.rows[:20]
        if len(cells) > 1
    ]
    _, words, cells = max(rows, key=lambda row: (row[0] and row[1] > 1, row[1]), default=(0, 0, []))
    if words < 2:
        return (
            "The file has no header row naming two columns. Add one, such as 'stock,recruits', "
            "above the numbers."
        )
    lacking = [
        f"named {name!r}" if name else f"for the {role} (such as {usual})"
        for role, name, usual in (
            ("stock", stock, "stock, spawners, SSB or escapement"),
            ("recruits", recruits, "recruits, recruitment or returns"),
        )
        if not _matches(cells, role, name)
    ]
    problem = f"There is no column {' or '.join(lacking)}" if lacking else "Two columns are needed"
    return (
        f"{problem}. The file has {_listed(cells)}. Rename the columns, or name the two to use "
        "(stock= and recruits= in Python)."
    )
