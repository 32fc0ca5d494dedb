"""Which market prices an edition reads, and how far they move its cash rate."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from macro_assets.common.errors import StorageError
from macro_assets.editions.data import EditionData
from macro_assets.editions.data_dates import came_out
from macro_assets.forecasting.pool import FittedPool
from macro_assets.forecasting.update.market_evidence import market_shifts, two_year_path
from macro_assets.sources.market_curves import is_out_of_date

FUTURES, TWO_YEAR_YIELD = "futures", "two_year_yield"


@dataclass(frozen=True)
class MarketPrices:
    source: str
    day: pd.Timestamp | None
    """An undated curve has none, and counts as today's."""
    rates: pd.Series
    """These are by month."""


def market_prices(data: EditionData) -> MarketPrices | None:
    """Return the futures, or else what a current two-year yield implies."""
    if data.curve and data.curve.kind == FUTURES:
        return MarketPrices(FUTURES, data.curve.date, data.curve.rates)
    yields = data.series.get(TWO_YEAR_YIELD, ())
    if len(yields) and not is_out_of_date(
        day := came_out(TWO_YEAR_YIELD, yields.index[-1]), data.as_of
    ):
        return MarketPrices(TWO_YEAR_YIELD, day, two_year_path(yields, data.cash_rate))
    return None


def shifts_on_their_day(
    data: EditionData, fitted: FittedPool, vintage_fits: Callable[[], FittedPool]
) -> pd.Series | None:
    """Measure the prices against our forecast on the figures that markets had then seen."""
    if not (prices := market_prices(data)):
        return None
    inputs = fitted.lead.data
    newest = {
        "trimmed_mean_qq": inputs.index[-1],
        "gdp_volume": inputs["log_gdp"].last_valid_index(),
    }
    if prices.day and any(came_out(*each) > prices.day for each in newest.items()):
        with suppress(StorageError):  # a refit cannot give back the figures that it has taken in
            fitted = vintage_fits()
    origin = fitted.lead.data.index[-1]
    seen = data.as_on(prices.day, origin) if prices.day else data
    shifts = market_shifts(prices.rates, fitted.news(seen.readings(fitted.lead.data)).state, origin)
    return shifts if len(shifts) else None
