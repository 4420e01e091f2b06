"""A row of the report. Its verdict is always worked out, never typed in."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Verdict(Enum):
    DIFFERS = "differs"
    READING = "agrees under a stated reading"
    UNCHECKABLE = "cannot be checked from the text"
    AGREES = "agrees"


class Test(NamedTuple):
    """A statement in words, and whether the computation bears it out."""

    words: str
    holds: ArrayLike

    @property
    def passed(self) -> bool:
        return bool(np.size(self.holds) and np.all(self.holds))


@dataclass(frozen=True)
class Row:
    where: str
    claim: str
    published: str
    ours: str
    verdict: Verdict
    note: str = ""
    second_method: Test | None = None


def statement(
    where: str,
    claim: str,
    published: str,
    ours: str,
    holds: ArrayLike,
    *,
    readings: Iterable[Test] = (),
    why: str = "",
    confirm: Callable[[], Test] | None = None,
) -> Row:
    """A claim that `holds` everywhere, or under one of the `readings`, or else differs.

    A difference gets its explanation from `why`, and a second method from `confirm`.
    """
    if Test(claim, holds).passed:
        return Row(where, claim, published, ours, Verdict.AGREES)
    for reading in readings:
        if reading.passed:
            return Row(where, claim, published, ours, Verdict.READING, reading.words)
    return Row(where, claim, published, ours, Verdict.DIFFERS, why, confirm() if confirm else None)


def _last_place(printed: str) -> float:
    return 10.0 ** -len(printed.partition(".")[2])


def rounds_to(ours: Any, printed: str) -> bool:
    """Whether `ours` would be printed this way. "NA" stands for a threshold never reached."""
    if printed == "NA":
        return math.isinf(ours)
    return abs(ours - float(printed)) <= _last_place(printed) / 2 + 1e-12  # 0.375 prints as 0.38.


def rounded_up(ours: float, printed: str) -> Test:
    words = "The printed value is ours rounded up: the first step past the threshold."
    return Test(words, printed != "NA" and 0 <= float(printed) - ours < _last_place(printed))


def to_nearest_ten(ours: float, printed: str) -> Test:
    return Test("The printed value is to the nearest ten.", abs(ours - float(printed)) <= 5)


def number(
    where: str,
    claim: str,
    printed: str,
    ours: float,
    *,
    readings: Iterable[Test] = (),
    why: str = "",
    confirm: Callable[[], Test] | None = None,
) -> Row:
    """A published number against ours, which is shown with one more decimal place."""
    places = len(printed.partition(".")[2]) + 1
    shown = "never" if math.isinf(ours) else f"{ours:.{places}f}"
    holds = rounds_to(ours, printed)
    return statement(
        where, claim, printed, shown, holds, readings=readings, why=why, confirm=confirm
    )


def holds_in(where: str, claim: str, holds: ArrayLike, cases: str, **options: Any) -> Row:
    """A general claim, tried on an array of cases."""
    flags = np.asarray(holds)
    ours = f"true in {flags.sum():,} of {flags.size:,} {cases}"
    return statement(where, claim, "as stated", ours, flags, **options)


def formula(where: str, claim: str, printed: ArrayLike, ours: ArrayLike) -> Row:
    """A printed equation against the package, over an array of cases."""
    return holds_in(where, claim, np.isclose(printed, ours, rtol=1e-5, atol=1e-9), "cases")


def uncheckable(where: str, claim: str, published: str, why: str, ours: str = "–") -> Row:
    return Row(where, claim, published, ours, Verdict.UNCHECKABLE, why)


def listed(values: Any, spec: str = ".2f") -> str:
    return ", ".join(format(value, spec) for value in np.ravel(values))
