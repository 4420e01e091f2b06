"""Recruitment curves fitted to data, with honest uncertainty."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .._search import maximise
from .._values import InputError, Values, check_choice, checked, checked_count, plain
from ..recruitment import BevertonHolt, Constant, Recruitment, Ricker
from .reading import FEWEST_PAIRS

FORMS: dict[str, type[Ricker] | type[BevertonHolt]] = {
    "ricker": Ricker,
    "beverton-holt": BevertonHolt,
}
# Values of ln(β × median stock) to try. The ends stand for no crowding and constant recruitment.
_LOG_CROWDING = np.sinh(np.linspace(-1, 1, 241) * np.arcsinh(16 / 2)) * 2
# Past this βS at the data's lowest stocks, a Beverton-Holt curve is within 2% of level across
# them. Wherever least squares then stops, α is an extrapolation that the data do not support.
_FLAT = 50


@dataclass(frozen=True, eq=False)
class RecruitmentFit:
    """A recruitment curve fitted by least squares on log recruits.

    Attributes:
        form: `"ricker"` or `"beverton-holt"`.
        alpha: The estimate of α; `inf` if the data put no limit on it.
        beta: The estimate of β; 0 if the data show no density dependence.
        alpha_interval: A 95% bootstrap interval for α.
        beta_interval: The same for β. A Ricker interval may reach below 0.
        residuals: ln(observed/fitted) recruits, in the order of the data.
        rss: The sum of their squares.
        aicc: n·ln(rss/n) + 2k + 2k(k + 1)/(n − k − 1), with k = 3. Lower is better.
        notes: Plain warnings about what the data cannot show.
    """

    form: str
    alpha: float
    beta: float
    alpha_interval: tuple[float, float]
    beta_interval: tuple[float, float]
    residuals: np.ndarray = field(repr=False)
    rss: float
    aicc: float
    notes: tuple[str, ...]
    # These two stay finite where α runs away.
    _curve: Recruitment = field(repr=False)
    _draws: tuple[np.ndarray, np.ndarray] = field(repr=False)

    @property
    def recruitment(self) -> Recruitment:
        """The curve, for a `Model`: `Constant` if β is 0, and an `InputError` if α is unlimited."""
        if math.isinf(self.alpha):
            raise InputError(self.notes[0])
        return self._curve

    def predict(self, stock: ArrayLike) -> Values:
        """The fitted (median) recruits at this stock, even where α is unidentified."""
        return plain(self._curve.recruits(stock))


def fit_recruitment(
    stock: ArrayLike, recruits: ArrayLike, form: str = "ricker", *, draws: int = 1000, seed: int = 0
) -> RecruitmentFit:
    """Fit R = αS·exp(−βS) or R = αS/(1 + βS) by least squares on ln R.

    Intervals come from refitting to resampled residuals, which assumes that years are independent
    and that stock is measured without error.

    Args:
        stock: Spawners, at least five positive values.
        recruits: The recruits that each produced.
        form: `"ricker"` or `"beverton-holt"`.
        draws: How many bootstrap samples to take.
        seed: The same seed gives the same intervals.

    >>> stock = np.arange(1.0, 9.0)
    >>> fit = fit_recruitment(stock, Ricker(6, 0.5).recruits(stock))
    >>> round(fit.alpha, 6), round(fit.beta, 6)
    (6.0, 0.5)
    """
    check_choice("form", form, FORMS)
    spawners, young = _checked_pairs(stock, recruits)
    log_ratio, n = np.log(young) - np.log(spawners), len(spawners)
    alpha, beta = (_ricker if form == "ricker" else _beverton_holt)(spawners, log_ratio)
    curve = FORMS[form](alpha, beta) if beta > 0 else Constant(np.exp(log_ratio.mean()))
    fitted = np.log(np.maximum(curve.per_spawner(spawners), 1e-300))
    residuals = log_ratio - fitted

    centre = fitted
    if beta <= 0:  # Resample around the data's upward trend, which the level curve hides.
        _, slope = _ricker(spawners, log_ratio)
        centre = log_ratio.mean() - min(float(slope), 0.0) * (spawners - spawners.mean())
    generator = np.random.default_rng(checked_count("seed", seed))
    picks = (generator.random((checked_count("draws", draws, 20), n)) * n).astype(int)
    # Residuals understate the scatter, by the two parameters that were fitted to it.
    resampled = centre + (log_ratio - centre)[picks] * math.sqrt(n / (n - 2))
    alphas, betas = (_ricker if form == "ricker" else _beverton_holt_many)(spawners, resampled)

    limit = np.inf if form == "ricker" else _FLAT / np.quantile(spawners, 0.05, method="higher")
    alpha_interval = _interval(np.where(betas > limit, np.inf, alphas))
    beta_interval = _interval(np.where(betas > limit, np.inf, betas))
    rss = float(residuals @ residuals)
    estimates = (
        (math.inf, math.inf) if beta > limit else (float(curve.alpha), max(float(beta), 0.0))
    )
    return RecruitmentFit(
        form=form,
        alpha=estimates[0],
        beta=estimates[1],
        alpha_interval=alpha_interval,
        beta_interval=beta_interval,
        residuals=residuals,
        rss=rss,
        aicc=n * math.log(max(rss / n, 1e-24)) + 6 + 24 / (n - 4),
        notes=_notes(form.title(), *estimates, alpha_interval, beta_interval),
        _curve=curve,
        _draws=(alphas, betas),
    )


def _checked_pairs(stock: ArrayLike, recruits: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    spawners = np.asarray(checked("stock", stock, above_low=True))
    young = np.asarray(checked("recruits", recruits, above_low=True))
    if spawners.ndim != 1 or spawners.shape != young.shape:
        raise InputError(
            "stock and recruits must be two lists of the same length, but their shapes are "
            f"{spawners.shape} and {young.shape}."
        )
    if len(spawners) < FEWEST_PAIRS:
        raise InputError(f"A fit needs at least {FEWEST_PAIRS} pairs, but there are {len(young)}.")
    if np.ptp(spawners) <= 0.05 * spawners.max():
        raise InputError(
            f"The stocks span only {spawners.min():g} to {spawners.max():g}, under 5%, so the data "
            "cannot show how recruits depend on stock. Add years with larger or smaller stocks."
        )
    return spawners, young


def _ricker(stock: np.ndarray, log_ratio: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ln(R/S) = ln α − βS is a straight line. Data sets lie along the last axis."""
    centred = stock - stock.mean()
    beta = -(log_ratio @ centred) / (centred @ centred)
    beta = np.where(np.abs(beta) * np.ptp(stock) < 1e-12, 0.0, beta)
    return np.exp(np.minimum(log_ratio.mean(axis=-1) + beta * stock.mean(), 200)), beta


