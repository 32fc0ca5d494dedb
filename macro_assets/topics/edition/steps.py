"""The step that works out today's edition. Publishing adds it to those before."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.common.periods import by_period
from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.engine.watch.state import load_watch
from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.pool import FittedPool, Pool
from macro_assets.forecasting.update.indicators import INDICATORS
from macro_assets.topics import pool
from macro_assets.topics.edition import latest_step, nowcast_steps
from macro_assets.topics.edition.answer import answer_tables
from macro_assets.topics.edition.changes import REESTIMATION, change_rows
from macro_assets.topics.edition.data import EditionData
from macro_assets.topics.edition.refits import refit_steps
from macro_assets.topics.edition.rows import KEY
from macro_assets.topics.edition.standing import CPI_CLASSES, CPI_NOWCAST, LATEST_DATA, refit_asset
from macro_assets.topics.edition.stored import stored_data, stored_fits
from macro_assets.topics.update.earlier_files import LAYERS
from macro_assets.warehouse.editions import EDITION_ASSET, Edition, current_edition, edition_numbers
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Result

_SAME = 1e-6
_UNEXPLAINED = 0.01
_COMPARED = (
    "edition_forecasts",
    "edition_inputs",
    "_outside",
    "edition_cases",
    "edition_case_forecasts",
)
Tables = Mapping[str, pd.DataFrame]


def _fit(context: Context, name: str) -> tuple[str, Fitted]:
    """Return a model's refit, or else the vintage's own fit, with the asset that holds it."""
    asset = refit_asset(name) if context.records[refit_asset(name)].posterior else name
    data = by_period(context.table(f"{refit_asset(name)}_inputs", "_inputs"))
    return asset, Fitted.from_seed(data, context.posterior(asset), context.records[asset].seed or 0)


def _data(context: Context) -> tuple[EditionData, dict[str, pd.DataFrame]]:
    """Return what the edition reads, and the tables of the CPI's classes that it keeps."""
    kept = {name: context.table(CPI_CLASSES, name) for name in nowcast_steps.CLASS_TABLES}
    for name in ("edition_cpi_nowcasts", "edition_cpi_classes"):
        kept[name] = context.table(CPI_NOWCAST, f"_{name}")
    data = EditionData.from_tables(partial(context.table, LATEST_DATA))
    if len(nowcasts := kept["edition_cpi_nowcasts"]):
        data = replace(data, nowcast=by_period(nowcasts)["nowcast"].rename_axis(None))
    data = replace(data, announced=context.settings["announced_prices"])
    return data, {name: rows for name, rows in kept.items() if len(rows)}


def _is_same_answer(folder: Folder, last: Edition, tables: Tables) -> bool:
    for name in _COMPARED:
        ours, theirs = tables.get(name, pd.DataFrame()), last.table(folder, name)
        if len(ours) != len(theirs):
            return False
        for column in theirs if len(ours) else ():
            if pd.api.types.is_float_dtype(theirs[column]):
                is_same = np.allclose(ours[column], theirs[column], 0, _SAME, equal_nan=True)
            else:
                is_same = list(ours[column].fillna("")) == list(theirs[column].fillna(""))
            if not is_same:
                return False
    return True


def _changes(
    folder: Folder, last: Edition, fitted: FittedPool | Pool, data: EditionData, tables: Tables
) -> pd.DataFrame:
    """`fitted` is the new edition's fits if the last one had the very same, or else the pool."""
    old_fits = fitted if isinstance(fitted, FittedPool) else stored_fits(folder, last, fitted)
    before, after = (
        rows[rows["path"] == "model"].set_index(KEY)["median"]
        for rows in (last.table(folder, "edition_forecasts"), tables["edition_forecasts"])
    )
    total = (after - before).dropna()
    since = last.table(folder, "editions")["fitted_to"].item()
    total = total[total.index.get_level_values("period") >= since]
    return change_rows(old_fits, stored_data(folder, last), data, total)


