"""An edition as a run, an update and `macro status` print it."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from macro_assets.brief.facts import Facts
from macro_assets.brief.notices import out_of_date
from macro_assets.brief.outside_views import combined, medians_in
from macro_assets.brief.story import read_story
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import change_table, describe, edition_rows
from macro_assets.report.blocks import Answer, Table
from macro_assets.report.wording import number

_PATHS = {"rule": "without markets", "hold": "rate held", "market": "market path"}


def _forecast_table(published: EditionSnapshot, facts: Facts) -> Table:
    quarters = sorted({facts.origin + 1, *facts.tabled})
    rows, with_rba = edition_rows(published, "edition_forecasts"), combined(published)
    by_path = {str(path): medians_in(own) for path, own in rows.groupby("path")}
    if facts.edition is not None and pd.isna(facts.edition.get("market_evidence")):
        by_path.pop("rule", None)  # it is then the same as the model
    lines, whose = [], "model, " if facts.own else ""
    for name, declared in facts.variables.items():
        paths: dict[str, pd.Series] = {declared.label: facts.central(name)}
        if facts.own:
            paths["  model"] = facts.own.central(name)
        if with_rba and name in with_rba.medians:
            paths[f"  {whose}combined with RBA"] = with_rba.medians[name]
        if name in ("inflation", "cash_rate"):
            paths |= {f"  {whose}{x}": by_path[k][name] for k, x in _PATHS.items() if k in by_path}
        for label, values in paths.items():
            lines.append([label, *(number(values.get(x), declared.decimals) for x in quarters)])
    lead = f", {facts.case_label[0].lower()}{facts.case_label[1:]}" if facts.own else ""
    rule = "" if facts.own else ", with the cash rate following the model unless it says otherwise"
    return Table(
        f"Where it is heading (edition {published.edition}{lead})",
        ["Per cent", *map(str, quarters)],
        lines,
        f"Figures as published, and then medians{rule}. Inflation and growth are year-ended.",
    )


def _said(*answers: Answer) -> Iterator[str]:
    return (f"{each.finding} {each.evidence}".strip() for each in answers)


def summary(published: EditionSnapshot, with_changes: bool = True) -> Iterator[str | Table]:
    if not (published.edition and (story := read_story(published))):
        return
    yield f"\n{describe(published)}"
    yield from filter(None, [out_of_date(published)])
    yield f"\n{story.verdict.text}."
    yield from _said(*story.happened, story.changed)
    if with_changes and (changes := change_table(published)):
        yield changes
    yield _forecast_table(published, story.facts)
    yield from filter(None, [story.cases])
    if story.releases:
        yield replace(story.releases, title="The next releases")
    yield ""
    yield from _said(*story.watched)
    yield "\nWhere the economy stands today, in the model:"
    yield from _said(*story.standing)
