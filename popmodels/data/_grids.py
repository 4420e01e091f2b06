"""Bytes to rows of cells: size limits, text encodings, separators and workbooks."""

import codecs
import csv
import io
import os
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import IO, NamedTuple, TypeAlias

from .._values import MOST_FILE_BYTES, InputError

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
Cell: TypeAlias = str | float

MOST_ROWS = 10_000
_MOST_COLUMNS = 500
_MOST_UNZIPPED_BYTES = 5 * MOST_FILE_BYTES
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = tuple(f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 874))
_CODE_PAGES += ("cp932", "cp936", "cp949", "cp950")


class Grid(NamedTuple):
    """One way to read a file: a sheet of a workbook, or text split at one separator."""

    rows: list[tuple[int, list[Cell]]]  # Those that are not empty, with their row numbers.
    separator: str = ""
    sheet: str = ""


def read_bytes(source: Source) -> bytes:
    """The contents of a path, bytes or open file. Never reads much beyond the size limit."""
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                content: bytes | str = file.read(MOST_FILE_BYTES + 1)
        except OSError as error:
            hint = " For pasted text, pass io.StringIO(text)." if "\n" in str(source) else ""
            raise InputError(
                f"Cannot open {str(source)[:200]!r}: {error.strerror}.{hint}"
            ) from None
    elif isinstance(source, bytes | bytearray | memoryview):
        content = bytes(source)
    elif hasattr(source, "read"):
        content = source.read(MOST_FILE_BYTES + 1)
    else:
        raise InputError(f"Give a path, bytes or an open file, not a {type(source).__name__}.")
    if len(content) > MOST_FILE_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MOST_FILE_BYTES // 10**6} MB. "
            "Save just the stock and recruit columns as a new file."
        )
    if not content.strip():
        raise InputError("The file is empty. It needs a header row, then a row for each year.")
    return content.encode() if isinstance(content, str) else content


def grids(content: bytes, wanted_names: Sequence[str]) -> Iterator[Grid]:
    """The plausible readings of a file, likeliest first."""
    if content.startswith(b"PK\x03\x04"):
        yield from _sheets(content)
        return
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old .xls workbook, or one with a password. Save it as .xlsx or CSV."
        )
    text = _decode(content, wanted_names)
    if "\0" in text.rstrip("\0"):
        raise InputError("This is not a text file or an .xlsx workbook. Save it as CSV.")
    lines = list(islice(io.StringIO(text.rstrip("\0\x1a"), newline=None), 100 * MOST_ROWS))
    for separator in ("\t", ";", ",", "|", " "):
        if separator in text:
            yield Grid(_kept(_split(lines, separator)), separator)


def _decode(content: bytes, wanted_names: Sequence[str]) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    for encoding, high_bytes in (("utf-16-le", content[1:400:2]), ("utf-16-be", content[:400:2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        pass
    # Digits are the same in every Windows code page, so the choice only affects column names.
    for encoding in _CODE_PAGES:
        opening = content[:100_000].decode(encoding, errors="replace").casefold()
        if all(name.strip().casefold() in opening for name in wanted_names):
            return content.decode(encoding, errors="replace")
    return content.decode(_CODE_PAGES[0], errors="replace")


def _split(lines: list[str], separator: str) -> Iterator[tuple[int, Sequence[object]]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(
            f"Row {reader.line_num} cannot be read ({error}). Look for an unclosed quotation mark."
        ) from None


def _kept(rows: Iterator[tuple[int, Sequence[object]]]) -> list[tuple[int, list[Cell]]]:
    kept = []
    for number, raw in rows:
        cells = [_cell(value) for value in raw[:_MOST_COLUMNS]]
        if any(cell != "" for cell in cells):
            kept.append((number, cells))
        if len(kept) > MOST_ROWS:
            raise InputError(
                f"The file has more than {MOST_ROWS:,} rows. Give one row for each year of one "
                "stock."
            )
    return kept


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip().strip("\ufeff\u200b")


def _sheets(content: bytes) -> list[Grid]:
    try:
        import openpyxl
    except ModuleNotFoundError:
        raise InputError(
            "Reading .xlsx needs openpyxl. Run `pip install openpyxl`, or save the sheet as CSV."
        ) from None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNZIPPED_BYTES:
                raise InputError(
                    f"The workbook unpacks to more than {_MOST_UNZIPPED_BYTES // 10**6} MB. "
                    "Save just the stock and recruit columns as a new file."
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            found = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some programs misreport them.
                rows = enumerate(sheet.iter_rows(values_only=True), start=1)
                found.append(Grid(_kept(rows), sheet=sheet.title))
            return found
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(
            f"This file is not a readable .xlsx workbook ({type(error).__name__}). "
            "Open it in a spreadsheet and save it again as .xlsx or CSV."
        ) from error
