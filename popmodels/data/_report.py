"""An assessment's results, as numbers, sentences and a table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..plots.tables import Table
from .fitting import RecruitmentFit
from .reading import StockRecruit

_STRATEGY_WORDS = {"juveniles": "juveniles only", "adults": "adults only", "equal": "both stages"}
_LIMITS = (
    "The model has two stages, crowding only in recruitment, a fixed age at maturity, no "
    "immigration and no bad years. These are long-run results. Ranges hold 90% of the draws, and "
    "cover only the uncertainty that you supplied."
)


class Estimate(NamedTuple):
    """The draws' `median`, and the `low` and `high` ends of their middle 90%; `nan` if none."""

    median: float
    low: float
    high: float


def _estimate(draws: np.ndarray) -> Estimate:
    known = draws[np.isfinite(draws)]
    return Estimate(
        *(np.quantile(known, [0.5, 0.05, 0.95]).tolist() if len(known) else [np.nan] * 3)
    )


def _share(flags: np.ndarray) -> float:
    return float(flags.mean()) if len(flags) else np.nan


def _percent(share: float) -> str:
    """A share in words that never claim all, which no number of draws can show."""
    return "over 99%" if share >= 0.995 else "under 1%" if 0 < share < 0.005 else f"{share:.0%}"


def _range(estimate: Estimate) -> str:
    return f"{_percent(estimate.median)} ({_percent(estimate.low)} to {_percent(estimate.high)})"


@dataclass(frozen=True)
class Outcomes:
    """What one strategy does, among the drawn populations that are viable.

    Attributes:
        chance_of_increase: The share in which some harvest raises the total.
        peak: The highest total, relative to the unharvested one.
        chance_of_cycles: The share that cycle at some harvest, or with none.
        halving_harvest: The harvest that halves the adults.
        collapse_harvest: The harvest that collapses the population.
    """

    chance_of_increase: float
    peak: Estimate
    chance_of_cycles: float
    halving_harvest: Estimate
    collapse_harvest: Estimate

    @classmethod
    def _from_draws(
        cls, peak: np.ndarray, cycles: np.ndarray, halving: np.ndarray, collapse: np.ndarray
    ) -> "Outcomes":
        return cls(
            _share(peak > 1), _estimate(peak), _share(cycles), *map(_estimate, (halving, collapse))
        )


