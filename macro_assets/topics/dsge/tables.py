"""The New Keynesian model. Its paths and parameters are in the core tables."""

from macro_assets.warehouse.schema import BAND, PERIOD, integer, number, result_table, text

_VARIABLE = text(
    "variable", "output_gap (%), inflation (quarterly, % a year) or cash_rate (%)", key=True
)
_SHOCK = text("shock", "demand, cost_push or policy", key=True)
_MEAN = number("mean", "Posterior mean")

TABLES = (
    result_table(
        "dsge_responses",
        "The DSGE's responses to a shock of one standard deviation, in each variable's unit",
        _SHOCK,
        _VARIABLE,
        integer("quarters_after", "0 is the quarter of the shock", key=True),
        _MEAN,
        *BAND,
    ),
    result_table(
        "dsge_variance",
        "Per cent of forecast error variance due to each DSGE shock; the means sum to 100",
        _VARIABLE,
        text("horizon", "Quarters ahead (1, 4, 8 or 20), or long_run", key=True),
        _SHOCK,
        _MEAN,
        *BAND,
    ),
    result_table(
        "dsge_history",
        "The DSGE's historical decomposition, as posterior means in each variable's unit",
        _VARIABLE,
        *PERIOD,
        number("steady_state", "The level to which the variable returns"),
        number("initial_conditions", "What remains of the first quarter's state"),
        number("demand", "Contribution of demand shocks"),
        number("cost_push", "Contribution of cost-push shocks"),
        number("policy", "Contribution of policy shocks"),
        number("smoothed", "The sum of those five: the model's estimate"),
        number("noise", "observed less smoothed; zero except for detrended GDP"),
        number("observed", "The data; null in the quarters treated as missing"),
    ),
    result_table(
        "dsge_densities",
        "Prior and posterior density of each DSGE parameter",
        text("parameter", "The parameter", key=True),
        number("value", "The middle of a bin", key=True),
        number("prior", "Prior density over the bin"),
        number("posterior", "Posterior density over the bin"),
    ),
    result_table(
        "dsge_moments",
        "The data's moments beside those of histories simulated from the DSGE's posterior",
        _VARIABLE,
        text("moment", "sd, autocorrelation or correlation_with_<variable>", key=True),
        number("data", "In the data"),
        *BAND,
    ),
    result_table(
        "dsge_fit",
        "The DSGE's one-step errors within the sample, beside those of two simple rivals",
        _VARIABLE,
        integer("observations", "Quarters compared: those with data and two lags of it"),
        number("rmse", "The DSGE's root mean squared error"),
        number("random_walk_rmse", "That of last quarter's value"),
        number("var_rmse", "That of a least-squares VAR with two lags"),
        number("error_autocorrelation", "Of the DSGE's errors, at one lag"),
        number("ljung_box_p", "P-value for no autocorrelation in those errors, at four lags"),
    ),
)
