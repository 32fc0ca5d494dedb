"""All of an edition's tables but its changes, from its fits and data."""

from collections.abc import Mapping

import pandas as pd

from macro_assets.editions.cases import case_tables
from macro_assets.editions.data import EditionData
from macro_assets.editions.drivers import driver_rows
from macro_assets.editions.fits import fit_rows
from macro_assets.editions.latest_releases import latest_release_rows
from macro_assets.editions.market_prices import market_prices
from macro_assets.editions.next_releases import next_release_rows
from macro_assets.editions.rows import (
    KEY,
    curve_columns,
    focus_quarter,
    history_and_forecast,
    input_rows,
    updated_forecasts,
)
from macro_assets.editions.settings import Case
from macro_assets.editions.starting_point import StoredUpdate, trend_productivity
from macro_assets.forecasting.pool import FittedPool
from macro_assets.forecasting.rate_odds import rate_odds
from macro_assets.forecasting.update.meeting_odds import meeting_odds, why_no_odds
from macro_assets.models.outlook.supply import supply_rows
from macro_assets.sources.calendar.entries import Calendar

_SUPPLY = ("adult_population", "hours_index", "gdp_volume")


def answer_tables(
    fitted: FittedPool, data: EditionData, cases: Mapping[str, Case], calendar: Calendar
) -> dict[str, pd.DataFrame]:
    forecaster = data.forecaster(fitted)
    updates, chances = updated_forecasts(forecaster, data.cash_rate, data.curve, with_rule=True)
    rows, summary = history_and_forecast(forecaster, data, updates), _summary(fitted, data)
    # A what-if starts from these, so they too have a published figure as it was published.
    ahead = updates[updates["horizon"] > 0].set_index(["path", *KEY])
    ahead.update(rows.set_index(["path", *KEY])[["median"]])
    update = StoredUpdate(pd.Series(summary), ahead.reset_index().sort_values("horizon"))
    supply = pd.DataFrame()
    if all(len(data.series.get(name, ())) for name in _SUPPLY):
        potential = forecaster.news.medians["potential_growth"][-1, 0]
        supply = supply_rows(potential, *(data.series[name] for name in _SUPPLY))
    start = update.start(forecaster, trend_productivity(supply))
    drivers, summary["driver_remainder"] = driver_rows(forecaster, rows)
    meetings = meeting_odds(data.curve, data.cash_rate)
    return {
        "editions": pd.DataFrame([summary | start.risks(start.ahead())]),
        "edition_inputs": input_rows(data),
        "edition_releases": latest_release_rows(data, rows),
        "edition_forecasts": rows,
        "edition_drivers": drivers,
        "edition_rate_odds": rate_odds(forecaster(), data.cash_rate, meetings),
        "edition_probabilities": chances.drop(columns="horizon"),
        "edition_outside_forecasts": data.outside,
        "edition_meetings": meetings,
        "edition_supply": supply,
        "next_releases": next_release_rows(start, data, rows, calendar, focus_quarter(rows)),
        **case_tables(start, update, cases),
        "_updates": ahead.reset_index(),
        "_fits": fit_rows(fitted.fits),
        **data.to_tables(),
    }


def _summary(fitted: FittedPool, data: EditionData) -> dict[str, object]:
    meeting, origin = data.cash_rate.next_meeting, str(fitted.lead.data.index[-1])
    last = str(pd.Period(origin) + fitted.lead.horizon)
    announced = (f"{x:+g} in {k}" for k, x in sorted(data.announced.items()) if origin < k <= last)
    prices = market_prices(data) if data.market is not None else None
    return {
        "fitted_to": origin,
        "as_of": data.as_of.date(),
        "cash_rate": data.cash_rate.in_force,
        "cash_rate_date": data.cash_rate.date.date(),
        "next_meeting": meeting and meeting.date(),
        "assumed_holds": ", ".join(str(x.date()) for x in data.cash_rate.assumed_holds) or None,
        "why_no_odds": why_no_odds(data.curve, data.cash_rate),
        "anchor": fitted.lead.data["anchor"].iloc[-1],
        "market_evidence": prices and prices.source,
        "announced_prices": ", ".join(announced) or None,
        "warnings": "\n".join(data.warnings) or None,
        "cautions": "\n".join(data.cautions) or None,
        **curve_columns(data.curve),
    }
