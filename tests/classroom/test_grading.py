import copy
import csv
import zipfile

import nbformat
import pytest

from popmodels._classroom import grading
from popmodels._classroom.cli import main
from popmodels._classroom.course import is_test, marks
from website.notebooks import assignment_sources
from website.repository import ROOT

SOURCES = {path.stem: path for path in assignment_sources()}
STUDENT = ROOT / "assignments/student"


def blank(name):
    return nbformat.read(STUDENT / f"{name}.ipynb", 4)


def cell_named(notebook, name):
    return next(cell for cell in notebook.cells if cell.id == name)


def solved(name, *mistake):
    """The student version with the source's answers, and one piece of code swapped for another."""
    notebook, source = blank(name), nbformat.read(SOURCES[name], 4)
    answers = [cell for cell in notebook.cells if marks(cell).get("solution")]
    for cell in answers:
        cell.source = cell_named(source, cell.id).source
    if mistake:
        (wrong,) = (cell for cell in answers if mistake[0] in cell.source)
        wrong.source = wrong.source.replace(*mistake)
    return notebook


def grade(tmp_path, name, notebooks, *options):
    folder = tmp_path / "handed in"
    folder.mkdir(exist_ok=True)
    for student, notebook in notebooks.items():
        (folder / f"{student}.ipynb").write_text(nbformat.writes(notebook), "utf-8")
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    main(["grade", str(SOURCES[name]), str(folder), str(tmp_path / "results"), *options])
    assert before == {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    with open(tmp_path / "results/grades.csv", encoding="utf-8-sig", newline="") as table:
        return {row["student"]: row for row in csv.DictReader(table)}


def lost(row):
    """The checks that earned nothing. Written answers are empty until they are marked."""
    assert row["status"] == "graded", row
    return {column.split()[0] for column, score in row.items() if "-" in column and score == "0"}


MISTAKES = {
    "carp-cull": {
        "harvests after breeding": (
            ("alpha * spawners * np.exp(-beta * spawners)", "alpha * A * np.exp(-beta * A)"),
            {"carp-year"},
        ),
        "pastes the number": (("return percent / 100", "return 0.94"), {"carp-target"}),
    },
    "two-fisheries": {
        "confuses f with 1-f": (("(1 - f) * fished_adults", "f * fished_adults"), {"stock-yield"}),
    },
    "crayfish-traps": {
        "plans on the slow rate": (
            ("[s_j * m_max, s_a]", "[s_j * m_min, s_a]"),
            {"crayfish-collapse"},
        ),
    },
    "cull-memo": {
        "forgets the lag": (("young[lag:]", "young[:-lag]"), {"rudd-pairs"}),
    },
}


@pytest.mark.parametrize("name", SOURCES)
def test_round_trip(name, tmp_path):
    pile = {who: solved(name, *swap) for who, (swap, _) in MISTAKES[name].items()}
    rows = grade(tmp_path, name, {"right": solved(name), "blank": blank(name), **pile})
    total = next(column for column in rows["right"] if column.startswith("code total"))
    points = sum(marks(cell)["points"] for cell in filter(is_test, blank(name).cells))
    assert (rows["right"][total], rows["blank"][total]) == (str(points), "0")
    for who, (_, expected) in MISTAKES[name].items():
        assert lost(rows[who]) == expected


def test_an_untidy_pile(tmp_path, capsys):
    pile = {who: solved("carp-cull") for who in ("=Zoë Ångström (1)", "copied", "deleted", "007")}
    cells = pile["copied"].cells
    for name in ("carp-year-answer", "carp-year"):
        twin = copy.deepcopy(cell_named(blank("carp-cull"), name))
        cells.insert(cells.index(cell_named(pile["copied"], name)) + 1, twin)
        twin.id = f"{name}-twin"
    pile["deleted"].cells = [
        c for c in pile["deleted"].cells if c.id not in ("carp-given", "carp-number")
    ]
    for cell in pile["007"].cells:
        cell.metadata = nbformat.from_dict({})
    marked_up = pile["=Zoë Ångström (1)"]
    cell_named(marked_up, "carp-explain").source = "```\n<script>alert(1)</script>"
    marked_up.metadata["widgets"] = {"application/vnd.jupyter.widget-state+json": {"state": {}}}
    marked_up.cells.append(
        nbformat.v4.new_code_cell(
            "import ipywidgets, IPython.display as d\n"
            "d.display(ipywidgets.IntSlider(), d.HTML('<script>alert(2)</script>'))"
        )
    )
    pile["loops"] = solved("carp-cull", "return percent / 100", "while True: pass")
    pile["skips"] = solved("carp-cull", "return percent / 100", "return 0")
    cell_named(pile["skips"], "carp-target").update(
        source="", metadata={"tags": ["skip-execution"]}
    )
    pile["exits"] = solved("carp-cull", "return percent / 100", "__import__('os')._exit(1)")
    pile["other"] = solved("cull-memo")
    folder = tmp_path / "handed in"
    folder.mkdir()
    (folder / "corrupt.ipynb").write_text('{"cells": [')
    (folder / "broken.zip").write_bytes(b"PK not a zip")
    with zipfile.ZipFile(folder / "José.zip", "w") as archive:
        archive.writestr("../my work.ipynb.txt", nbformat.writes(solved("carp-cull")))
        archive.writestr("__MACOSX/._my work.ipynb", "clutter")

    rows = grade(tmp_path, "carp-cull", pile, "--timeout", "8")

    for who in ("'=Zoë Ångström (1)", "copied", "deleted", "'007", "José/../my work.ipynb.txt"):
        assert lost(rows[who]) == set(), who
    assert lost(rows["loops"]) == lost(rows["skips"]) == {"carp-target"}
    notes = {"copied": "was copied", "deleted": "was missing", "loops": "stopped after 8 s"}
    failures = {
        "other": "another assignment",
        "corrupt": "damaged",
        "broken": "cannot be opened",
        "exits": "died",
    }
    assert all(words in rows[who]["notes"] for who, words in (notes | failures).items()), rows
    assert {who for who, row in rows.items() if row["status"] != "graded"} == set(failures)
    page = (tmp_path / "results" / rows["'=Zoë Ångström (1)"]["feedback"]).read_text("utf-8")
    assert "<script>alert" not in page and "&lt;script&gt;alert(1)" in page and "Zoë" in page
    assert f"[{len(rows)}/{len(rows)}]" in capsys.readouterr().out


def test_a_loop_that_ignores_interrupts_is_killed(tmp_path, monkeypatch):
    monkeypatch.setattr(grading, "_START_UP_SECONDS", 0)
    stubborn = solved("cull-memo")
    code = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass"
    stubborn.cells.insert(0, nbformat.v4.new_code_cell(code))
    row = grade(tmp_path, "cull-memo", {"stubborn": stubborn}, "--timeout", "1")["stubborn"]
    assert row["status"] == "not graded" and "still running" in row["notes"]


def test_earlier_results_and_wrong_arguments_are_refused(tmp_path):
    (tmp_path / "grades.csv").write_text("marked")
    source, handed_in = str(SOURCES["carp-cull"]), str(STUDENT / "carp-cull.ipynb")
    for arguments, message in [
        ([source, handed_in, str(tmp_path)], "is not empty"),
        ([source, str(tmp_path), str(tmp_path / "inside")], "outside"),
        ([handed_in, handed_in, str(tmp_path / "new")], "not an assignment's source"),
    ]:
        with pytest.raises(SystemExit, match=message):
            main(["grade", *arguments])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["marked"]


def test_student_versions_are_current_and_hold_no_answers(tmp_path):
    main(["release", str(ROOT / "assignments/source"), str(tmp_path)])
    for name, path in SOURCES.items():
        text = (tmp_path / path.name).read_text("utf-8")
        assert text == (STUDENT / path.name).read_text("utf-8"), "Run `make assignments`."
        assert "SOLUTION" not in text and "HIDDEN" not in text and "Wrong for" not in text
        for cell in blank(name).cells:
            if marks(cell).get("solution"):
                assert cell.source.endswith(("raise NotImplementedError()", "YOUR ANSWER HERE"))
    with pytest.raises(SystemExit, match="has solutions in it"):
        main(["release", str(path), str(path.parent), "--replace"])
