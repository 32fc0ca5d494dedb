"""`make_edition` is the one way to an edition, for a run, an update, a dry run and a sensor."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.common.periods import by_period
from macro_assets.editions.answer import answer_tables
from macro_assets.editions.archive import Edition, last_number
from macro_assets.editions.assets import (
    CPI_CLASSES,
    CPI_NOWCAST,
    EDITION_ASSET,
    EDITION_STEPS,
    LATEST_DATA,
    refit_asset,
)
from macro_assets.editions.changes import MODEL_CHANGE, REESTIMATION, change_rows
from macro_assets.editions.cpi_nowcast import CLASS_TABLES, nowcast_result
from macro_assets.editions.data import EditionData, stored_data
from macro_assets.editions.edition_status import failed_attempts
from macro_assets.editions.fits import published_fits, refit, runnable, stored_fits
from macro_assets.editions.market_prices import shifts_on_their_day
from macro_assets.editions.new_data import NewData
from macro_assets.editions.rows import KEY
from macro_assets.editions.source_layers import FILES_IN_USE, OWN_FILES
from macro_assets.editions.spending_data import spending_notice
from macro_assets.editions.unseen_data import with_unseen
from macro_assets.engine.watch.state import load_watch
from macro_assets.forecasting.model import ForecastingModel
from macro_assets.forecasting.pool import FittedPool, Pool
from macro_assets.forecasting.update.indicators import INDICATORS
from macro_assets.topics.fitted import shared_pool
from macro_assets.topics.forecast_steps import input_table
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import Record, Result, digest
from macro_assets.warehouse.store import Store

_SAME = 1e-6
_UNEXPLAINED, _REMAINDER = 0.01, 0.03
_POOLING = "paths and parts"
"""Rename it if the same fits and data come to give other medians, which is no fault of a split."""
_COMPARED = (
    "edition_forecasts",
    "edition_inputs",
    "_outside",
    "edition_cases",
    "edition_case_forecasts",
)
Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Draft:
    """This is an edition with each stage of its making, none of which has been stored."""

    new: NewData
    results: Mapping[str, Result | Record]
    """These are by asset. The edition is absent if a refit failed its gate."""
    seeds: Mapping[str, int | None] = field(default_factory=dict)
    fitted: FittedPool | None = None
    is_new: bool = False
    """The answer differs from the last edition's."""


def make_edition(
    folder: Folder, pool: Pool, new: NewData, settings: Any, tried: Mapping[str, Any] | None = None
) -> Draft:
    """Make an edition from the last one, the new data, the published fits and the settings.

    `tried` has other sections for some models, and its draft must never be stored.
    """
    manifest, last = new.manifest, new.last
    if new.data is None or new.classes is None:
        return Draft(new, dict.fromkeys(EDITION_STEPS, Result()) | {LATEST_DATA: new.result})
    classes = dict(zip(CLASS_TABLES, (new.classes.indexes, new.classes.weights), strict=True))
    nowcast = nowcast_result(new.classes, new.data.series)
    results: dict[str, Result | Record] = {
        LATEST_DATA: new.result,
        CPI_CLASSES: Result(classes),
        CPI_NOWCAST: nowcast,
    }
    of_prices = classes | {name.removeprefix("_"): rows for name, rows in nowcast.tables.items()}
    data = replace(new.data, announced=settings.announced_prices)
    if "edition_cpi_nowcasts" in of_prices:
        data = replace(
            data, nowcast=by_period(of_prices["edition_cpi_nowcasts"])["nowcast"].rename_axis(None)
        )

    published, fits, seeds, fit_assets = published_fits(folder, manifest), {}, {}, {}
    for model in pool.models:
        name, asset = model.name, refit_asset(model.name)
        section = tried.get(name) if tried else None
        found = refit(folder, manifest, model, published[name], data, settings.sampling, section)
        inputs = replace(input_table(found.inputs), notices=_unapplied(new, model, settings))
        results |= {f"{asset}_inputs": inputs, asset: found.result}
        seeds[asset], fit_assets[name] = found.seed, asset if found.result.posterior else name
        if found.fit:
            fits[name] = found.fit
    if len(fits) < len(pool.models):
        return Draft(new, results, seeds)

    fitted = runnable(folder, manifest.vintage, shared_pool(folder, pool, fits))

    def vintage_fits() -> FittedPool:
        return runnable(folder, manifest.vintage, shared_pool(folder, pool, published))

    data = replace(data, market=shifts_on_their_day(data, fitted, vintage_fits))
    tables = answer_tables(fitted, data, settings.cases, load_watch(folder).calendar) | of_prices
    old_fits = stored_fits(folder, last, pool) if last else None
    if (
        last
        and old_fits
        and last.vintage == manifest.vintage
        and _is_same_answer(folder, last, tables)
    ):
        stored = {name: last.table(folder, name) for name in last.record.tables}
        results[EDITION_ASSET] = Result(stored, last.record.checks, details=last.record.details)
        return Draft(new, results, seeds, fitted)

    tables["edition_outside_forecasts"] = with_unseen(data, fitted, vintage_fits)
    recipes = [manifest.records[name].recipe for name in pool.names]
    method = digest(
        [[x.code_version, x.settings[name]] for name, x in zip(pool.names, recipes, strict=True)]
    )[:12]
    unexplained, notices = 0.0, spending_notice(data, fitted.lead.data)
    if last:
        is_same_method = last.record.details.get("method", method) == method
        rest = REESTIMATION if is_same_method or old_fits is fitted else MODEL_CHANGE
        if old_fits is fitted and last.record.details.get("pooling") != _POOLING:
            rest = MODEL_CHANGE
        if old_fits and _parameters(old_fits) != _parameters(fitted):
            rest = MODEL_CHANGE
        before = stored_data(folder, last)
        changes = change_rows(old_fits, before, data, _total_change(folder, last, tables), rest)
        tables["edition_changes"], tables["editions"]["compared_with"] = changes, last.number
        if old_fits is fitted and rest == REESTIMATION:
            unexplained = changes.loc[changes["cause"] == rest, "change"].abs().max()
        notices += _dropped_settings(folder, last, before, settings)
    details = {
        "follows": last_number(folder),
        "fits": fit_assets,
        "method": method,
        "pooling": _POOLING,
        "failed_before": list(failed_attempts(Store(folder, manifest.vintage)).values()),
        OWN_FILES: new.result.details[OWN_FILES],
        FILES_IN_USE: [vars(each) for each in new.layers],
        "ends": {name: str(end) for name, end in data.ends.items()},
        "cash_rate_date": str(data.cash_rate.date.date()),
    }
    results[EDITION_ASSET] = Result(
        tables, _checks(data, unexplained, tables), notices, details=details
    )
    return Draft(new, results, seeds, fitted, is_new=True)


