"""Why the outlook moved since the edition before.

That edition's fits are given the revised history, and then each series' new figures in the order
of their release. What is left is re-estimation: new parameters, and new estimates of the past.
If the models or their settings are not the same as before, it is called a change of model.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from macro_assets.editions.data import EditionData
from macro_assets.editions.market_prices import market_prices
from macro_assets.editions.rows import KEY, published_figures
from macro_assets.forecasting.inputs import SPENDING_SERIES
from macro_assets.forecasting.pool import FittedPool
from macro_assets.forecasting.update.indicators import (
    CASH_RATE,
    DETAILS,
    INDICATORS,
    MONTHLY_TRIMMED_MEAN,
    SPENDING,
)
from macro_assets.forecasting.update.news import News

REVISIONS, ANNOUNCED, REESTIMATION = "revisions", "announced_prices", "reestimation"
MODEL_CHANGE, MARKET = "model_change", "market"
JUDGEMENT = "judgement"
"""This is what a house view adds to the model. No stored row has it."""
_NOTHING = 1e-9
_COMES_WITH = {
    "trimmed_mean_qq": ("trimmed_mean_yy", "trimmed_mean_index"),
    "monthly_cpi": ("monthly_cpi_adjusted",),
}


def updated_medians(fitted: FittedPool, data: EditionData) -> tuple[pd.Series, News]:
    """Return the medians that these fits and data give, from the fits' last quarter on."""
    forecaster = data.forecaster(fitted)
    origin = fitted.lead.data.index[-1]
    periods = pd.period_range(origin, origin + fitted.lead.horizon).astype(str)
    draws = forecaster().from_origin()
    medians = pd.concat(
        {k: pd.Series(np.median(x, 0), periods) for k, x in draws.items()}, names=KEY
    )
    return published_figures(data).reindex(medians.index).fillna(medians), forecaster.news


def _revised(old: EditionData, new: EditionData) -> EditionData:
    """Return the old data's periods, with the values that they have now."""
    series = {
        name: new.series.get(name, values).reindex(values.index).fillna(values)
        for name, values in old.series.items()
    }
    nowcast = new.nowcast.reindex(old.nowcast.index).fillna(old.nowcast)
    return replace(old, series=series | {CASH_RATE: old.series[CASH_RATE]}, nowcast=nowcast)


def _on_revised_data(fitted: FittedPool, data: EditionData) -> FittedPool:
    """Keep the posteriors, and change the history that they are run forward from."""
    fits = {}
    for model in fitted.pool.models:
        fit = fitted.fits[model.name]
        first, last = fit.data.index[[0, -1]]
        inputs = model.inputs(data.transformed(last, model.series), str(first), last)
        inputs = inputs.reindex(columns=fit.data.columns)  # another release's fit may differ
        fits[model.name] = fit if inputs.equals(fit.data) else replace(fit, data=inputs)
    is_same = all(fits[name] is fit for name, fit in fitted.fits.items())
    return fitted if is_same else fitted.pool.fitted(fits)


def _with_release(data: EditionData, new: EditionData, name: str) -> EditionData | None:
    """Return the data with one indicator's new figures, or None if it has none."""
    if name == CASH_RATE:
        old_rate, rate = data.cash_rate, new.cash_rate
        is_same = rate.in_force == old_rate.in_force and rate.next_meeting == old_rate.next_meeting
        if is_same and rate.monthly.equals(old_rate.monthly):
            return None
        data = replace(data, series={**data.series, name: rate.monthly}, cash_rate=rate)
        # Prices from before a decision are measured afresh after it, which is no news from markets.
        return replace(data, market=new.market) if _has_same_prices(data, new) else data
    is_same = name in data.series and data.series[name].index.equals(new.series[name].index)
    has_new_classes = len(new.nowcast.index.difference(data.nowcast.index)) > 0
    if is_same and not (name == MONTHLY_TRIMMED_MEAN and has_new_classes):
        return None
    if INDICATORS[name].variable == "inflation":  # which may also put the nowcast out of date
        data = replace(data, nowcast=new.nowcast)
    released = (x for x in (name, *_COMES_WITH.get(name, ())) if x in new.series)
    return replace(data, series={**data.series, **{x: new.series[x] for x in released}})


