"""The asset `update`: the vintage's own fits, given later figures, with no refit.

Editions have replaced it. It is still computed after each one, for programs that read its tables.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.compat.tables import SUMMARIES, TABLES, Tables, with_earlier
from macro_assets.editions.fits import fits_version, published_fits
from macro_assets.editions.latest_figures import LatestData, read_latest
from macro_assets.editions.new_data import NewData, UpdateRequest, beyond_vintage, vintage_listing
from macro_assets.editions.rows import curve_columns, updated_forecasts
from macro_assets.engine.intake import KEPT, LIVE, SOURCE_ASSET
from macro_assets.engine.parsed_sources import parse_sources
from macro_assets.engine.settings import CoreSettings
from macro_assets.engine.step import Step
from macro_assets.engine.topic import Topic
from macro_assets.forecasting.pool import POOLED, FittedPool, Pool
from macro_assets.forecasting.update.indicators import INDICATORS
from macro_assets.forecasting.update.news import News
from macro_assets.forecasting.update.readings import readings_since
from macro_assets.sources.source_contents import Source
from macro_assets.topics import pool
from macro_assets.topics.fitted import shared_pool
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest
from macro_assets.warehouse.raw import keep_sources, load_sources
from macro_assets.warehouse.records import Record, Result, now
from macro_assets.warehouse.store import Store

ASSET = "update"


def update_result(
    folder: Folder, pool: Pool, new: NewData, request: UpdateRequest, settings: CoreSettings
) -> Result:
    manifest, store = new.manifest, Store(folder, new.manifest.vintage)
    vintage, last = pd.Period(manifest.vintage), manifest.records.get(ASSET)
    own = load_sources(folder, vintage_listing(manifest))
    given = beyond_vintage(folder, own, _sources(folder, manifest, request, settings))
    try:
        latest = read_latest(
            contents := parse_sources(folder, (*own, *given)), vintage, pool.sources
        )
    except InputError:
        # A figure that is far from the vintage's last may follow well from an earlier update's.
        given = [
            x
            for each in new.layers
            if not each.is_vintage
            for x in load_sources(folder, each.listing)
        ]
        latest = read_latest(
            contents := parse_sources(folder, (*own, *given)), vintage, pool.sources
        )
    listing = keep_sources(folder, given)
    fitted = shared_pool(folder, pool, published_fits(folder, manifest))
    when = now().replace(tzinfo=None)
    summary = _summary(latest).assign(
        fits=fits_version(manifest.records),
        source=f"{KEPT}:{listing}",
        published_at=when,
    )
    tables = {**_tables(fitted, latest), SUMMARIES: summary}
    dated = {name: rows.assign(as_of=latest.as_of.date()) for name, rows in tables.items()}
    stored = {name: store.table(last, name) for name in last.tables} if last else {}
    earlier = {name: rows for name, rows in stored.items() if rows is not None}
    known = manifest.records[SOURCE_ASSET].notices
    of_files = [each for each in contents.notices if each not in known]
    return Result(
        with_earlier(dated, earlier, when, request.force),
        notices=(*of_files, *latest.notices, *_seen_before(latest, last)),
        details={
            "as_of": str(latest.as_of.date()),
            "files": listing,
            "ends": {name: str(end) for name, end in latest.ends.items()},
            "cash_rate_date": str(latest.cash_rate.date.date()),
        },
    )


def last_sources(folder: Folder, manifest: Manifest) -> list[Source]:
    """Return the files of the published update, since a kill may have left a newer attempt."""
    last = manifest.records.get(ASSET)
    listing = last.details.get("files") if last else None
    return load_sources(folder, listing) if listing else []


def _sources(
    folder: Folder, manifest: Manifest, request: UpdateRequest, settings: CoreSettings
) -> list[Source]:
    """Return what the request names. Downloads and dropped files also keep the last downloads."""
    last, unattended = last_sources(folder, manifest), (LIVE, str(settings.watch.drop_path))

    def with_last_downloads(source: Source) -> Source:
        fresh = {each.name for each in source.files if each.is_download}
        kept = [x for each in last for x in each.files if x.is_download and x.name not in fresh]
        return replace(source, files=tuple({x.sha256: x for x in (*kept, *source.files)}.values()))

    given = [with_last_downloads(x) if x.label in unattended else x for x in request.sources]
    return [*last, *given] if request.with_kept else given


def _tables(fitted: FittedPool, latest: LatestData) -> Tables:
    ahead = fitted.given(readings_since(latest.series, fitted.lead.data, latest.cash_rate))
    updates, chances = updated_forecasts(ahead, latest.cash_rate, latest.curve)
    return {
        "updates": updates.assign(model=POOLED),
        "update_news": news_rows(ahead.news, updates),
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


def news_rows(news: News, updates: pd.DataFrame) -> pd.DataFrame:
    rows = updates[updates["path"] == "model"]
    targets = rows[["variable", "period"]]
    places = zip(rows["variable"], rows["horizon"], strict=True)
    effects = np.column_stack([news.effects(name)[:, horizon] for name, horizon in places])
    # The draws' medians differ from the state's by chance and by the cash rate's floor.
    left = (rows["median"] - rows["vintage_median"]).to_numpy() - effects.sum(axis=0)
    sizes = np.abs(effects) + 1e-12 * np.isfinite(news.expected)[:, None]
    effects += left * sizes / np.maximum(sizes.sum(axis=0), 1e-12)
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


STEP = Step(
    ASSET,
    "The pooled forecast and the outlook's estimates, given all that was published after the "
    "vintage. Earlier updates are kept.",
    partial(update_result, pool=pool()),
    group="outlook",
    part=ASSET,
    inputs=pool().names,
    after=(SOURCE_ASSET,),
    on_request=True,
)
TOPIC = Topic(ASSET, steps=(STEP,), tables=TABLES)
