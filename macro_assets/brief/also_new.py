"""What is new in an edition besides the releases: views, others' forecasts and market pricing."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.brief.comparison import Earlier
from macro_assets.brief.facts import Curve, Facts
from macro_assets.brief.outside_views import ECONOMISTS, RBA
from macro_assets.editions.settings import stored_cases
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import about, edition_rows
from macro_assets.report.blocks import Answer
from macro_assets.report.wording import day_name, listed, month_of, number

_MOST_NAMED = 3


def also_new(published: EditionSnapshot, facts: Facts, earlier: Earlier) -> Answer | None:
    said = [*_cases(published, earlier), *_forecasters(published, earlier), *_curve(facts, earlier)]
    announced = (
        about(published)["announced_prices"],
        earlier.rows("editions")["announced_prices"][0],
    )
    if len({each if pd.notna(each) else "" for each in announced}) > 1:
        said.append("We have changed what announced prices add to headline inflation.")
    return Answer(f"Also new since edition {earlier.number}.", " ".join(said)) if said else None


def _cases(published: EditionSnapshot, earlier: Earlier) -> Iterator[str]:
    listings = edition_rows(published, "edition_cases"), earlier.rows("edition_cases")
    now, then = map(stored_cases, listings)
    labels = pd.concat(listings).groupby("case_name")["label"].first()
    for verb, names in (
        ("added", [x for x in now if x not in then]),
        ("changed", [x for x in now if x in then and now[x] != then[x]]),
        ("dropped", [x for x in then if x not in now]),
    ):
        kinds = ("house view" if (then | now)[x].house_view else "case" for x in names)
        if named := [f"the {kind} “{labels[x]}”" for x, kind in zip(names, kinds, strict=True)]:
            yield f"We have {verb} {listed(named)}."


def _forecasters(published: EditionSnapshot, earlier: Earlier) -> Iterator[str]:
    key, table = (
        ["source", "forecast_date", "variable", "period", "value"],
        "edition_outside_forecasts",
    )
    rows = edition_rows(published, table)[key].merge(
        earlier.rows(table)[key], "left", indicator=True
    )
    made = rows[rows["_merge"] == "left_only"].groupby("source")["forecast_date"].max()
    if RBA in made:
        yield f"We compare ours with the RBA's {made.pop(RBA):%B} forecasts."
    if len(made):
        names = listed("market economists" if x == ECONOMISTS else x for x in made.index)
        who = names if len(made) <= _MOST_NAMED else f"{len(made)} others"
        yield f"There are new forecasts from {who}."


def _curve(facts: Facts, earlier: Earlier) -> Iterator[str]:
    if not facts.curve or (now := facts.curve.rates.get(facts.focus)) is None:
        return
    edition, market = (
        earlier.rows("editions").iloc[0],
        earlier.rows("edition_forecasts", path="market"),
    )
    last = Curve.of(market, edition["curve_date"], edition["curve_last_period"])
    then, date = last.rates.get(facts.focus) if last else None, facts.curve.date
    is_new = number(now) != number(then) if pd.isna(date) else date != edition["curve_date"]
    if is_new:
        dated = "" if pd.isna(date) else f" of {day_name(date)}"
        against = "" if then is None else f", against {number(then)} before"
        yield (
            f"Market pricing{dated} has the cash rate at {number(now)} in "
            f"{month_of(facts.focus)}{against}."
        )
