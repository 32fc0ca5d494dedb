"""A what-if, answered from the published posteriors with no refit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError, StorageError
from macro_assets.common.text import suggest
from macro_assets.editions.cases import case_tables
from macro_assets.editions.data import stored_data
from macro_assets.editions.draws import DrawsRequest
from macro_assets.editions.edition_status import why_behind
from macro_assets.editions.fits import published_fits, runnable, stored_fits, updatable
from macro_assets.editions.forecast_request import HOLD, MODEL_PATH, RULE, WhatIf
from macro_assets.editions.scenario import Start, scenario
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.starting_point import (
    StoredUpdate,
    market_path,
    shown_edition,
    trend_productivity,
)
from macro_assets.editions.wording import case_named, edition_rows
from macro_assets.forecasting.forecast import HORIZON
from macro_assets.forecasting.pool import POOLED, Pool
from macro_assets.forecasting.rows import forecast_rows, probability_rows, return_rows
from macro_assets.forecasting.variables import from_paths
from macro_assets.inference.linear import Array
from macro_assets.topics import pool
from macro_assets.topics.fitted import from_snapshot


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
    assumed: tuple[str, ...] = ()
    """The names of what was assumed, each of which has rows."""
    draws: pd.DataFrame | None = None


def what_if(
    published: EditionSnapshot,
    question: WhatIf,
    otherwise: StoredUpdate | None = None,
    draws: DrawsRequest | None = None,
) -> WhatIfResult:
    """Answer from the edition that is shown, or `otherwise` from this update, or the vintage."""
    if question.baseline not in (MODEL_PATH, RULE, HOLD):
        raise InputError(f"The baseline is model, rule or hold, not {question.baseline!r}.")
    asked = question.parsed()
    update, cautions = _starting_update(shown_edition(published) or otherwise, question)
    start, notes = start_for(published, question.model, update), []
    if question.model in pool().names[1:]:
        if asked.shocks:
            raise InputError(
                f"{question.model} has no oil price or exchange rate. Use pooled or "
                f"{pool().lead.name}."
            )
        if question.typed_path not in (MODEL_PATH, RULE) or question.move:
            cautions.append(
                "This model says what has gone with such a path, not what it would cause."
            )
    if update:
        first, last = (start.origin + ahead for ahead in (start.settled + 1, HORIZON))
        notes.append(f"It starts from {update.name}. Paths and shocks run from {first} to {last}.")
    edition = update.edition if update else None
    if edition and edition.number == published.current_edition:
        cautions += filter(None, [why_behind(published.folder)])

    @cache
    def market() -> Array:
        priced = market_path(published, question.curve_file, update, start.now, start.ahead)
        notes.append(priced.description)
        cautions.extend(priced.cautions)
        return priced.rates

    forecast, doubts = scenario(start, question, market)
    baseline, _ = scenario(start, WhatIf(question.baseline), market)
    usual = from_paths(baseline.paths, HORIZON, forecast.draws) | dict(baseline.draws)
    rows = forecast_rows(forecast)
    rows["baseline"] = np.concatenate([np.median(usual[name], axis=0) for name in forecast.draws])
    notes += _describe_method(start, question)
    drawn = None
    if draws:
        drawn = draws.rows(lambda seed: scenario(start.redrawn(seed), question, market)[0])
    fits = () if edition else pool().names if question.model == POOLED else (question.model,)
    stale = [result for name in fits if (result := published.result(name))["stale"]]
    return WhatIfResult(
        rows.assign(difference=rows["median"] - rows["baseline"]),
        probability_rows(forecast),
        return_rows(forecast.origin, start.fitted.lead.inflation, forecast.median("inflation")),
        start.now,
        bool(stale),
        (
            *(f"STALE: {x['model']} is an earlier fit; {x['stale_reason']}." for x in stale),
            *doubts,
            *cautions,
        ),
        update.as_of if update else None,
        tuple(notes),
        edition.number if edition else None,
        tuple(name for name, _ in asked.assumed),
        drawn,
    )


def _describe_method(start: Start, question: WhatIf) -> Iterator[str]:
    if completed := start.quarters_completed(start.figures(question.parsed().assumed)):
        yield (
            f"These figures complete {start.origin + completed}, so its cash rate is read as "
            "evidence about the economy, as the next refit will read it. Any shock comes later."
        )
    if question.productivity is not None:
        yield (
            "Productivity moves GDP alone, and not jobs, inflation or rates. To let the model say "
            "what else would differ, assume potential_growth."
        )


def with_case(published: EditionSnapshot, name: str, question: WhatIf) -> WhatIf:
    """Lay a question over one of the edition's cases, less what has since been published."""
    own = case_named(published, name).question
    start = start_for(published, POOLED, shown_edition(published))
    ours, theirs = own.parsed(), question.parsed()
    assumed = {k: x for k, x in ours.assumed.items() if not start.is_published(*k)} | theirs.assumed
    return replace(
        question,
        path=own.path if question.path is None else question.path,
        move=own.move if question.move is None else question.move,
        shocks=[f"{k}={x:+g}%" for k, x in (ours.shocks | theirs.shocks).items()],
        assume=[
            f"{k}{f':{quarter}' if quarter else ''}={x:g}%" for (k, quarter), x in assumed.items()
        ],
        productivity=own.productivity if question.productivity is None else question.productivity,
    )


