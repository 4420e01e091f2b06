"""What each harvest strategy would do to a population whose parameters are uncertain."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .._values import InputError, check_choice, check_single, checked, checked_count
from ..control import collapse_harvest, halving_harvest, overcompensation
from ..fishery import maximum_sustainable_yield
from ..harvest import STRATEGIES
from ..model import Model
from ..noise import beta_exists
from ..thresholds import can_cycle
from ._report import Assessment, Outcomes
from .fitting import FORMS, RecruitmentFit, fit_recruitment
from .reading import StockRecruit


@dataclass
class _Draws:
    """Plausible populations that share one form of recruitment."""

    form: str
    alpha: np.ndarray
    beta: np.ndarray = field(default_factory=lambda: np.array(1.0))


def assess(
    juvenile_survival: float,
    adult_survival: float,
    age_at_maturity: float = 1.0,
    *,
    fecundity: float | None = None,
    data: StockRecruit | None = None,
    form: str | None = None,
    survival_sd: float = 0.05,
    fecundity_cv: float = 0.3,
    recruit_scale: float = 1.0,
    draws: int = 1000,
    seed: int = 0,
) -> Assessment:
    """Assess one population under the three strategies of Zipkin et al. (2009).

    Many plausible populations are drawn, and each is analysed at equilibrium. Survivals come from
    Beta distributions. Recruitment comes from the bootstrap of a fit to `data`, with the two
    curves in proportion to their Akaike weights, or else from a lognormal around `fecundity`.

    Args:
        juvenile_survival: Yearly survival of juveniles without harvest, from 0 to 1.
        adult_survival: The same for adults, below 1.
        age_at_maturity: Years spent as a juvenile, 1 or more; m is its reciprocal. For recruits
            counted at age 1, it is the age at first spawning less one.
        fecundity: α, the recruits per spawner in a sparse population. Give this or `data`.
        data: Stock and recruits, from `read_stock_recruit`.
        form: `"ricker"` or `"beverton-holt"`. By default data decide; without data it is Ricker,
            the only one of the two under which a cull can backfire.
        survival_sd: Standard error of each survival. A survival of 0 or 1 is taken as certain.
        fecundity_cv: Coefficient of variation of `fecundity`.
        recruit_scale: Multiplies the data's recruits, to put them in the units of its stock.
        draws: How many populations to draw.
        seed: The same seed gives the same assessment.

    >>> result = assess(0.8, 0.8, fecundity=25)
    >>> result.outcomes["adults"].chance_of_increase
    1.0
    """
    age = _single("age_at_maturity", age_at_maturity, 1, math.inf)
    generator = np.random.default_rng(checked_count("seed", seed))
    checked_count("draws", draws, 20)
    if form is not None:
        check_choice("form", form, FORMS)
    sd = _single("survival_sd", survival_sd, 0, 0.5)
    s_j = _survivals("juvenile_survival", juvenile_survival, sd, draws, generator)
    s_a = _survivals("adult_survival", adult_survival, sd, draws, generator)
    if adult_survival == 1:
        raise InputError("adult_survival must be below 1, or adults would pile up without limit.")

    fits: dict[str, RecruitmentFit] = {}
    if (fecundity is None) == (data is None):
        raise InputError("Give either a fecundity or stock-recruit data, and not both.")
    if data is not None:
        if not isinstance(data, StockRecruit):
            raise InputError(
                "data must be a StockRecruit. For a file, use read_stock_recruit(path)."
            )
        scale = _single("recruit_scale", recruit_scale, 1e-12, 1e12)
        recruits = np.asarray(checked("recruits", data.recruits, above_low=True)) * scale
        fits = {
            name: fit_recruitment(data.stock, recruits, name, draws=draws, seed=seed)
            for name in FORMS
        }
        weights = {form: 1.0} if form else _akaike_weights(fits)
        groups = _mixture(fits, weights, draws)
    else:
        weights = {form or "ricker": 1.0}
        spread = math.sqrt(math.log1p(_single("fecundity_cv", fecundity_cv, 0, 10) ** 2))
        median = _single("fecundity", fecundity, 0, 1e12)
        groups = [_Draws(form or "ricker", median * generator.lognormal(0, spread, draws))]

    samples = _analyse(groups, s_j, np.minimum(s_a, 1 - 1e-9), 1 / age)
    viable = samples["viable"]
    outcomes = {
        strategy: Outcomes._from_draws(
            *(samples[f"{strategy} {name}"][viable] for name in ("peak", "cycles", "halve", "end"))
        )
        for strategy in STRATEGIES
    }
    inputs = {
        "juvenile survival": juvenile_survival,
        "adult survival": adult_survival,
        "standard error of survivals": survival_sd,
        "age at maturity": age_at_maturity,
        **(
            {"stock column": data.stock_column, "recruits column": data.recruits_column}
            | {"recruit scale": recruit_scale}
            if data
            else {"fecundity": fecundity, "CV of fecundity": fecundity_cv}
        ),
        "draws": draws,
        "seed": seed,
    }
    return Assessment._from_draws(outcomes, samples, fits, weights, data, inputs)


def _single(name: str, value: object, low: float, high: float) -> float:
    number = checked(name, value, low, high)  # type: ignore[arg-type]
    check_single("assess", np.shape(number))
    return float(number)


def _survivals(
    name: str, mean: float, sd: float, draws: int, generator: np.random.Generator
) -> np.ndarray:
    mean = _single(name, mean, 0, 1)
    if sd < 1e-9 or mean in (0, 1):
        return np.full(draws, mean)
    if not beta_exists(mean, sd**2):
        raise InputError(
            f"A survival of {mean:g} cannot have a standard error of {sd:g}. "
            f"Lower it below {math.sqrt(mean * (1 - mean)):.3g} (survival_sd in Python)."
        )
    size = mean * (1 - mean) / sd**2 - 1
    return generator.beta(mean * size, (1 - mean) * size, draws)


def _akaike_weights(fits: Mapping[str, RecruitmentFit]) -> dict[str, float]:
    best = min(fit.aicc for fit in fits.values())
    support = {name: math.exp((best - fit.aicc) / 2) for name, fit in fits.items()}
    return {name: value / sum(support.values()) for name, value in support.items()}


def _mixture(
    fits: Mapping[str, RecruitmentFit], weights: Mapping[str, float], draws: int
) -> list[_Draws]:
    ends = np.rint(np.cumsum([0, *weights.values()]) * draws).astype(int)
    return [
        _Draws(name, *(values[start:end] for values in fits[name]._draws))
        for name, start, end in zip(weights, ends, ends[1:], strict=False)
        if end > start
    ]


def _analyse(
    groups: Sequence[_Draws], s_j: np.ndarray, s_a: np.ndarray, maturation: float
) -> dict[str, np.ndarray]:
    """Each result for each drawn population."""
    results, start = [], 0
    for group in groups:
        chosen = slice(start, start := start + len(group.alpha))
        # A draw without crowding has no equilibrium: only its collapse harvest means anything.
        crowded = np.broadcast_to(group.beta > 0, group.alpha.shape)
        curve = FORMS[group.form](group.alpha, np.where(crowded, group.beta, 1.0))
        model = Model(curve, s_j[chosen], s_a[chosen], maturation)
        best, capacity = maximum_sustainable_yield(model), model.equilibrium().adults
        limited = np.where(crowded & (np.asarray(capacity) > 0), 1.0, np.nan)
        result = {
            "viable": np.asarray(capacity) > 0,
            "crowded": crowded,
            "msy harvest": best.harvest * limited,
            "msy catch": best.catch * limited,
            "msy share": best.catch / (capacity * limited),
            "msy unstable": ~np.asarray(best.stable) & (limited == 1),
        }
        # Beverton-Holt recruitment neither overcompensates nor cycles, so skip those searches.
        humped = group.form == "ricker"
        for strategy in STRATEGIES:
            peak = overcompensation(model, strategy).peak if humped else 1.0
            result[f"{strategy} peak"] = np.where(crowded, peak, 1.0)
            result[f"{strategy} cycles"] = crowded & (humped and can_cycle(model, strategy, 0))
            result[f"{strategy} halve"] = halving_harvest(model, strategy) * limited
            result[f"{strategy} end"] = np.asarray(collapse_harvest(model, strategy))
        results.append(result)
    return {name: np.concatenate([result[name] for result in results]) for name in results[0]}
