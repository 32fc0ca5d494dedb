"""What is read from the expectations models together."""

from macro_assets.warehouse.schema import flag, number, result_table, text

TABLES = (
    result_table(
        "anchoring_signs",
        "Measures that rise as inflation expectations slip upwards, in points",
        text("sign", "The measure", key=True),
        number("last_year", "Its mean over the last four quarters"),
        number("baseline", "Its mean over the ten years before"),
        number("threshold", "Baseline plus one standard deviation; √2 times that for the width"),
        flag("present", "True if the last year is above the threshold"),
    ),
    result_table(
        "expectations_validation",
        "The target model's median against the RBA's series (PIE_RBAQ), where it is supplied",
        text("first_period", "Start of the comparison", key=True),
        text("last_period", "End of the comparison"),
        number("correlation", "Correlation of the two"),
        number("rmse", "Root mean squared difference, points"),
        number("mean_difference", "Ours less the RBA's, points"),
    ),
)
