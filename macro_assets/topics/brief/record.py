"""Our record, in one line."""

from macro_assets.report.wording import number
from macro_assets.topics.record.wording import SAMPLES
from macro_assets.warehouse.snapshot import Snapshot

HINDSIGHT = "We built the models knowing how history went, and the RBA did not."
NO_RECORD = (
    "These forecasts have not been scored against past outcomes here, so nothing on this page says "
    "how accurate they are. The command “macro record” scores them beside the RBA's."
)
_SCORES = """
    FROM track_scores WHERE horizon = 4 AND vintage <= ?
    QUALIFY vintage = max(vintage) OVER ()
"""
_AFTER_CHOOSING = "calm_late"
_WHICH = {
    "calm_from_2007": "outside the pandemic",
    "calm_early": "from the years on which the models were chosen",
    "calm_late": "outside the pandemic",
    "all": "with any in the pandemic included",
}


def record_line(published: Snapshot, model: str) -> str:
    """Sum up the newest record up to this vintage, since few people run one every quarter."""
    if not published.has("track_scores"):
        return NO_RECORD
    scores = published.sql(_SCORES, [published.vintage])
    ours = scores[(scores["model"] == model) & (scores["variable"] == "inflation")]
    sample = next((name for name in SAMPLES if name in set(ours["sample"])), None)
    if sample is None:
        return NO_RECORD
    errors = scores.set_index(["sample", "model", "variable"])["rmse"]
    has_rba = (sample, "rba", "inflation") in errors.index
    benchmark, who = ("rba", "the RBA's") if has_rba else ("no_change", "assuming no change")
    row = ours[ours["sample"] == sample].iloc[0]

    def error(sample: str, variable: str) -> str:
        own, theirs = (number(errors.get((sample, x, variable)), 1) for x in (model, benchmark))
        return f"{own} for {variable} ({who} {theirs})"

    text = (
        f"Over {row['count']} past forecasts a year ahead, {_WHICH.get(sample, sample)}, our "
        f"typical error (RMSE, in points) was {error(sample, 'inflation')} and "
        f"{error(sample, 'unemployment')}. "
    )
    late = ours[ours["sample"] == _AFTER_CHOOSING]
    if len(late) and late["count"].item() < row["count"]:
        text += (
            "On the years that played no part in choosing the models, it was "
            f"{error(_AFTER_CHOOSING, 'inflation')}. "
        )
    text += HINDSIGHT
    if row["vintage"] != published.vintage:
        text += f" The record was last run on vintage {row['vintage']}."
    return text + " It is stale." * bool(row["stale"])
