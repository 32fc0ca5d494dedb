"""What the news changes: the way from the earlier edition's forecast to this one, by cause."""

import pandas as pd

from macro_assets.brief.comparison import Earlier
from macro_assets.brief.facts import COMPARED, Facts
from macro_assets.brief.outside_views import OutsideView
from macro_assets.brief.sentences import NOTABLE, moved
from macro_assets.editions.changes import ANNOUNCED, MARKET, MODEL_CHANGE, REESTIMATION, REVISIONS
from macro_assets.editions.latest_releases import DECISION
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.blocks import Answer, Table
from macro_assets.report.wording import listed, month_of, number, signed

_MOST_ROWS, _LARGE = 4, 0.1
_ESTIMATES = {
    "nairu": "the NAIRU",
    "neutral_rate": "the neutral rate",
    "potential_growth": "potential growth",
}
_GROUPS = {
    "Labour Force": ("monthly_unemployment_rate", "monthly_employed"),
    "Monthly CPI": ("monthly_trimmed_mean", "monthly_cpi"),
    "Quarterly CPI": ("trimmed_mean_qq", "headline_cpi"),
    "National Accounts": ("gdp_volume", "compensation", "terms_of_trade", "spending"),
    "Wage price index": ("wage_price_index",),
    "RBA decision": ("cash_rate_target",),
    "Market pricing of rates": (MARKET,),
    "Markets and import prices": (
        "oil_price",
        "iron_ore_price",
        "twi",
        "bond_yield",
        "import_prices",
    ),
    "Announced prices": (ANNOUNCED,),
    "Revisions": (REVISIONS,),
    "Re-estimation": (REESTIMATION,),
    "Change of model or settings": (MODEL_CHANGE,),
}
_GROUP_OF = {cause: label for label, causes in _GROUPS.items() for cause in causes}
_TOLD_FIRST = {
    "labour_force": "unemployment",
    "national_accounts": "gdp_growth",
    DECISION: "cash_rate",
}


def what_that_changes(
    facts: Facts, earlier: Earlier, last: OutsideView, release: str | None
) -> tuple[Answer, Table | None]:
    """Say how the forecast has moved from `last`, starting with what the release bears on."""
    quarter, since = facts.focus, f"edition {earlier.number}"
    before = pd.Series({name: last.at(name, quarter) for name in COMPARED}, dtype=float)
    now = pd.Series({name: facts.central(name)[quarter] for name in COMPARED})
    if before.isna().any():
        return Answer(f"The forecasts of {since} did not reach {month_of(quarter)}.", ""), None
    effects = _effects(facts, earlier, before, now)
    if effects.empty:
        return Answer(f"Our forecasts for {month_of(quarter)} are as in {since}.", ""), None
    courses = {
        name: moved(before[name], now[name], ("up", "down", "still"), VARIABLES[name].decimals)
        for name in COMPARED
    }
    first = _TOLD_FIRST.get(release or "", "inflation")
    finding = (
        f"Since {since}, our forecast of {COMPARED[first]} in {month_of(quarter)} is "
        f"{courses.pop(first)} per cent."
    )
    others = listed(f"{COMPARED[name]} is {course}" for name, course in courses.items())
    evidence = f"{others[0].upper()}{others[1:]}."
    if "Re-estimation" in effects.index and effects.loc["Re-estimation"].abs().max() >= _LARGE:
        evidence += f" {_reestimated(facts, earlier)}"
    answer = Answer(finding, evidence)
    return answer, _table(facts, last, before, effects, now)


def _changes_since(facts: Facts, earlier: Earlier) -> pd.DataFrame:
    query = "FROM edition_changes WHERE period = ? AND list_contains(?, edition)"
    return earlier.published.sql(query, [str(facts.focus), list(earlier.since)])


def _reestimated(facts: Facts, earlier: Earlier) -> str:
    rows = _changes_since(facts, earlier).query("cause == @REESTIMATION")
    changes = rows.groupby("variable")["change"].sum()
    said = [
        f"{'raised' if change > 0 else 'lowered'} {label} by {number(abs(change), 1)}"
        for name, label in _ESTIMATES.items()
        if abs(change := changes.get(name, 0.0)) >= NOTABLE
    ]
    said = said or [f"left {listed(_ESTIMATES.values())} as they were"]
    return f"Re-estimation {listed(said)}."


def _effects(facts: Facts, earlier: Earlier, before: pd.Series, now: pd.Series) -> pd.DataFrame:
    """Return the causes at two decimals, the largest first. They add up as they are printed."""
    rows = _changes_since(facts, earlier)
    effects = rows.groupby([rows["cause"].map(_GROUP_OF), "variable"])["change"].sum().unstack()
    effects = effects.reindex(columns=list(COMPARED)).fillna(0.0)
    shown = effects.loc[effects.abs().max(axis=1).nlargest(_MOST_ROWS).index]
    in_the_model = rows.groupby("variable")["change"].sum().reindex(list(COMPARED)).fillna(0.0)
    is_other_case = facts.own and not facts.is_house_view
    shown.loc["The case's assumptions" if is_other_case else "Our judgement"] = (
        now - before - in_the_model
    )
    shown = shown.round(2)
    rest = "The rest, and rounding" if len(effects) > _MOST_ROWS else "Rounding"
    shown.loc[rest] = (now.round(2) - before.round(2) - shown.sum()).round(2)
    return shown[shown.any(axis=1)]


def _table(
    facts: Facts, last: OutsideView, before: pd.Series, effects: pd.DataFrame, now: pd.Series
) -> Table:
    note = "A release counts by its effect in the model. Our own assumptions may offset it."
    return Table(
        "",
        [f"{month_of(facts.focus)}, per cent", *(VARIABLES[x].short_label for x in COMPARED)],
        [
            [last.label, *map(number, before)],
            *([str(label), *map(signed, changes)] for label, changes in effects.iterrows()),
            ["This edition", *map(number, now)],
        ],
        note if facts.own else "",
        minor=range(1, 1 + len(effects)),
    )
