"""The tables and report sections of model criticism."""

from macro_assets.engine.topic import Topic
from macro_assets.topics.criticism import diagnostics_section, section
from macro_assets.warehouse.schema import MODEL, PERIOD, flag, number, result_table, text

_EQUATION = text("equation", "The equation", key=True)
_PARAMETER = text("parameter", "The parameter", key=True)
_PASSED = flag("passed", "True unless the p-value is below 0.01")

TABLES = (
    result_table(
        "fitted_values",
        "Each equation's response beside what the model expects of it",
        MODEL,
        _EQUATION,
        *PERIOD,
        number(
            "observed", "The response; its posterior mean if it has a state in it, as a gap does"
        ),
        number("fitted", "Posterior mean of the equation's terms"),
        number("hdi_low", "Low end of the 90% posterior predictive interval"),
        number("hdi_high", "High end of the 90% posterior predictive interval"),
        text("unit", "Of the response. The outlook's annualised rates are 4 × decompositions'"),
    ),
    result_table(
        "predictive_checks",
        "Statistics of each response against those of its posterior predictive draws",
        MODEL,
        _EQUATION,
        text("statistic", "mean, sd or kurtosis", key=True),
        number("observed", "In the data"),
        number("replicated", "Mean over the replications"),
        number("p_value", "Two-sided posterior predictive p-value"),
        _PASSED,
    ),
    result_table(
        "residual_checks",
        "Coverage and autocorrelation of each equation's residuals",
        MODEL,
        _EQUATION,
        number("coverage", "Share of quarters inside the 90% predictive interval"),
        number("autocorrelation", "At one lag"),
        number("ljung_box", "Ljung-Box statistic at four lags"),
        number("p_value", "Of the Ljung-Box statistic"),
        _PASSED,
    ),
    result_table(
        "theory_checks",
        "Parameters against what economic theory expects",
        MODEL,
        _PARAMETER,
        text("test", "positive, negative, persistence, capital_share or excludes_zero", key=True),
        number("probability", "Posterior probability of the expected range"),
        text("status", "passed, failed, or imposed where the prior allows nothing else"),
    ),
    result_table(
        "prior_posterior",
        "Each parameter's prior against its posterior",
        MODEL,
        _PARAMETER,
        text("meaning", "What it measures"),
        text("prior", "Its prior"),
        number("prior_mean", "After any truncation"),
        number("prior_sd", "After any truncation"),
        number("posterior_mean", "Posterior mean"),
        number("posterior_sd", "Posterior standard deviation"),
        number("sd_ratio", "Posterior sd over prior sd"),
        number("shift", "Posterior less prior mean, in prior sds"),
        flag("informed", "True if sd_ratio is below 0.8 or the shift is more than one sd"),
    ),
)


TOPIC = Topic(
    "criticism",
    tables=TABLES,
    sections={920: diagnostics_section.SECTION, 930: section.SECTION},
)
