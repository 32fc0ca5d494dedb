"""The step that builds the record."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.common.errors import InputError
from macro_assets.common.periods import by_period
from macro_assets.common.text import suggest
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.inference.seeds import derive_seed
from macro_assets.models.outlook.inputs import input_frame
from macro_assets.models.outlook.model import build
from macro_assets.models.record import scores
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.spans import describe_periods
from macro_assets.topics.data.outside import read_published
from macro_assets.transforms.registry import with_transforms
from macro_assets.warehouse.records import Result

if TYPE_CHECKING:
    from macro_assets.models.record.entrants import Entrant

NAME = "record"


def check_settings(settings: Any) -> None:
    known = [*settings.outlook_variants, *settings.variants]
    for name in settings.record.variants:
        if name not in known:
            remedy = suggest(name, known) if known else "Declare it under [outlook_variants]."
            raise InputError(f"The settings have no variant {name!r} to score. {remedy}")


def _teams(settings: Mapping[str, Any]) -> list[tuple["Entrant", ...]]:
    from macro_assets.models.record.entrants import NairuHold, Outlook, Var  # imports Numba

    def held(name: str, section: Any) -> "Entrant":
        return NairuHold(
            f"{name}_hold", section, settings["expectations.target"], settings["scenarios"]
        )

    teams: list[tuple[Entrant, ...]] = [
        (Outlook("outlook", settings["outlook"]), Var("var", settings["var"])),
        (held("nairu", settings["nairu"]),),
    ]
    for name in dict.fromkeys(settings["record"].variants):
        if name in settings["outlook_variants"]:
            teams.append((Outlook(name, settings["outlook_variants"][name]),))
        else:
            teams.append((held(name, settings["variants"][name]),))
    return teams


def _newest_estimates(context: Context, series: Mapping[str, pd.Series]) -> dict[str, pd.DataFrame]:
    """The outlook's are those published. A variant is fitted here, as at any origin."""
    from macro_assets.models.record.fitting import Fitter  # imports Numba

    published = by_period(context.table("outlook", "estimates"))
    newest = {"outlook": published.pivot(columns="variable", values="median")}
    record, variants = context.settings["record"], context.settings["outlook_variants"]
    for name in variants.keys() & set(record.variants):
        data = input_frame(series, variants[name].start, context.vintage)
        seed = derive_seed(context.settings["sampling.seed"], name, context.vintage)
        fit = Fitter(record.draws, record.max_draws).fit(build(data, variants[name], name), seed)
        medians = {key: np.median(draws, axis=0) for key, draws in fit.pooled_paths().items()}
        newest[name] = pd.DataFrame(medians, data.index)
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


def _run(context: Context) -> Result:
    from macro_assets.topics.record.origins import Backtest, run_origins  # imports Numba

    if context.records["outlook"].posterior is None:
        raise InputError(
            "The record needs the outlook, which was skipped; the run's notes say why."
        )
    sources, origins = {name: context.series(name) for name in BY_NAME}, _origins(context)
    contest = Backtest(
        sources,
        read_published(context, "known_history"),
        _teams(context.settings),
        context.settings["sampling.seed"],
        context.settings["record"],
        context.store.folder.cache / NAME,
    )
    ours, fits = run_origins(contest, origins)
    theirs = scores.rba_rows(read_published(context, "outside_forecasts"), origins)
    series = with_transforms(sources, context.vintage)
    rows = pd.concat([ours, theirs]) if len(theirs) else ours
    record = scores.judged(rows, scores.outcomes(series), _newest_estimates(context, series))
    tables = {
        "track_record": record.astype({"origin": str, "period": str}),
        "track_scores": scores.score(record),
        "track_revisions": scores.revisions(record, context.vintage),
        "track_origins": fits.astype({"origin": str}),
    }
    return Result(tables, (_origins_check(fits),), _data_notices(fits))


STEP = Step(
    NAME,
    "Each model's forecasts from every origin since 2001, on what was known then, scored.",
    _run,
    group="outlook",
    part=NAME,
    inputs=(*BY_NAME, "outside_forecasts", "outlook"),
    settings=(
        *("sampling.seed", "record", "outlook", "outlook_variants", "var"),
        *("nairu", "variants", "expectations.target", "scenarios"),
    ),
    checks=(AssetCheck("origins", "Every model has a forecast at every origin.", blocking=False),),
    slow=True,
    on_request=True,
)
