"""An update's news and forecasts as warehouse rows."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macro_assets.forecasting.forecast import HORIZON, Forecast
from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.pool import FittedPool
from macro_assets.forecasting.rows import bands, forecast_rows, probability_rows
from macro_assets.forecasting.update.adjustment import Adjustment
from macro_assets.forecasting.update.cash_rate import CashRate
from macro_assets.forecasting.update.market import Curve, market_path
from macro_assets.forecasting.update.news import News
from macro_assets.forecasting.variables import ESTIMATES
from macro_assets.inference.linear import Array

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
    states = {name: each[:, -1] for name, each in estimated_paths(lead).items()}
    chances = [probability_rows(each).assign(path=path) for path, each in by_path.items()]
    return _update_rows(news, by_path, fitted.forecast(), states), pd.concat(chances)


def estimated_paths(fit: Fitted) -> dict[str, Array]:
    """Return the draws of each estimate's history, as [draw, quarter]."""
    paths = fit.posterior.pooled_paths()
    paths["potential_growth"] = 4 * paths["trend_growth"]
    return {name: paths[name] for name in ESTIMATES}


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


def news_rows(news: News, updates: pd.DataFrame) -> pd.DataFrame:
    targets = updates.loc[updates["path"] == "model", ["variable", "period", "horizon"]]
    places = zip(targets["variable"], targets.pop("horizon"), strict=True)
    effects = np.column_stack([news.effects(name)[:, horizon] for name, horizon in places])
    parts: list[pd.DataFrame] = []
    for place, reading in enumerate(news.readings):
        if np.isnan(news.expected[place]):
            continue
        expected = reading.as_published(news.expected[place])
        parts.append(
            targets.assign(
                release=reading.indicator.release,
                series=reading.series,
                reference_period=str(reading.period),
                position=len(parts) + 1,
                measure=reading.unit or reading.indicator.unit,
                expected=expected,
                actual=reading.published,
                surprise=reading.published - expected,
                effect=effects[place],
            )
        )
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
