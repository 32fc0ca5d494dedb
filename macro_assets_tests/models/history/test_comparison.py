import numpy as np
import pandas as pd
import pytest

from macro_assets.inference.posterior import Posterior
from macro_assets.models.history.comparison import split

NOISE = np.random.default_rng(0).normal(size=(4, 1000, 1))


def posterior(*medians):
    """The output gap is minus half the NAIRU."""
    paths = NOISE - np.median(NOISE) + medians
    quarters = pd.period_range("2025Q2", periods=len(medians), freq="Q")
    return Posterior({}, {"nairu": paths, "output_gap": -paths / 2}, quarters)


def changes(*posteriors):
    return split(*posteriors).set_index(["variable", "component"])


@pytest.mark.parametrize(("variable", "scale"), [("nairu", 1), ("output_gap", -0.5)])
def test_each_cause_has_its_own_part_of_the_change(variable, scale):
    fits = *(posterior(0, x) for x in (4, 5, 7)), posterior(0, 11, 19), posterior(0, 0, 35)
    found = changes(*fits).loc[variable] / scale
    assert found["change"].to_dict() == pytest.approx(
        {"total": 31, "method": 1 + 16, "revised_data": 2, "new_quarters": 12}
        | {"hindsight": 4, "movement": 8}
    )
    assert list(found.loc["total", ["from_value", "to_value"]]) == pytest.approx([4, 35])


def test_an_unchanged_method_has_no_error_and_any_other_cause_that_of_two_medians():
    old, new = posterior(0, 4), posterior(0, 4, 5)
    errors = changes(old, old, posterior(0, 4), new, new)["monte_carlo_error"]["nairu"]
    assert errors["method"] == 0
    assert errors["total"] == pytest.approx(np.sqrt(2 * np.pi / 2 / 4000), rel=0.1)
