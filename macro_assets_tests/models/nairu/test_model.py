from collections import defaultdict

import numpy as np
import pandas as pd

from macro_assets.inference.overrides import overridden
from macro_assets.inference.priors import Prior
from macro_assets.models.nairu.inputs import CORE_INPUTS, FULL_INPUTS, input_frame
from macro_assets.models.nairu.model import build_core, build_full
from macro_assets.models.nairu.settings import NairuSettings


def data(names=FULL_INPUTS, end="2025Q4"):
    quarters, random = pd.period_range("1984Q1", end, freq="Q"), np.random.default_rng(0)
    series = defaultdict(lambda: pd.Series(random.uniform(1, 2, len(quarters)), quarters))
    return input_frame(names, series, quarters[2:])


def test_a_regime_without_data_has_no_slope():
    slopes = {name for name in build_full(data(end="2020Q4")).priors if name.startswith("gamma_pi")}
    assert slopes == {"gamma_pi_pre_gfc", "gamma_pi_gfc"}
    assert "gamma_pi_covid" in build_full(data(end="2021Q1")).priors


def test_the_is_curve_starts_in_the_third_quarter_and_the_rest_in_the_first():
    starts = {eq.name: eq.rows[0] for eq in build_full(data()).equations if not eq.moves_state}
    assert starts.pop("is_curve") == 2
    assert list(starts.values()) == [0] * 9


def test_settings_replace_fix_and_drop():
    settings = NairuSettings(
        priors={"beta_okun": {"mean": -0.3, "sd": 0.01}, "nairu_innovation": {"sd": 0.2}},
        fixed={"rho_is": 0.7},
        drop=["net_exports"],
    )
    model = overridden(build_full(data(), drop=settings.drop), settings)
    assert model.priors["beta_okun"] == Prior(-0.3, 0.01)
    assert model.priors["nairu_innovation"] == Prior(0, 0.2, lower=0)
    assert model.fixed["rho_is"] == 0.7
    assert "epsilon_nx" not in model.parameters


def test_the_core_model_has_one_slope_a_curve_and_gaussian_steps():
    model = build_core(data(CORE_INPUTS))
    assert set(model.priors) == {
        *("alpha_capital", "gamma_pi", "theta_oil", "rho_pi", "xi_gscpi", "epsilon_pi"),
        *("alpha_wg", "gamma_wg", "lambda_wg", "epsilon_wg", "beta_okun", "epsilon_okun"),
    }
    assert {eq.noise.family for eq in model.equations} == {"normal"}
    assert (model.fixed["nairu_innovation"], model.fixed["potential_innovation"]) == (0.25, 0.3)


def test_the_published_paths_follow_from_the_two_states():
    frame, random = data(), np.random.default_rng(1)
    nairu, gap = (pd.Series(random.normal(size=len(frame)), frame.index) for _ in range(2))
    potential = frame["log_gdp"] - gap
    expected = {
        "unemployment_gap": frame["unemployment_rate"] - nairu,
        "potential_output": potential,
        "potential_growth": potential.diff(4),
    }
    outputs, states = build_full(frame).outputs, {"nairu": nairu.values, "output_gap": gap.values}
    for name, path in expected.items():
        np.testing.assert_allclose(outputs[name].evaluate(states), path, atol=1e-12)
