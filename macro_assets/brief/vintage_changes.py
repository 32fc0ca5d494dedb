"""What has changed since the last vintage, and why, where there is no earlier edition."""

import pandas as pd

from macro_assets.brief.facts import COMPARED, SHORT, Facts
from macro_assets.brief.outside_views import OutsideView
from macro_assets.brief.sentences import NOTABLE, moved
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.report.blocks import Answer, Table
from macro_assets.report.wording import listed, month_of, short_quarter, signed

_CAUSES = {
    "prices": "the CPI",
    "wages": "wages",
    "jobs": "jobs figures",
    "output": "GDP",
    "rates": "what interest rates revealed of the economy",
    "world": "world prices and the dollar",
    "revised_data": "revised data",
    "expected": "the expected drift",
    "reestimation": "re-estimation",
    "method": "changed settings or code",
}
_MOST_NAMED = 3
_ESTIMATES = {"nairu": "NAIRU", "output_gap": "Output gap", "neutral_rate": "Neutral rate"}


def headline(facts: Facts) -> str:
    """Give the last quarter's inflation, for a vintage or an edition that lists no releases."""
    past = facts.history["inflation"]
    course = moved(past.iloc[-2], past.iloc[-1], ("rose", "fell", "held at"))
    return (
        f"Trimmed mean inflation {course} per cent in the {past.index[-1].strftime('%B')} quarter"
    )


def pushes(effects: pd.Series) -> str:
    """Say which of the named effects raised a forecast and which lowered it, the largest first."""
    notable = effects[effects.abs().round(2) >= NOTABLE].sort_values(key=abs, ascending=False)
    sides = {"raised": notable[notable > 0], "lowered": notable[notable < 0]}
    said = [f"{verb} by {listed(x.index[:_MOST_NAMED])}" for verb, x in sides.items() if len(x)]
    return f"it was {', and '.join(said)}" if said else f"nothing moved it by {NOTABLE} points"


def read_causes(published: EditionSnapshot) -> pd.DataFrame | None:
    """Return the rows of `outlook_comparisons`, if they are current."""
    if not published.has("outlook_comparisons"):
        return None
    rows = published.rows("outlook_comparisons").query("not stale")
    return rows if "inflation" in set(rows["variable"]) else None


def _quarter_of(causes: pd.DataFrame) -> pd.Period:
    return pd.Period(causes.loc[causes["variable"] == "inflation", "period"].iloc[0])


def _by_cause(causes: pd.DataFrame) -> pd.DataFrame:
    return causes.pivot(index="component", columns="variable", values="change")


def since(facts: Facts, before: OutsideView, causes: pd.DataFrame | None = None) -> Answer:
    quarter = facts.year_ends[0] if causes is None else _quarter_of(causes)
    verbs = ("is up", "is down", "is still")
    inflation, unemployment = (
        moved(before.medians[name][quarter], facts.central(name)[quarter], verbs)
        for name in ("inflation", "unemployment")
    )
    evidence = f"The unemployment forecast {unemployment}."
    if causes is not None:
        effects = _by_cause(causes)["inflation"].reindex(list(_CAUSES)).rename(_CAUSES)
        evidence = f"In the outlook model {pushes(effects)}. {evidence}"
    return Answer(
        f"Since last quarter, the model's inflation forecast for {month_of(quarter)} {inflation}.",
        evidence,
    )


def cause_table(causes: pd.DataFrame) -> Table:
    shown = {name: label for name, label in SHORT.items() if name in COMPARED}
    changes = _by_cause(causes).reindex(index=[*_CAUSES, "total"], columns=[*shown, *_ESTIMATES])
    rows = [
        [label[0].upper() + label[1:], *map(signed, changes.loc[cause])]
        for cause, label in (_CAUSES | {"total": "all"}).items()
        if cause == "total" or changes.loc[cause].fillna(0).round(2).any()
    ]
    return Table(
        f"Why the outlook model moved since vintage {causes['previous_vintage'].iloc[0]}",
        ["Points", *shown.values(), *_ESTIMATES.values()],
        rows,
        "The model's own forecasts, before pooling with the VAR. Each release counts as its "
        "surprise. Re-estimation is new parameters and sampling error.",
        groups=[
            ("", 1),
            (f"Forecast for {short_quarter(_quarter_of(causes))}", len(shown)),
            ("Newest estimate", len(_ESTIMATES)),
        ],
    )
