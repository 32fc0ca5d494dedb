"""Inflation expectations: the four models, signs of de-anchoring, and a check against the RBA."""

from collections.abc import Iterator, Mapping

import pandas as pd

from macro_assets.models.analysis.anchoring import BASELINE
from macro_assets.models.expectations.model import DESCRIPTIONS
from macro_assets.report.blocks import Block, Flag, Folded, Heading, Notice, Section, Table
from macro_assets.report.charts import INFLATION_TARGET, Chart, Line, estimate
from macro_assets.report.lookup import as_read, marked, path
from macro_assets.report.style import BLUE, GREEN, INK, ORANGE, VERMILION
from macro_assets.report.wording import counted, listed, number, signed, with_interval
from macro_assets.transforms.basics import annualised
from macro_assets.warehouse.snapshot import Snapshot

_MODELS = {
    "target": ("Target", BLUE),
    "unanchored": ("No-target", VERMILION),
    "short": ("Short-run", GREEN),
    "market": ("Market", ORANGE),
}
_SIGNS = {
    "unanchored_above_target": "No-target less target estimate",
    "short_and_market_above_target": "Short-run and market mean less target estimate",
    "survey_bias": "Surveys above their usual distance from the estimate",
    "breakeven": "Break-even inflation",
    "wages_above_expectations_and_mfp": "Wage growth less expectations and productivity",
    "interval_width": "Width of the target estimate's 90% interval",
}
_RECENT_QUARTERS = 60
_TARGETING_BEGAN = pd.Period("1993Q1")


def _build(published: Snapshot) -> Iterator[Block]:
    paths = {kind: path(published, f"expectations_{kind}", "expectations") for kind in _MODELS}
    if paths := {kind: rows for kind, rows in paths.items() if len(rows)}:
        yield from _estimates(published, paths)
    yield from _anchoring(published)
    if "target" in paths:
        yield Folded("Against the RBA's series", list(_validation(published, paths["target"])))


def _estimates(published: Snapshot, paths: Mapping[str, pd.DataFrame]) -> Iterator[Block]:
    latest = {_MODELS[kind][0].lower(): rows.iloc[-1] for kind, rows in paths.items()}
    quarter = pd.Period(published.vintage)
    outside = [name for name, row in latest.items() if not 2 <= round(row["median"], 1) <= 3]
    verdict = f"Outside the 2–3% target: {listed(outside)}." if outside else ""
    yield (
        "The target model takes the 2.5 per cent target as one sign of expectations. The no-target "
        "model (unanchored, in the warehouse) leaves it out, so the two agree when "
        "expectations are anchored. "
        f"The estimates for {quarter}, in per cent with 90% intervals, are "
        f"{listed(f'{name} {with_interval(row, 1)}' for name, row in latest.items())}. "
        f"{verdict or 'No median is outside the 2–3% target.'}"
    )
    residuals = published.rows("residual_checks", model="expectations_target")
    if correlated := int((~residuals["passed"]).sum()):
        yield Notice(
            f"Residuals are autocorrelated in {correlated} of the target model's {len(residuals)} "
            "equations, so its intervals are likely to be too narrow. See Model criticism."
        )
    lines = [Line(_MODELS[k][0], rows["median"], _MODELS[k][1]) for k, rows in paths.items()]
    inflation = as_read(published, f"expectations_{next(iter(paths))}", "underlying_inflation")
    yield Chart(
        "expectations",
        "Inflation expectations",
        "Per cent a year, medians",
        [*lines, Line("Underlying inflation", inflation, INK, "dot", 1.2), INFLATION_TARGET],
        height=320,
        overlay="expectations",
        assets=[f"expectations_{kind}" for kind in paths],
    )
    yield Folded("Each model, with its interval", list(_each_model(paths, quarter)))


def _each_model(paths: Mapping[str, pd.DataFrame], quarter: pd.Period) -> Iterator[Chart]:
    for kind, rows in paths.items():
        label, colour = _MODELS[kind]
        yield Chart(
            f"expectations_{kind}",
            f"{label} model",
            "Inflation expectations, per cent a year",
            [*estimate("Median", rows, colour), INFLATION_TARGET],
            f"Expectations {DESCRIPTIONS[kind]}.",
            width="half",
            height=230,
            since=quarter - _RECENT_QUARTERS,
            y_range=_shared_range(paths),
            assets=[f"expectations_{kind}"],
        )


