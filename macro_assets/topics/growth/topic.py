"""Growth accounting's step, tables and labels."""

import pandas as pd

from macro_assets.engine.step import Context, Step
from macro_assets.engine.topic import Topic, Variable
from macro_assets.inference.summaries import point_rows
from macro_assets.models.analysis import growth_accounting
from macro_assets.topics.growth.section import SECTION
from macro_assets.topics.variables import OUTPUT
from macro_assets.warehouse.records import Result
from macro_assets.warehouse.schema import PERIOD, integer, number, result_table, text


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


TABLES = (
    result_table(
        "growth_contributions",
        "Cobb-Douglas growth accounting with a capital share of 0.3, in % a quarter",
        *PERIOD,
        number("gdp_growth", "GDP growth: the sum of capital, hours and mfp"),
        number("capital", "Contribution of capital"),
        number("hours", "Contribution of hours worked"),
        number("mfp", "The Solow residual"),
        number("mfp_trend", "HP trend of the Solow residual"),
        number("potential_growth", "Sum of the three contributions' HP trends"),
        number("output_gap", "GDP over potential, in % of potential"),
    ),
    result_table(
        "growth_decades",
        "Growth accounting by decade, in % a year",
        text("decade", "Such as 1990s", key=True),
        integer("quarters", "Quarters of the decade in the sample"),
        number("gdp_growth", "GDP growth"),
        number("capital", "Contribution of capital"),
        number("hours", "Contribution of hours worked"),
        number("mfp", "The Solow residual"),
        number("potential_growth", "Potential growth"),
        number("abs_mfp", "The ABS's market-sector MFP growth, as a cross-check"),
    ),
    result_table(
        "growth_sensitivity",
        "Growth accounting under other capital shares",
        number("capital_share", "The assumed share", key=True),
        number("mean_mfp", "MFP growth over the whole sample, % a year"),
        number("mfp_trend", "Year-ended trend MFP growth in the last quarter"),
        number("potential_growth", "Year-ended potential growth in the last quarter"),
        number("output_gap", "Output gap in the last quarter"),
    ),
)


TOPIC = Topic(
    "growth",
    steps=STEPS,
    tables=TABLES,
    sections={400: SECTION},
    models={"growth_accounting": "Growth accounting"},
    reserved=("growth_accounting",),
    variables=OUTPUT | {"mfp_trend": Variable("Trend productivity growth", "% a year")},
)
