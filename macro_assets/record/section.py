"""How good the forecasts would have been."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.forecasting.backtest.scores import COMBINED, RBA, SIMPLE_RULE, outcomes
from macro_assets.forecasting.inputs import INPUTS
from macro_assets.forecasting.variables import ESTIMATES
from macro_assets.record import findings, wording
from macro_assets.record.shipped import shipped_record
from macro_assets.report.blocks import Block, Folded, Notice, Section
from macro_assets.report.charts import INFLATION_TARGET, Chart, Layer, Line
from macro_assets.report.style import BLUE, GREEN, GREY, INK, VERMILION
from macro_assets.warehouse.snapshot import Snapshot

_COLOURS = {"pooled": BLUE, RBA: VERMILION, SIMPLE_RULE: GREY, COMBINED: GREEN}
_HAIR_RANGES = {"gdp_growth": (-3.0, 7.0)}


def _build(published: Snapshot) -> Iterator[Block]:
    record, scores = published.rows("track_record"), published.rows("track_scores")
    yield Notice(wording.HINDSIGHT)
    pairs = published.rows("track_comparisons")
    is_scored = "pooled" in set(pairs["model"])
    if is_scored:
        yield (
            "Our forecast is the pooled one, and combined is its average with the RBA's. An origin "
            "is the quarter from which a forecast starts, and calm leaves out those that the "
            "pandemic overtook."
        )
        yield from wording.conclusions(published)
        yield from _errors_by_horizon(pairs)
        yield from wording.accuracy_tables(pairs)
    elif pairs.empty and len(scores):
        yield Notice(wording.OUTDATED)
    yield from _hairs(published, record)
    notices = published.rows("results", asset="record")["notices"].dropna()
    yield " ".join([wording.failure_sentence(published), *notices])
    if is_scored:
        yield Folded("How often the bands held", [wording.coverage_table(scores)])
        if (details := wording.details_table(pairs)).rows:
            yield Folded("Spending, households and housing", [details])
        others = (
            *wording.accuracy_tables(pairs, outcome="first_print"),
            *wording.accuracy_tables(pairs, ("calm_early", "calm_late")),
            wording.models_table(scores),
        )
        yield Folded("First prints, other samples and other models", [x for x in others if x.rows])
    firsts = _first_estimates(record[(record["model"] == "outlook") & (record["horizon"] == 0)])
    revised = filter(None, [wording.revision_sentence(published)])
    yield Folded("How first estimates were revised", [*revised, *firsts])


def _build_shipped(published: Snapshot) -> Iterator[Block]:
    if not (shipped := shipped_record(published)):
        return
    pairs, scores = shipped.rows("track_comparisons"), shipped.rows("track_scores")
    yield Notice(wording.HINDSIGHT)
    yield from wording.accuracy_tables(pairs)
    yield (
        f"{shipped.describe(published)} At each quarter from 2001 the models were refitted on what "
        f"was then known, from {shipped.data}. The model code was {shipped.model_code}. The "
        "command “macro record” scores your own data and settings in their place."
    )
    odds = shipped.rows("track_rate_odds").query("model == 'pooled' and sample == 'all'")
    yield from filter(None, [findings.rate_odds(odds)])
    yield Folded("How often the bands held", [wording.coverage_table(scores)])
    others = [wording.details_table(pairs), wording.models_table(scores)]
    yield Folded("Other variables and models", others)


def _hairs(published: Snapshot, record: pd.DataFrame) -> Iterator[Chart]:
    actual = outcomes({name: published.series(name) for name in INPUTS})
    since = pd.Period(record["origin"].min()) - 4
    for variable, label in wording.SCORED.items():
        paired = record[record["model"].isin(["pooled", RBA]) & (record["variable"] == variable)]
        drawn = pd.concat([paired["median"], actual[variable].loc[since:]])
        same_scale = _HAIR_RANGES.get(variable, (drawn.min() - 0.2, drawn.max() + 0.2))
        for model in ("pooled", RBA):
            rows = paired[paired["model"] == model]
            if rows.empty:
                continue
            name, layers = wording.MODELS[model], list[Layer]()
            for origin, own in rows.groupby("origin"):
                start = actual[variable].reindex([pd.Period(origin)])
                hair = pd.concat([start, by_period(own)["median"].sort_index()])
                layers.append(Line(f"{name} forecasts", hair, _COLOURS[model], width=0.8))
            layers.append(Line("Outcome", actual[variable].loc[since:], INK, width=2))
            yield Chart(
                f"record_hairs.{variable}.{model}",
                f"{label}: {name if model == RBA else 'our'} forecasts",
                "Per cent; each hair is one forecast",
                [*layers, INFLATION_TARGET] if variable == "inflation" else layers,
                width="half",
                y_range=same_scale,
            )


def _errors_by_horizon(pairs: pd.DataFrame) -> Iterator[Chart]:
    for sample in wording.MAIN_SAMPLES:
        found, suffix = wording.errors_beside(pairs, sample), "" if sample == "all" else ".calm"
        for variable in (x for x in wording.SCORED if x in found.index.unique("variable")):
            errors = found.loc[variable]
            yield Chart(
                f"record_errors.{variable}{suffix}",
                f"{wording.SCORED[variable]}: errors by horizon",
                f"RMSE in points, on {wording.SAMPLES[sample]}",
                [
                    Line(label, errors[name], _COLOURS[name], markers=True)
                    for name, label in wording.LEADING.items()
                    if name in errors
                ],
                width="third",
                x_title="Quarters ahead",
            )


def _first_estimates(rows: pd.DataFrame) -> Iterator[Chart]:
    for variable, label in ESTIMATES.items():
        own = by_period(rows[rows["variable"] == variable])
        if len(own):
            yield Chart(
                f"record_revisions.{variable}",
                f"{label}: first and latest",
                "Per cent",
                [Line("First estimate", own["median"]), Line("Latest", own["outcome"], INK)],
                width="third",
            )


SECTION = Section(
    "record",
    "Our record",
    _build,
    assets=("record",),
    applies=lambda published: len(published.rows("results", asset="record")) > 0,
)
SHIPPED_SECTION = Section(
    "shipped_record",
    "Our record",
    _build_shipped,
    applies=lambda published: not SECTION.applies(published) and bool(shipped_record(published)),
)
