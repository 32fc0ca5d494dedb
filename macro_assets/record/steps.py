"""The step that builds the record."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.common.errors import InputError
from macro_assets.common.periods import by_period
from macro_assets.common.text import suggest
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.forecasting.backtest import scores
from macro_assets.forecasting.backtest.as_published import futures_by_origin
from macro_assets.forecasting.backtest.benchmarks import combined
from macro_assets.forecasting.backtest.rate_scores import rate_odds_scores
from macro_assets.forecasting.backtest.rescaling import RESCALED
from macro_assets.forecasting.model import ForecastingModel
from macro_assets.forecasting.pool import POOLED_RULE, Pool
from macro_assets.inference.seeds import derive_seed
from macro_assets.record.inputs import (
    FIRST_PRINTS,
    PAST_FUTURES,
    RBA_ROUNDS,
    read_first_prints,
    read_rounds,
)
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.spans import describe_periods
from macro_assets.topics import pool
from macro_assets.transforms.registry import with_transforms
from macro_assets.warehouse.locks import released
from macro_assets.warehouse.records import Result

if TYPE_CHECKING:
    from macro_assets.record.backtest import Group

NAME = "record"


def check_settings(settings: Any) -> None:
    known = [*settings.outlook_variants, *settings.variants]
    for name in settings.record.variants:
        if name not in known:
            remedy = suggest(name, known) if known else "Declare it under [outlook_variants]."
            raise InputError(f"The settings have no variant {name!r} to score. {remedy}")
        if name in (
            scores.SIMPLE_RULE,
            scores.TEN_YEAR_MEAN,
            scores.COMBINED,
            RESCALED,
            POOLED_RULE,
        ):
            raise InputError(f"The record has its own {name!r}. Rename the variant to score it.")


def _variants(pool: Pool, settings: Mapping[str, Any]) -> list[tuple[ForecastingModel, Any]]:
    """Return the outlook's variants that are to be scored, each with its settings."""
    named = settings["outlook_variants"]
    scored = dict.fromkeys(name for name in settings["record"].variants if name in named)
    return [(replace(pool.lead, name=name), named[name]) for name in scored]


def pooled_group(pool: Pool, settings: Mapping[str, Any]) -> "Group":
    from macro_assets.forecasting.backtest import origin  # imports Numba

    models = [origin.backtest_model(each, settings[each.name]) for each in pool.models]
    return partial(origin.forecast_at_origin, models, pool)


def backtest_groups(pool: Pool, settings: Mapping[str, Any]) -> list["Group"]:
    from macro_assets.forecasting.backtest import origin  # imports Numba
    from macro_assets.models.scenarios.backtest import held_rate_forecast

    alone = [origin.backtest_model(*each) for each in _variants(pool, settings)]
    scored = {k: x for k, x in settings["variants"].items() if k in settings["record"].variants}
    for name, section in {"nairu": settings["nairu"], **scored}.items():
        shared = settings["expectations.target"], settings["scenarios"]
        held = partial(held_rate_forecast, f"{name}_hold", section, *shared)
        alone.append(origin.BacktestModel(f"{name}_hold", held))
    others = (partial(origin.forecast_at_origin, [each], None) for each in alone)
    return [pooled_group(pool, settings), *others]


