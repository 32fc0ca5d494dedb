"""The Markov-switching models' tables, settings and labels."""

from macro_assets.engine.topic import Setting, Topic, Variable
from macro_assets.models.markov.settings import MarkovSettings
from macro_assets.topics.markov.section import SECTION
from macro_assets.topics.markov.steps import STEPS
from macro_assets.warehouse.schema import MODEL, PERIOD, integer, number, result_table, text

_LOG_LIKELIHOOD = number("log_likelihood", "Including the 2π constant, which the paper omits")

TABLES = (
    result_table(
        "markov_fits",
        "Each Markov-switching model on each sample, and how its peak was found",
        MODEL,
        text("title", "Model 1, 2 or 3 of Simon (1996), or a model to compare them with"),
        text("sample", "whole, paper (to 1995Q3) or 1989 (the paper's robustness check)"),
        text("peak", "best (the highest found) or local (the one above the paper's estimates)"),
        text("first_period", "First quarter in the likelihood; two earlier ones supply lags"),
        text("last_period", "Last quarter in the likelihood"),
        integer("observations", "Quarters in the likelihood"),
        integer("free_parameters", "Parameters estimated"),
        _LOG_LIKELIHOOD,
        integer("starts", "Starting points tried"),
        integer("starts_at_peak", "Starting points that reached this peak"),
        number("smallest_eigenvalue", "Of minus the Hessian, scaled to a unit diagonal"),
    ),
    result_table(
        "markov_regimes",
        "What each regime is like. Compare average_inflation before trusting a regime's name",
        MODEL,
        text("regime", "high or low by long-run mean, a random walk being high; or only", key=True),
        number("steady_state_inflation", "Long-run mean, % a year; null for a random walk"),
        number("average_inflation", "Inflation weighted by the regime's probability, % a year"),
        number("expected_duration", "Quarters: 1 / (1 − the probability of staying)"),
        number("base_error_sd", "Sd of the error after a quarter with none, % a quarter"),
        text("spells", "The quarters in which its smoothed probability is above a half"),
    ),
    result_table(
        "markov_peaks",
        "Every admissible peak of the likelihood that the search met, and how each dates regimes",
        MODEL,
        integer("rank", "1 is the highest, which is the one published", key=True),
        _LOG_LIKELIHOOD,
        integer("starts", "Starting points that reached it"),
        number("scale_high", "Sd of errors in the high regime, relative to the low"),
        text("high_spells", "The quarters in which the high regime is the likelier, smoothed"),
    ),
    result_table(
        "markov_likelihood_ratios",
        "Likelihood ratios between models. They describe fit, and are not exact tests",
        MODEL,
        text("against", "The smaller model", key=True),
        number("statistic", "Twice the difference in log likelihood"),
        integer("degrees_of_freedom", "Extra parameters"),
        number(
            "nominal_p_value",
            "From a chi-squared distribution, which need not apply: one regime leaves parameters "
            "unidentified, a random walk is a unit root, and learning does not nest model 2",
        ),
    ),
    result_table(
        "markov_forecasts",
        "Forecasts by the paper's method. Within a sample they use its parameters and actual gap",
        MODEL,
        text("origin", "Last quarter of inflation that the forecast knows", key=True),
        integer("quarters_ahead", "Quarters from the origin to the period"),
        *PERIOD,
        number("inflation", "Forecast inflation, % a quarter"),
        number("p_high", "Forecast probability of the high regime"),
        number("actual", "Actual inflation, % a quarter; null after the vintage"),
    ),
)


TOPIC = Topic(
    "markov",
    steps=STEPS,
    settings={"markov": Setting(MarkovSettings(), "The Markov-switching models.")},
    tables=TABLES,
    sections={500: SECTION},
    models={"markov": "Markov-switching"},
    reserved=("markov", "markov_.*"),
    variables={
        "p_high_filtered": Variable("High regime, filtered", "probability"),
        "p_high_smoothed": Variable("High regime, smoothed", "probability"),
        "p_high_out_of_sample": Variable("High regime, after the sample", "probability"),
    },
)
