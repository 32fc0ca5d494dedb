"""Growth accounting. Its paths are in the core tables."""

from macro_assets.warehouse.schema import PERIOD, integer, number, result_table, text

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