@dataclass(frozen=True, eq=False)
class Assessment:
    """The result of `assess`. Print it for a summary in plain sentences.

    Attributes:
        outcomes: The `Outcomes` of each strategy: `"juveniles"`, `"adults"` and `"equal"`.
        chance_viable: The share of drawn populations that persist without harvest.
        msy_harvest: The adult harvest that gives the maximum sustainable yield.
        msy_share: That yield, as a share of the unharvested adults.
        msy_catch: That yield in the data's units of stock; `nan` without data.
        fits: The fit of each form to the data; empty without data.
        weights: The share of the draws that use each form.
        notes: What the data and the draws cannot show.
    """

    outcomes: Mapping[str, Outcomes]
    chance_viable: float
    msy_harvest: Estimate
    msy_share: Estimate
    msy_catch: Estimate
    fits: Mapping[str, RecruitmentFit]
    weights: Mapping[str, float]
    notes: tuple[str, ...]
    _inputs: Mapping[str, object] = field(repr=False)

    @classmethod
    def _from_draws(
        cls,
        outcomes: Mapping[str, Outcomes],
        samples: Mapping[str, np.ndarray],
        fits: Mapping[str, RecruitmentFit],
        weights: Mapping[str, float],
        data: StockRecruit | None,
        inputs: Mapping[str, object],
    ) -> "Assessment":
        return cls(
            outcomes=outcomes,
            chance_viable=_share(samples["viable"]),
            msy_harvest=_estimate(samples["msy harvest"]),
            msy_share=_estimate(samples["msy share"]),
            msy_catch=_estimate(samples["msy catch"] if data else np.array([])),
            fits=fits,
            weights=weights,
            notes=(*_data_notes(data, fits, weights), *_draw_notes(samples)),
            _inputs=inputs,
        )

    def __str__(self) -> str:
        return "\n".join([*self._findings(), *self.notes, _LIMITS])

    def _findings(self) -> Iterator[str]:
        if not self.chance_viable:
            yield (
                "With these numbers the population dies out even without harvest. If it does not, "
                "check the survivals and the units of recruitment."
            )
            return
        name, worst = max(
            self.outcomes.items(), key=lambda item: (item[1].chance_of_increase, item[1].peak.high)
        )
        if worst.chance_of_increase:
            chance = worst.chance_of_increase
            odds = "is likely to" if chance > 0.8 else "could" if chance > 0.1 else "is unlikely to"
            yield (
                f"A cull {odds} backfire. Harvesting {_STRATEGY_WORDS[name]}, the chance that some "
                f"harvest raises the total is {_percent(chance)}, with a peak of "
                f"{worst.peak.median:.2f} times its unharvested size ({worst.peak.low:.2f} to "
                f"{worst.peak.high:.2f})."
            )
        else:
            yield "No strategy raised the total in any of the populations drawn."
        if cycles := max(outcome.chance_of_cycles for outcome in self.outcomes.values()):
            yield f"The chance of cycles at some level of harvest is {_percent(cycles)}."
        equal = self.outcomes["equal"]
        halving = f"{_range(equal.halving_harvest)} halves the adults, and "
        yield (
            "Taking both stages, a yearly harvest of "
            f"{halving if np.isfinite(equal.halving_harvest.median) else ''}"
            f"{_range(equal.collapse_harvest)} collapses the population."
        )
        if np.isfinite(self.msy_share.median):
            yield (
                f"The largest sustainable catch is {_range(self.msy_share)} of the unharvested "
                f"adults a year, at an adult harvest of {_range(self.msy_harvest)}."
            )

    def table(self) -> Table:
        """Every result, with its 90% range, followed by the inputs. `.to_csv()` gives its text."""
        rows: list[tuple[object, ...]] = []
        for strategy, outcome in self.outcomes.items():
            name = _STRATEGY_WORDS[strategy]
            rows += [
                (name, "chance that the total rises", outcome.chance_of_increase, "", ""),
                (name, "peak total (unharvested = 1)", *outcome.peak),
                (name, "chance of cycles", outcome.chance_of_cycles, "", ""),
                (name, "harvest to halve the adults", *outcome.halving_harvest),
                (name, "harvest to collapse", *outcome.collapse_harvest),
            ]
        fished = _STRATEGY_WORDS["adults"]
        rows += [
            (fished, "harvest at MSY", *self.msy_harvest),
            (fished, "MSY (unharvested adults = 1)", *self.msy_share),
            *([(fished, "MSY (units of stock)", *self.msy_catch)] if self.fits else []),
            ("no harvest", "chance of being viable", self.chance_viable, "", ""),
            *(("input", f"{form.title()} weight", w, "", "") for form, w in self.weights.items()),
            *(("input", name, value, "", "") for name, value in self._inputs.items()),
        ]
        return Table(["Harvest", "Quantity", "Value", "5%", "95%"], rows)


def _data_notes(
    data: StockRecruit | None, fits: Mapping[str, RecruitmentFit], weights: Mapping[str, float]
) -> Iterator[str]:
    if data is None:
        yield f"With no data, {next(iter(weights)).title()} recruitment is an assumption."
        return
    yield f"The data are {data}"
    better, worse = sorted(fits.values(), key=lambda fit: fit.aicc)
    gap = worse.aicc - better.aicc
    if gap < 2:
        yield f"The data cannot tell the two curves apart: their AICc differs by {gap:.1f}."
    else:
        strength = "leans towards" if gap < 6 else "clearly favours"
        yield f"AICc {strength} the {better.form.title()} curve, by {gap:.1f}."
    if len(weights) == 1:
        yield f"As you asked, the results use the {next(iter(weights)).title()} curve alone."
    for form, weight in weights.items():
        if weight >= 0.01:
            yield from fits[form].notes
    if any(w >= 0.5 and np.isinf(fits[form].alpha_interval[1]) for form, w in weights.items()):
        yield "Do not rely on the collapse harvest or the harvest at MSY: both depend on that α."


def _draw_notes(samples: Mapping[str, np.ndarray]) -> Iterator[str]:
    viable = samples["viable"]
    if 0 < _share(~viable) < 1:
        yield (
            f"Of the populations drawn, {_percent(_share(~viable))} die out even without harvest. "
            "The results describe the rest."
        )
    if (uncrowded := _share(~samples["crowded"][viable])) > 0:
        yield (
            f"In {_percent(uncrowded)} of the draws there is no crowding and so no equilibrium. "
            "They count as not backfiring, and are left out of the halving harvest and the yield."
        )
    if (unstable := _share(samples["msy unstable"][viable])) > 0:
        yield (
            f"In {_percent(unstable)} of the draws the largest catch is at an unstable equilibrium."
        )
