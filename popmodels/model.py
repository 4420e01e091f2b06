"""The two-stage model that serves all three papers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from . import _dynamics, _equilibria
from ._values import (
    Flags,
    InputError,
    Parameters,
    Values,
    check_single,
    checked,
    checked_count,
    common_shape,
    spread,
)
from .harvest import Harvest, or_none
from .maturation import PlasticMaturation
from .noise import SurvivalNoise, Weather
from .population import Equilibrium, Population
from .recruitment import Recruitment
from .survival import CrowdedSurvival, survival_at


@dataclass(frozen=True, eq=False)
class Model(Parameters):
    """Juveniles and adults, counted once a year just before harvest.

    With spawners S = A(1 − h_A) and surviving juveniles U = J(1 − h_J)·s_J, next year has
    J′ = S·γ(S) + U(1 − m) juveniles and A′ = U·m + S·s_A adults (Zipkin et al. 2009, Eq. 5).

    A model never changes; `dataclasses.replace` makes a variant. Any number may be an array, and
    arrays broadcast against each other and against the harvest. Without a harvest, every method
    describes the unharvested population.

    Args:
        recruitment: γ, as a `Ricker`, `BevertonHolt` or `Constant`.
        juvenile_survival: s_J, from 0 to 1, or a `CrowdedSurvival`.
        adult_survival: s_A, from 0 to 1, or a `CrowdedSurvival`.
        maturation: m, the share of surviving juveniles that mature each year, from 0 to 1, or a
            `PlasticMaturation`.

    >>> from popmodels import Harvest, Ricker
    >>> bass = Model(Ricker(alpha=25, beta=1), juvenile_survival=0.8, adult_survival=0.8)
    >>> bass.equilibrium(Harvest(adults=[0.0, 0.4, 0.8])).total.round(1)
    array([ 5.8,  8.6, 16. ])
    """

    recruitment: Recruitment
    juvenile_survival: Values | CrowdedSurvival
    adult_survival: Values | CrowdedSurvival
    maturation: Values | PlasticMaturation = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.recruitment, Recruitment):
            raise InputError(
                "recruitment must be a Ricker, BevertonHolt or Constant, such as Ricker(alpha=25), "
                f"but it is {self.recruitment!r}."
            )
        for name in ("juvenile_survival", "adult_survival"):
            if not isinstance(getattr(self, name), CrowdedSurvival):
                self._check(name, 1)
        if not isinstance(self.maturation, PlasticMaturation):
            self._check("maturation", 1)
        self._fix_shape()
        if isinstance(self.maturation, PlasticMaturation):
            _ = self._maturation_capacity  # Refuse an impossible model now, not at first use.

    @cached_property
    def _maturation_capacity(self) -> Values:
        assert isinstance(self.maturation, PlasticMaturation)
        return _equilibria.maturation_capacity(self, self.maturation)

    def _under(self, harvest: Harvest | None) -> tuple[Values, Values, tuple[int, ...]]:
        """The two harvests, and the shape of a result under them."""
        harvest = or_none(harvest)
        shape = common_shape(model=self.shape, harvest=harvest.shape)
        return harvest.juveniles, harvest.adults, shape

    def with_capacity(self, adults: ArrayLike) -> "Model":
        """The same life history, with β scaled so that the unharvested equilibrium has `adults`.

        For Beverton-Holt recruitment this is β = (α/r* − 1)/K, Eqs. 4 and 5 of Fujiwara (2012).
        A single model that has no such equilibrium is refused. In a grid such models keep their
        β, and `equilibrium().collapsed` or `.unbounded` marks them.

        >>> from popmodels import BevertonHolt
        >>> Model(BevertonHolt(5), 0.5, 0.5).with_capacity(100).recruitment
        BevertonHolt(alpha=5.0, beta=0.04)
        """
        wanted = checked("carrying capacity", adults, above_low=True)
        common_shape(model=self.shape, capacity=np.shape(wanted))
        present = _equilibria.fixed_point(self, 0.0, 0.0).adults
        scalable = (present > 0) & (present < np.inf)
        if not self.shape and not scalable:
            raise InputError(_equilibria.why_no_capacity(self))
        factor = np.where(scalable, present / wanted, 1.0)
        parts = {name: part for name, part in self._items() if hasattr(part, "beta")}
        return replace(
            self, **{name: replace(part, beta=part.beta * factor) for name, part in parts.items()}
        )

    def simulate(
        self,
        harvest: Harvest | None = None,
        start: tuple[ArrayLike, ArrayLike] | Population = (1.0, 1.0),
        years: int = 100,
        *,
        noise: SurvivalNoise | None = None,
        seed: int = 0,
    ) -> Population:
        """Follow the population from `start`, a (juveniles, adults) pair or a `Population`.

        The result has `years + 1` rows, with time on axis 0 and the start in row 0. A population
        that outgrows floating point is `inf` from then on. With `noise`, juvenile survival varies
        from year to year; a `seed` always gives the same good and bad years, to every model.

        >>> from popmodels import Constant
        >>> Model(Constant(2), 0.5, 0.5).simulate(start=(0, 4), years=2).total
        array([ 4., 10.,  9.])
        """
        h_j, h_a, shape = self._under(harvest)
        juveniles, adults = _checked_start(start)
        weather = Weather(survival_at(self.juvenile_survival, 0.0), noise, seed)
        shape = common_shape(
            model=shape, noise=weather.shape, juveniles=np.shape(juveniles), adults=np.shape(adults)
        )
        history = np.empty((2, checked_count("years", years) + 1, *shape))
        history[0, 0], history[1, 0] = juveniles, adults
        with np.errstate(over="ignore", invalid="ignore"):
            for year, luck in enumerate(weather.years(years), start=1):
                juveniles, adults = _dynamics.advance(self, juveniles, adults, h_j, h_a, luck)
                history[0, year], history[1, year] = juveniles, adults
        history[np.isnan(history)] = np.inf
        return Population(history[0], history[1])

    def equilibrium(self, harvest: Harvest | None = None) -> Equilibrium:
        """The fixed point, stable or not: 0 if the population collapses, `inf` if unbounded.

        With fixed rates, βS = ln R₀ (Ricker) or R₀ − 1 (Beverton-Holt). Otherwise it comes from
        root-finding. Among several equilibria the default is the one with the slowest maturation,
        which unharvested is the baseline of Karatayev et al. (2015); under crowded survival it is
        the least crowded. The result's `several` flag says when there is a choice.

        >>> from popmodels import BevertonHolt
        >>> Model(BevertonHolt(5), 0.5, 0.5).equilibrium()
        Equilibrium(juveniles=4.0, adults=4.0, stable=True, several=False)
        """
        h_j, h_a, shape = self._under(harvest)
        return self._described(_equilibria.fixed_point(self, h_j, h_a), h_j, h_a, shape)

    def equilibria(self, harvest: Harvest | None = None) -> list[Equilibrium]:
        """Every positive equilibrium of a single model, with its stability; the default first.

        With none, the list holds the collapsed or unbounded result of `equilibrium`. The search
        scans 97 points, so it can miss a pair that is about to merge and vanish. With plastic
        maturation and crowded survival together, it follows the least crowded branch only.

        >>> from popmodels import Ricker
        >>> model = Model(Ricker(10), 0.8, 0.8, PlasticMaturation(0.2, 1.0, driver="juveniles"))
        >>> [(round(e.juveniles, 3), e.stable) for e in model.equilibria()]
        [(3.876, True), (3.821, False), (1.212, True)]
        """
        h_j, h_a, shape = self._under(harvest)
        check_single("equilibria", shape)
        found = _equilibria.every_fixed_point(self, h_j, h_a)
        if len(found) < 2:
            return [self.equilibrium(harvest)]
        points = (_equilibria.FixedPoint(np.array(j), np.array(a), True) for j, a in found)
        return [self._described(point, h_j, h_a, ()) for point in points]

    def _described(
        self, point: _equilibria.FixedPoint, h_j: Values, h_a: Values, shape: tuple[int, ...]
    ) -> Equilibrium:
        stable = _dynamics.return_factor(self, *point.bounded(), h_j, h_a) < 1
        fields = (point.juveniles, point.adults, stable, point.several)
        return Equilibrium(*(spread(field, shape) for field in fields))

    def reproductive_number(self, harvest: Harvest | None = None) -> Values:
        """R₀: the lifetime offspring of one recruit when the population is rare.

        With u = (1 − h_J)·s_J, R₀ = α(1 − h_A)·u·m / ((1 − u(1 − m))(1 − s_A(1 − h_A))), which for
        m = 1 is Eq. A.1 of Zipkin et al. (2009). A rare population grows if R₀ > 1.

        >>> from popmodels import Ricker
        >>> Model(Ricker(5), 0.5, 0.5).reproductive_number()
        5.0
        """
        h_j, h_a, shape = self._under(harvest)
        rates = _dynamics.sparse_rates(self)
        return spread(_equilibria.lifetime_offspring(*rates, h_j, h_a), shape)

    def projection_matrix(self, harvest: Harvest | None = None) -> np.ndarray:
        """The matrix that carries a sparse population, (juveniles, adults), through one year.

        This is Eq. 2 of Fujiwara (2012), with juvenile harvest added. The last two axes of the
        result are the matrix's rows and columns.

        >>> from popmodels import Constant
        >>> Model(Constant(2), 0.5, 0.8, maturation=0.5).projection_matrix(Harvest(adults=0.5))
        array([[0.25, 1.  ],
               [0.25, 0.4 ]])
        """
        h_j, h_a, shape = self._under(harvest)
        return _dynamics.as_matrix(_dynamics.jacobian_entries(self, 0.0, 0.0, h_j, h_a), shape)

    def jacobian(self, harvest: Harvest | None = None) -> np.ndarray:
        """The matrix that carries a small disturbance of the equilibrium through one year.

        It holds the derivatives of (J′, A′) with respect to (J, A), those of survival and
        maturation included; `nan` where growth is unbounded. An unharvested, adult-driven
        plastic model sits on the corner of its maturation curve. This gives the sloping side;
        `is_stable` and `resilience` follow a disturbance across both sides, numerically.

        >>> from popmodels import BevertonHolt
        >>> Model(BevertonHolt(5), 0.5, 0.5).jacobian()
        array([[0. , 0.2],
               [0.5, 0.5]])
        """
        h_j, h_a, shape = self._under(harvest)
        point = _equilibria.fixed_point(self, h_j, h_a)
        entries = _dynamics.jacobian_entries(self, *point.bounded(), h_j, h_a)
        return _dynamics.as_matrix(entries, shape)

    def is_stable(self, harvest: Harvest | None = None) -> Flags:
        """Whether both eigenvalues of the Jacobian are smaller than 1 in modulus.

        For Ricker recruitment and m = 1 this is Eq. A.3 of Zipkin et al. (2009). A collapsed
        population stays collapsed, so it counts as stable; unbounded growth does not.

        >>> from popmodels import Ricker
        >>> Model(Ricker(25), 0.8, 0.8).is_stable(Harvest(adults=[0.1, 0.4, 0.7]))
        array([ True, False,  True])
        """
        return self.equilibrium(harvest).stable

    def resilience(self, harvest: Harvest | None = None) -> Values:
        """The yearly rate at which a small disturbance fades: −ln ∣μ∣ (Fujiwara 2012, Eq. 8).

        μ is the Jacobian's dominant eigenvalue. Resilience is negative where the equilibrium is
        unstable and `nan` where growth is unbounded. For a collapsed population it is the rate
        at which the last animals disappear.

        >>> from popmodels import BevertonHolt
        >>> round(Model(BevertonHolt(5), 0.5, 0.5).resilience(), 3)
        0.426
        """
        h_j, h_a, shape = self._under(harvest)
        point = _equilibria.fixed_point(self, h_j, h_a)
        radius = _dynamics.return_factor(self, *point.bounded(), h_j, h_a)
        with np.errstate(divide="ignore"):
            return spread(-np.log(radius), shape)

    def maturation_rate(
        self, juveniles: ArrayLike, adults: ArrayLike, harvest: Harvest | None = None
    ) -> Values:
        """The share of surviving juveniles that mature in a year that starts with this census.

        >>> from popmodels import Ricker
        >>> model = Model(Ricker(10), 0.8, 0.8, PlasticMaturation(0.2, 1.0))
        >>> model.maturation_rate(juveniles=1, adults=[0, 100])
        array([1. , 0.2])
        """
        h_j, h_a, shape = self._under(harvest)
        j, a = checked("juveniles", juveniles), checked("adults", adults)
        shape = common_shape(model=shape, juveniles=np.shape(j), adults=np.shape(a))
        return spread(_dynamics.maturation_rate(self, j, a, h_j, h_a), shape)


def _checked_start(start: tuple[ArrayLike, ArrayLike] | Population) -> tuple[Values, Values]:
    try:
        juveniles, adults = (
            (start.juveniles, start.adults) if isinstance(start, Population) else start
        )
    except (TypeError, ValueError):
        raise InputError(
            f"start must be a (juveniles, adults) pair, but it is {start!r}."
        ) from None
    return checked("juveniles at the start", juveniles), checked("adults at the start", adults)
