"""Grading a pile of submissions, so that no one of them can stop or spoil the rest."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil
from nbformat import NotebookNode

from .._markup import csv_text
from .._values import InputError
from .autograde import HEADING, RESULT
from .course import STUDENT, NbgraderError, is_test, is_written, marks, notebook_in, prepare, save
from .repair import repaired
from .submissions import Submission, find_submissions

# A whole submission gets this many cell time-outs, on top of time to start up.
_TIMEOUTS_ALLOWED, _START_UP_SECONDS = 8, 60


@dataclass
class _Result:
    student: str
    file: str
    notes: list[str] = field(default_factory=list)
    scores: dict[str, float | None] | None = None
    feedback: str = ""


@dataclass(frozen=True)
class _Grader:
    course: Path
    released: NotebookNode
    results: Path
    timeout: int

    def grade(self, number: int, submission: Submission) -> _Result:
        result = _Result(submission.student, submission.file)
        try:
            if submission.problem:
                raise InputError(submission.problem)
            notebook, result.notes = repaired(submission.content, self.released)
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
                try:
                    self._run(notebook, Path(scratch) / "first", number, result)
                except NbgraderError:  # Kernels that start together can clash over a port.
                    self._run(notebook, Path(scratch) / "second", number, result)
        except Exception as problem:  # Whatever went wrong, it concerns this submission alone.
            result.scores = None
            result.notes.append(str(problem) or repr(problem))
        return result

    def _run(self, notebook: NotebookNode, course: Path, number: int, result: _Result) -> None:
        # A course of its own, so that a submission cannot damage another's marks by accident.
        shutil.copytree(self.course, course)
        save(notebook, notebook_in(course, "submitted", STUDENT))
        heading = (
            f"Feedback for {result.student}\nOnly the code is marked on this page. Written answers "
            "show 0 here, and are marked separately by your instructor."
        )
        (course / HEADING).write_text("\n".join([heading, *result.notes]), "utf-8")
        command = [sys.executable, "-m", f"{__package__}.autograde", str(course), str(self.timeout)]
        _run_with_limit(command, course, _START_UP_SECONDS + _TIMEOUTS_ALLOWED * self.timeout)
        if not (course / RESULT).exists():
            raise InputError("its code crashed the grader")
        outcome = json.loads((course / RESULT).read_text("utf-8"))
        if "problem" in outcome:
            raise NbgraderError(outcome["problem"])
        if outcome["timed_out"]:
            result.notes.append(f"a cell was stopped after {self.timeout} s")
        name = re.sub(r"\W+", "-", result.student).strip("-")[:50]
        result.scores, result.feedback = outcome["scores"], f"feedback/{number:03d}-{name}.html"
        page = notebook_in(course, "feedback", STUDENT).with_suffix(".html")
        shutil.copyfile(page, self.results / result.feedback)


def _run_with_limit(command: list[str], folder: Path, seconds: int) -> None:
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=folder, stdin=quiet, stdout=quiet, stderr=quiet)
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        raise InputError(f"it was still running after {seconds} s") from None
    finally:
        if process.poll() is None:
            parent = psutil.Process(process.pid)
            for member in [*parent.children(recursive=True), parent]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
            process.wait()


def _check_folders(submissions: Path, results: Path) -> None:
    if not submissions.exists():
        raise InputError(f"There is no file or folder {submissions}.")
    if results.resolve().is_relative_to(submissions.resolve()):
        raise InputError(f"Put the results outside {submissions}, which is never changed.")
    if results.exists() and (not results.is_dir() or any(results.iterdir())):
        raise InputError(f"{results} is not empty. Choose a new folder, so that no marks are lost.")


def _as_name(text: str) -> str:
    """Keep a spreadsheet from turning a student number such as 007 into 7."""
    return f"'{text}" if re.fullmatch(r"[\d\s.,/:+-]*\d([eE][-+]?\d+)?", text) else text


def grade(source: Path, submissions: Path, results: Path, *, timeout: int, jobs: int) -> None:
    """Write `grades.csv`, a row at a time, and a feedback page for each submission."""
    _check_folders(submissions, results)
    pile = list(find_submissions(submissions))
    if not pile:
        raise InputError(f"There are no submissions in {submissions}.")
    with tempfile.TemporaryDirectory() as course:
        released = prepare(source, Path(course))
        tests, written = (
            {
                marks(cell)["grade_id"]: marks(cell)["points"]
                for cell in filter(kind, released.cells)
            }
            for kind in (is_test, is_written)
        )
        (results / "feedback").mkdir(parents=True)
        grader, out_of = _Grader(Path(course), released, results, timeout), sum(tests.values())
        header = ["student", "status", f"code total (of {out_of:g})"]
        header += [f"{name} (of {points:g})" for name, points in (tests | written).items()]
        print(f"Grading {len(pile)} files. This runs the code in them.", flush=True)
        failures, pool = 0, ThreadPoolExecutor(jobs)
        try:
            with (results / "grades.csv").open("x", encoding="utf-8-sig", newline="") as table:
                table.write(csv_text([[*header, "notes", "file", "feedback"]]))
                numbers = range(1, len(pile) + 1)
                for number, result in enumerate(pool.map(grader.grade, numbers, pile), start=1):
                    table.write(csv_text([_row(result, list(tests), list(written))]))
                    table.flush()
                    print(
                        f"[{number}/{len(pile)}] {_progress(result, list(tests), out_of)}",
                        flush=True,
                    )
                    failures += result.scores is None
        finally:
            pool.shutdown(cancel_futures=True)
    print(f"{len(pile) - failures} graded, {failures} not graded. See {results / 'grades.csv'}.")


def _total(result: _Result, tests: list[str]) -> float:
    return sum((result.scores or {}).get(name) or 0 for name in tests)


def _row(result: _Result, tests: list[str], written: list[str]) -> list[object]:
    status, total = ("graded", _total(result, tests)) if result.scores else ("not graded", None)
    # A written answer is empty for the instructor to fill in, or 0 if it was left blank.
    scores = [total, *map((result.scores or {}).get, tests + written)]
    cells = ["" if score is None else f"{score:g}" for score in scores]
    notes = "; ".join(result.notes)
    return [_as_name(result.student), status, *cells, notes, result.file, result.feedback]


def _progress(result: _Result, tests: list[str], out_of: float) -> str:
    outcome = "NOT GRADED" if result.scores is None else f"{_total(result, tests):g}/{out_of:g}"
    line = f"{result.student}: {outcome}" + (
        f" ({'; '.join(result.notes)})" if result.notes else ""
    )
    return "".join(character if character.isprintable() else "?" for character in line)
