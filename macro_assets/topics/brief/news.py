"""An update's news by release: in a sentence, and as a table."""

import pandas as pd

from macro_assets.forecasting.update.readings import INDICATORS
from macro_assets.report.blocks import Answer, Table
from macro_assets.report.wording import number, short_quarter, signed
from macro_assets.topics.brief.facts import SHORT, Facts, Update
from macro_assets.topics.brief.outside_views import OutsideView
from macro_assets.topics.brief.sentences import month_of, moved, pushes

_IN_A_SENTENCE = {
    "cash_rate_target": "cash rate news",
    "bond_yield": "bond yields",
    "twi": "the dollar",
    "oil_price": "oil",
    "monthly_unemployment_rate": "jobs figures",
    "monthly_trimmed_mean": "the monthly CPI",
    "trimmed_mean_qq": "the quarterly CPI",
    "import_prices": "import prices",
    "wage_price_index": "wages",
    "gdp_volume": "GDP",
    "compensation": "labour costs",
}


def _effects(update: Update, quarter: pd.Period) -> pd.DataFrame:
    """Sum the effects, with one row a series and one column a variable."""
    rows = update.news[update.news["period"] == str(quarter)]
    return rows.pivot_table("effect", "series", "variable", "sum")


def kicker(update: Update) -> str:
    """`as_of` is the newest month of any series, and jobs and prices are usually behind it."""
    reached = []
    for release, label in (("jobs", "jobs"), ("prices", "CPI")):
        periods = update.news.loc[update.news["release"] == release, "reference_period"]
        if len(periods):
            month = max(pd.Period(each).asfreq("M", "end") for each in periods)
            reached.append(f"{label} to {month.strftime('%B')}")
    return " · ".join([f"Update to {update.as_of:%B %Y}", *reached])


def since_the_vintage(facts: Facts, update: Update, last_update: OutsideView | None) -> Answer:
    quarter = facts.year_ends[0]

    def course(name: str, verbs: tuple[str, str, str]) -> str:
        return moved(update.before[name][quarter], facts.central(name)[quarter], verbs)

    inflation = course("inflation", ("up", "down", "at"))
    verb = "leave" if inflation.startswith("at") else "take"
    why = pushes(_effects(update, quarter)["inflation"].rename(_IN_A_SENTENCE))
    others = ("up", "down", "still")
    evidence = [
        f"{why[0].upper()}{why[1:]}.",
        f"The unemployment forecast is {course('unemployment', others)}, and that for the cash "
        f"rate {course('cash_rate', others)}.",
    ]
    if last_update:
        evidence.append(
            f"Our last update had {number(last_update.at('inflation', quarter), 1)} for inflation."
        )
    return Answer(
        f"New data {verb} our {month_of(quarter)} inflation forecast {inflation} per cent.",
        " ".join(evidence),
    )


def release_table(facts: Facts, update: Update) -> Table:
    quarter = facts.year_ends[0]
    effects = _effects(update, quarter)[[*SHORT, "nairu"]]
    newest = update.news.sort_values("position").groupby("series").last()
    rows = []
    for name in effects["inflation"].abs().sort_values(ascending=False).index:
        row = newest.loc[name]
        label = INDICATORS[name].label if name in INDICATORS else name
        period = pd.Period(row["reference_period"])
        when = period.strftime("%b qtr" if period.freqstr.startswith("Q") else "%b")
        digits = 2 if name in ("cash_rate_target", "bond_yield") else 1
        latest = f"{label}, {row['measure']}", when, number(row["actual"], digits)
        rows.append([*latest, *map(signed, effects.loc[name])])
    return Table(
        "What each release changed",
        ["Series", "For", "Figure", *SHORT.values(), "NAIRU"],
        [*rows, ["All", "", "", *map(signed, effects.sum())]],
        f"The effect of every figure since the {facts.vintage.strftime('%B')} quarter, against "
        "what the models expected of it. A surprise is read as news about the economy, so a higher "
        "cash rate can raise the inflation forecast.",
        groups=[
            ("", 1),
            ("Latest", 2),
            (f"Effect on {short_quarter(quarter)}, points", len(effects.T)),
        ],
    )
