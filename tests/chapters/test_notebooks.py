import importlib.util
import re
import subprocess

import nbformat
import numpy as np
import pytest

from popmodels import InputError
from website.browser.bridge import load
from website.notebooks import assignment_sources, chapter_paths, explorer_cells, tidied

NOTEBOOKS = chapter_paths() + assignment_sources()
CHAPTERS = [path for path in chapter_paths() if path.stem not in ("welcome", "reproduction")]


def prose(path):
    cells = nbformat.read(path, 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_are_tidy_plain_markdown(path):
    notebook = nbformat.read(path, 4)
    assert tidied(notebook) == notebook, "Run `make tidy`."
    assert not re.search(r"```\{|^:::|\{\w+\}`", prose(path), re.MULTILINE)


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_chapters_have_prompts_and_solved_exercises(path):
    text = prose(path)
    assert "**Predict.**" in text and "**Try this.**" in text and "## What to remember" in text
    # JupyterLab hides the cells under a heading, so any text in the heading's cell would show.
    headings = sum(cell.source == "#### Solution" for cell in nbformat.read(path, 4).cells)
    assert text.count("### Exercise ") == headings >= 3


@pytest.mark.parametrize("cell", explorer_cells(NOTEBOOKS), ids=lambda cell: cell.name)
def test_explorers_draw_alone_at_every_extreme(cell):
    explorer = load(cell.name, cell.source)
    explorer._check()
    assert len(explorer._alt) > 30 and explorer._caption
    for settings in explorer._extreme_settings():
        try:
            canvas, readout = explorer._render(settings, density=1)
        except InputError as reason:
            assert len(str(reason)) > 20
            continue
        assert not re.search(r"\b(nan|inf)\b", readout.text), settings
        assert np.asarray(canvas.pixels()).min() < 100


@pytest.mark.parametrize("cell", explorer_cells(NOTEBOOKS), ids=lambda cell: cell.name)
def test_axis_labels_are_not_clipped(cell):
    for layout in ("wide", "narrow"):
        canvas, _ = load(cell.name, cell.source)._render({}, layout, density=1)
        for ax in canvas._axes:
            label = ax.yaxis.label.get_window_extent()
            assert label.x0 >= 0 and label.y1 <= canvas.height, layout
            assert label.height <= ax.bbox.height + 50, layout


def test_the_set_up_cell_installs_the_book_or_says_how(monkeypatch):
    source = re.sub(r'BOOK = ".*"', 'BOOK = ""', nbformat.read(NOTEBOOKS[0], 4).cells[1].source)
    commands = []
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    monkeypatch.setattr(subprocess, "run", lambda command, check: commands.append(command))
    with pytest.raises(ModuleNotFoundError, match="Get its wheel"):
        exec(source, {})
    exec(source.replace('BOOK = ""', 'BOOK = "book.whl"'), {})
    assert [command[-1] for command in commands] == ["book.whl"]
