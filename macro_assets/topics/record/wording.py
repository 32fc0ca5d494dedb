"""The record's result as a table, for the terminal and the report alike."""

import pandas as pd

from macro_assets.forecasting.backtest.scores import RBA
from macro_assets.forecasting.backtest.settings import BENCHMARKS
from macro_assets.forecasting.variables import OUTCOMES
from macro_assets.report.blocks import Table
from macro_assets.report.lookup import marked
from macro_assets.report.wording import MISSING, number
from macro_assets.topics import pool
from macro_assets.warehouse.snapshot import Snapshot

HINDSIGHT = (
    "These forecasts were made after the event, on the data of the time. We built the models "
    "knowing how the history went, and the RBA did not."
)
SCORED = {name: each.short_label for name, each in OUTCOMES.items()}
MODELS = {"pooled": "Pooled", RBA: "RBA"} | {x.name: x.label for x in pool().models} | BENCHMARKS
SAMPLES = {
    "calm_from_2007": "calm origins from 2007Q4",
    "calm_early": "origins up to 2014Q4, on which the models were chosen",
    "calm_late": "calm origins after 2014Q4",
    "all": "all origins, the pandemic included",
}
_HORIZONS = (4, 8)


def leading_sample(scores: pd.DataFrame) -> str | None:
    present = set(scores.loc[scores["horizon"].isin(_HORIZONS), "sample"])
    return next((name for name in SAMPLES if name in present), None)


def accuracy_table(scores: pd.DataFrame, sample: str) -> Table:
    """Tabulate one sample's rows of `track_scores`."""
    own = scores[scores["sample"] == sample]
    models = [
        name for name in {**MODELS, **dict.fromkeys(own["model"])} if name in set(own["model"])
    ]
    rows = []
    for variable, label in SCORED.items():
        for horizon in _HORIZONS:
            alike = own[(own["variable"] == variable) & (own["horizon"] == horizon)]
            if alike.empty:
                continue
            found = alike.set_index("model").reindex(list(dict.fromkeys([*models, "pooled"])))
            held = found["coverage"]["pooled"]
            rows.append(
                [
                    *(label, str(horizon), str(alike["count"].iloc[0])),
                    *(number(found["rmse"][name]) for name in models),
                    MISSING if pd.isna(held) else f"{held:.0%}",
                    number(found["dm_p_value"]["pooled"]),
                ]
            )
    headings = ["", "Quarters", "Count", *(MODELS.get(name, name) for name in models)]
    return Table(
        marked(f"Root mean squared errors on {SAMPLES[sample]}", own),
        [*headings, "In 90% band", "p v RBA"],
        rows,
        "Points. The last two columns are the pooled forecast's: how often its band held the "
        "outcome, and the p-value for it being as accurate as the RBA.",
    )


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
    failed = fits.loc[~fits["passed"], "origin"].nunique()
    origins = (
        f"{fits['origin'].nunique()} origins, {fits['origin'].min()} to {fits['origin'].max()}"
    )
    if not failed:
        return f"Every fit passed the record's gate at all {origins}."
    return (
        f"A fit failed at {failed} of the {origins}. No model is scored there; see track_origins."
    )
