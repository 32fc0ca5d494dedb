"""What lies under two of the edition's figures: the CPI's classes, and potential growth's parts."""

import pandas as pd

from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import edition_rows
from macro_assets.report.blocks import Answer
from macro_assets.report.wording import listed, number

_CLASSES_NAMED = 3


def breadth_of_inflation(published: EditionSnapshot) -> Answer | None:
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


def supply(published: EditionSnapshot) -> Answer | None:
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