def _crowding(stock: np.ndarray, log_crowding: np.ndarray) -> np.ndarray:
    """ln(1 + βS) for each trial β, with stocks along the last axis."""
    return np.log1p(np.exp(log_crowding)[..., np.newaxis] * stock / np.median(stock))


def _parameters(
    stock: np.ndarray, log_ratio: np.ndarray, log_crowding: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For a given β, the best ln α is the mean of ln(R/S) + ln(1 + βS)."""
    alpha = np.exp((log_ratio + _crowding(stock, log_crowding)).mean(axis=-1))
    beta = np.exp(log_crowding) / np.median(stock)
    return alpha, np.where(log_crowding < _LOG_CROWDING[1], 0.0, beta)


def _beverton_holt(stock: np.ndarray, log_ratio: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    best, _ = maximise(
        lambda x: -(log_ratio + _crowding(stock, x)).var(axis=-1), _LOG_CROWDING, zooms=9
    )
    return _parameters(stock, log_ratio, best)


def _beverton_holt_many(stock: np.ndarray, log_ratios: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Many data sets at once, by a parabola through the best three trial values of β."""
    trials = _crowding(stock, _LOG_CROWDING)
    trials -= trials.mean(axis=1, keepdims=True)
    misfit = 2 * log_ratios @ trials.T + (trials**2).sum(axis=1)
    best = misfit.argmin(axis=1)
    nearby = np.clip(best, 1, len(_LOG_CROWDING) - 2)[:, np.newaxis] + [-1, 0, 1]
    x, y = _LOG_CROWDING[nearby].T, np.take_along_axis(misfit, nearby, axis=1).T
    left, right = (x[1] - x[0]) * (y[2] - y[1]), (x[2] - x[1]) * (y[0] - y[1])
    inside = (best == nearby[:, 1]) & (left + right > 0)
    shift = ((x[2] - x[1]) * right - (x[1] - x[0]) * left) / np.where(inside, 2 * (left + right), 1)
    return _parameters(stock, log_ratios, _LOG_CROWDING[best] + np.where(inside, shift, 0.0))


def _interval(draws: np.ndarray) -> tuple[float, float]:
    ordered, tail = np.sort(draws), int(0.025 * len(draws))
    return float(ordered[tail]), float(ordered[-1 - tail])


def _notes(
    name: str,
    alpha: float,
    beta: float,
    alpha_interval: tuple[float, float],
    beta_interval: tuple[float, float],
) -> tuple[str, ...]:
    notes = []
    if math.isinf(alpha):
        notes.append(
            f"The {name} α is not identified: recruitment is nearly constant, so α runs away, and "
            "any large value fits about as well. Only years of lower stock can show it."
        )
    elif math.isinf(alpha_interval[1]):
        notes.append(f"The data put no upper limit on the {name} α, so it is not identified.")
    elif alpha_interval[1] > 100 * alpha_interval[0]:
        notes.append(f"The {name} α is barely identified: its interval spans a factor of over 100.")
    if beta == 0:
        notes.append(
            f"The {name} fit finds no density dependence: recruits per spawner do not fall as "
            "the stock grows."
        )
    elif beta_interval[0] <= 0:
        notes.append(
            f"The {name} fit cannot show density dependence: its interval for β includes 0."
        )
    return tuple(notes)
