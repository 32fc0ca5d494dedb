"""What an edition says besides its forecast, in words and tables: releases, risks and cases."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.editions.next_releases import MOVED, RELEASE_NAMES
from macro_assets.editions.rows import focus_quarter
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import about, edition_rows, period_name
from macro_assets.forecasting.risks import YEAR
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.blocks import Answer, Table
from macro_assets.report.wording import listed, number, probability, short_quarter, signed
from macro_assets.topics.pooled.wording import a_chance

MODELS_OWN = "Model's own forecast"
_PREVIEWED = {
    ("labour_force", "unemployment"): "unemployment rate",
    ("monthly_cpi", "headline_inflation"): "headline, year-ended",
    ("monthly_cpi", "inflation"): "trimmed mean, year-ended",
    ("quarterly_cpi", "headline_inflation_qq"): "headline, in the quarter",
    ("quarterly_cpi", "inflation_qq"): "trimmed mean, in the quarter",
    ("wage_prices", "wage_growth"): "year-ended",
    ("national_accounts", "gdp_growth_qq"): "GDP, in the quarter",
}
_COMPARED = ("inflation", "unemployment", "gdp_growth", "cash_rate")
_CLASSES_NAMED = 3


def day_name(day: pd.Timestamp) -> str:
    return f"{day.day} {day:%B}"


def release_table(published: EditionSnapshot) -> Table | None:
    rows = edition_rows(published, "next_releases").set_index(["release", "variable"])
    keys = sorted((key for key in _PREVIEWED if key in rows.index), key=lambda x: rows["due"][x])
    if not keys:
        return None
    lines = [
        [
            f"{RELEASE_NAMES[key[0]]}: {_PREVIEWED[key]}",
            period_name(row["reference_period"]),
            f"{row['due'].day} {row['due']:%b}{'*' if row['due_is_estimated'] else ''}",
            number(row["median"], 1),
            f"{number(row['hdi70_low'], 1)} to {number(row['hdi70_high'], 1)}",
            *(signed(row[f"{name}_effect"]) for name in MOVED),
        ]
        for key, row in rows.loc[keys].iterrows()
    ]
    note = "The model's figures. A surprise is a figure at the top of the band."
    if rows["due_is_estimated"].any():
        note += " * The usual day; check the ABS calendar."
    effect = f"A surprise moves {short_quarter(rows['effect_period'].iloc[0])} by"
    return Table(
        "The next releases",
        ["Per cent", "For", "Due", "Ours", "70% band", *(VARIABLES[x].short_label for x in MOVED)],
        lines,
        note,
        groups=[("", 5), (effect, len(MOVED))],
    )


def risks(published: EditionSnapshot) -> Iterator[Answer]:
    edition = about(published)
    until = (pd.Period(edition["fitted_to"]) + YEAR).strftime("%B %Y")
    jobs = edition_rows(published, "edition_forecasts", path="model", variable="unemployment")
    rate = jobs.set_index("period")["median"][edition["fitted_to"]]
    yield Answer(
        f"The model gives {a_chance(edition['p_recession'])} of two falls in GDP running by "
        f"{until}.",
        f"It gives {a_chance(edition['p_unemployment_rise'])} of unemployment rising by half a "
        f"point from {number(rate, 1)} per cent.",
    )
    yield from filter(None, (each(published) for each in (_meetings, _classes, _supply)))


def _meetings(published: EditionSnapshot) -> Answer | None:
    rows = edition_rows(published, "edition_meetings")
    if rows.empty:
        reason = about(published).get("why_no_odds")
        return (
            Answer("No odds are given for the next meeting.", f"That is because {reason}.")
            if pd.notna(reason)
            else None
        )
    return describe_odds(rows)


def describe_odds(rows: pd.DataFrame) -> Answer:
    moves = ["a cut" if row.p_cut > row.p_rise else "a rise" for row in rows.itertuples()]
    first, *rest = (
        (max(row.p_rise, row.p_cut), f"of {move} on {day_name(row.meeting)}")
        for row, move in zip(rows.itertuples(), moves, strict=True)
    )
    later = listed(f"{probability(chance)} {what}" for chance, what in rest)
    return Answer(
        f"Futures price {a_chance(first[0])} {first[1]}.", later and f"Later meetings: {later}."
    )


def _classes(published: EditionSnapshot) -> Answer | None:
    classes = edition_rows(published, "edition_cpi_classes")
    if classes.empty:
        return None
    newest = edition_rows(published, "edition_cpi_nowcasts").sort_values("period").iloc[-1]
    month, largest = pd.Period(newest["period"]), classes.nlargest(_CLASSES_NAMED, "contribution")
    quarter = month.asfreq("Q").strftime("%B quarter")
    evidence = f"The trimmed mean owes most to {listed(f'“{x}”' for x in largest['name'])}."
    if month.month % 3:
        evidence += f" The classes point to {number(newest['nowcast'], 1)} per cent for it."
    verb = "is rising" if month.month % 3 else "rose"
    share = f"{newest['share_above_3']:.0%}"
    return Answer(
        f"In the {quarter}, {share} of the CPI basket {verb} faster than 3% a year.", evidence
    )


def _supply(published: EditionSnapshot) -> Answer | None:
    rows = edition_rows(published, "edition_supply").set_index("component")
    if rows.empty:
        return None
    now = {name: number(value, 1) for name, value in rows["growth"].items()}
    return Answer(
        f"Potential growth of {number(rows['growth'].sum(), 1)} per cent needs productivity growth "
        f"of {now['productivity']}.",
        f"It averaged {number(rows['past_decade']['productivity'], 1)} over the past decade. "
        f"Population adds {now['population']} points, and hours per person "
        f"{now['hours_per_person']}.",
    )


def case_table(published: EditionSnapshot) -> Table | None:
    """Set each case that was built beside the model's own forecast."""
    cases = edition_rows(published, "edition_case_forecasts")
    if cases.empty:
        return None
    own, listing = (
        edition_rows(published, "edition_forecasts", path="model"),
        edition_rows(published, "edition_cases"),
    )
    first = focus_quarter(own)
    columns = [(name, str(quarter)) for name in _COMPARED for quarter in (first, first + YEAR)]
    views = [(MODELS_OWN, own)]
    for case in listing.sort_values("is_house_view", ascending=False, kind="stable").itertuples():
        if len(rows := cases[cases["case_name"] == case.case_name]):
            views.append((f"{case.label} (house view)" if case.is_house_view else case.label, rows))
    medians = [(label, x.set_index(["variable", "period"])["median"]) for label, x in views]
    return Table(
        "The cases",
        ["Per cent", *(short_quarter(quarter) for _, quarter in columns)],
        [
            [label, *(number(values[key], VARIABLES[key[0]].decimals) for key in columns)]
            for label, values in medians
        ],
        " ".join(f"{x.label}: {x.description}." for x in listing.itertuples()),
        groups=[("", 1), *((VARIABLES[name].short_label, 2) for name in _COMPARED)],
    )
