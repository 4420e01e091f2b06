"""How the number of offspring depends on the number of spawners."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._values import Parameters, Values, checked, common_shape, plain


@dataclass(frozen=True, eq=False)
class Recruitment(Parameters, ABC):
    """What the three recruitment curves share."""

    alpha: Values

    def __post_init__(self) -> None:
        self._check("alpha")
        self._fix_shape()

    def per_spawner(self, spawners: ArrayLike) -> Values:
        """Recruits for each spawner, γ(S)."""
        counted = checked("spawners", spawners)
        common_shape(recruitment=self.shape, spawners=np.shape(counted))
        return plain(self._per_spawner(counted))

    def recruits(self, spawners: ArrayLike) -> Values:
        """Recruits from all the spawners together, S·γ(S)."""
        return plain(self.per_spawner(spawners) * np.asarray(spawners))

    @abstractmethod
    def _per_spawner(self, spawners: Values) -> Values: ...

    @abstractmethod
    def _slope(self, spawners: Values) -> Values:
        """The derivative of S·γ(S)."""

    @abstractmethod
    def _ceiling(self) -> Values:
        """What S·γ(S) tends to as spawners increase without limit."""

    @abstractmethod
    def _spawners_at_replacement(self, reproductive_number: Values) -> Values:
        """The S at which crowding cancels a reproductive number of 1 or more."""


@dataclass(frozen=True, eq=False)
class _CrowdedRecruitment(Recruitment):
    beta: Values = 1.0

    def __post_init__(self) -> None:
        self._check("beta", above_low=True)
        super().__post_init__()


class Ricker(_CrowdedRecruitment):
    """Overcompensatory recruitment: past a peak, more spawners leave fewer recruits.

    γ(S) = α·exp(−βS) (Ricker 1954; Zipkin et al. 2009, Eq. 3).

    Args:
        alpha: Recruits per spawner when spawners are rare, α ≥ 0.
        beta: Strength of crowding, β > 0. Recruitment peaks at S = 1/β.

    >>> round(Ricker(alpha=25, beta=1).recruits(1.0), 2)
    9.2
    """

    def _per_spawner(self, spawners: Values) -> Values:
        return self.alpha * np.exp(-self.beta * spawners)

    def _slope(self, spawners: Values) -> Values:
        return self._per_spawner(spawners) * (1 - self.beta * spawners)

    def _ceiling(self) -> Values:
        return 0.0

    def _spawners_at_replacement(self, reproductive_number: Values) -> Values:
        return np.log(reproductive_number) / self.beta


class BevertonHolt(_CrowdedRecruitment):
    """Compensatory recruitment: recruits level off as spawners increase.

    γ(S) = α/(1 + βS) (Beverton and Holt 1957; Zipkin et al. 2009, Eq. 2).

    Args:
        alpha: Recruits per spawner when spawners are rare, α ≥ 0.
        beta: Strength of crowding, β > 0. Recruitment levels off at α/β.

    >>> BevertonHolt(alpha=25, beta=1).recruits(1.0)
    12.5
    """

    def _per_spawner(self, spawners: Values) -> Values:
        return self.alpha / (1 + self.beta * spawners)

    def _slope(self, spawners: Values) -> Values:
        return self._per_spawner(spawners) / (1 + self.beta * spawners)

    def _ceiling(self) -> Values:
        return self.alpha / self.beta

    def _spawners_at_replacement(self, reproductive_number: Values) -> Values:
        return (reproductive_number - 1) / self.beta


class Constant(Recruitment):
    """Recruitment without crowding: γ(S) = α, the linear curve of Zipkin et al. (2009, Fig. 1).

    Args:
        alpha: Recruits per spawner, α ≥ 0.

    >>> Constant(alpha=3).recruits(10)
    30.0
    """

    def _per_spawner(self, spawners: Values) -> Values:
        return self.alpha * np.ones_like(spawners)

    def _slope(self, spawners: Values) -> Values:
        return self._per_spawner(spawners)

    def _ceiling(self) -> Values:
        return np.inf

    def _spawners_at_replacement(self, reproductive_number: Values) -> Values:
        return np.where(np.greater(reproductive_number, 1), np.inf, 0.0)
