"""The record's results as tables, for the terminal and the report alike."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.forecasting.backtest.rescaling import RESCALED
from macro_assets.forecasting.backtest.scores import COMBINED, RBA, SIMPLE_RULE, TEN_YEAR_MEAN
from macro_assets.forecasting.backtest.settings import BENCHMARKS
from macro_assets.forecasting.pool import POOLED, POOLED_RULE
from macro_assets.forecasting.variables import DETAIL_VARIABLES, HEADLINES, OUTCOMES
from macro_assets.record import findings
from macro_assets.report.blocks import Table
from macro_assets.report.lookup import marked
from macro_assets.report.wording import MISSING, number
from macro_assets.sources.spans import describe_periods
from macro_assets.topics import pool
from macro_assets.warehouse.snapshot import Snapshot

HINDSIGHT = (
    "These forecasts were made after the event, on the data of the time. We built the models "
    "knowing how the history went, and the RBA did not."
)
OUTDATED = (
    "An earlier release scored this record, and left out every origin at which any model failed. "
    "The command “macro record” scores it again."
)
SCORED = {name: each.short_label for name, each in OUTCOMES.items() if each.is_headline}
LEADING = {POOLED: "Pooled", RBA: "RBA", SIMPLE_RULE: "Simple rule", COMBINED: "Combined"}
MODELS = (
    LEADING
    | {POOLED_RULE: "Pooled, on the path rule"}
    | {x.name: x.label for x in pool().models}
    | BENCHMARKS
)
SAMPLES = {
    "all": "all origins, the pandemic included",
    "calm_from_2007": "calm origins from 2007Q4",
    "calm_early": "origins up to 2014Q4",
    "calm_late": "calm origins after 2014Q4",
}
MAIN_SAMPLES = ("all", "calm_from_2007")


def benchmark_in(pairs: pd.DataFrame) -> str:
    return RBA if RBA in set(pairs["benchmark"]) else SIMPLE_RULE


def errors_beside(pairs: pd.DataFrame, sample: str, outcome: str = "newest") -> pd.DataFrame:
    """Return the pooled forecast's comparison with the benchmark, and the other leading RMSEs.

    A model's RMSE is left out where it is over another number of forecasts than the pool's.
    """
    benchmark = benchmark_in(pairs)
    rows = pairs[(pairs["benchmark"] == benchmark) & (pairs["sample"] == sample)]
    rows = rows[rows["outcome"] == outcome].set_index(["variable", "horizon"]).sort_index()
    ours = rows[rows["model"] == POOLED]
    found = ours[["count", "dm_p_value", "stale"]].assign(**{benchmark: ours["benchmark_rmse"]})
    for model in (x for x in LEADING if x in set(rows["model"])):
        own = rows[rows["model"] == model].reindex(ours.index)
        found[model] = own["rmse"].where(own["count"] == ours["count"])
    return found


def accuracy_tables(
    pairs: pd.DataFrame, samples: tuple[str, ...] = MAIN_SAMPLES, outcome: str = "newest"
) -> Iterator[Table]:
    """Tabulate each of these samples of `track_comparisons` that has rows, at every horizon."""
    other = "the RBA" if benchmark_in(pairs) == RBA else "the simple rule"
    against = " against first prints" if outcome == "first_print" else ""
    for sample in samples:
        rows = errors_beside(pairs, sample, outcome)
        models = [x for x in LEADING if x in rows]
        lines = [
            [label, str(horizon), str(row["count"])]
            + [number(row[x]) for x in (*models, "dm_p_value")]
            for variable, label in SCORED.items()
            for (name, horizon), row in rows.to_dict("index").items()
            if name == variable
        ]
        if lines:
            yield Table(
                marked(f"Root mean squared errors{against}, on {SAMPLES[sample]}", pairs),
                ["", "Ahead", "Count", *(LEADING[x] for x in models), "p"],
                lines,
                f"Points, by quarters ahead, on the forecasts that we and {other} both made. "
                "p is the p-value for those two being equally accurate.",
            )


def details_table(pairs: pd.DataFrame) -> Table:
    """Tabulate the details about a year ahead, beside the ten-year mean and the RBA."""
    rows = pairs[(pairs["sample"] == "calm") & (pairs["outcome"] == "newest")]
    # The RBA forecasts June and December quarters only, so two horizons take in every round.
    rows = rows[(rows["horizon"] == 4) | ((rows["horizon"] == 3) & (rows["benchmark"] == RBA))]

    def errors(variable: str, model: str, benchmark: str) -> list[str]:
        own = rows[
            (rows[["variable", "model", "benchmark"]] == [variable, model, benchmark]).all(axis=1)
        ]
        if own.empty:
            return ["0", MISSING, MISSING]
        squares = own["count"] @ own[["rmse", "benchmark_rmse"]] ** 2 / own["count"].sum()
        return [str(own["count"].sum()), *(number(each, 1) for each in squares**0.5)]

    lines = [
        [
            each.label,
            *errors(name, POOLED, TEN_YEAR_MEAN),
            *errors(name, POOLED, RBA),
            errors(name, TEN_YEAR_MEAN, RBA)[1],
        ]
        for name, each in DETAIL_VARIABLES.items()
        if name in set(rows["variable"])
    ]
    return Table(
        marked("Spending, households and housing: root mean squared errors", pairs),
        ["", "Count", "Pooled", "Mean", "Rounds", "Ours", "RBA", "That mean"],
        lines,
        "Points, on calm origins. Mean is that of the ten years before. We and the mean had "
        "revised figures for these series, and the RBA had first prints.",
        groups=[("", 1), ("Four quarters ahead", 3), ("The RBA's rounds, three or four ahead", 4)],
    )


def models_table(scores: pd.DataFrame) -> Table:
    """Tabulate every model, variants included, on all its own forecasts."""
    rows = scores[(scores["sample"] == "all") & ~scores["model"].isin([RESCALED, TEN_YEAR_MEAN])]
    cells = rows.set_index(["model", "variable", "horizon"]).to_dict("index")

    def cell(*key: object) -> str:
        return f"{number(x['rmse'])} ({x['count']})" if (x := cells.get(key)) else MISSING

    models = (x for x in MODELS | dict.fromkeys(rows["model"], "") if x in set(rows["model"]))
    return Table(
        marked("Each model on all its own forecasts", rows),
        ["", *(each.short_label for each in HEADLINES.values())],
        [
            [f"{MODELS.get(x, x)}, {ahead} quarters", *(cell(x, name, ahead) for name in HEADLINES)]
            for x in models
            for ahead in (4, 8)
        ],
        "RMSE in points, and the count. Where counts differ, compare in track_comparisons.",
    )


def coverage_table(scores: pd.DataFrame) -> Table:
    rows = scores[(scores["sample"] == "all") & (scores["model"] == POOLED)]
    cells = rows.set_index(["variable", "horizon"]).to_dict("index")

    def cell(variable: str, horizon: int, band: str) -> str:
        if not (row := cells.get((variable, horizon))):
            return MISSING
        star = "*" if row[f"{band}_p_value"] < findings.SIGNIFICANT else ""
        error = "" if pd.isna(se := row.get(f"{band}_se")) else f" ± {100 * se:.0f}"
        return f"{row[band]:.0%}{error}{star}"

    columns = [(variable, band) for variable in SCORED for band in ("coverage_70", "coverage")]
    return Table(
        marked("How often the pooled bands held the outcome, on all origins", rows),
        ["Quarters ahead", *["70% band", "90% band"] * len(SCORED)],
        [
            [str(horizon), *(cell(variable, horizon, band) for variable, band in columns)]
            for horizon in sorted(set(rows["horizon"]))
        ],
        "± is the standard error that sampling gives. A star marks a share that differs from the "
        "band's at the 5% level.",
        groups=[("", 1), *((label, 2) for label in SCORED.values())],
    )


def conclusions(published: Snapshot) -> Iterator[str]:
    pairs = published.rows("track_comparisons")
    standing = (
        published.rows("editions").query("not withdrawn") if published.has("editions") else {}
    )
    newest = max(map(int, standing.get("edition", ())), default=None)
    said = (
        *(findings.tally(pairs, sample, SAMPLES[sample]) for sample in MAIN_SAMPLES),
        findings.bands(published.rows("track_scores", model=POOLED)),
        findings.futures(published.rows("track_futures", model=POOLED)),
        findings.rate_odds(published.rows("track_rate_odds", model=POOLED, sample="all")),
        findings.live(published, newest),
    )
    return filter(None, said)


def revision_sentence(published: Snapshot) -> str | None:
    rows = published.rows("track_revisions", model="outlook", sample="all")
    if rows.empty:
        return None
    size = rows.set_index("variable")["rms_revision"].map(number)
    return (
        f"The outlook's first estimates were revised by {size['nairu']} points for the NAIRU, "
        f"{size['output_gap']} for the output gap and {size['neutral_rate']} for the neutral rate "
        "(root mean square)."
    )


def failure_sentence(published: Snapshot) -> str:
    fits = published.rows("track_origins")
    failed = fits[~fits["passed"]]
    origins = (
        f"{fits['origin'].nunique()} origins, {fits['origin'].min()} to {fits['origin'].max()}"
    )
    if failed.empty:
        return f"Every fit passed the record's gate at all {origins}."
    gaps = "; ".join(
        f"{model} at {describe_periods(pd.PeriodIndex(own['origin'], freq='Q'))}"
        for model, own in failed.groupby("model")
    )
    return f"Of {origins}, these failed and have no forecast: {gaps}. See track_origins."
