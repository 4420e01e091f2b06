import numpy as np
import pytest
from hypothesis import assume, given
from pytest import approx
from scipy import linalg, stats

from popmodels import (
    BevertonHolt,
    Harvest,
    InputError,
    Model,
    PlasticMaturation,
    Ricker,
    SurvivalNoise,
    adult_variability,
    chance_of_falling_below,
    equilibrium_yield,
    maximum_sustainable_yield,
)
from popmodels.noise import _SCORES, _relative_quantiles
from tests.package.cases import any_models

STOCK = Model(BevertonHolt(10), 0.5, 0.5, 0.9).with_capacity(100)


@given(any_models)
def test_msy_is_the_best_yield_on_a_fine_grid(model):
    levels = np.linspace(0, 1, 4001)
    catches = levels * model.equilibrium(Harvest(adults=levels)).adults
    assume(catches.max() > 0)
    best = maximum_sustainable_yield(model)
    assert catches.max() * (1 - 1e-9) <= best.catch <= catches.max() * 1.001
    assert equilibrium_yield(model, Harvest(adults=best.harvest)) == approx(best.catch)


def test_msy_says_when_its_equilibrium_is_unstable():
    model = Model(Ricker(10), 0.8, 0.8, PlasticMaturation(0.2, 1))
    best = maximum_sustainable_yield(model)
    assert not best.stable
    assert np.ptp(model.simulate(Harvest(adults=best.harvest), years=500).adults[-2:]) > 0.1


@given(any_models)
def test_capacity_sets_the_scale_and_nothing_else(model):
    assume(not model.equilibrium().collapsed)
    scaled, cull = model.with_capacity(250), Harvest(0.1, 0.2)
    assert scaled.equilibrium().adults == approx(250)
    assert scaled.resilience(cull) == approx(model.resilience(cull), abs=1e-6)


def test_a_stock_that_is_not_viable_is_refused_alone_and_masked_in_a_grid():
    doomed, grid = (Model(BevertonHolt(alpha), 0.1, 0, 0.9) for alpha in (2, [2, 50]))
    for analysis in (lambda m: m.with_capacity(100), maximum_sustainable_yield, adult_variability):
        with pytest.raises(InputError, match="not viable"):
            analysis(doomed)
    assert grid.with_capacity(100).equilibrium().adults == approx([0, 100])
    assert np.isnan(maximum_sustainable_yield(grid).catch).tolist() == [True, False]
    assert np.isnan(adult_variability(grid, years=20).mean).tolist() == [True, False]


@pytest.mark.parametrize(("mean", "variance"), [(0.1, 0.01), (0.5, 1e-5), (0.9, 0.01), (0.5, 0.2)])
def test_beta_quantiles_match_scipy(mean, variance):
    size, middle = mean * (1 - mean) / variance - 1, abs(_SCORES) < 4.5
    expected = stats.beta.ppf(stats.norm.cdf(_SCORES), mean * size, (1 - mean) * size)
    assert (mean * _relative_quantiles(mean, variance))[middle] == approx(
        expected[middle], abs=1e-4
    )


@pytest.mark.parametrize("rho", [0, 0.7, -0.5])
def test_simulated_survival_has_the_asked_moments(rho):
    run = Model(BevertonHolt(10), 0.5, 0).simulate(years=20_000, noise=SurvivalNoise(0.01, rho))
    survival = run.adults[1:] / run.juveniles[:-1]
    assert (survival.mean(), survival.var()) == approx((0.5, 0.01), rel=0.05)
    assert np.corrcoef(survival[1:], survival[:-1])[0, 1] == approx(rho, abs=0.02)


@pytest.mark.parametrize(
    "model",
    [
        Model(BevertonHolt([[10], [30]]), [0.3, 0.5, 0.9], 0.5, 0.6),
        Model(Ricker([[6], [9]]), [0.3, 0.5, 0.9], 0.5, PlasticMaturation(0.5, 1)),
    ],
    ids=["in-place path", "general path"],
)
def test_variability_summarises_the_same_run_as_simulate(model):
    cull, noise = Harvest(0.1, 0.2), SurvivalNoise(0.01, [[0], [0.5]])
    adults = model.simulate(cull, model.equilibrium(cull), years=700, noise=noise, seed=4).adults[
        1:
    ]
    summary = adult_variability(model, cull, noise, years=700, seed=4)
    assert summary.mean == approx(adults.mean(axis=0)) and summary.sd == approx(adults.std(axis=0))


def test_every_chunk_of_a_grid_shares_its_draws():
    levels = np.linspace(0, 0.7, 9000)
    grid = adult_variability(STOCK, Harvest(adults=levels), years=40, seed=2).cv
    alone = adult_variability(STOCK, Harvest(adults=levels[-1]), years=40, seed=2).cv
    assert grid[-1] == approx(alone) != adult_variability(STOCK, Harvest(adults=0.7), years=40).cv


def test_mild_noise_matches_the_lyapunov_equation():
    cull = Harvest(adults=0.4)
    state = STOCK.equilibrium(cull)
    push = state.juveniles * np.array([0.1, 0.9])
    variance = linalg.solve_discrete_lyapunov(STOCK.jacobian(cull), 1e-4 * np.outer(push, push))
    summary = adult_variability(STOCK, cull, SurvivalNoise(1e-4), years=20_000)
    assert summary.sd == approx(np.sqrt(variance[1, 1]), rel=0.02)


def test_runs_that_die_out_are_marked():
    summary = adult_variability(Model(BevertonHolt([11, 500]), 0.1, 0, 1))
    assert summary.died_out.tolist() == np.isnan(summary.cv).tolist() == [True, False]


def test_an_impossible_variance_is_refused_alone_and_masked_in_a_grid():
    with pytest.raises(InputError, match=r"variance must be below s\(1 − s\) = 0.25"):
        STOCK.simulate(noise=SurvivalNoise(0.3))
    cv = adult_variability(STOCK, noise=SurvivalNoise([0.01, 0.3]), years=20).cv
    assert np.isnan(cv).tolist() == [False, True]


def test_risk_matches_independent_runs():
    dice, (juveniles, adults) = np.random.default_rng(0), np.full((2, 20_000), 100.0)
    juveniles *= STOCK.equilibrium().juveniles / 100
    fell = np.zeros(20_000, bool)
    for _ in range(10):
        survivors = juveniles * dice.beta(12, 12, 20_000)
        juveniles = STOCK.recruitment.recruits(adults) + 0.1 * survivors
        adults = 0.9 * survivors + 0.5 * adults
        fell |= adults < 85
    chance = chance_of_falling_below(STOCK, 85, years=10, runs=20_000)
    assert chance == approx(fell.mean(), abs=0.015) and 0.2 < chance < 0.8
