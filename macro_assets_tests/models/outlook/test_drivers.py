"""Each driver, against the equation's own recursion with that one term left in."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.pool import Pool
from macro_assets.models.outlook.drivers import forecast_drivers
from macro_assets.models.outlook.forecasting import MODEL
from macro_assets_tests.economies import demo_frame, short_fit
from macro_assets_tests.models.outlook.recursion import CORRELATIONS, Recursion
from macro_assets_tests.models.outlook.test_projection import first_draws

DATA = demo_frame("2005Q1")


def test_each_driver_is_its_term_carried_through_the_equations_own_lags():
    one = first_draws(short_fit(DATA), 1)

    def alike(values):
        """With one draw throughout and hardly any noise, the mean is that draw's own path."""
        quiet = {k: x / 1e3 if k.endswith(("_noise", "_step")) else x for k, x in values.items()}
        quiet |= {k: 0 * values[k] for k in CORRELATIONS if k in values}
        return {k: np.repeat(x, 50, axis=1) if np.ndim(x) else x for k, x in quiet.items()}

    one = replace(one, **{x: alike(getattr(one, x)) for x in ("parameters", "paths", "fixed")})
    forecaster = Pool((MODEL,), (1,)).fitted({"outlook": Fitted.from_seed(DATA, one, 1)}).forecast
    found, economy = forecast_drivers(forecaster), Recursion(DATA, one, 0)
    x, p = economy.run({}), economy.p
    gap, year_ended = x["unemployment"] - x["nairu"], x["inflation"].rolling(4).mean()
    divisor = x["unemployment"].where(x.index < len(DATA)).ffill().shift()

    def carried(push, lags):
        part = [0.0] * len(lags)
        for each in push.fillna(0):
            part.append(each + np.dot(lags, part[: -len(lags) - 1 : -1]))
        return pd.Series(part)

    prices = [p["price_inertia"], p["price_memory"] / 2, p["price_memory"] / 2]
    rule = [1 - p["rule_speed"] + p["rule_momentum"], -p["rule_momentum"]]
    pushes = {
        ("inflation", "labour_market"): -p["price_slope"] * gap / divisor,
        ("inflation", "oil"): p["price_oil"] * x["usd_oil_growth"].rolling(4).mean(),
        ("inflation", "import_prices"): p["price_imports"]
        * x["import_inflation"].rolling(4).mean().shift(),
        ("cash_rate", "inflation"): p["rule_inflation"] * (year_ended - 2.5),
        ("cash_rate", "labour_market"): -p["rule_slack"] * gap
        - p["rule_rise"] * x["unemployment"].diff(),
    }
    for (variable, driver), push in pushes.items():
        is_rate = variable == "cash_rate"
        part = carried(push, rule) if is_rate else carried(push, prices).rolling(4).mean()
        assert list(found[variable][driver]) == pytest.approx(list(part[-13:]), abs=1e-3), driver
        assert part[-13:].abs().max() > 0.01
    assert list(found["inflation"]["target"]) == pytest.approx([2.5] * 13)
    assert list(found["cash_rate"]["neutral"]) == pytest.approx(list(x["neutral_rate"][-13:] + 2.5))
    for variable, total in (("inflation", year_ended), ("cash_rate", x["cash_rate"])):
        assert list(found[variable].sum(axis=1)) == pytest.approx(list(total[-13:]), abs=1e-3)
