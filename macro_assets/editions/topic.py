"""The assets, tables and settings that editions add to the platform."""

from collections.abc import Iterator
from functools import partial

from macro_assets.editions import detail_tables, tables, today, views
from macro_assets.editions.archive import row_groups
from macro_assets.editions.assets import (
    CPI_CLASSES,
    CPI_NOWCAST,
    EDITION_ASSET,
    LATEST_DATA,
    refit_asset,
)
from macro_assets.editions.making import make_edition
from macro_assets.editions.new_data import read_new_data
from macro_assets.editions.settings import SETTINGS, check_settings
from macro_assets.editions.verify import verify_editions
from macro_assets.engine.fitting import GATE, OBSERVATIONS
from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.engine.step import AssetCheck, Step
from macro_assets.engine.topic import Topic
from macro_assets.topics import pool
from macro_assets.warehouse.schema import Archive

# One call builds all these stages, so the engine's runner runs none of them.
_stage = partial(Step, run=partial(make_edition, pool=pool()), group="edition", part="pooled")
_warning = partial(AssetCheck, blocking=False)


def _refit_steps() -> Iterator[Step]:
    for name in pool().names:
        asset = refit_asset(name)
        yield _stage(
            f"{asset}_inputs",
            f"The data of {name}, as revised, to the last quarter whose CPI and jobs are out.",
            inputs=(LATEST_DATA, name),
        )
        yield _stage(
            asset,
            f"Posterior of {name} on those data. Empty if they are the vintage's own.",
            inputs=(f"{asset}_inputs", f"{name}_inputs", name),
            settings=("sampling",),
            checks=(*GATE, OBSERVATIONS),
        )


_REFITS = tuple(_refit_steps())
STEPS = (
    _stage(
        LATEST_DATA,
        "Everything that the sources and the last edition hold, uncut and checked.",
        run=read_new_data,
        inputs=(pool().lead.name,),
        after=(SOURCE_ASSET,),
    ),
    _stage(
        CPI_CLASSES,
        "The CPI's expenditure classes by month, and their weights, if the sources hold them.",
        inputs=(LATEST_DATA,),
    ),
    _stage(
        CPI_NOWCAST,
        "The quarter's trimmed mean, from the classes carried to its end and trimmed by weight.",
        inputs=(LATEST_DATA, CPI_CLASSES),
        checks=(
            _warning("covers_basket", "The newest month has 95% of the basket."),
            _warning("tracks_published", "Whole quarters are within 0.15 of the ABS's."),
            _warning("weights_current", "The weights are under 30 months old."),
        ),
    ),
    *_REFITS,
    _stage(
        EDITION_ASSET,
        "Today's outlook, and what changed. It is published at once, with its brief.",
        inputs=(LATEST_DATA, CPI_CLASSES, CPI_NOWCAST, *pool().names, *(x.name for x in _REFITS)),
        settings=("cases", "announced_prices"),
        checks=(
            _warning("inputs_current", "No series is overdue."),
            _warning("inputs_plausible", "No new figure is in doubt."),
            _warning("changes_explained", "Releases explain a change with no refit."),
            _warning("drivers_add_up", "The drivers are within 0.03 of each median."),
            _warning("cases_hold", "Each case is built as it was given."),
        ),
        is_urgent=True,
    ),
)
TOPIC = Topic(
    "edition",
    steps=STEPS,
    settings=SETTINGS,
    check_settings=check_settings,
    tables=(*tables.TABLES, *detail_tables.TABLES),
    views=(
        views.CURRENT_OUTLOOK,
        views.EDITION_LEADS,
        views.EDITION_COMBINED,
        views.EDITION_YEARS,
        views.LIVE_RECORD,
        *today.VIEWS,
    ),
    archive=Archive(row_groups, verify_editions),
)
