"""Versions of a model side by side, for a trial of settings or for a variant.

Each version is a label and its rows. The difference is the last version less the one before it.
"""

from collections.abc import Mapping

import pandas as pd

from macro_assets.forecasting.variables import ESTIMATES, HEADLINES
from macro_assets.report.blocks import Table
from macro_assets.report.wording import MISSING, number, signed, with_interval

Versions = Mapping[str, pd.DataFrame]


def interval_table(title: str, versions: Versions, labels: Mapping[str, str], digits: int) -> Table:
    """Tabulate those of the labelled rows that the last version has. Its index names them."""
    *_, before, after = versions.values()
    rows = []
    for name, label in labels.items():
        if name in after.index:
            cells = (
                with_interval(each.loc[name], digits) if name in each.index else MISSING
                for each in versions.values()
            )
            difference = after["median"][name] - before["median"].get(name, float("nan"))
            rows.append([label, *cells, signed(difference, digits)])
    return Table(title, ["Median (90% interval)", *versions, "Difference"], rows)


def estimate_table(title: str, versions: Versions, quarter: str) -> Table:
    latest = {k: x[x["period"] == quarter].set_index("variable") for k, x in versions.items()}
    return interval_table(f"{title}: estimates for {quarter}, per cent", latest, ESTIMATES, 2)


def forecast_table(title: str, versions: Versions, origin: str, note: str) -> Table:
    medians = {k: x.set_index(["variable", "period"])["median"] for k, x in versions.items()}
    *_, before, after = medians.values()
    quarters = [x for x in after["inflation"].index if x > origin and x.endswith(("Q2", "Q4"))]
    rows = []
    for name, variable in HEADLINES.items():
        if name not in after:
            continue
        rows.append([variable.label, *[""] * len(quarters)])
        for label, each in medians.items():
            rows.append([f"  {label}", *(number(each.get((name, x))) for x in quarters)])
        rows.append(["  Difference", *(signed((after - before)[name, x]) for x in quarters)])
    return Table(f"{title}: median forecasts", ["Per cent", *quarters], rows, note)
