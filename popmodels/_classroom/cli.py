"""The command line."""

import argparse
import importlib.util
import sys
from collections.abc import Sequence
from pathlib import Path

from .._values import InputError


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number, 1 or more, not {text!r}")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="popmodels", description="Notebooks and classroom tools of What Harvest Does."
    )
    commands = parser.add_subparsers(dest="command", required=True)

    about = "Write the chapters and student assignments to a folder. Nothing is overwritten."
    notebooks = commands.add_parser("notebooks", help=about, description=about)
    notebooks.add_argument("folder", type=Path)

    about = "Make student versions of assignments, without solutions or hidden tests."
    release = commands.add_parser("release", help=about, description=about)
    release.add_argument("sources", type=Path, help="a source notebook, or a folder of them")
    release.add_argument("folder", type=Path, help="where to write the student versions")
    release.add_argument("--replace", action="store_true", help="replace earlier student versions")

    about = "Grade submissions into grades.csv and a feedback page each."
    grade = commands.add_parser(
        "grade",
        help=about,
        description=about,
        epilog="Grading runs the students' code with your permissions. Use a container or a "
        "spare account, without network access.",
    )
    grade.add_argument("source", type=Path, help="the assignment's source notebook")
    grade.add_argument("submissions", type=Path, help="a folder, zip or notebook; never changed")
    grade.add_argument("results", type=Path, help="a new or empty folder for the results")
    grade.add_argument("--timeout", type=_positive, default=30, help="seconds for a cell (30)")
    grade.add_argument("--jobs", type=_positive, default=2, help="submissions at a time (2)")
    return parser


def _run(arguments: argparse.Namespace) -> None:
    if arguments.command == "notebooks":
        from .handout import write_notebooks

        written = write_notebooks(arguments.folder)
        print(f"Wrote {written} files to {arguments.folder}. Start at chapters/welcome.ipynb.")
        return
    if importlib.util.find_spec("nbgrader") is None:
        raise InputError(
            'This command needs nbgrader. In the book\'s folder, run: pip install ".[instructor]"'
        )
    if arguments.command == "release":
        from .course import release

        for path in release(arguments.sources, arguments.folder, arguments.replace):
            print(path)
    else:
        from .grading import grade

        folders = arguments.source, arguments.submissions, arguments.results
        grade(*folders, timeout=arguments.timeout, jobs=arguments.jobs)


def main(argv: Sequence[str] | None = None) -> None:
    arguments = _parser().parse_args(argv)
    # A student's name must not stop the run on a console that cannot show it.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        _run(arguments)
    except (InputError, OSError) as problem:
        sys.exit(f"popmodels: {problem}")
