"""The forecast in words and in the RBA's layout."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.forecasting.variables import HEADLINES
from macro_assets.report.blocks import Table
from macro_assets.report.lookup import marked, paths_in
from macro_assets.report.wording import number, probability
from macro_assets.warehouse.snapshot import Snapshot


def a_chance(chance: float) -> str:
    """Give a probability its article, as in an 85% chance or a 70% chance."""
    percent = probability(chance)
    if percent[0] in "<>":
        return f"{'less' if percent[0] == '<' else 'more'} than a {percent[1:]} chance"
    vowel = percent.startswith("8") or percent in ("11%", "18%")
    return f"{'an' if vowel else 'a'} {percent} chance"


def a_year_on(quarters: pd.PeriodIndex) -> pd.Period:
    """Return the first June or December quarter that is a year or more into a forecast."""
    return next(each for each in quarters[3:] if each.quarter % 2 == 0)


def chances_of_target(probabilities: pd.DataFrame) -> str:
    """Put one path's rows of `forecast_probabilities` into a sentence."""
    chances = by_period(probabilities)["p_in_band"].sort_index()
    first = a_year_on(chances.index)
    return (
        f"Inflation has {a_chance(chances[first])} of being inside 2 to 3 per cent in "
        f"{first.strftime('%B %Y')}, and {a_chance(chances[first + 4])} a year later."
    )


def summary(published: Snapshot) -> Iterator[Table]:
    """Tabulate the June and December quarters of the pooled forecast, or else the outlook's."""
    rows = published.rows("forecasts", path="model")
    if not (model := next((x for x in ("pooled", "outlook") if x in set(rows["model"])), None)):
        return
    rows = rows[rows["model"] == model]
    paths = paths_in(rows)
    quarters = [each for each in paths["inflation"].index if each.quarter % 2 == 0]
    yield Table(
        marked(f"Where it is heading ({model} forecast)", rows),
        ["Per cent", *map(str, quarters)],
        [
            [variable.label, *(number(paths[name]["median"][each], 1) for each in quarters)]
            for name, variable in HEADLINES.items()
            if name in paths
        ],
        "Medians, with the cash rate following the model. Inflation and growth are year-ended. "
        + chances_of_target(published.rows("forecast_probabilities", model=model, path="model")),
    )