def case_rows(published: EditionSnapshot, name: str) -> tuple[pd.Series, pd.DataFrame]:
    """Return a case's row of `edition_cases` and its forecast, which is built now if need be."""
    case = case_named(published, name)
    tables = {
        table: edition_rows(published, table, case_name=name)
        for table in ("edition_cases", "edition_case_forecasts")
    }
    if tables["edition_cases"].empty:
        if not (update := shown_edition(published)):
            raise InputError(f"Case {name} needs an edition, and this vintage has none.")
        tables |= case_tables(start_for(published, POOLED, update), update, {name: case})
    listed, rows = tables["edition_cases"].iloc[0], tables["edition_case_forecasts"]
    if rows.empty:
        raise InputError(f"Case {name} has no forecast. {listed['warnings']}")
    return listed, rows


def _starting_update(
    update: StoredUpdate | None, question: WhatIf
) -> tuple[StoredUpdate | None, list[str]]:
    """Return the update to start from, or else a warning if there is one that cannot be used."""
    if update is None or not question.updated:
        return None, []
    ignored = f"This ignores {update.name}, which"
    if update.summary.get("stale"):
        return None, [f"{ignored} is stale. Run `macro update` again."]
    if question.model != POOLED:
        return None, [f"{ignored} is of the pooled forecast alone."] if update.has_news else []
    return update, []


def start_for(published: EditionSnapshot, model: str, update: StoredUpdate | None = None) -> Start:
    folder, vintage = published.folder, published.vintage
    if update and (edition := update.edition):
        if not (fitted := stored_fits(folder, edition, pool())):
            # An update cannot mend them if the vintage's own are lost too, which then raises here.
            runnable(
                folder, vintage, pool().fitted(published_fits(folder, updatable(folder, vintage)))
            )
            command = folder.command("update --source kept")
            raise StorageError(f"The fits of {update.name} are lost or outdated. Run `{command}`.")
        forecaster = stored_data(folder, edition).forecaster(fitted)
        supply = edition.table(folder, "edition_supply")
        return update.start(forecaster, trend_productivity(supply))
    pooled, results = pool(), published.rows("results").dropna(subset="posterior_file")
    members = dict(zip(pooled.names, pooled.models, strict=True))
    # A variant's asset ends with the name of the model that it varies.
    kinds = {row.model: row.asset.rpartition(".")[2] for row in results.itertuples()}
    models = {name: members[kind] for name, kind in kinds.items() if kind in members}
    is_whole = all(kinds.get(name) == name for name in members)
    if model == POOLED and is_whole:
        fits = {name: from_snapshot(published, name) for name in members}
        whole = runnable(folder, vintage, pooled.fitted(fits))
        return (
            update.start(whole.forecast) if update else Start(whole.forecast, whole.lead.cash_rate)
        )
    if model not in models:
        build = f"Build it with `macro run --only pooled --vintage {published.vintage}`."
        choices = [POOLED, *models] if is_whole else list(models)
        remedy = build if model in (POOLED, *members) else suggest(model, choices)
        raise InputError(
            f"Vintage {published.vintage} has no forecasting model {model!r}. {remedy}"
        )
    fit = from_snapshot(published, model)
    alone = Pool((models[model],), (1,)).fitted({models[model].name: fit})
    return Start(runnable(folder, vintage, alone).forecast, fit.cash_rate)
