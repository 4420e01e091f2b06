"""Survival that falls as the population grows."""

from dataclasses import dataclass

import numpy as np

from ._values import Parameters, Values, checked


@dataclass(frozen=True, eq=False)
class CrowdedSurvival(Parameters):
    """Density-dependent survival, for either stage of a `Model`.

    s = maximum·exp(−βN), where N counts the juveniles and adults left after harvest
    (Zipkin et al. 2009, Eq. 4).

    Args:
        maximum: Survival in a sparse population, from 0 to 1.
        beta: Strength of crowding, β > 0.

    >>> from popmodels import Constant, Model
    >>> round(Model(Constant(5), CrowdedSurvival(0.8), 0.8).equilibrium().total, 3)
    2.996
    """

    maximum: Values
    beta: Values = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "maximum", checked("maximum survival", self.maximum, 0, 1))
        self._check("beta", above_low=True)
        self._fix_shape()


def survival_at(survival: Values | CrowdedSurvival, crowd: Values) -> Values:
    """Survival among `crowd` animals."""
    if isinstance(survival, CrowdedSurvival):
        return survival.maximum * np.exp(-survival.beta * crowd)
    return survival


def crowding_strength(survival: Values | CrowdedSurvival) -> Values:
    """The β of a survival rate, which is 0 for a fixed one."""
    return survival.beta if isinstance(survival, CrowdedSurvival) else 0.0
