"""After a deliberate change, rewrite the record: `python -m tests.reproduction.test_verdicts`."""

from pathlib import Path

import pytest

from popmodels._reproduction.report import PAPERS, rows_of
from popmodels._reproduction.rows import Test as Finding
from popmodels._reproduction.rows import Verdict, holds_in, number, rounded_up

HERE = Path(__file__).parent


def verdicts(paper):
    return [f"{row.verdict.name}\t{row.where}\t{row.claim}" for row in rows_of(paper)]


@pytest.mark.parametrize("paper", PAPERS)
def test_no_verdict_has_changed(paper):
    assert verdicts(paper) == (HERE / f"{paper}.tsv").read_text("utf-8").splitlines()


@pytest.mark.parametrize("paper", PAPERS)
def test_every_difference_is_explained_and_confirmed(paper):
    for row in rows_of(paper):
        assert row.note or row.verdict is Verdict.AGREES, row
        if row.verdict is Verdict.DIFFERS:
            assert row.second_method and row.second_method.passed, row


@pytest.mark.parametrize(
    ("printed", "ours", "verdict"),
    [
        ("4.0", 4.04, Verdict.AGREES),
        ("4.0", 4.06, Verdict.DIFFERS),
        ("4.0", 3.92, Verdict.READING),
        ("NA", float("inf"), Verdict.AGREES),
        ("NA", 35.0, Verdict.DIFFERS),
    ],
)
def test_verdicts_follow_the_printed_precision(printed, ours, verdict):
    assert number("", "", printed, ours, readings=[rounded_up(ours, printed)]).verdict is verdict


def test_a_claim_tried_on_no_cases_does_not_pass():
    assert holds_in("", "", [], "cases", readings=[Finding("", [])]).verdict is Verdict.DIFFERS


if __name__ == "__main__":
    for name in PAPERS:
        (HERE / f"{name}.tsv").write_text("\n".join(verdicts(name)) + "\n", "utf-8")
