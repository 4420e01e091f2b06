"""Stock-recruit files, as people save them."""

import re
import warnings
from dataclasses import dataclass

import numpy as np

from .._values import InputError, check_choice
from ._grids import Cell, Source, grids, read_bytes
from ._headers import Header, cell_at, find_header, why_no_header
from ._numbers import decimal_mark, is_missing, is_number, parse

# AICc for two parameters and an error variance is undefined below this.
FEWEST_PAIRS = 5
_SUMMARY_ROW = re.compile(r"(grand |sub)?(total|sum|mean|average|median)s?:?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class StockRecruit:
    """Pairs of spawning stock and the recruits that it produced.

    Attributes:
        stock: The spawners of each usable row.
        recruits: The recruits of each usable row.
        stock_column: The header of the column read as stock.
        recruits_column: The header of the column read as recruits.
        left_out: A (row number, reason) pair for each row that could not be used.
    """

    stock: np.ndarray
    recruits: np.ndarray
    stock_column: str = "stock"
    recruits_column: str = "recruits"
    left_out: tuple[tuple[int, str], ...] = ()

    def __str__(self) -> str:
        read = f"{len(self.stock)} pairs from “{self.stock_column}” and “{self.recruits_column}”."
        return f"{read} {_left_out_in_words(self.left_out)}".strip()


def _left_out_in_words(left_out: tuple[tuple[int, str], ...]) -> str:
    rows_by_reason: dict[str, list[str]] = {}
    for row, reason in left_out:
        rows_by_reason.setdefault(reason, []).append(str(row))
    groups = [
        f"row{'s' * (len(rows) > 1)} {', '.join(rows)} ({reason})"
        for reason, rows in rows_by_reason.items()
    ]
    return f"Left out: {'; '.join(groups)}." if groups else ""


def read_stock_recruit(
    source: Source,
    stock: str | None = None,
    recruits: str | None = None,
    *,
    decimal: str | None = None,
    sheet: str | None = None,
    warn: bool = True,
) -> StockRecruit:
    """Read stock and recruits from delimited text or an `.xlsx` workbook, of up to 10 MB.

    The separator, text encoding, decimal mark and header row are detected. Each row must already
    pair a stock with the recruits that it produced. Rows with a missing or non-positive value are
    left out and listed in the result. Anything ambiguous raises `InputError`, with the remedy.

    Args:
        source: A path, the file's bytes, or an open file. At most 10,000 rows.
        stock: The stock column's name, if it is not a usual one such as spawners or SSB.
        recruits: The recruit column's name, likewise.
        decimal: `"."` or `","`, for a file in which 1,234 could be read either way.
        sheet: The sheet's name, if more than one has both columns.
        warn: Also report left-out rows in a warning.

    >>> text = b"Year;SSB;Recruits\\n1;1,5;9\\n2;2;NA\\n3;3;12\\n4;4;11\\n5;5;10\\n6;6;8"
    >>> print(read_stock_recruit(text, warn=False))
    5 pairs from “SSB” and “Recruits”. Left out: row 3 (recruits missing).
    """
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    header = _header(read_bytes(source), stock, recruits, sheet)
    data = _pairs(header, decimal)
    if len(data.stock) < FEWEST_PAIRS:
        raise InputError(
            f"Fitting a curve needs at least {FEWEST_PAIRS} usable rows, but the file gives "
            f"{data} Add more years, or assess the population from a fecundity."
        )
    if warn and data.left_out:
        warnings.warn(_left_out_in_words(data.left_out), stacklevel=2)
    return data


def _header(content: bytes, stock: str | None, recruits: str | None, sheet: str | None) -> Header:
    tried, found, sheets = [], [], []
    for grid in grids(content, [name for name in (stock, recruits) if name]):
        sheets.append(grid.sheet)
        if sheet and grid.sheet and grid.sheet.casefold() != sheet.strip().casefold():
            continue
        tried.append(grid)
        if header := find_header(grid, stock, recruits):
            found.append(header)
            if not grid.sheet and _has_numbers(header):
                return header
    if sheet and sheets and not tried:
        raise InputError(f"There is no sheet {sheet!r}. The workbook has {str(sheets)[1:-1]}.")
    filled = [header for header in found if _has_numbers(header)]
    if len(filled) > 1:
        names = ", ".join(repr(header.grid.sheet) for header in filled)
        raise InputError(
            f"More than one sheet has stock and recruit columns: {names}. Keep one of them, or "
            "name it (sheet= in Python)."
        )
    # Split at spaces, any sentence about stock and recruits looks like a header.
    found = filled or [header for header in found if header.grid.separator != " "]
    if not found:
        raise InputError(why_no_header(tried, stock, recruits))
    return found[0]


def _has_numbers(header: Header) -> bool:
    return any(
        is_number(cell_at(cells, header.stock)) and is_number(cell_at(cells, header.recruits))
        for _, cells in header.grid.rows[header.position + 1 :]
    )


def _pairs(header: Header, decimal: str | None) -> StockRecruit:
    names, body = header.grid.rows[header.position][1], header.grid.rows[header.position + 1 :]
    columns = {"stock": header.stock, "recruits": header.recruits}
    if decimal is None:
        numbered = [(row, i, cell) for row, cells in body for i, cell in enumerate(cells)]
        ours = [(row, cell) for row, i, cell in numbered if i in columns.values()]
        others = [(row, cell) for row, i, cell in numbered if i not in columns.values()]
        decimal = decimal_mark(ours, others, header.grid.separator)
    pairs, left_out = [], []
    for row, cells in body:
        chosen = {role: cell_at(cells, column) for role, column in columns.items()}
        if cells == names:
            raise InputError(f"Row {row} repeats the header. Keep one table in the file.")
        _check_aligned(row, cells, len(names), header.grid.separator)
        if reason := _why_unusable(row, cells, chosen, decimal):
            left_out.append((row, reason))
        else:
            pairs.append([parse(cell, decimal) for cell in chosen.values()])
    stock, recruits = np.array(pairs, float).reshape(-1, 2).T
    return StockRecruit(
        stock, recruits, str(names[header.stock]), str(names[header.recruits]), tuple(left_out)
    )


def _check_aligned(row: int, cells: list[Cell], width: int, separator: str) -> None:
    """Refuse a row whose numbers may have slid into the wrong columns."""
    if any(
        "\n" in str(cell) and str(cell).count(separator) >= width for cell in cells if separator
    ):
        raise InputError(f"A quotation mark that is not closed runs on to row {row}. Remove it.")
    extra = separator and any(cell != "" for cell in cells[width:])
    short = separator == " " and len(cells) < width
    if (extra or short) and any(map(is_number, cells)):
        raise InputError(
            f"Row {row} has {len(cells)} values but the header has {width}. If numbers contain "
            "commas or spaces, or cells are blank, separate the columns with semicolons or tabs."
        )


def _why_unusable(row: int, cells: list[Cell], chosen: dict[str, Cell], decimal: str) -> str:
    if any(_SUMMARY_ROW.fullmatch(str(cell)) for cell in cells):
        return "a summary row"
    if not any(map(is_number, chosen.values())) and not any(map(is_number, cells)):
        return "no numbers"
    reasons = []
    for role, cell in chosen.items():
        value = parse(cell, decimal)
        if is_missing(cell):
            reasons.append(f"{role} missing")
        elif value is None:
            raise InputError(
                f"In row {row}, {str(cell)[:40]!r} in the {role} column is not a number with the "
                f"decimal mark {decimal!r}. Correct it, or leave the cell empty."
            )
        elif value <= 0:
            reasons.append(f"{role} not positive")
    return " and ".join(reasons)
