"""How much first estimates get revised, and how the hold scenario has fared."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.report.blocks import Block, Notice, Section, Table
from macro_assets.report.charts import Band, Bars, Chart, Line
from macro_assets.report.style import BLUE, GREY, ORANGE
from macro_assets.report.wording import counted, number, signed, words
from macro_assets.topics.model_labels import by_fit
from macro_assets.warehouse.snapshot import Snapshot

VARIABLES = {"nairu": ("NAIRU", "Per cent"), "output_gap": ("output gap", "Per cent of potential")}


def _revisions(published: Snapshot) -> Iterator[Block]:
    statistics = published.rows("revision_statistics")
    statistics = statistics[statistics["variable"].isin(VARIABLES)]
    # A database that an earlier release wrote has no such column.
    if "quarters_left_out" in statistics and (most := statistics["quarters_left_out"].max()) > 0:
        yield Notice(
            f"Left out: {counted(most, 'quarter')} first estimated with other code or settings "
            "than the latest vintage, since that change is not a revision. The command "
            "“macro backfill --source kept” estimates those vintages again."
        )
    statistics = statistics[statistics["quarters"] > 0]
    own = statistics[statistics["model"] == "nairu"].set_index("variable")
    if len(own):
        yield from _first_against_latest(published, own)
    if len(statistics):
        yield Table(
            "Revisions from first to latest estimate",
            ["Model", "Of the", "Quarters", "Mean", "Mean size", "Largest", "First band held"],
            [
                [
                    *(fit.label, VARIABLES[row.variable][0], str(row.quarters)),
                    *(signed(row.mean_revision), number(row.mean_absolute_revision)),
                    number(row.largest_revision),
                    "–" if pd.isna(row.share_band_held) else f"{row.share_band_held:.0%}",
                ]
                for fit, rows in by_fit(published, statistics)
                for row in rows.itertuples()
            ],
            "Points. The latest estimate is not the truth, and recent quarters have had little "
            "time to be revised, so these understate the eventual revisions.",
        )
    scores = published.rows("scenario_scores", model="nairu")
    if len(scores):
        yield from _scores(scores)


def _first_against_latest(published: Snapshot, statistics: pd.DataFrame) -> Iterator[Block]:
    charts = []
    for variable, (label, unit) in VARIABLES.items():
        rows = by_period(published.rows("revisions", model="nairu", variable=variable))
        rows = rows.dropna(subset="revision")
        found, latest = statistics.loc[variable], rows["latest_vintage"].iloc[0]
        yield (
            f"Over {counted(len(rows), 'quarter')}, the first estimate of the {label} has been "
            f"revised by {number(found['mean_absolute_revision'])} points on average and by at "
            f"most {number(found['largest_revision'])}. Its 90% interval held the latest estimate "
            f"in {rows['band_held'].sum()} of them."
        )
        layers: list[Line | Band] = [
            Line("First estimate", rows["first_median"], BLUE, markers=True),
            Band("Its 90% interval", rows["first_low"], rows["first_high"], BLUE),
            Line(f"Vintage {latest}", rows["latest_median"], ORANGE, markers=True),
        ]
        title = f"First and latest estimates of the {label}"
        charts.append(Chart(f"revisions_{variable}", title, unit, layers, width="half"))
    yield from charts
    if truncated := int((rows["first_kind"] == "truncated").sum()):
        yield Notice(
            f"{truncated} of these first estimates used data cut from later releases, so they "
            "leave out revisions to the data."
        )


def _scores(scores: pd.DataFrame) -> Iterator[Block]:
    furthest = scores[scores["horizon"] == scores["horizon"].max()]
    ahead, moved = furthest["horizon"].iloc[0], furthest["mean_cash_rate_move"].iloc[0]
    verdicts = [
        f"For {row.variable} it did {'' if row.rmse_hold < row.rmse_no_change else 'no '}better "
        f"than assuming no change (RMSE {number(row.rmse_hold)} against "
        f"{number(row.rmse_no_change)})."
        for row in furthest.itertuples()
    ]
    yield (
        f"The hold scenario is conditional on an unchanged cash rate. {counted(ahead, 'quarter')} "
        f"ahead, the rate had in fact moved by {number(moved)} points on average. "
        + " ".join(verdicts)
    )
    for variable, rows in scores.groupby("variable"):
        errors = rows.set_axis(rows["horizon"].astype(str))
        yield Chart(
            f"hold_errors_{variable}",
            f"Errors of the hold scenario: {variable}",
            "RMSE in points; conditional on an unchanged cash rate",
            [
                Bars("Hold scenario", errors["rmse_hold"], BLUE),
                Bars("No change", errors["rmse_no_change"], GREY),
            ],
            width="half",
            x_title="Quarters ahead",
            grouped=True,
        )
    yield Table(
        "The hold scenario against what happened",
        ["Variable", "Quarters ahead", "Vintages", "RMSE", "No change", "Mean error", "Band held"],
        [
            [
                *(words(row.variable), str(row.horizon), str(row.vintages), number(row.rmse_hold)),
                *(number(row.rmse_no_change), signed(row.mean_error_hold)),
                f"{row.share_band_held:.0%}",
            ]
            for row in scores.itertuples()
        ],
        "Points; inflation is the quarterly trimmed mean, annualised. Errors are scenario less "
        "outcome.",
    )


SECTION = Section(
    "revisions",
    "How much first estimates are revised",
    _revisions,
    applies=lambda published: len(published.rows("revision_statistics")) > 0,
    appendix="Says how far to trust the newest quarter, from this warehouse's own vintages.",
)
