"""Growth accounting, which estimates nothing."""

import pandas as pd

from macro_assets.engine.step import Context, Step
from macro_assets.inference.summaries import point_rows
from macro_assets.models.analysis import growth_accounting
from macro_assets.warehouse.records import Result


def _growth_accounting(context: Context) -> Result:
    data = [context.series(name) for name in ("gdp_volume", "capital_stock", "monthly_hours")]
    table = growth_accounting.account(*data)
    paths = growth_accounting.headline_paths(table)
    estimates = [point_rows("growth_accounting", name, path) for name, path in paths.items()]
    return Result(
        {
            "estimates": pd.concat(estimates),
            "growth_contributions": table.assign(period=table.index.astype(str)),
            "growth_decades": growth_accounting.by_decade(table, context.series("abs_mfp_growth")),
            "growth_sensitivity": growth_accounting.sensitivity(*data),
        }
    )


STEPS = (
    Step(
        "growth_accounting",
        "Cobb-Douglas growth accounting: a second view of potential output, with no estimation.",
        _growth_accounting,
        group="analysis",
        part="analysis",
        inputs=("gdp_volume", "capital_stock", "monthly_hours", "abs_mfp_growth"),
    ),
)
