"""What to watch: the next meeting, the next releases, and the chance of a downturn."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.brief.facts import Facts
from macro_assets.editions.next_releases import MOVED, RELEASE_NAMES
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import about, describe_odds, edition_rows, period_name
from macro_assets.forecasting.rate_odds import OUTCOMES
from macro_assets.forecasting.risks import UNEMPLOYMENT_RISE, YEAR
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.blocks import Answer, Table
from macro_assets.report.wording import (
    day_name,
    listed,
    month_of,
    number,
    probability,
    short_quarter,
    signed,
)
from macro_assets.topics.pooled.wording import a_chance

_PREVIEWED = {
    ("labour_force", "unemployment"): "unemployment rate",
    ("monthly_cpi", "headline_inflation"): "headline, year-ended",
    ("monthly_cpi", "inflation"): "trimmed mean, year-ended",
    ("quarterly_cpi", "headline_inflation_qq"): "headline, in the quarter",
    ("quarterly_cpi", "inflation_qq"): "trimmed mean, in the quarter",
    ("wage_prices", "wage_growth"): "year-ended",
    ("national_accounts", "gdp_growth_qq"): "GDP, in the quarter",
}
_ODDS = "edition_rate_odds"
_FIGURES = ["median", "hdi70_low", "hdi70_high"]


def coming_releases(published: EditionSnapshot, facts: Facts) -> pd.DataFrame:
    """Return the rows of `next_releases`, with a leading case's figures where it has any.

    A case is quarterly, so the rest are marked `is_models`.
    """
    rows = edition_rows(published, "next_releases").assign(is_models=False)
    if facts.case is not None:
        led = facts.case_forecast
        keys = pd.MultiIndex.from_frame(rows[["variable", "reference_period"]])
        figures = led.set_index(["variable", "period"])[_FIGURES].reindex(keys).set_axis(rows.index)
        rows.update(figures)
        rows["is_models"] = figures["median"].isna()
    return rows.sort_values(["due", "release", "variable"])


def release_table(published: EditionSnapshot, facts: Facts) -> Table | None:
    rows, lines = coming_releases(published, facts), []
    # The quarterly CPI comes out with its last month's, and is the one to watch.
    of_the_quarter = rows.loc[rows["release"] == "quarterly_cpi", "due"]
    rows = rows[(rows["release"] != "monthly_cpi") | ~rows["due"].isin(of_the_quarter)]
    for row in rows.itertuples():
        if figure := _PREVIEWED.get((row.release, row.variable)):
            low, high = number(row.hdi70_low, 1), number(row.hdi70_high, 1)
            lines.append(
                [
                    f"{RELEASE_NAMES[row.release]}: {figure}{' (model)' if row.is_models else ''}",
                    period_name(row.reference_period),
                    f"{row.due.day} {row.due:%b}{'†' if row.due_is_estimated else ''}",
                    number(row.median, 1),
                    "" if low == high else f"{low} to {high}",
                    *(signed(getattr(row, f"{name}_effect")) for name in MOVED),
                ]
            )
    if not lines:
        return None
    note = "A surprise is a figure at the top of the model's band, and its effects are the model's."
    if rows["due_is_estimated"].any():
        note += " † The usual day, which the ABS may change."
    effect = f"A surprise moves {short_quarter(rows['effect_period'].iloc[0])} by"
    return Table(
        "",
        [
            *("Next releases, per cent", "For", "Due", "Ours", "70% band"),
            *(VARIABLES[name].short_label for name in MOVED),
        ],
        lines,
        note,
        groups=[("", 5), (effect, len(MOVED))],
    )


def what_to_watch(published: EditionSnapshot, facts: Facts) -> Iterator[Answer]:
    edition = about(published)
    yield from _our_call(published, facts)
    if len(odds := edition_rows(published, "edition_meetings")):
        yield describe_odds(odds)
    elif pd.notna(meeting := edition["next_meeting"]):
        reason = edition.get("why_no_odds")
        evidence = f"We give no market odds, because {reason}." if pd.notna(reason) else ""
        yield Answer(f"The RBA next meets on {day_name(meeting)}.", evidence)
    yield _downturn(facts, edition)


def _our_call(published: EditionSnapshot, facts: Facts) -> Iterator[Answer]:
    """Give the odds for the first quarter in which the RBA can still move."""
    if not published.has(_ODDS) or (rows := edition_rows(published, _ODDS)).empty:
        return
    row = rows.sort_values("period").iloc[0]
    higher, same, lower = (probability(row[each]) for each in OUTCOMES)
    priced = [row[f"market_{each}"] for each in OUTCOMES]
    whose = "The model's" if facts.own else "Our"
    yield Answer(
        f"{whose} odds on the cash rate by the end of "
        f"{month_of(row['period'])} are {higher} higher, {same} the same and {lower} lower.",
        f"The market's are {listed(map(probability, priced))}." if pd.notna(priced[0]) else "",
    )


def _downturn(facts: Facts, edition: pd.Series) -> Answer:
    has_own = facts.case is not None and pd.notna(facts.case.get("p_recession"))
    chances = facts.case if has_own and facts.case is not None else edition
    who = "The model gives" if facts.own and not has_own else "There is"
    rate = facts.central("unemployment")[facts.origin]
    return Answer(
        f"{who} {a_chance(chances['p_recession'])} of two falls in GDP running by "
        f"{month_of(facts.origin + YEAR)}.",
        f"{who} {a_chance(chances['p_unemployment_rise'])} that unemployment reaches "
        f"{number(rate + UNEMPLOYMENT_RISE, 1)} per cent by then.",
    )
