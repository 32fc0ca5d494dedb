"""What has changed since the last vintage, and why."""

import pandas as pd

from macro_assets.brief.facts import SHORT, Facts
from macro_assets.brief.outside_views import OutsideView
from macro_assets.brief.sentences import month_of, moved, pushes
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.report.blocks import Answer, Table
from macro_assets.report.wording import short_quarter, signed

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
_FORECASTS = ("inflation", "unemployment", "gdp_growth", "cash_rate")
_ESTIMATES = {"nairu": "NAIRU", "output_gap": "Output gap", "neutral_rate": "Neutral rate"}


def in_the_data(facts: Facts) -> Answer:
    """Say how the data moved, for a warehouse with no earlier forecast."""
    quarter = facts.history["inflation"].index[-1]
    inflation, unemployment, growth = (
        moved(
            facts.history[name].loc[:quarter].iloc[-2],
            facts.history[name].loc[:quarter].iloc[-1],
            ("rose", "fell", "was little changed at"),
        )
        for name in ("inflation", "unemployment", "gdp_growth")
    )
    return Answer(
        f"In the {quarter.strftime('%B')} quarter, inflation {inflation} per cent.",
        f"On the latest quarterly figures, unemployment {unemployment}, and GDP growth {growth}. "
        "We have no earlier forecast to compare with this one.",
    )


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
    verbs = ("is up", "is down", "is little changed at")
    inflation, unemployment = (
        moved(before.medians[name][quarter], facts.central(name)[quarter], verbs)
        for name in ("inflation", "unemployment")
    )
    evidence = f"The unemployment forecast {unemployment}."
    if causes is not None:
        effects = _by_cause(causes)["inflation"].reindex(list(_CAUSES)).rename(_CAUSES)
        evidence = f"In the outlook model {pushes(effects)}. {evidence}"
    return Answer(
        f"Since last quarter, our inflation forecast for {month_of(quarter)} {inflation}.", evidence
    )


def cause_table(causes: pd.DataFrame) -> Table:
    shown = {name: label for name, label in SHORT.items() if name in _FORECASTS}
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
