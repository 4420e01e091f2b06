"""A scratch nbgrader course that holds one assignment, and the student version made from it."""

import logging
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.converters import GenerateAssignment
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from .._values import InputError
from .handout import write_without_loss

# Fixed names inside the scratch course, so that no file's own name can upset nbgrader.
ASSIGNMENT, NOTEBOOK, STUDENT = "assignment", "notebook", "student"


class NbgraderError(InputError):
    """One of nbgrader's steps failed."""


class _Complaints(logging.Handler):
    """nbgrader logs what went wrong, and then raises an error that does not say."""

    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.cause = ""

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage().strip()).startswith("Traceback"):
            self.cause = message.splitlines()[-1]


def notebook_in(course: Path, step: str, student: str = "") -> Path:
    return course / step / student / ASSIGNMENT / f"{NOTEBOOK}.ipynb"


def save(notebook: NotebookNode, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


def convert(converter_type: Any, course: Path, config: Config | None = None) -> None:
    """Run one of nbgrader's steps quietly, raising its complaints if it fails."""
    log, complaints = logging.Logger("nbgrader"), _Complaints()
    log.addHandler(complaints)
    folders = CourseDirectory(root=str(course), assignment_id=ASSIGNMENT)
    try:
        converter_type(coursedir=folders, config=config or Config(), log=log).start()
    except Exception as error:
        raise NbgraderError(f"nbgrader stopped: {complaints.cause or error}") from error


def marks(cell: NotebookNode) -> dict[str, Any]:
    """A cell's nbgrader metadata."""
    return cell.metadata.get("nbgrader", {})


def is_test(cell: NotebookNode) -> bool:
    return bool(marks(cell).get("grade") and not marks(cell).get("solution"))


def is_written(cell: NotebookNode) -> bool:
    return bool(marks(cell).get("grade") and marks(cell).get("solution"))


def _is_source(notebook: NotebookNode) -> bool:
    return any("BEGIN SOLUTION" in cell.source for cell in notebook.cells)


def _read(path: Path) -> NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except Exception as error:  # nbformat raises a different type for each kind of damage.
        raise InputError(f"Cannot read {path} as a notebook: {error}") from error


def prepare(source: Path, course: Path) -> NotebookNode:
    """Set up `course` for the assignment, and return its student version."""
    notebook = _read(source)
    if not _is_source(notebook):
        raise InputError(
            f"{source} has no solutions, so it is not an assignment's source. "
            "The sources are in the book's assignments/source folder."
        )
    save(notebook, notebook_in(course, "source"))
    convert(GenerateAssignment, course)
    released = _read(notebook_in(course, "release"))
    for cell in filter(is_test, released.cells):
        cell.metadata["tags"] = ["raises-exception"]  # "Run all" then carries on past a hint.
    return released


def release(sources: Path, folder: Path, replace: bool) -> list[Path]:
    """Write a student version of each source notebook into `folder`."""
    found = sorted(sources.rglob("*.ipynb")) if sources.is_dir() else [sources]
    found = [path for path in found if ".ipynb_checkpoints" not in path.parts]
    if not found:
        raise InputError(f"There is no notebook in {sources}.")
    files: dict[Path, bytes] = {}
    for source in found:
        target = folder / source.name
        if target in files:
            raise InputError(f"Two sources are named {source.name}. Rename one.")
        if target.is_file() and _is_source(_read(target)):
            raise InputError(f"{target} has solutions in it. Choose another folder.")
        with tempfile.TemporaryDirectory() as course:
            files[target] = (nbformat.writes(prepare(source, Path(course))) + "\n").encode()
    for target in files if replace else ():
        target.unlink(missing_ok=True)
    write_without_loss(files, "Add --replace if these hold nobody's work.")
    return list(files)
