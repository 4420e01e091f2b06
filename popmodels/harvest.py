"""The share of each stage that is removed every year."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from ._values import InputError, Parameters, Values, check_choice, checked

STRATEGIES = ("juveniles", "adults", "equal")


@dataclass(frozen=True, eq=False)
class Harvest(Parameters):
    """The proportions removed each year, after the census and before breeding.

    These are h_J and h_A of Zipkin et al. (2009, Eq. 1).

    Args:
        juveniles: Proportion of juveniles removed, from 0 to 1.
        adults: Proportion of adults removed, from 0 to 1.

    >>> Harvest(adults=0.4)
    Harvest(juveniles=0.0, adults=0.4)
    """

    juveniles: Values = 0.0
    adults: Values = 0.0

    def __post_init__(self) -> None:
        for stage in ("juveniles", "adults"):
            share = checked(f"harvest of {stage}", getattr(self, stage), 0, 1)
            object.__setattr__(self, stage, share)
        self._fix_shape()

    @classmethod
    def of(cls, strategy: str, proportion: ArrayLike) -> "Harvest":
        """Remove `proportion` of the `"juveniles"`, of the `"adults"`, or of both (`"equal"`).

        >>> Harvest.of("equal", 0.3)
        Harvest(juveniles=0.3, adults=0.3)
        """
        return cls(*shares(strategy, checked("harvest", proportion, 0, 1)))


def shares(strategy: str, proportion: Values) -> tuple[Values, Values]:
    """The juvenile and adult harvests of a strategy, unchecked for use inside searches."""
    check_choice("strategy", strategy, STRATEGIES)
    return (
        0.0 if strategy == "adults" else proportion,
        0.0 if strategy == "juveniles" else proportion,
    )


_NO_HARVEST = Harvest()


def or_none(harvest: Harvest | None) -> Harvest:
    """The harvest that an optional argument stands for."""
    if harvest is None:
        return _NO_HARVEST
    if not isinstance(harvest, Harvest):
        raise InputError(
            f"harvest must be a Harvest, such as Harvest(adults=0.4), but it is {harvest!r}."
        )
    return harvest
