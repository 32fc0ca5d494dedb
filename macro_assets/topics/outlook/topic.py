"""The outlook's settings, tables and labels."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.engine.topic import Setting, Topic, Variable, Variants
from macro_assets.forecasting.backtest.settings import BENCHMARKS
from macro_assets.forecasting.inputs import input_frame
from macro_assets.forecasting.settings import FIRST_QUARTER
from macro_assets.inference.overrides import require_known
from macro_assets.inference.priors import Parameter
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.sources.catalog import CATALOG
from macro_assets.topics import forecast_tables, model_registry
from macro_assets.topics.outlook import drivers, sensitivity, steps, summary
from macro_assets.topics.outlook.view import OUTLOOK
from macro_assets.warehouse.schema import BAND, MODEL, PERIOD, integer, number, result_table, text


def placeholder_inputs() -> pd.DataFrame:
    """Make up data that give every term something to work on, and so name every parameter."""
    quarters = pd.period_range("1983Q1", "2025Q4", freq="Q")
    months = pd.period_range("1983-01", "2025-12", freq="M")
    varying = pd.Series(2 + np.cos(np.arange(len(quarters))), quarters)
    series: dict[str, pd.Series] = defaultdict(lambda: varying)
    monthly = (each.name for each in CATALOG if each.frequency == "monthly")
    series |= dict.fromkeys(monthly, pd.Series(2 + np.cos(np.arange(len(months))), months))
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


TABLES = (
    result_table(
        "responses",
        "What a shock does, as the difference from the forecast without it",
        MODEL,
        text(
            "shock",
            "cash_rate (+100bp for four quarters, then the rule), exchange_rate (a lasting −10% "
            "in the TWI), oil or terms_of_trade (a lasting +10%), house_prices (−10%) or "
            "public_demand (+1% of GDP)",
            key=True,
        ),
        text(
            "variable",
            "inflation, headline_inflation or wage_growth (year-ended), unemployment, cash_rate, "
            "output_gap, or the level of the exchange_rate, house_prices, gdp or a part of it",
            key=True,
        ),
        integer("horizon", "0 is the shock's first quarter", key=True),
        *BAND,
        text("unit", "points, or % for a level"),
    ),
    result_table(
        "local_projections",
        "The same shocks' effects by regression on 1986 to 2019, as a check on responses",
        text("shock", "oil, terms_of_trade or exchange_rate, each with the others held", key=True),
        text("variable", "gdp, unemployment, inflation or headline_inflation", key=True),
        integer("horizon", "0 is the shock's first quarter", key=True),
        number("estimate", "Points, or % for gdp"),
        number("low", "Low end of the 90% confidence interval"),
        number("high", "High end of the 90% confidence interval"),
    ),
    result_table(
        "neutral_rate_sensitivity",
        "The outlook's real neutral rate, in % a year, refitted with one assumption changed",
        text("assumption", "published, without_bond_yield, half_steps or double_steps", key=True),
        *PERIOD,
        *BAND,
    ),
)


TOPIC = Topic(
    "outlook",
    steps=(*steps.STEPS, sensitivity.STEP),
    variants=(
        Variants(
            "outlook_variants",
            "Each variant of the outlook in the settings, with its forecasts and analysis.",
            group="outlook",
            setting="outlook_variants",
            prefix=steps.VARIANT_PREFIX,
            steps=steps.variant_steps,
            label="Outlook variant {}",
        ),
    ),
    settings={
        "outlook": Setting(OutlookSettings(), "The outlook model.", parameters=parameters),
        "outlook_variants": Setting(
            {},
            "More outlook models, each under its own name.",
            dict[str, OutlookSettings],
            parameters,
        ),
    },
    check_settings=check_settings,
    tables=(*forecast_tables.TABLES, *TABLES),
    views=(OUTLOOK,),
    sections={150: drivers.SECTION},
    models={"outlook": "Outlook"},
    variables={
        **forecast_tables.VARIABLES,
        "trend_growth": Variable("Quarterly trend growth", "% a quarter"),
        "neutral_rate": Variable("Real neutral rate", "% a year"),
        "policy_stance": Variable("Cash rate less neutral", "points"),
    },
    summary=summary.summary,
    thumbnails=summary.thumbnails,
)
