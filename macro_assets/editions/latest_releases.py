"""The newest issue of each main release, as people quote it, for the brief's headline."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.editions.data import EditionData
from macro_assets.editions.data_dates import came_out
from macro_assets.editions.next_releases import QUARTERLY
from macro_assets.forecasting.update.indicators import MONTHLY_TRIMMED_MEAN
from macro_assets.report.lookup import paths_in
from macro_assets.sources import meetings

DECISION = "rba_decision"
_JOBS = "monthly_unemployment_rate"
_MONTHLY_PRICES = {"inflation": MONTHLY_TRIMMED_MEAN, "headline_inflation": "monthly_cpi"}
DATED_BY = {
    "labour_force": [_JOBS],
    "monthly_cpi": [*_MONTHLY_PRICES.values()],
    "quarterly_cpi": ["trimmed_mean_qq"],
    "wage_prices": ["wage_price_index"],
    "national_accounts": ["gdp_volume"],
}
"""These series show which issue of each release the sources have."""
_COLUMNS = ["release", "reference_period", "released", "variable", "previous", "actual"]


def latest_release_rows(data: EditionData, forecasts: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of `edition_releases`, given those of `edition_forecasts`."""
    rows = []
    for release, figures in _figures(data, forecasts):
        period = max((x.index[-1] for x in figures.values() if len(x)), default=None)
        for variable, values in figures.items():
            if period and period in values.index:
                day = came_out(DATED_BY[release][0], period).date()
                rows.append(
                    (release, str(period), day, variable, values.get(period - 1), values[period])
                )
    if (rate := data.cash_rate).is_decided:
        is_announcement = rate.date in meetings.MEETINGS  # and not the day that it took effect
        day = (rate.date if is_announcement else rate.date - pd.Timedelta(days=1)).date()
        rows.append((DECISION, str(day), day, "cash_rate", rate.before, rate.in_force))
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"previous": float})


def _figures(
    data: EditionData, forecasts: pd.DataFrame
) -> Iterator[tuple[str, dict[str, pd.Series]]]:
    yield "labour_force", {"unemployment": data.series[_JOBS]}
    indexes = {k: data.series[name] for k, name in _MONTHLY_PRICES.items() if name in data.ends}
    yield "monthly_cpi", {k: _over_the_year(index) for k, index in indexes.items()}
    history = paths_in(forecasts.query("path == 'model' and status == 'actual'"))
    for release, variables in QUARTERLY.items():
        # A quarter that is filled in by the models, or from other series, has not been released.
        end = data.ends.get(DATED_BY[release][0])
        yield release, {x: history[x]["median"][:end] for x in variables if end and x in history}


def _over_the_year(index: pd.Series) -> pd.Series:
    return (100 * (index / index.set_axis(index.index + 12) - 1)).dropna()
