import numpy as np
import pytest

TYPICAL = {
    "habit": 0.65,
    "risk_aversion": 1.4,
    "discount": 0.99,
    "indexation": 0.4,
    "phillips_slope": 0.05,
    "smoothing": 0.8,
    "inflation_response": 1.7,
    "gap_response": 0.6,
    "demand_persistence": 0.8,
    "cost_push_persistence": 0.3,
    "demand_sd": 1.5,
    "cost_push_sd": 0.4,
    "policy_sd": 0.35,
    "gdp_noise_sd": 0.25,
    "mean_inflation": 2.6,
    "mean_real_rate": 1.5,
}


@pytest.fixture(scope="session")
def values():
    """A batch of parameter values: typical ones, except for those given."""

    def build(draws=1, **changes):
        return {name: np.full(draws, value) for name, value in (TYPICAL | changes).items()}

    return build
