"""An edition's history and forecasts as warehouse rows."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.editions.data import EditionData
from macro_assets.forecasting.forecast import HORIZON, Forecast
from macro_assets.forecasting.inputs import quarterly_data
from macro_assets.forecasting.pool import FittedPool
from macro_assets.forecasting.rows import bands, forecast_rows, probability_rows
from macro_assets.forecasting.update.adjustment import Adjustment
from macro_assets.forecasting.update.indicators import CASH_RATE
from macro_assets.forecasting.update.market import market_path
from macro_assets.forecasting.update.news import News
from macro_assets.forecasting.variables import ESTIMATES, VARIABLES
from macro_assets.inference.linear import Array
from macro_assets.sources.cash_rate import CashRate
from macro_assets.sources.market_curves import Curve
from macro_assets.topics.forecast_tables import BANDS

KEY = ["variable", "period"]
_BANDS = [each.name for each in BANDS]


def published_figures(data: EditionData) -> pd.Series:
    """Return each variable's history as it was published, by variable and period."""
    quarter = data.as_of.to_period("Q")
    inputs = quarterly_data(data.transformed(quarter))
    # The rate in force fills the months ahead, but those are yet to be observed.
    observed_to = (data.ends[CASH_RATE] + 1).asfreq("Q") - 1
    inputs.loc[inputs.index > observed_to, "cash_rate"] = np.nan
    figures = {name: each.observed(inputs).rename(str) for name, each in VARIABLES.items()}
    return pd.concat(figures, names=KEY)


def history_and_forecast(
    fitted: FittedPool, data: EditionData, news: News, updates: pd.DataFrame
) -> pd.DataFrame:
    """Return the rows of `edition_forecasts`, given the fits' rows as `updates` has them."""
    periods, figures = fitted.lead.data.index, published_figures(data)
    origin, quarters = str(periods[-1]), figures.index.get_level_values("period")
    actual = pd.DataFrame(dict.fromkeys(_BANDS, figures[quarters >= str(periods[0])])).reset_index()
    parts = [actual.assign(path="model", status="actual")]
    ahead = updates[updates["variable"].isin([*VARIABLES, *ESTIMATES])]
    for path in set(ahead["path"]) - {"model"}:
        parts.append(actual[actual["period"] >= origin].assign(path=path, status="actual"))
    parts.append(ahead.assign(status=np.where(ahead["horizon"] > 0, "forecast", "actual")))
    for name, moved in origin_draws(fitted, news).items():
        labels = {"variable": name, "period": origin, "path": "model", "status": "forecast"}
        parts.append(pd.DataFrame(labels | bands(moved)))
    # Where decisions are missing, the fit took the rate in force to have been held.
    held = pd.DataFrame(dict.fromkeys(_BANDS, fitted.lead.data["cash_rate"].rename(str)))
    labels = {"variable": "cash_rate", "path": "model", "status": "forecast"}
    parts.append(held.rename_axis("period").reset_index().assign(**labels))
    for name, history in fitted.history.items():
        labels = {"variable": name, "path": "model", "status": "actual"}
        parts.append(pd.DataFrame(labels | history).assign(period=periods.astype(str)))
    rows = pd.concat(parts).drop_duplicates(["path", *KEY])  # the first of each is the best
    return rows[["path", *KEY, "status", *_BANDS]].sort_values(["path", *KEY], ignore_index=True)


def origin_draws(fitted: FittedPool, news: News) -> dict[str, Array]:
    """Return each variable in the fits' last quarter, whose GDP and wages may be yet to come."""
    return {
        name: np.median(x) + news.shift(name)[0] + news.narrowing(name)[0] * (x - np.median(x))
        for name, x in fitted.forecast().nowcast.items()
    }


def focus_quarter(rows: pd.DataFrame) -> pd.Period:
    """Return the quarter for which changes are told, given the rows of `edition_forecasts`."""
    ahead = rows[(rows["variable"] == "inflation") & (rows["status"] == "forecast")]
    return focus_from(pd.Period(ahead["period"].min()))


def focus_from(next_cpi: pd.Period) -> pd.Period:
    """Return the June or December quarter that is three or four CPIs away."""
    return next_cpi + 2 + next_cpi.quarter % 2


def input_rows(data: EditionData) -> pd.DataFrame:
    rows = [
        (name, str(end), data.series[name][end], name in data.overdue)
        for name, end in sorted(data.ends.items())
    ]
    return pd.DataFrame(rows, columns=["series", "last_period", "value", "overdue"])


_TRENDS = ("nairu", "neutral_rate", "potential_growth")


def updated_forecasts(
    fitted: FittedPool, news: News, cash_rate: CashRate, curve: Curve | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of `updates` and `update_probabilities`."""
    lead = fitted.lead
    ahead = Adjustment.of(news).after_news(fitted.forecast)
    by_path = {"model": ahead(), "hold": ahead(np.full(HORIZON, cash_rate.in_force))}
    if curve:
        known = cash_rate.monthly.copy()
        if curve.rates.index[0] > (following := known.index[-1] + 1):
            known[following] = cash_rate.in_force  # the last average may straddle a change
        by_path["market"] = ahead(market_path(curve, known, lead.data.index[-1], ahead))
    states = {name: each[:, -1] for name, each in lead.estimates().items()}
    chances = [probability_rows(each).assign(path=path) for path, each in by_path.items()]
    return _update_rows(news, by_path, fitted.forecast(), states), pd.concat(chances)


def curve_columns(curve: Curve | None) -> dict[str, object]:
    if curve is None:
        return {}
    return {
        "curve": curve.kind,
        "curve_date": curve.date and curve.date.date(),
        "curve_file": curve.file,
        "curve_last_period": str(curve.rates.index[-1]),
    }


def _update_rows(
    news: News, by_path: Mapping[str, Forecast], baseline: Forecast, states: Mapping[str, Array]
) -> pd.DataFrame:
    """`states` holds the posterior draws of each estimate in the fit's last quarter."""
    origin, ahead = baseline.origin, range(len(baseline.periods) + 1)

    def estimated(variable: str, draws: Array, horizons: range) -> pd.DataFrame:
        """Give the band the shape of `draws`, which are of the fit's last quarter."""
        shape = (draws - np.median(draws)) / news.sd_before[variable][0]
        paths = news.medians[variable][-1] + np.outer(shape, news.sd_after[variable])
        periods = [str(origin + each) for each in horizons]
        rows = {"period": periods, "horizon": horizons, **bands(paths[:, horizons])}
        return pd.DataFrame(rows).assign(path="model", variable=variable)

    parts = [forecast_rows(each).assign(path=path) for path, each in by_path.items()]
    parts += [estimated(name, states[name], ahead) for name in _TRENDS]
    parts.append(estimated("output_gap", states["output_gap"], range(1)))
    rows = pd.concat(parts, ignore_index=True)
    places = list(zip(rows["variable"], rows["horizon"], strict=True))
    return rows.assign(
        vintage_median=[news.medians[name][0, horizon] for name, horizon in places],
        narrowing=[news.narrowing(name)[horizon] for name, horizon in places],
    )
