"""A forecast on any cash rate path and shocks, from the published posteriors, with no refit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.rates import parse_move, parse_path, parse_shocks
from macro_assets.common.text import suggest
from macro_assets.forecasting.forecast import HORIZON, LOWEST_CASH_RATE, Forecast, Forecaster
from macro_assets.forecasting.model import Fitted
from macro_assets.forecasting.pool import POOLED
from macro_assets.forecasting.rows import forecast_rows, probability_rows, return_rows
from macro_assets.inference.linear import Array
from macro_assets.topics import pool
from macro_assets.topics.edition.standing import why_behind
from macro_assets.topics.edition.start import StoredUpdate, market_path, newest_update
from macro_assets.topics.edition.stored import stored_fits
from macro_assets.topics.fitted import from_snapshot
from macro_assets.warehouse.editions import current_edition
from macro_assets.warehouse.snapshot import Snapshot

MODEL_PATH, HOLD, MARKET = "model", "hold", "market"
_WIDEST_USUAL_MOVE = 3.0


@dataclass(frozen=True)
class WhatIf:
    """A question, as the user typed it."""

    path: str | None = None
    move: str | None = None
    shocks: Sequence[str] = ()
    model: str = POOLED
    baseline: str = MODEL_PATH
    curve_file: Path | None = None
    """The curve for the path `market`. By default it is the one that was published."""
    updated: bool = True
    """Start from the edition, and not from the vintage alone."""

    def describe(self) -> str:
        path = self.path or (HOLD if self.move else MODEL_PATH)
        return " ".join(each.strip() for each in (path, self.move, *self.shocks) if each)


@dataclass(frozen=True)
class WhatIfResult:
    rows: pd.DataFrame
    """Rows as in `forecasts`, with the `baseline`'s median and the `difference` from it."""
    probabilities: pd.DataFrame
    returns: pd.DataFrame
    cash_rate: float
    """The rate from which it starts."""
    stale: bool
    warnings: tuple[str, ...]
    as_of: str | None = None
    """The date of the update that it starts from."""
    notes: tuple[str, ...] = ()
    edition: int | None = None


def what_if(published: Snapshot, question: WhatIf) -> WhatIfResult:
    if question.baseline not in (MODEL_PATH, HOLD):
        raise InputError(f"The baseline is {MODEL_PATH} or {HOLD}, not {question.baseline!r}.")
    shocks = parse_shocks(question.shocks, pool().lead.shocks)
    update, passed_over = _update_for(published, question)
    fits, ahead = forecaster_for(published, question.model, update)
    if shocks and question.model in pool().names[1:]:
        raise InputError(
            f"{question.model} has no oil price or exchange rate. Use pooled or {pool().lead.name}."
        )
    start, settled = next(iter(fits.values())), update.adjustment.settled if update else 0
    now = float(update.summary["cash_rate"]) if update else start.cash_rate
    notes, cautions = [], list(passed_over)
    if update:
        first, last = (start.data.index[-1] + ahead for ahead in (settled + 1, HORIZON))
        notes.append(f"It starts from {update.name}. Paths and shocks run from {first} to {last}.")
    edition = update.edition if update else None
    if edition and edition == current_edition(published.folder):
        cautions += filter(None, [why_behind(published.folder)])
    if (question.path or "").strip().lower() == MARKET:
        priced = market_path(published, question.curve_file, update, now, ahead)
        rates: Array | None = priced.rates
        notes.append(priced.description)
        cautions += priced.cautions
    else:
        default = MODEL_PATH if question.move is None else HOLD
        rates = _given_path(default if question.path is None else question.path, now, settled)
    rates = _moved(rates, question.move, ahead)
    scenario = ahead(rates, shocks)
    baseline = ahead(_given_path(question.baseline, now, settled))
    rows = forecast_rows(scenario).assign(baseline=forecast_rows(baseline)["median"])
    stale = [
        result for name in (() if edition else fits) if (result := published.result(name))["stale"]
    ]
    return WhatIfResult(
        rows.assign(difference=rows["median"] - rows["baseline"]),
        probability_rows(scenario),
        return_rows(scenario.origin, start.inflation, scenario.median("inflation")),
        now,
        bool(stale),
        (
            *(f"STALE: {x['model']} is an earlier fit; {x['stale_reason']}." for x in stale),
            *_cautions(question, rates, ahead()),
            *cautions,
        ),
        update.as_of if update else None,
        tuple(notes),
        edition.number if edition else None,
    )


