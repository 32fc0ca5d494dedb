"""The step that works out today's edition. Publishing adds it to those before."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.common.periods import by_period
from macro_assets.engine.intake import SOURCE_ASSET
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.pool import FittedPool, Pool
from macro_assets.forecasting.update.readings import INDICATORS
from macro_assets.topics import pool
from macro_assets.topics.edition import latest_step
from macro_assets.topics.edition.changes import REESTIMATION, change_rows
from macro_assets.topics.edition.data import EditionData
from macro_assets.topics.edition.refits import refit_steps
from macro_assets.topics.edition.rows import KEY, forecast_rows, input_rows
from macro_assets.topics.edition.standing import LATEST_DATA, refit_asset
from macro_assets.topics.edition.stored import fit_rows, stored_data, stored_fits
from macro_assets.topics.update.rows import curve_columns, updated_forecasts
from macro_assets.warehouse.editions import EDITION_ASSET, Edition, current_edition, edition_numbers
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Result

_SAME = 1e-6
_UNEXPLAINED = 0.01
Tables = Mapping[str, pd.DataFrame]


def _fit(context: Context, name: str) -> tuple[str, Fitted]:
    """Return a model's refit, or else the vintage's own fit, with the asset that holds it."""
    asset = refit_asset(name) if context.records[refit_asset(name)].posterior else name
    data = by_period(context.table(f"{refit_asset(name)}_inputs", "_inputs"))
    return asset, Fitted.from_seed(data, context.posterior(asset), context.records[asset].seed or 0)


def _answer(fitted: FittedPool, data: EditionData) -> dict[str, pd.DataFrame]:
    news, updates, chances = updated_forecasts(fitted, data.series, data.cash_rate, data.curve)
    meeting = data.cash_rate.next_meeting
    summary = {
        "fitted_to": str(fitted.lead.data.index[-1]),
        "as_of": data.as_of.date(),
        "cash_rate": data.cash_rate.in_force,
        "cash_rate_date": data.cash_rate.date.date(),
        "next_meeting": meeting and meeting.date(),
        "anchor": fitted.lead.data["anchor"].iloc[-1],
        "warnings": "\n".join(data.warnings) or None,
    }
    rows = forecast_rows(fitted, data, news, updates)
    # A what-if starts from these, so they too have a published figure as it was published.
    ahead = updates[updates["horizon"] > 0].set_index(["path", *KEY])
    ahead.update(rows.set_index(["path", *KEY])[["median"]])
    return {
        "editions": pd.DataFrame([summary | curve_columns(data.curve)]),
        "edition_inputs": input_rows(data),
        "edition_forecasts": rows,
        "edition_probabilities": chances.drop(columns="horizon"),
        "edition_outside_forecasts": data.outside,
        "_updates": ahead.reset_index(),
        "_fits": fit_rows(fitted.fits),
        **data.to_tables(),
    }


def _is_same_answer(folder: Folder, last: Edition, tables: Tables) -> bool:
    for name in ("edition_forecasts", "edition_inputs", "_outside"):
        ours, theirs = tables[name], last.table(folder, name)
        if len(ours) != len(theirs):
            return False
        for column in theirs:
            is_number = pd.api.types.is_float_dtype(theirs[column])
            same = partial(np.allclose, rtol=0, atol=_SAME) if is_number else np.array_equal
            if not same(ours[column].to_numpy(), theirs[column].to_numpy()):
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
    folder, data = (
        context.store.folder,
        EditionData.from_tables(partial(context.table, LATEST_DATA)),
    )
    found = {name: _fit(context, name) for name in pooled.names}
    fitted = pooled.fitted({name: fit for name, (_, fit) in found.items()})
    tables, last = _answer(fitted, data), current_edition(folder)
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
    }
    details["ends"] = {name: str(end) for name, end in data.ends.items()}
    details["cash_rate_date"] = str(data.cash_rate.date.date())
    return Result(tables, _checks(data, unexplained), details=details)


def _checks(data: EditionData, unexplained: float) -> tuple[Check, ...]:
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
    )


_REFITS = tuple(step for model in pool().models for step in refit_steps(model))
STEPS = (
    latest_step.STEP,
    *_REFITS,
    Step(
        EDITION_ASSET,
        "Today's outlook, and what changed. It is published at once, with its brief.",
        partial(_run, pool()),
        group="edition",
        part="pooled",
        inputs=(LATEST_DATA, *pool().names, *(step.name for step in _REFITS)),
        after=(SOURCE_ASSET,),  # it also reads the last edition, so no recipe can cover it
        checks=(
            AssetCheck("inputs_current", "No series is overdue.", blocking=False),
            AssetCheck("inputs_plausible", "No new figure is in doubt.", blocking=False),
            AssetCheck(
                "changes_explained", "Releases explain a change with no refit.", blocking=False
            ),
        ),
        batch="edition",
    ),
)