def _newest_estimates(
    pool: Pool, context: Context, series: Mapping[str, pd.Series], published: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Return the published estimates by model. A variant is fitted here, as at any origin."""
    from macro_assets.forecasting.backtest.fitting import ShortFitter  # imports Numba

    newest = {pool.lead.name: published.pivot(columns="variable", values="median")}
    record = context.settings["record"]
    for model, settings in _variants(pool, context.settings):
        data = model.inputs(series, settings.start, context.vintage)
        seed = derive_seed(context.settings["sampling.seed"], model.name, context.vintage)
        declared = model.declare(data, settings, model.name)
        fit = ShortFitter(record.draws, record.max_draws).fit(model.name, declared, seed)
        medians = {key: np.median(draws, axis=0) for key, draws in fit.pooled_paths().items()}
        newest[model.name] = pd.DataFrame(medians, data.index)
    return newest


def _origins(context: Context) -> pd.PeriodIndex:
    settings = context.settings["record"]
    last = min(pd.Period(settings.last_origin or context.vintage), context.vintage)
    origins = pd.period_range(settings.first_origin, last)
    if origins.empty:
        raise InputError(
            f"The record would start in {settings.first_origin}, after vintage {context.vintage}. "
            "Set an earlier first_origin under [record], or choose a later vintage."
        )
    return origins


def _data_notices(fits: pd.DataFrame) -> tuple[str, ...]:
    cut = pd.PeriodIndex(fits.loc[fits["data"] == "cut", "origin"].unique())
    if cut.empty:
        return ()
    if len(cut) < fits["origin"].nunique():
        return (
            f"The RBA's workbook lacks origins {describe_periods(cut)}, so there the record uses "
            "GDP and unemployment cut from later data.",
        )
    return (
        "Without the RBA's workbook of forecasts, the record uses GDP and unemployment cut from "
        "later data, which flatters it. Add forecast-date-by-event-date.xls to the sources.",
    )


def _origins_check(fits: pd.DataFrame) -> Check:
    failed = fits[~fits["passed"]]
    detail = "; ".join(
        f"{model} has no forecast from {describe_periods(pd.PeriodIndex(own['origin']))}"
        for model, own in failed.groupby("model")
    )
    count = failed["origin"].nunique()
    return Check("origins", not count, count, 0, detail and f"{detail}. See track_origins.", False)


def _run(pool: Pool, context: Context) -> Result:
    from macro_assets.record.backtest import (
        Backtest,  # imports Numba
        run_origins,
    )

    if context.records[pool.lead.name].posterior is None:
        raise InputError(
            "The record needs the outlook, which was skipped; the run's notes say why."
        )
    sources, origins = {name: context.series(name) for name in BY_NAME}, _origins(context)
    backtest = Backtest(
        sources,
        read_rounds(context, "_history"),
        backtest_groups(pool, context.settings),
        context.settings["sampling.seed"],
        context.settings["record"],
        context.store.folder.cache / NAME,
        futures_by_origin(context.table(PAST_FUTURES, PAST_FUTURES)),
    )
    theirs = scores.rba_rows(read_rounds(context, "_forecasts"), origins)
    series, first_prints = with_transforms(sources, context.vintage), read_first_prints(context)
    published = by_period(context.table(pool.lead.name, "estimates"))
    with released(context.store.folder, context.store.vintage):  # so that no edition waits
        ours, fits = run_origins(backtest, origins)
        newest = _newest_estimates(pool, context, series, published)
    rows = pd.concat([ours, theirs, combined(ours, theirs)]) if len(theirs) else ours
    actual = scores.outcomes(series)
    record = scores.judged(rows, actual, newest, first_prints)
    tables = {
        "track_record": record.astype({"origin": str, "period": str}),
        "track_scores": scores.score(record),
        "track_comparisons": scores.comparisons(record),
        "track_revisions": scores.revisions(record, context.vintage),
        "track_rate_odds": rate_odds_scores(ours, actual["cash_rate"]),
        "track_origins": fits.astype({"origin": str}),
    }
    return Result(tables, (_origins_check(fits),), _data_notices(fits))


STEP = Step(
    NAME,
    "Each model's forecasts from every origin since 2001, on what was known then, scored.",
    partial(_run, pool()),
    group="outlook",
    part=NAME,
    inputs=(*BY_NAME, RBA_ROUNDS, FIRST_PRINTS, PAST_FUTURES, pool().lead.name),
    settings=(
        *("sampling.seed", "record", *pool().names, "outlook_variants"),
        *("nairu", "variants", "expectations.target", "scenarios"),
    ),
    checks=(AssetCheck("origins", "Every model has a forecast at every origin.", blocking=False),),
    slow=True,
    on_request=True,
    accepts_late_series=True,  # an origin knows most series only to the quarter before
)
