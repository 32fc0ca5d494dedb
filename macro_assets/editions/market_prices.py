"""Which market prices an edition reads, and how far they move its cash rate."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from macro_assets.common.errors import StorageError
from macro_assets.editions.data import EditionData
from macro_assets.editions.data_dates import came_out
from macro_assets.forecasting.pool import FittedPool
from macro_assets.forecasting.update.market_evidence import (
    after_surprise,
    market_shifts,
    two_year_path,
)
from macro_assets.sources.market_curves import is_out_of_date

TWO_YEAR_YIELD = "two_year_yield"


@dataclass(frozen=True)
class MarketPrices:
    source: str
    day: pd.Timestamp | None
    """An undated curve has none, and counts as today's."""
    rates: pd.Series
    """These are by month, and as they stood on that day."""
    surprise: float
    """The points by which the RBA has since departed from them."""


def market_prices(data: EditionData) -> MarketPrices | None:
    """Return the edition's curve, or else what a current two-year yield implies."""
    if curve := data.curve:
        months = pd.period_range(curve.rates.index[0], curve.rates.index[-1])
        rates = curve.rates.reindex(months).interpolate()  # forward rates are three months apart
        return MarketPrices(curve.kind, curve.date, rates - curve.shift, curve.shift)
    yields, rate = data.series.get(TWO_YEAR_YIELD, ()), data.cash_rate
    if not len(yields):
        return None
    if is_out_of_date(day := came_out(TWO_YEAR_YIELD, yields.index[-1]), data.as_of):
        return None
    path, surprise = two_year_path(yields, rate), 0.0
    if rate.last_meeting and (met := rate.last_meeting.to_period("M")) > yields.index[-1]:
        surprise = rate.in_force - path.get(met, path.iloc[-1])
    return MarketPrices(TWO_YEAR_YIELD, day, path, surprise)


def shifts_on_their_day(
    data: EditionData, fitted: FittedPool, vintage_fits: Callable[[], FittedPool]
) -> pd.Series | None:
    """Measure the prices against our forecast on the figures that markets had then seen."""
    if not (prices := market_prices(data)):
        return None
    if prices.day and _newest_day(fitted) > prices.day:
        with suppress(StorageError):  # a refit cannot give back the figures that it has taken in
            fitted = min(fitted, vintage_fits(), key=_newest_day)
    origin = fitted.lead.data.index[-1]
    seen = data.as_on(prices.day, origin) if prices.day else data
    state = fitted.news(seen.readings(fitted.lead.data)).state
    rates = after_surprise(prices.rates, prices.surprise, data.cash_rate.date.to_period("M"), state)
    shifts = market_shifts(rates, state, origin)
    return shifts if len(shifts) else None


def _newest_day(fitted: FittedPool) -> pd.Timestamp:
    """Return the day on which the last of a fit's CPI and GDP came out."""
    inputs = fitted.lead.data
    gdp = inputs["log_gdp"].last_valid_index()
    return max(came_out("trimmed_mean_qq", inputs.index[-1]), came_out("gdp_volume", gdp))
