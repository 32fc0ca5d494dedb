"""The named cases, rebuilt on an edition. One that cannot be built never holds the edition up."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.editions.forecast_request import WhatIf
from macro_assets.editions.scenario import Start, scenario
from macro_assets.editions.settings import Case
from macro_assets.editions.starting_point import StoredUpdate
from macro_assets.forecasting.forecast import Forecast
from macro_assets.forecasting.rows import bands, forecast_rows, probability_rows
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.inference.linear import Array


def case_tables(
    start: Start, update: StoredUpdate, cases: Mapping[str, Case]
) -> dict[str, pd.DataFrame]:
    def market() -> Array:
        if (rates := update.market_rates) is None:
            raise InputError("There is no current market curve for it to follow.")
        return rates

    listed, forecasts = [], []
    for name, case in cases.items():
        question = case.question
        assumed = question.parsed().assumed
        dropped = [key for key in assumed if start.is_published(*key)]
        warnings = [
            f"Its {x} for {quarter} is left out, as that is now known." for x, quarter in dropped
        ]
        typed = [x for x in question.assume if WhatIf(assume=[x]).parsed().assumed.keys() - dropped]
        found: dict[str, object] = {}
        try:
            still_open = {key: value for key, value in assumed.items() if key not in dropped}
            forecast, cautions = scenario(start, question, market, still_open)
        except InputError as error:
            warnings.append(f"It could not be built. {error}")
        else:
            warnings += cautions
            found = {**start.risks(forecast), "is_extreme": bool(cautions)}
            forecasts.append(_rows(start, forecast).assign(case_name=name))
        listed.append(
            {
                "case_name": name,
                "label": case.label or name.replace("_", " ").capitalize(),
                "is_house_view": case.house_view,
                "description": replace(question, assume=typed).in_words(),
                "settings": case.model_dump_json(),
                "warnings": "\n".join(warnings) or None,
                **found,
            }
        )
    if not listed:
        return {}
    built = {"edition_case_forecasts": pd.concat(forecasts, ignore_index=True)} if forecasts else {}
    return {"edition_cases": pd.DataFrame(listed), **built}


def _rows(start: Start, forecast: Forecast) -> pd.DataFrame:
    chances = probability_rows(forecast)[["period", "p_in_band"]].assign(variable="inflation")
    parts = [forecast_rows(forecast).merge(chances, how="left").drop(columns="horizon")]
    for name, draws in forecast.nowcast.items():
        if not start.is_published(name, start.origin):  # as GDP and wages often are not
            labels = {"variable": name, "period": str(start.origin)}
            parts.append(pd.DataFrame(labels | bands(draws)))
    rows = pd.concat(parts)
    return rows[rows["variable"].isin(list(VARIABLES))]
