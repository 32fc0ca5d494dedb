"""The Markov-switching inflation models."""

from macro_assets.engine.step import AssetCheck, Context, Step, input_rows
from macro_assets.warehouse.records import Result


def _fit(context: Context) -> Result:
    # These import Numba.
    from macro_assets.models.markov.checks import check_fits
    from macro_assets.models.markov.estimation import fit_all
    from macro_assets.models.markov.inputs import markov_inputs
    from macro_assets.models.markov.tables import tables

    settings, inputs = context.settings["markov"], markov_inputs(**context.all_series())
    fits = fit_all(inputs, settings, context.seed("markov"))
    checks = check_fits(fits)
    if any(check.blocking and not check.passed for check in checks):
        return Result(checks=checks, model="markov")
    rows = tables(fits, inputs, settings.forecast_quarters)
    return Result(rows | {"model_inputs": input_rows("markov", inputs)}, checks, model="markov")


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
