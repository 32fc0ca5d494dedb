"""The demo economy's data and short fits to it, shared by the tests of the forecasting models."""

from functools import cache

import pandas as pd

from macro_assets.forecasting.inputs import SPENDING_INPUTS, input_frame
from macro_assets.inference.banded.sampler import sample_banded
from macro_assets.inference.gate import Attempt
from macro_assets.inference.settings import SamplingSettings
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.sources.demo.series import simulate
from macro_assets.transforms.registry import with_transforms

LAST = pd.Period("2025Q4")


@cache
def demo_series():
    return with_transforms(simulate(1).series, LAST)


def demo_frame(start="1984Q3", last=LAST):
    return input_frame(demo_series(), start, pd.Period(last))


def before_gdp(data):
    """As the data stand while the last quarter's National Accounts are awaited."""
    ragged = data.copy()
    late = ["log_gdp", "ulc_inflation", "wage_growth", "import_inflation"]
    late += [each.name for each in SPENDING_INPUTS if each.name != "log_employment"]
    ragged.loc[data.index[-1], late] = float("nan")
    return ragged


def short_fit(data, model=None, draws=100):
    model = model or build(data, OutlookSettings())
    return sample_banded(model, SamplingSettings(chains=2, tune=300), Attempt(draws, 0.85, 1))
