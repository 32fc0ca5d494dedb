"""Refusing settings that the outlook could not use, before anything is run."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.forecasting.backtest.settings import BENCHMARKS
from macro_assets.forecasting.inputs import input_frame
from macro_assets.forecasting.settings import FIRST_QUARTER
from macro_assets.inference.overrides import require_known
from macro_assets.inference.priors import Parameter
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.topics import model_registry


def placeholder_inputs() -> pd.DataFrame:
    """Make up data that give every term something to work on, and so name every parameter."""
    quarters = pd.period_range("1983Q1", "2025Q4", freq="Q")
    months = pd.period_range("1983-01", "2025-12", freq="M")
    varying = pd.Series(2 + np.cos(np.arange(len(quarters))), quarters)
    series: dict[str, pd.Series] = defaultdict(lambda: varying)
    series["oil_price"] = pd.Series(2 + np.cos(np.arange(len(months))), months)
    return input_frame(series, FIRST_QUARTER, quarters[-1])


@cache
def parameters() -> dict[str, Iterable[Parameter]]:
    return {"": build(placeholder_inputs(), OutlookSettings()).parameters.values()}


def check_settings(settings: Any) -> None:
    for name in settings.outlook_variants:
        if name in {*model_registry().models, *BENCHMARKS, *settings.variants}:
            raise InputError(f"outlook_variants.{name}: another model has that name. Rename it.")
    for name, each in {"outlook": settings.outlook, **settings.outlook_variants}.items():
        if each.priors or each.fixed:
            require_known(build(placeholder_inputs(), each, name), each)
