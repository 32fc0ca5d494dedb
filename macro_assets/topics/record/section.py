"""How good the forecasts would have been."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.forecasting.backtest.scores import RBA, outcomes
from macro_assets.forecasting.inputs import INPUTS
from macro_assets.forecasting.variables import ESTIMATES
from macro_assets.report.blocks import Block, Folded, Notice, Section
from macro_assets.report.charts import INFLATION_TARGET, Chart, Layer, Line
from macro_assets.report.style import BLUE, GREY, INK, VERMILION, colour_and_dash
from macro_assets.topics.record import wording
from macro_assets.warehouse.snapshot import Snapshot

_COLOURS = {"pooled": BLUE, RBA: VERMILION, "no_change": GREY}
_HAIR_RANGES = {"gdp_growth": (-3.0, 7.0)}


def _build(published: Snapshot) -> Iterator[Block]:
    record, scores = published.rows("track_record"), published.rows("track_scores")
    yield Notice(wording.HINDSIGHT)
    sample = wording.leading_sample(scores)
    if sample:
        yield (
            "Our forecast is the pooled one. An origin is the quarter from which a forecast "
            "starts, and calm leaves out those that the pandemic overtook."
        )
        yield wording.accuracy_table(scores, sample)
    yield from _hairs(published, record)
    notices = published.rows("results", asset="record")["notices"].dropna()
    yield " ".join([wording.failure_sentence(published), *notices])
    if sample:
        errors = _errors_by_horizon(scores[scores["sample"] == sample], sample)
        yield Folded("Errors by horizon", list(errors))
    firsts = _first_estimates(record[(record["model"] == "outlook") & (record["horizon"] == 0)])
    revised = filter(None, [wording.revision_sentence(published)])
    yield Folded("How first estimates were revised", [*revised, *firsts])
    if others := [x for x in wording.SAMPLES if x != sample and x in set(scores["sample"])]:
        yield Folded("Other samples", [wording.accuracy_table(scores, each) for each in others])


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


def _errors_by_horizon(scores: pd.DataFrame, sample: str) -> Iterator[Chart]:
    for variable, label in wording.SCORED.items():
        own = scores[scores["variable"] == variable]
        if own.empty:
            continue
        errors = own.pivot(index="horizon", columns="model", values="rmse")
        shown = [name for name in ("pooled", RBA, "no_change") if name in errors]
        variants = errors.columns.difference(list(wording.MODELS))
        yield Chart(
            f"record_errors.{variable}",
            f"{label}: errors by horizon",
            f"RMSE in points, on {wording.SAMPLES[sample]}",
            [
                *(Line(wording.MODELS[x], errors[x], _COLOURS[x], markers=True) for x in shown),
                *(Line(x, errors[x], *colour_and_dash(k + 2)) for k, x in enumerate(variants)),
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
