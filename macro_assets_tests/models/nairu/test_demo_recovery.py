"""On the demo economy the answers are known."""

import numpy as np
import pytest

from macro_assets.common.periods import by_period
from macro_assets.sources.demo.series import simulate
from macro_assets.warehouse.snapshot import snapshot

pytestmark = pytest.mark.versions

TRUTH = simulate(1).truth


@pytest.mark.parametrize(
    ("model", "variable", "raw", "limit"),
    [
        ("nairu", "nairu", "unemployment_rate", 0.6),
        ("nairu", "potential_output", "log_gdp", 0.5),
        ("nairu", "output_gap", None, 0.5),
        ("expectations_target", "expectations", "underlying_inflation", 0.5),
    ],
)
def test_estimates_beat_a_flat_line_and_the_raw_series(demo_warehouse, model, variable, raw, limit):
    with snapshot(demo_warehouse) as published:
        estimate = by_period(published.rows("estimates", model=model, variable=variable))
        rivals = [published.series(raw)[estimate.index]] if raw else []
    truth = TRUTH[variable][estimate.index]

    def rmse(guess):
        return np.sqrt(np.mean((guess - truth) ** 2))

    assert rmse(estimate["median"]) < limit < min(rmse(each) for each in [truth.mean(), *rivals])