def _shared_range(paths: Mapping[str, pd.DataFrame]) -> tuple[float, float]:
    recent = pd.concat(rows.tail(_RECENT_QUARTERS + 1) for rows in paths.values())
    return min(recent["hdi_low"].min(), 2) - 0.1, max(recent["hdi_high"].max(), 3) + 0.1


def _anchoring(published: Snapshot) -> Iterator[Block]:
    gap, signs = published.series("deanchoring_gap"), published.rows("anchoring_signs")
    if len(gap) or len(signs):
        yield Heading("Are expectations anchored?")
    if len(gap):
        excess = -gap  # so that it rises with expectations, as the signs below do
        yield (
            f"The no-target estimate less the target one was {signed(excess.iloc[-1])} points in "
            f"{gap.index[-1]}. Its mean since {_TARGETING_BEGAN} is "
            f"{signed(excess.loc[_TARGETING_BEGAN:].mean())}."
        )
        yield Chart(
            "deanchoring_gap",
            "How far expectations have drifted from the target",
            "No-target less target estimate, percentage points",
            [Line("No-target less target estimate", excess)],
            "Above zero, surveys, markets and wages point higher than the target. The series "
            "deanchoring_gap has the opposite sign.",
            height=260,
            since=_TARGETING_BEGAN,
            assets=["deanchoring_gap"],
        )
    if len(signs):
        signs = signs.assign(label=signs["sign"].replace(_SIGNS))
        present = [label.lower() for label in signs.loc[signs["present"], "label"]]
        which = f": {listed(present)}" if present else ""
        yield (
            f"Of {counted(len(signs), 'sign')} that expectations are slipping upwards, "
            f"{len(present) or 'none'} {'are' if len(present) > 1 else 'is'} present{which}."
        )
        yield Table(
            marked("Signs of de-anchoring", signs),
            ["Percentage points", "Present", "Last year", "Baseline", "Threshold"],
            [
                [
                    row.label,
                    Flag("Yes") if row.present else "No",
                    *map(number, (row.last_year, row.baseline, row.threshold)),
                ]
                for row in signs.itertuples()
            ],
            f"The baseline is the mean of the {BASELINE // 4} years before the last, and the "
            "threshold is one standard deviation above it. The width's threshold is √2 times "
            "that, since an interval always widens at the end of its sample.",
        )


def _validation(published: Snapshot, target: pd.DataFrame) -> Iterator[Block]:
    rows, theirs = published.rows("expectations_validation"), published.series("rba_expectations")
    if rows.empty or theirs.empty:
        yield "This vintage has no comparison with the RBA's series, PIE_RBAQ, which is optional."
        return
    longest = rows.iloc[0]
    yield (
        f"From {longest['first_period']} to {longest['last_period']} the target model has a "
        f"correlation of {number(longest['correlation'])} with the RBA's series, and differs "
        f"from it by {number(longest['rmse'])} points (root mean square)."
    )
    yield Chart(
        "expectations_validation",
        "The target model and the RBA's series",
        "Inflation expectations, per cent a year",
        [*estimate("Target model", target), Line("PIE_RBAQ, annualised", annualised(theirs), INK)],
        height=280,
        since=pd.Period(longest["first_period"]),
        assets=["expectations_target"],
    )
    yield Table(
        marked("The target model's median against PIE_RBAQ", rows),
        ["Span", "Correlation", "RMSE, points", "Mean difference, points"],
        [
            [
                f"{row.first_period}–{row.last_period}",
                *(number(row.correlation), number(row.rmse), signed(row.mean_difference)),
            ]
            for row in rows.itertuples()
        ],
    )


SECTION = Section(
    "expectations",
    "Inflation expectations",
    _build,
    assets=(*(f"expectations_{kind}" for kind in _MODELS), "deanchoring_gap", "anchoring_signs"),
    overlays=("expectations",),
    appendix="Says whether people still expect inflation at target, from surveys and markets.",
)
