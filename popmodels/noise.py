"""Good and bad years for juvenile survival."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import repeat

import numpy as np

from ._values import InputError, Parameters, Values, checked, checked_count, common_shape

# Normal scores at which the Beta quantiles are tabulated.
_SCORES = np.linspace(-6, 6, 1201)
_VALUES_PER_BLOCK = 2**16


@dataclass(frozen=True, eq=False)
class SurvivalNoise(Parameters):
    """Juvenile survival drawn each year from a Beta distribution, as in Fujiwara (2012).

    The mean is the model's juvenile survival s, so the variance must be below s(1 − s). Each
    year has a normal score z′ = ρz + √(1 − ρ²)·ε, and survival is the Beta quantile of the same
    rank. Autocorrelation therefore changes the order of good and bad years, not how bad they are.

    Args:
        variance: Variance of juvenile survival. The paper uses 0.01.
        autocorrelation: ρ, from −1 to 1. The paper uses 0.

    >>> from popmodels import BevertonHolt, Model
    >>> stock = Model(BevertonHolt(10), 0.5, 0.5)
    >>> stock.simulate(years=30, noise=SurvivalNoise(0.01), seed=1).adults.shape
    (31,)
    """

    variance: Values = 0.01
    autocorrelation: Values = 0.0

    def __post_init__(self) -> None:
        self._check("variance")
        correlation = checked("autocorrelation", self.autocorrelation, -1, 1)
        object.__setattr__(self, "autocorrelation", correlation)
        self._fix_shape()


def check_noise(noise: object) -> None:
    if not isinstance(noise, SurvivalNoise):
        raise InputError(
            f"noise must be a SurvivalNoise, such as SurvivalNoise(0.01), not {noise!r}."
        )


def beta_exists(mean: Values, variance: Values) -> np.ndarray:
    """Whether a Beta distribution has this mean and variance. No variance always works."""
    return np.equal(variance, 0) | np.less(variance, mean * (1 - mean) * (1 - 1e-12))


def check_beta(mean: Values, variance: Values) -> None:
    if not (exists := beta_exists(mean, variance)).all():
        s, v = (np.broadcast_to(values, exists.shape)[~exists][0] for values in (mean, variance))
        raise InputError(
            f"A survival that averages {s:g} cannot have variance {v:g}: "
            f"the variance must be below s(1 − s) = {s * (1 - s):.4g}."
        )


@cache
def _ranks() -> np.ndarray:
    return np.array([math.erfc(-score / math.sqrt(2)) / 2 for score in _SCORES])


@lru_cache(maxsize=256)
def _relative_quantiles(mean: float, variance: float) -> np.ndarray:
    """Beta quantiles at `_SCORES`, over the mean. numpy has no Beta quantile function.

    The density is integrated over the logit of survival, where it is smooth and has one peak.
    """
    if variance < 1e-14 * mean**2 or variance == 0:
        return np.ones_like(_SCORES)
    size = mean * (1 - mean) / variance - 1
    a, b = mean * size, (1 - mean) * size
    width = math.sqrt(1 / a + 1 / b)
    core, reach = min(width, 1.0), 8 * width + 25 / min(a, b)
    logit = math.log(a / b) + core * np.sinh(np.linspace(-1, 1, 4001) * math.asinh(reach / core))
    log_density = -a * np.logaddexp(0, -logit) - b * np.logaddexp(0, logit)
    density = np.exp(log_density - log_density.max())
    below = np.append(0, np.cumsum((density[1:] + density[:-1]) * np.diff(logit)))
    return np.exp(-np.logaddexp(0, -np.interp(_ranks(), below / below[-1], logit))) / mean


class Weather:
    """Each year's juvenile survival relative to its mean, on draws common to a whole grid.

    With `runs`, each year has a new last axis of that many independent histories.
    """

    def __init__(
        self, mean: Values, noise: SurvivalNoise | None, seed: int, runs: int | None = None
    ) -> None:
        self._seed, self._runs = checked_count("seed", seed), runs
        self.shape: tuple[int, ...] = ()
        self._table = None
        if noise is None:
            return
        check_noise(noise)
        self.shape = common_shape(juvenile_survival=np.shape(mean), noise=noise.shape)
        check_beta(mean, noise.variance)
        if 0 in self.shape:
            return
        # A grid has few distinct kinds of weather, so each is worked out once.
        parts = [
            np.unique(values, return_inverse=True)
            for values in (mean, noise.variance, noise.autocorrelation)
        ]
        sizes = [len(distinct) for distinct, _ in parts]
        codes = np.ravel_multi_index(np.broadcast_arrays(*(where for _, where in parts)), sizes)
        kinds, kind = np.unique(codes, return_inverse=True)
        self._kind = kind.reshape(self.shape)
        means, variances, self._correlation = (
            distinct[index]
            for (distinct, _), index in zip(parts, np.unravel_index(kinds, sizes), strict=True)
        )
        self._table = np.array(list(map(_relative_quantiles, means, variances)))

    def years(self, count: int) -> Iterator[Values]:
        """One value a year, which broadcasts against `shape`. Memory does not grow with `count`."""
        if self._table is None:
            yield from repeat(1.0, count)
            return
        for scores in self._score_blocks(count):
            position = (np.clip(scores, _SCORES[0], _SCORES[-1] - 1e-9) - _SCORES[0]) / np.diff(
                _SCORES[:2]
            )
            index, kinds = position.astype(int), np.arange(len(self._table))[:, np.newaxis]
            low, high = self._table[kinds, index], self._table[kinds, index + 1]
            block = low + (position - index) * (high - low)
            block = block if self._runs else block[..., 0]
            if len(self._table) == 1:
                yield from block[:, 0]
            else:
                yield from (year.take(self._kind, axis=0) for year in block)

    def _score_blocks(self, count: int) -> Iterator[np.ndarray]:
        """Normal scores of shape (years, kinds, runs), each starting from its stationary law."""
        generator = np.random.default_rng(self._seed)
        memory = self._correlation[:, np.newaxis]
        surprise = np.sqrt(1 - memory**2)
        runs = self._runs or 1
        score = generator.standard_normal(runs)
        block_years = min(max(_VALUES_PER_BLOCK // (runs * len(memory)), 1), 512)
        for start in range(0, count, block_years):
            scores = surprise * generator.standard_normal(
                (min(block_years, count - start), 1, runs)
            )
            for year in scores if memory.any() else ():
                year += memory * score
                score = year
            yield scores
