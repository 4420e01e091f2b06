import numpy as np
import pytest
from pytest import approx
from scipy.optimize import fsolve

from popmodels import (
    BevertonHolt,
    Constant,
    Harvest,
    InputError,
    Model,
    PlasticMaturation,
    Ricker,
    collapse_harvest,
)
from tests.package.cases import by_hand


def plastic(s_j=0.8, s_a=0.8, curve_type=Ricker, **options):
    return Model(curve_type(10), s_j, s_a, PlasticMaturation(0.2, 1, **options))


@pytest.mark.parametrize("form", [Ricker, BevertonHolt])
def test_capacity_is_where_the_slowest_population_settles(form):
    settled = Model(form(10), 0.8, 0.8, 0.2).simulate(years=2000).adults[-1]
    model = plastic(curve_type=form)
    assert model.equilibrium().adults == approx(settled)
    assert model.maturation_rate(1, [0, settled / 2, settled, 3 * settled]) == approx(
        [1, 0.6, 0.2, 0.2]
    )


def test_all_equilibria_are_those_that_newtons_method_finds():
    model = plastic(driver="juveniles")
    found = set()
    for start in np.linspace(0.5, 4.5, 81):
        point, _, converged, _ = fsolve(
            lambda x: by_hand(model, Harvest(), *np.abs(x)) - x, [start, 3.1], full_output=True
        )
        if converged == 1 and point[0] > 0.01:
            found.add(round(point[0], 4))
    listed = model.equilibria()
    assert {round(state.juveniles, 4) for state in listed} == found and len(found) == 3
    assert model.equilibrium().several and model.equilibrium().juveniles == approx(
        max(found), abs=1e-4
    )
    for state in listed:
        end = model.simulate(start=(state.juveniles * 1.001, state.adults), years=500).juveniles[-1]
        assert (end == approx(state.juveniles)) == state.stable


@pytest.mark.parametrize(
    ("s_a", "strategy", "first", "last"),
    [(0.2, "equal", 0.01, 0.51), (0.8, "adults", 0.34, 0.84)],
)
def test_two_year_cycles_are_where_the_jacobian_says(s_a, strategy, first, last):
    model, levels = plastic(s_a=s_a), np.linspace(0, 0.85, 18)
    cull = Harvest.of(strategy, levels)
    state = model.equilibrium(cull)
    late = model.simulate(cull, (state.juveniles, 0.99 * state.adults), years=4000).adults[-3:]
    assert (abs(late[2] - late[1]) > 1e-4).tolist() == (~state.stable).tolist()
    assert late[0] == approx(late[2], abs=1e-6)
    assert (~state.stable).tolist() == ((levels >= first) & (levels <= last)).tolist()


@pytest.mark.parametrize(("alpha", "s_a"), [(10, 0.2), (10, 0.8), (18, 0.2), (40, 0.2), (1e5, 0.8)])
def test_stability_on_the_corner_of_the_curve_matches_iteration(alpha, s_a):
    model = Model(Ricker(alpha), 0.8, s_a, PlasticMaturation(0.2, 1))
    state = model.equilibrium()
    run = model.simulate(start=(state.juveniles, state.adults * (1 - 1e-6)), years=3000)
    assert state.stable == (np.ptp(run.adults[-20:]) < 1e-9) == (model.resilience() > 0)


def test_responding_after_harvest_removes_the_long_lived_cycles():
    assert plastic(after_harvest=True).is_stable(Harvest(adults=np.linspace(0, 1, 201))).all()


def test_no_range_of_rates_is_the_fixed_model():
    cull = Harvest(0.1, [0, 0.3, 1])
    for driver in ("adults", "juveniles"):
        state = Model(Ricker(10), 0.8, 0.8, PlasticMaturation(0.5, 0.5, driver)).equilibrium(cull)
        assert state.total == approx(Model(Ricker(10), 0.8, 0.8, 0.5).equilibrium(cull).total)
        assert not state.several.any()


def test_a_costly_response_collapses_at_its_last_equilibrium():
    model = plastic(fecundity_cost=0.9)
    end = collapse_harvest(model, "equal")
    cull = Harvest.of("equal", [end - 0.003, end + 0.003])
    left = model.simulate(cull, model.equilibrium(), years=5000).adults[-1]
    assert left[0] > 0.1 and left[1] < 1e-9 and (model.reproductive_number(cull) < 1).all()


def test_a_capacity_that_is_not_positive_names_the_rate_that_works():
    with pytest.raises(InputError, match=r"K is not positive.*must be above 0\.348"):
        plastic(0.2, 0.2)
    assert Model(Ricker(10), 0.2, 0.2, PlasticMaturation(0.348, 1)).equilibrium().adults > 0
    with pytest.raises(InputError, match="No minimum rate"):
        plastic(0.01, 0.2)
    with pytest.raises(InputError, match="grows without limit"):
        plastic(curve_type=Constant)
    with pytest.raises(InputError, match=r"between the minimum, 0\.6, and 1, but it is 0\.4"):
        PlasticMaturation(0.6, 0.4)
