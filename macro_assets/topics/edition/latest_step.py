"""The step that gathers everything published so far, and says whether it makes an edition."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import pandas as pd

from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.engine.step import Context, Step
from macro_assets.forecasting.pool import Pool
from macro_assets.sources.assemble import merged
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.holdings import Holdings
from macro_assets.sources.outside import combine
from macro_assets.sources.vintages import supported_vintages
from macro_assets.topics import pool
from macro_assets.topics.data.series import series_ends
from macro_assets.topics.edition.data import EditionData, current_views, without_forgetting
from macro_assets.topics.edition.standing import LATEST_DATA
from macro_assets.topics.edition.stored import stored_data
from macro_assets.topics.update.earlier_files import (
    LAYERS,
    earlier_sources,
    is_old_news,
    keep_layers,
)
from macro_assets.topics.update.files import (
    UpdateRequest,
    holdings_for,
    laid_over_vintage,
    request_in_force,
    requested_sources,
)
from macro_assets.topics.update.latest import FURTHEST, read_latest
from macro_assets.warehouse.editions import all_editions, current_edition
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Result


def why_not_today(
    folder: Folder, holdings: Holdings, vintage: pd.Period, sources: Collection[str]
) -> str | None:
    """Say why a vintage is of the past, and so makes no edition. `sources` are the pool's."""
    if (last := current_edition(folder)) and last.vintage > str(vintage):
        return f"edition {last.number} is built on the newer vintage {last.vintage}"
    if holdings.end_of("gdp_volume") != vintage:
        for newer in supported_vintages(holdings):
            if newer.quarter > vintage and not newer.late.keys() & set(sources):
                return f"the sources support the newer vintage {newer.quarter}"
    jobs = merged(BY_NAME["monthly_unemployment_rate"], holdings).values
    if (jobs.index.asfreq("Q") > vintage).sum() > 3 * FURTHEST:
        return f"the jobs figures run more than {FURTHEST} quarters past it"
    return None


def saw_more(folder: Folder, vintage: str, request: UpdateRequest) -> list[int]:
    """List the vintage's editions that saw a later period of some series than these files hold."""
    holdings = holdings_for(folder, vintage, request)
    latest = read_latest(holdings, pd.Period(vintage), pool().sources)
    data = EditionData(latest.series, latest.cash_rate, None, pd.DataFrame())
    standing = (x for x in all_editions(folder) if x.vintage == vintage and not x.withdrawn)
    return [x.number for x in standing if without_forgetting(data, stored_data(folder, x))[1]]


def _run(pooled: Pool, context: Context) -> Result:
    folder, vintage, sources = context.store.folder, context.vintage, pooled.sources
    if context.records[pooled.lead.name].posterior is None:
        return Result()
    request = request_in_force(folder, str(vintage))
    own = holdings_for(folder, str(vintage), None)
    read: dict[str, object] = {"files": request.listing}
    if reason := why_not_today(folder, own, vintage, sources):
        return Result(notices=(f"Vintage {vintage} makes no edition: {reason}.",), details=read)
    given = requested_sources(folder, request)
    adds_to_last = given and not request.withdraw_later
    earlier = earlier_sources(folder, str(vintage), given) if adds_to_last else []
    read[LAYERS] = keep_layers(folder, str(vintage), [*earlier, *given])
    holdings = laid_over_vintage(folder, str(vintage), [*earlier, *given])
    known = context.records[SOURCE_ASSET].notices
    latest, views = read_latest(holdings, vintage, sources), combine(holdings.outside).forecasts
    data = EditionData(latest.series, latest.cash_rate, latest.curve, views, latest.warnings)
    notices = [*(x for x in holdings.notices if x not in known), *latest.notices]
    notices = [x for x in notices if not is_old_news(x, earlier, given)]
    if last := current_edition(folder):
        before = stored_data(folder, last)
        data, carried = without_forgetting(data, before)
        views = pd.concat([x for x in (before.outside, views) if len(x)] or [views])
        if carried:
            notices.append(
                f"These sources lack what the last edition had, which is kept: "
                f"{'; '.join(carried)}. To drop it, add --force to `macro update`."
            )
    views, left_out = current_views(views[views["variable"] != "gdp_growth_qq"], data.as_of)
    tables = replace(data, outside=views).to_tables()
    return Result(
        tables, notices=(*notices, *left_out), details=read | {"held": series_ends(holdings)}
    )


STEP = Step(
    LATEST_DATA,
    "Everything that the sources and the last update hold, uncut and checked.",
    partial(_run, pool()),
    group="edition",
    part="pooled",
    inputs=(pool().lead.name,),
    after=(SOURCE_ASSET,),
    batch="edition",
)
