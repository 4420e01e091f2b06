"""Putting a submission back into the shape that nbgrader needs, keeping all the student wrote."""

import copy
import json
from typing import Any

from nbformat import NotebookNode, from_dict, v4

from .._values import InputError
from .course import marks


def repaired(content: bytes, released: NotebookNode) -> tuple[NotebookNode, list[str]]:
    """A clean notebook with each of the assignment's cells exactly once, and what was mended.

    It is rebuilt from the cells' text, so outputs, widget state and tags are left behind.
    """
    originals = {marks(cell)["grade_id"]: cell for cell in released.cells if marks(cell)}
    found = [(_identify(cell, originals), cell) for cell in _cells(content)]
    if not any(name for name, _ in found):
        raise InputError("it has none of this assignment's cells; is it another assignment?")
    notes, cells = [], []
    keepers = {name: _keeper(name, found, original) for name, original in originals.items()}
    for name, cell in found:
        if name and cell is keepers[name]:
            cells.append(from_dict({**copy.deepcopy(originals[name]), "source": cell["source"]}))
        elif name:
            notes.append(f"cell {name} was copied")
            if marks(originals[name])["solution"] and cell["source"] != originals[name].source:
                cells.append(_plain(cell))
        else:
            cells.append(_plain(cell))
    position = 0
    for name, original in originals.items():
        if keepers[name] is None:
            notes.append(f"cell {name} was missing")
            # A student may have retyped a deleted answer, so the blank goes before any new cells
            # and a check goes after them.
            while not marks(original)["solution"] and _is_plain_code(cells, position):
                position += 1
            cells.insert(position, copy.deepcopy(original))
        position = 1 + next(
            i for i, cell in enumerate(cells) if marks(cell).get("grade_id") == name
        )
    return v4.new_notebook(cells=cells, metadata=released.metadata), list(dict.fromkeys(notes))


def _is_plain_code(cells: list[NotebookNode], position: int) -> bool:
    return (
        position < len(cells) and cells[position].cell_type == "code" and not marks(cells[position])
    )


def _cells(content: bytes) -> list[dict[str, Any]]:
    try:
        cells = json.loads(content)["cells"]
        return [
            {**cell, "source": "".join(cell["source"]).encode(errors="replace").decode()}
            for cell in cells
        ]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError("it is not a notebook, or it is damaged") from None


def _identify(cell: dict[str, Any], originals: dict[str, NotebookNode]) -> str | None:
    """Which of the assignment's cells this is, by its metadata or, if that was stripped, its id."""
    try:
        name = cell["metadata"]["nbgrader"]["grade_id"]
    except (KeyError, TypeError):
        name = cell.get("id")
    return name if isinstance(name, str) and name in originals else None


def _keeper(
    name: str, found: list[tuple[str | None, dict[str, Any]]], original: NotebookNode
) -> dict[str, Any] | None:
    """Among copies of a cell, the one that counts: the last answer, or the last of any other."""
    copies = [cell for its_name, cell in found if its_name == name]
    answers = [cell for cell in copies if cell["source"] != original.source]
    return next(reversed(answers or copies), None)


def _plain(cell: dict[str, Any]) -> NotebookNode:
    new = v4.new_code_cell if cell.get("cell_type") == "code" else v4.new_markdown_cell
    return new(cell["source"])