def _parameters(fitted: FittedPool) -> set[str]:
    """These change when a refit has other equations, as when the series of spending are added."""
    return {*fitted.lead.posterior.parameters, *fitted.lead.posterior.fixed}


def _unapplied(new: NewData, model: ForecastingModel, settings: Any) -> tuple[str, ...]:
    """An update changes no model, so say if the settings ask for that."""
    asked, name = getattr(settings, model.name), model.name
    fitted_with = new.manifest.records[name].recipe.settings[name]
    if asked == model.default_settings or asked == type(asked).model_validate(fitted_with):
        return ()
    return (
        f"The settings under [{name}] are not applied, because an edition is made from the "
        f"published fit. To apply them, include {name} in a run, as `macro run` does.",
    )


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


def _total_change(folder: Folder, last: Edition, tables: Tables) -> pd.Series:
    """Return how far each median has moved, from the last quarter of the last edition's fits."""
    before, after = (
        rows[rows["path"] == "model"].set_index(KEY)["median"]
        for rows in (last.table(folder, "edition_forecasts"), tables["edition_forecasts"])
    )
    total, since = (after - before).dropna(), last.table(folder, "editions")["fitted_to"].item()
    return total[total.index.get_level_values("period") >= since]


def _dropped_settings(
    folder: Folder, last: Edition, before: EditionData, settings: Any
) -> tuple[str, ...]:
    """Say so if the user's view has gone, as when it was in a file given with --config."""
    had = {
        "cases": len(last.table(folder, "edition_cases")),
        "announced_prices": len(before.announced),
    }
    return tuple(
        f"Edition {last.number} had [{name}], and these settings have none. To keep them, put them "
        "in macro.toml in the warehouse, which is read unless --config or MACRO_CONFIG names "
        "another file."
        for name, count in had.items()
        if count and not getattr(settings, name)
    )


def _checks(data: EditionData, unexplained: float, tables: Tables) -> tuple[Check, ...]:
    cases = tables.get("edition_cases", pd.DataFrame(columns=["warnings"])).dropna(
        subset="warnings"
    )
    doubts = " ".join(f"Case {row.case_name}: {row.warnings}" for row in cases.itertuples())
    late = [f"{INDICATORS[name].label} ends in {data.ends[name]}" for name in data.overdue]
    overdue = f"Later figures should be out: {'; '.join(late)}." if late else ""
    remainder = tables["editions"]["driver_remainder"].item()
    shared = f"{remainder:.3f} points of inflation or the cash rate are shared among the drivers."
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
        Check("drivers_add_up", remainder < _REMAINDER, remainder, _REMAINDER, shared, False),
        Check("cases_hold", not doubts, len(cases), 0, doubts, blocking=False),
    )
