"""The Markov-switching inflation models."""

from macro_assets.engine.fitting import input_tables
from macro_assets.engine.input_tracing import trace_inputs
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.warehouse.records import Result


def _fit(context: Context) -> Result:
    # These import Numba.
    from macro_assets.models.markov.checks import check_fits
    from macro_assets.models.markov.estimation import fit_all
    from macro_assets.models.markov.inputs import markov_inputs
    from macro_assets.models.markov.tables import tables

    settings, series = context.settings["markov"], context.all_series()
    inputs = markov_inputs(**series)
    fits = fit_all(inputs, settings, context.seed("markov"))
    checks = check_fits(fits)
    if any(check.blocking and not check.passed for check in checks):
        return Result(checks=checks, model="markov")
    rows = tables(fits, inputs, settings.forecast_quarters)
    traced = trace_inputs(lambda read: markov_inputs(**read), series)
    return Result(rows | input_tables("markov", inputs, traced), checks, model="markov")


STEPS = (
    Step(
        "markov",
        "Inflation regimes from Simon's (1996) three models, on his sample and on all the data.",
        _fit,
        group="markov",
        part="markov",
        inputs=("trimmed_mean_qq", "consumption_nominal", "consumption_volume", "log_gdp"),
        settings=("sampling.seed", "markov"),
        checks=(
            AssetCheck("starts_at_best", "More than one start reached each best peak."),
            AssetCheck("hessian_definite", "Each best peak is a peak, not a ridge."),
            AssetCheck("model_2_nests_1", "Model 2's likelihood is at least model 1's."),
            AssetCheck("supporting_fits", "No supporting fit was withheld.", blocking=False),
            AssetCheck(
                "high_regime_is_higher",
                "Inflation averages more in the regime called high.",
                blocking=False,
            ),
            AssetCheck(
                "close_peaks_agree",
                "Peaks almost as high as the best date the regimes alike.",
                blocking=False,
            ),
        ),
        slow=True,
    ),
)
