"""Grade the one submission in a scratch course. It runs as a process that can be killed.

Usage: python -m popmodels._classroom.autograde COURSE SECONDS_FOR_A_CELL
"""

import json
import re
import sys
import textwrap
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde, GenerateFeedback
from traitlets.config import Config

from .course import ASSIGNMENT, NOTEBOOK, STUDENT, NbgraderError, convert, notebook_in, save

RESULT = "result.json"
HEADING = "heading.txt"
_SAFE_OUTPUTS = ("text/plain", "image/png")
_BASE64 = re.compile(r"[A-Za-z0-9+/=\s]*")


def autograde(course: Path, timeout: int) -> dict[str, object]:
    config = Config()
    config.Execute.timeout = config.Execute.iopub_timeout = timeout
    # nbgrader fails a test that writes to stderr, but a warning is not a wrong answer.
    config.IgnorePattern.enabled, config.IgnorePattern.pattern = True, ".*"
    convert(Autograde, course, config)

    path = notebook_in(course, "autograded", STUDENT)
    notebook = nbformat.read(path, as_version=4)
    errors = {out.get("ename") for cell in notebook.cells for out in cell.get("outputs", ())}
    released = nbformat.read(notebook_in(course, "release"), as_version=4)
    _defuse(notebook, trusted={cell.source for cell in released.cells})
    heading = _as_text((course / HEADING).read_text("utf-8"))
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(heading))
    path.unlink()  # nbgrader leaves it read-only.
    save(notebook, path)
    convert(GenerateFeedback, course)

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        grades = gradebook.find_submission_notebook(NOTEBOOK, ASSIGNMENT, STUDENT).grades
        scores = {grade.name: grade.auto_score for grade in grades}
    return {"scores": scores, "timed_out": bool(errors & {"CellTimeoutError", "KeyboardInterrupt"})}


def _as_text(text: str) -> str:
    """Markdown that shows `text` exactly, whatever markup is in it."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    wrapped = "\n".join(textwrap.fill(line, 100) for line in text.splitlines())
    return f"{fence}\n{wrapped}\n{fence}"


def _defuse(notebook: NotebookNode, trusted: set[str]) -> None:
    """Keep the student's prose and outputs from acting as markup on the feedback page."""
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and cell.source not in trusted:
            cell.source = _as_text(cell.source)
        for output in cell.get("outputs", ()):
            if "data" in output:
                data = {kind: output.data[kind] for kind in _SAFE_OUTPUTS if kind in output.data}
                if not _BASE64.fullmatch(str(data.get("image/png", ""))):
                    del data["image/png"]
                output.data, output.metadata = nbformat.from_dict(data), nbformat.from_dict({})


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    try:
        result = autograde(folder, int(sys.argv[2]))
    except NbgraderError as problem:
        result = {"problem": str(problem)}
    (folder / RESULT).write_text(json.dumps(result), "utf-8")
