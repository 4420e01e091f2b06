"""Models to test on, and the equations written out again without the package."""

import math

import numpy as np
from hypothesis import strategies as st

from popmodels import BevertonHolt, CrowdedSurvival, Harvest, Model, PlasticMaturation, Ricker

STRATEGIES = ["juveniles", "adults", "equal"]
S_J, S_A = np.array([0.2, 0.2, 0.8, 0.8]), np.array([0.2, 0.8, 0.2, 0.8])
BASS = Model(Ricker(25), 0.8, 0.8)

strategies = st.sampled_from(STRATEGIES)
rates = st.floats(0.3, 0.9)
harvests = st.builds(Harvest, st.floats(0.02, 0.6), st.floats(0.02, 0.6))
curves = st.one_of(
    st.builds(form, st.floats(9, 40), st.floats(0.01, 5)) for form in (Ricker, BevertonHolt)
)
plastic_rules = st.builds(
    PlasticMaturation,
    st.floats(0.25, 0.5),
    st.floats(0.5, 1),
    st.sampled_from(["adults", "juveniles"]),
    curve=st.sampled_from(["linear", "saturating", "sigmoid"]),
    fecundity_cost=st.sampled_from([0, 0.4]),
    after_harvest=st.booleans(),
)
survivals = rates | st.builds(CrowdedSurvival, rates, st.floats(0.05, 2))
fixed_models = st.builds(Model, curves, rates, rates, st.floats(0.25, 1))
plastic_models = st.builds(Model, curves, rates, rates, plastic_rules)
any_models = fixed_models | plastic_models | st.builds(Model, curves, survivals, survivals, rates)


def by_hand(model, harvest, j, a):
    """One year of any single model."""
    young, spawners = j * (1 - harvest.juveniles), a * (1 - harvest.adults)
    s_j, s_a = (
        s.maximum * math.exp(-s.beta * (young + spawners)) if isinstance(s, CrowdedSurvival) else s
        for s in (model.juvenile_survival, model.adult_survival)
    )
    curve, rule = model.recruitment, model.maturation
    crowding = getattr(curve, "beta", 0) * spawners
    alpha = curve.alpha * (math.exp(-crowding) if isinstance(curve, Ricker) else 1 / (1 + crowding))
    m = rule
    if isinstance(rule, PlasticMaturation):
        base = Model(
            curve, model.juvenile_survival, model.adult_survival, rule.minimum
        ).equilibrium()
        counts = (young, spawners) if rule.after_harvest else (j, a)
        x = (
            counts[1] / base.adults
            if rule.driver == "adults"
            else counts[0] / (0.99 * base.juveniles)
        )
        x = min(x, 1)
        felt = {
            "linear": x,
            "saturating": 5 * x / (1 + 4 * x),
            "sigmoid": x**2 / (x**2 + (1 - x) ** 2),
        }
        m = rule.maximum - (rule.maximum - rule.minimum) * felt[rule.curve]
        alpha *= 1 - rule.fecundity_cost * (m - rule.minimum) / (1 - rule.minimum)
    return np.array([alpha * spawners + young * s_j * (1 - m), young * s_j * m + spawners * s_a])