def _run(pooled: Pool, context: Context) -> Result:
    if not context.records[LATEST_DATA].tables:
        return Result()
    folder, (data, of_classes) = context.store.folder, _data(context)
    found = {name: _fit(context, name) for name in pooled.names}
    fitted = pooled.fitted({name: fit for name, (_, fit) in found.items()})
    cases, last = context.settings["cases"], current_edition(folder)
    tables = answer_tables(fitted, data, cases, load_watch(folder).calendar) | of_classes
    if last and last.vintage == context.store.vintage and _is_same_answer(folder, last, tables):
        stored = {name: last.table(folder, name) for name in last.record.tables}
        return Result(stored, last.record.checks, details=last.record.details)
    assets, unexplained = {name: asset for name, (asset, _) in found.items()}, 0.0
    if last:
        posteriors = {name: context.records[asset].posterior for name, asset in assets.items()}
        is_refitted = any(
            ours is None
            or name not in last.posteriors
            or ours.sha256 != last.posteriors[name].sha256
            for name, ours in posteriors.items()
        )
        changes = _changes(folder, last, pooled if is_refitted else fitted, data, tables)
        tables["edition_changes"], tables["editions"]["compared_with"] = changes, last.number
        if not is_refitted:
            unexplained = changes.loc[changes["cause"] == REESTIMATION, "change"].abs().max()
    details: dict[str, object] = {
        "follows": max(edition_numbers(folder), default=0),
        "fits": assets,
        LAYERS: context.records[LATEST_DATA].details[LAYERS],
    }
    details["ends"] = {name: str(end) for name, end in data.ends.items()}
    details["cash_rate_date"] = str(data.cash_rate.date.date())
    notices = _dropped_settings(folder, last, data, cases) if last else ()
    return Result(tables, _checks(data, unexplained, tables), notices, details=details)


def _dropped_settings(
    folder: Folder, last: Edition, data: EditionData, cases: Mapping[str, object]
) -> tuple[str, ...]:
    """Say so if the user's view has gone, since it is easy to leave --config out."""
    had: dict[str, object] = {"cases": len(last.table(folder, "edition_cases")) and not cases}
    had["announced_prices"] = stored_data(folder, last).announced and not data.announced
    return tuple(
        f"Edition {last.number} had [{name}], and these settings have none. To keep them, give "
        "--config or set MACRO_CONFIG."
        for name, is_dropped in had.items()
        if is_dropped
    )


def _checks(data: EditionData, unexplained: float, tables: Tables) -> tuple[Check, ...]:
    cases = tables.get("edition_cases", pd.DataFrame(columns=["warnings"])).dropna(
        subset="warnings"
    )
    doubts = " ".join(f"Case {row.case_name}: {row.warnings}" for row in cases.itertuples())
    late = [f"{INDICATORS[name].label} ends in {data.ends[name]}" for name in data.overdue]
    overdue = f"Later figures should be out: {'; '.join(late)}." if late else ""
    moved = f"With no refit, {unexplained:.3f} points of a change have no release behind them."
    return (
        Check("inputs_current", not late, len(late), 0, overdue, blocking=False),
        Check(
            "inputs_plausible",
            not data.warnings,
            len(data.warnings),
            0,
            " ".join(data.warnings),
            blocking=False,
        ),
        Check(
            "changes_explained",
            unexplained < _UNEXPLAINED,
            unexplained,
            _UNEXPLAINED,
            moved,
            blocking=False,
        ),
        Check("cases_hold", not doubts, len(cases), 0, doubts, blocking=False),
    )


_REFITS = tuple(step for model in pool().models for step in refit_steps(model))
STEPS = (
    latest_step.STEP,
    *nowcast_steps.STEPS,
    *_REFITS,
    Step(
        EDITION_ASSET,
        "Today's outlook, and what changed. It is published at once, with its brief.",
        partial(_run, pool()),
        group="edition",
        part="pooled",
        inputs=(LATEST_DATA, CPI_CLASSES, CPI_NOWCAST, *pool().names, *(x.name for x in _REFITS)),
        settings=("cases", "announced_prices"),
        after=(SOURCE_ASSET,),  # it also reads the last edition, so no recipe can cover it
        checks=(
            AssetCheck("inputs_current", "No series is overdue.", blocking=False),
            AssetCheck("inputs_plausible", "No new figure is in doubt.", blocking=False),
            AssetCheck(
                "changes_explained", "Releases explain a change with no refit.", blocking=False
            ),
            AssetCheck("cases_hold", "Each case is built as it was given.", blocking=False),
        ),
        batch="edition",
    ),
)