def _has_same_prices(old: EditionData, new: EditionData) -> bool:
    before, after = market_prices(old), market_prices(new)
    return bool(before and after and (before.source, before.day) == (after.source, after.day))


def _with_details(data: EditionData, new: EditionData, name: str) -> EditionData | None:
    """Return the data with a detail's new figures, or None if it has none."""
    names = {*SPENDING_SERIES} - {*DETAILS} if name == SPENDING else {name}
    released = {
        key: values
        for key, values in new.series.items()
        if key in names and values.index[-1] != data.ends.get(key)
    }
    return replace(data, series={**data.series, **released}) if released else None


def _figure(news: News, name: str, old: EditionData, new: EditionData) -> dict[str, object]:
    """Describe the most surprising of an indicator's new figures, with what was expected of it."""
    indicator = INDICATORS[name]
    figure: dict[str, object] = {"release": indicator.release, "measure": indicator.unit}
    figure["reference_period"] = str(new.ends[name])
    if name == CASH_RATE:
        if (holds := new.cash_rate.assumed_holds) and new.cash_rate.date == old.cash_rate.date:
            figure |= {"reference_period": f"{holds[-1]:%Y-%m}", "measure": "% (a hold is assumed)"}
        return figure | {"actual": new.cash_rate.in_force}
    read = [
        (reading, reading.as_published(expected))
        for reading, expected in zip(news.readings, news.expected, strict=True)
        if reading.series == name and not (np.isnan(expected) or reading.restates)
    ]
    if not read:
        return figure
    known_to = old.ends[name].end_time if name in old.ends else pd.Timestamp.min
    unseen = [each for each in read if each[0].period.end_time > known_to] or read[-1:]
    reading, expected = max(unseen, key=lambda each: abs(each[0].published - each[1]))
    return figure | {
        "reference_period": str(reading.period),
        "actual": reading.published,
        "expected": expected,
        "measure": reading.unit or indicator.unit,
    }


def change_rows(
    fitted: FittedPool | None,
    old: EditionData,
    new: EditionData,
    total: pd.Series,
    rest: str = REESTIMATION,
) -> pd.DataFrame:
    """Split `total`, the change in each median. What no figure explains goes to `rest`."""
    parts: dict[str, pd.DataFrame] = {}
    if fitted:
        data, (before, _) = _revised(old, new), updated_medians(fitted, old)
        fitted = _on_revised_data(fitted, data)
        after, _ = updated_medians(fitted, data)
        parts[REVISIONS] = (after - before).to_frame("change")
        if new.announced != old.announced:
            before, data = after, replace(data, announced=new.announced)
            after, _ = updated_medians(fitted, data)
            parts[ANNOUNCED] = (after - before).to_frame("change")
        for name in sorted((x for x in INDICATORS if x in new.ends), key=new.release_day):
            if released := _with_release(data, new, name):
                before, data = after, released
                after, news = updated_medians(fitted, data)
                parts[name] = (
                    (after - before).to_frame("change").assign(**_figure(news, name, old, data))
                )
        for name, detail in DETAILS.items():
            if released := _with_details(data, new, name):
                before, data = after, released
                after, _ = updated_medians(fitted, data)
                parts[name] = (after - before).to_frame("change").assign(release=detail.release)
        if not (data.market is new.market or pd.Series(data.market).equals(new.market)):
            before, (after, _) = after, updated_medians(fitted, replace(data, market=new.market))
            if (after - before).abs().max() > _NOTHING:
                parts[MARKET] = (after - before).to_frame("change").assign(release="rates")
    parts = {cause: rows.reindex(total.index) for cause, rows in parts.items()}
    explained = sum(rows["change"].fillna(0) for rows in parts.values())
    parts[rest] = (total - explained).to_frame("change")
    return pd.concat(parts, names=["cause"]).dropna(subset="change").reset_index()
