"""The step that criticises a fit. A model's own topic lists it."""

from macro_assets.common.checks import Check
from macro_assets.engine.fitting import Declare, for_model, model_behind
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.models.analysis.criticism import criticise
from macro_assets.models.analysis.theory import prior_against_posterior, theory_checks
from macro_assets.warehouse.records import Result

_CRITICISM_DRAWS = 250
_FAULTS = {
    "predictive": "Data simulated from the model differ from the real data in these respects",
    "residuals": "These equations' errors come in runs, so the intervals may be too narrow",
    "theory": "The data do not clearly bear out what theory expects of these",
    "informed": "The data say little about these parameters, which mostly repeat their priors",
}


def _warning(name: str, failures: list[str]) -> Check:
    detail = f"{_FAULTS[name]}: {', '.join(failures)}." if failures else ""
    return Check(name, not failures, len(failures), 0, detail, blocking=False)


def criticism_step(fit: Step, declare: Declare) -> Step:
    def run(context: Context) -> Result:
        if context.records[fit.name].posterior is None:
            return Result()
        model, posterior = model_behind(context, fit, declare), context.posterior(fit.name)
        tables = criticise(model, posterior.thinned(_CRITICISM_DRAWS), context.seed(model.name))
        theory = tables["theory_checks"] = theory_checks(model, posterior)
        priors = tables["prior_posterior"] = prior_against_posterior(model, posterior)
        predictive = tables["predictive_checks"].query("not passed")
        broken = theory[theory["status"] == "failed"]
        uninformed = list(priors[~priors["informed"]]["parameter"]) if len(priors) else []
        checks = (
            _warning("predictive", list(predictive["equation"] + " " + predictive["statistic"])),
            _warning("residuals", list(tables["residual_checks"].query("not passed")["equation"])),
            _warning("theory", list(broken["parameter"] + " " + broken["test"])),
            _warning("informed", uninformed),
        )
        return Result(for_model(model.name, tables), checks)

    return Step(
        f"{fit.name}_criticism",
        f"Predictive, residual and theory checks on {fit.name}, and prior against posterior.",
        run,
        group="criticism",
        part="analysis",
        inputs=(fit.name,),
        settings=("sampling.seed",),
        checks=(
            AssetCheck("predictive", "Replicated data look like the real data.", blocking=False),
            AssetCheck("residuals", "No equation's residuals are autocorrelated.", blocking=False),
            AssetCheck("theory", "Signs and ranges are as theory expects.", blocking=False),
            AssetCheck("informed", "The data moved or narrowed every prior.", blocking=False),
        ),
    )
