"""An edition as a run, an update and `macro status` print it."""

from collections.abc import Iterator

from macro_assets.editions import details
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import about, change_table, describe, edition_rows
from macro_assets.forecasting.variables import HEADLINES, VARIABLES
from macro_assets.report.blocks import Table
from macro_assets.report.lookup import paths_in
from macro_assets.report.wording import number
from macro_assets.topics.pooled.wording import chances_of_target

_PATHS = {"hold": "rate held", "market": "market path"}


def _forecast_table(published: EditionSnapshot) -> Table:
    rows, last = edition_rows(published, "edition_forecasts"), about(published)["fitted_to"]
    rows = rows[rows["period"] >= last]
    by_path = {str(path): paths_in(own) for path, own in rows.groupby("path")}
    periods = by_path["model"]["inflation"].index
    quarters = [*periods[:2], *(each for each in periods[2:] if each.quarter % 2 == 0)]

    def line(label: str, name: str, path: str) -> list[str]:
        medians = by_path[path][name]["median"]
        return [label, *(number(medians.get(x), VARIABLES[name].decimals) for x in quarters)]

    lines, has_view = [], published.has("edition_combined")
    combined = paths_in(edition_rows(published, "edition_combined")) if has_view else {}
    for name in (each for each in HEADLINES if each in by_path["model"]):
        lines.append(line(VARIABLES[name].label, name, "model"))
        if name in combined:
            averages = combined[name]["combined"]
            lines.append(["  combined with RBA", *(number(averages.get(x), 1) for x in quarters)])
        if name in ("inflation", "cash_rate"):
            lines += [line(f"  {_PATHS[x]}", name, x) for x in _PATHS if x in by_path]
    return Table(
        f"Where it is heading (edition {published.edition})",
        ["Per cent", *map(str, quarters)],
        lines,
        "Figures as published, and then pooled medians, with the cash rate following the model "
        "unless it says otherwise. Inflation and growth are year-ended. "
        + chances_of_target(edition_rows(published, "edition_probabilities", path="model")),
    )


def summary(published: EditionSnapshot, with_changes: bool = True) -> Iterator[str | Table]:
    if published.edition:
        yield f"\n{describe(published)}"
        if with_changes and (changes := change_table(published)):
            yield changes
        yield _forecast_table(published)
        yield from filter(None, (details.case_table(published), details.release_table(published)))
        yield ""
        yield from (f"{each.finding} {each.evidence}" for each in details.risks(published))
