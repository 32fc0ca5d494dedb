"""The update: the pooled forecast, given everything published since the vintage."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from macro_assets.engine.intake import KEPT, SOURCE_ASSET
from macro_assets.engine.step import Context, Step
from macro_assets.forecasting.pool import POOLED, FittedPool, Pool
from macro_assets.forecasting.update.indicators import INDICATORS
from macro_assets.forecasting.update.readings import readings_since
from macro_assets.topics import pool
from macro_assets.topics.fitted import all_from_context
from macro_assets.topics.update.files import (
    ASSET,
    fits_version,
    holdings_for,
    last_update,
    load_request,
)
from macro_assets.topics.update.history import SUMMARIES, Tables, with_earlier
from macro_assets.topics.update.latest import LatestData, read_latest
from macro_assets.topics.update.rows import curve_columns, news_rows, updated_forecasts
from macro_assets.warehouse.records import Record, Result, now


def _run(pool: Pool, context: Context) -> Result:
    if not (fits := all_from_context(context, pool.names)):
        return Result()
    store = context.store
    request = load_request(store.folder, store.vintage)
    holdings = holdings_for(store.folder, store.vintage, request)
    latest = read_latest(holdings, context.vintage, pool.sources)
    when = now().replace(tzinfo=None)
    summary = _summary(latest).assign(
        fits=fits_version(context.records),
        source=f"{KEPT}:{request.listing}",
        published_at=when,
    )
    tables = {**_tables(pool.fitted(fits), latest), SUMMARIES: summary}
    dated = {name: rows.assign(as_of=latest.as_of.date()) for name, rows in tables.items()}
    last = last_update(store.folder, store.vintage)
    stored = {name: store.table(last, name) for name in last.tables} if last else {}
    earlier = {name: rows for name, rows in stored.items() if rows is not None}
    known = context.records[SOURCE_ASSET].notices
    of_files = [each for each in holdings.notices if each not in known]
    return Result(
        with_earlier(dated, earlier, when, request.withdraw_later),
        notices=(*of_files, *latest.notices, *_seen_before(latest, last)),
        details={
            "as_of": str(latest.as_of.date()),
            "files": request.listing,
            "ends": {name: str(end) for name, end in latest.ends.items()},
            "cash_rate_date": str(latest.cash_rate.date.date()),
        },
    )


def _tables(fitted: FittedPool, latest: LatestData) -> Tables:
    news = fitted.news(readings_since(latest.series, fitted.lead.data, latest.cash_rate))
    updates, chances = updated_forecasts(fitted, news, latest.cash_rate, latest.curve)
    return {
        "updates": updates.assign(model=POOLED),
        "update_news": news_rows(news, updates),
        "update_probabilities": chances,
    }


def _summary(latest: LatestData) -> pd.DataFrame:
    seen = [f"{INDICATORS[name].label} to {end}" for name, end in latest.ends.items()]
    row: dict[str, object] = {
        "cash_rate": latest.cash_rate.in_force,
        "cash_rate_date": latest.cash_rate.date.date(),
        "seen": "; ".join(seen) or "Nothing since the vintage",
    }
    return pd.DataFrame([row | curve_columns(latest.curve)])


def _seen_before(latest: LatestData, last: Record | None) -> list[str]:
    ends: Mapping[str, str] = last.details.get("ends", {}) if last else {}
    lacking = [
        f"{INDICATORS[name].label} to {end}"
        for name, end in ends.items()
        if name in INDICATORS and str(latest.ends.get(name, "")) < end
    ]
    if not lacking:
        return []
    return [
        f"The last update saw more than these sources hold: {'; '.join(lacking)}. To build on its "
        "files, put `--source kept` first."
    ]


STEP = Step(
    ASSET,
    "The pooled forecast and the outlook's estimates, given all that was published after the "
    "vintage. Earlier updates are kept.",
    partial(_run, pool()),
    group="outlook",
    part=ASSET,
    inputs=pool().names,
    after=(SOURCE_ASSET,),
    on_request=True,
)
