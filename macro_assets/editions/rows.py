"""An edition's history and forecasts as warehouse rows."""

import numpy as np
import pandas as pd

from macro_assets.editions.data import EditionData
from macro_assets.forecasting.forecast import HORIZON, NO_SPREAD
from macro_assets.forecasting.inputs import quarterly_data
from macro_assets.forecasting.pool import PooledForecaster
from macro_assets.forecasting.rows import bands, forecast_rows, probability_rows
from macro_assets.forecasting.update.indicators import CASH_RATE
from macro_assets.forecasting.update.market import market_path
from macro_assets.forecasting.variables import ESTIMATES, VARIABLES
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
    forecaster: PooledForecaster, data: EditionData, updates: pd.DataFrame
) -> pd.DataFrame:
    """Return the rows of `edition_forecasts`, given the fits' rows as `updates` has them."""
    fitted = forecaster.fitted
    periods, figures = fitted.lead.data.index, published_figures(data)
    origin, quarters = str(periods[-1]), figures.index.get_level_values("period")
    actual = pd.DataFrame(dict.fromkeys(_BANDS, figures[quarters >= str(periods[0])])).reset_index()
    parts = [actual.assign(path="model", status="actual")]
    ahead = updates[updates["variable"].isin([*VARIABLES, *ESTIMATES])]
    for path in set(ahead["path"]) - {"model"}:
        parts.append(actual[actual["period"] >= origin].assign(path=path, status="actual"))
    parts.append(ahead.assign(status=np.where(ahead["horizon"] > 0, "forecast", "actual")))
    for name, draws in forecaster().nowcast.items():  # its GDP and wages may be yet to come
        labels = {"variable": name, "period": origin, "path": "model", "status": "forecast"}
        parts.append(pd.DataFrame(labels | bands(draws)))
    # Where decisions are missing, the fit took the rate in force to have been held.
    held = pd.DataFrame(dict.fromkeys(_BANDS, fitted.lead.data["cash_rate"].rename(str)))
    labels = {"variable": "cash_rate", "path": "model", "status": "forecast"}
    parts.append(held.rename_axis("period").reset_index().assign(**labels))
    for name, history in fitted.history.items():
        labels = {"variable": name, "path": "model", "status": "actual"}
        parts.append(pd.DataFrame(labels | history).assign(period=periods.astype(str)))
    rows = pd.concat(parts).drop_duplicates(["path", *KEY])  # the first of each is the best
    return rows[["path", *KEY, "status", *_BANDS]].sort_values(["path", *KEY], ignore_index=True)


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


def updated_forecasts(
    ahead: PooledForecaster, cash_rate: CashRate, curve: Curve | None, with_rule: bool = False
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of `updates` and `update_probabilities`."""
    origin = ahead().origin
    before, after = ahead.fitted.forecast().from_origin(), ahead().from_origin()
    by_path = {"model": ahead(), "hold": ahead(np.full(HORIZON, cash_rate.in_force))}
    by_path |= {"rule": ahead.on_rule()} if with_rule else {}
    if curve:
        known = cash_rate.monthly.copy()
        if curve.rates.index[0] > (following := known.index[-1] + 1):
            known[following] = cash_rate.in_force  # the last average may straddle a change
        by_path["market"] = ahead(market_path(curve, known, origin, ahead))
    parts = [forecast_rows(each).assign(path=path) for path, each in by_path.items()]
    for name in ESTIMATES:
        # The forecasts have the output gap in the quarters ahead.
        horizons = range(1 if name in ahead().draws else 1 + HORIZON)
        when = {"period": [str(origin + each) for each in horizons], "horizon": horizons}
        found = pd.DataFrame(when | bands(after[name][:, horizons]))
        parts.append(found.assign(path="model", variable=name))
    rows = pd.concat(parts, ignore_index=True)
    medians, narrowing = {}, {}
    for name, draws in before.items():
        was, now = draws.std(axis=0), after[name].std(axis=0)
        medians[name] = np.median(draws, axis=0)
        narrowing[name] = np.where(now < NO_SPREAD, 0, now / np.maximum(was, NO_SPREAD))
    places = list(zip(rows["variable"], rows["horizon"], strict=True))
    rows["vintage_median"] = [medians[name][horizon] for name, horizon in places]
    rows["narrowing"] = [narrowing[name][horizon] for name, horizon in places]
    chances = [probability_rows(each).assign(path=path) for path, each in by_path.items()]
    return rows, pd.concat(chances)


def curve_columns(curve: Curve | None) -> dict[str, object]:
    if curve is None:
        return {}
    return {
        "curve": curve.kind,
        "curve_date": curve.date and curve.date.date(),
        "curve_file": curve.file,
        "curve_last_period": str(curve.rates.index[-1]),
    }