def _update_for(published: Snapshot, question: WhatIf) -> tuple[StoredUpdate | None, list[str]]:
    """Return the update to start from, and a warning if there is one that cannot be used."""
    update = newest_update(published) if question.updated else None
    if update is None:
        return None, []
    ignored = f"This ignores {update.name}, which"
    if update.summary.get("stale"):
        return None, [f"{ignored} is stale. Run `macro update` again."]
    if question.model != POOLED:
        return None, [f"{ignored} is of the pooled forecast alone."] if update.has_news else []
    return update, []


def forecaster_for(
    published: Snapshot, model: str, update: StoredUpdate | None = None
) -> tuple[Mapping[str, Fitted], Forecaster]:
    if update and update.edition:
        if not (fitted := stored_fits(published.folder, update.edition, pool())):
            command = published.folder.command("update --source kept")
            raise StorageError(f"The fits of {update.name} are lost or outdated. Run `{command}`.")
        return fitted.fits, update.adjustment.after_news(fitted.forecast)
    pooled, results = pool(), published.rows("results").dropna(subset="posterior_file")
    members = dict(zip(pooled.names, pooled.models, strict=True))
    # A variant's asset ends with the name of the model that it varies.
    kinds = {row.model: row.asset.rpartition(".")[2] for row in results.itertuples()}
    models = {name: members[kind] for name, kind in kinds.items() if kind in members}
    is_whole = all(kinds.get(name) == name for name in members)
    if model == POOLED and is_whole:
        fits = {name: from_snapshot(published, name) for name in members}
        ahead = pooled.fitted(fits).forecast
        return fits, update.adjustment.after_news(ahead) if update else ahead
    if model not in models:
        build = f"Build it with `macro run --only pooled --vintage {published.vintage}`."
        choices = [POOLED, *models] if is_whole else list(models)
        remedy = build if model in (POOLED, *members) else suggest(model, choices)
        raise InputError(
            f"Vintage {published.vintage} has no forecasting model {model!r}. {remedy}"
        )
    fit = from_snapshot(published, model)
    return {model: fit}, models[model].forecaster(fit)


def _given_path(text: str, now: float, settled: int) -> Array | None:
    """Read a path, whose last rate is held to the horizon unless `model` follows it."""
    cells = [cell.strip().lower() for cell in text.split(",")]
    if cells == [MODEL_PATH]:
        return None
    if cells == [HOLD]:
        return np.full(HORIZON, now)
    hands_over = cells[-1] == MODEL_PATH
    rates = parse_path(",".join(cells[:-1] if hands_over else cells))
    if len(rates) > HORIZON:
        raise InputError(f"--path has {len(rates)} rates. Give at most {HORIZON}, one a quarter.")
    rates = ([np.nan] * settled + rates)[:HORIZON]
    return np.array(rates + [np.nan if hands_over else rates[-1]] * (HORIZON - len(rates)))


def _moved(rates: Array | None, move: str | None, ahead: Forecaster) -> Array | None:
    """Shift the path that is given, or else the model's."""
    if move is None:
        return rates
    return (ahead().median("cash_rate") if rates is None else rates) + parse_move(move) / 100


def _cautions(question: WhatIf, rates: Array | None, usual: Forecast) -> list[str]:
    if rates is None:
        return []
    cautions = []
    if np.nanmin(rates) < LOWEST_CASH_RATE:
        cautions.append(f"The cash rate goes below {LOWEST_CASH_RATE:.2f}%, where it has not been.")
    if np.nanmax(np.abs(rates - usual.median("cash_rate"))) > _WIDEST_USUAL_MOVE:
        cautions.append("A path over 300bp from the model's own stretches a linear model.")
    if question.model in pool().names[1:]:
        cautions.append("This model says what has gone with such a path, not what it would cause.")
    return cautions
