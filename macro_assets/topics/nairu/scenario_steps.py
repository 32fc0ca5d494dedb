"""Cash rate scenarios, and the transmission of policy, from one fit of the full model."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from macro_assets.engine.fitting import for_model
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.inference.posterior import Posterior
from macro_assets.models.nairu.model import build_full
from macro_assets.models.scenarios import results
from macro_assets.models.scenarios.projection import Start, start_from
from macro_assets.models.scenarios.terms import require_projectable
from macro_assets.warehouse.records import Result

_DESCRIPTIONS = {
    "deterministic": "Nine held moves in the cash rate, with parameter uncertainty and no shocks.",
    "monte_carlo": "Nine held moves in the cash rate, all meeting the same random shocks.",
}
_CHECKS = (
    AssetCheck("horizon", "The horizon is at most four quarters.", blocking=False),
    AssetCheck("unemployment_floor", "Unemployment seldom reaches its floor.", blocking=False),
)


def require_projectable_fit(
    model: str, settings: Mapping[str, Any], posterior: Posterior, data: pd.DataFrame
) -> None:
    """Refuse a fit that scenarios cannot project, given the `settings` that it recorded."""
    section = settings["nairu" if model == "nairu" else f"variants.{model}"]
    require_projectable(build_full(data, model, section["drop"]), posterior, data)


def _fitted(context: Context, fit: str, model: str) -> tuple[Posterior, Start]:
    dsr, housing = context.series("dsr_change"), context.series("housing_wealth_growth")
    posterior, data = context.posterior(fit), context.model_inputs(fit)
    require_projectable_fit(model, context.records[fit].recipe.settings, posterior, data)
    return posterior, start_from(data, dsr, housing)


def _scenarios(fit: str, model: str, method: str, context: Context) -> Result:
    settings = context.settings["scenarios"]
    rows, outcomes = results.run_scenarios(
        *_fitted(context, fit, model),
        results.standard_moves(settings.horizon),
        method,
        settings,
        context.seed(f"{model} scenarios"),
    )
    tables = for_model(model, {"scenarios": rows, "scenario_outcomes": outcomes})
    return Result(tables, results.scenario_checks(outcomes, settings), model=model)


def _transmission(fit: str, model: str, context: Context) -> Result:
    settings = context.settings["scenarios"]
    rows = results.transmission(*_fitted(context, fit, model), settings)
    return Result(for_model(model, {"transmission": rows}))


def scenario_steps(fit: Step, model: str, prefix: str) -> tuple[Step, ...]:
    inputs = (fit.name, "dsr_change", "housing_wealth_growth")
    return (
        *(
            Step(
                f"{prefix}scenarios_{method}",
                f"{description} Scenarios are not forecasts.",
                partial(_scenarios, fit.name, model, method),
                group="scenarios",
                part="scenarios",
                inputs=inputs,
                settings=("scenarios", "sampling.seed"),
                checks=_CHECKS,
            )
            for method, description in _DESCRIPTIONS.items()
        ),
        Step(
            f"{prefix}transmission",
            "The effect of 100bp on output, unemployment and inflation, channel by channel.",
            partial(_transmission, fit.name, model),
            group="analysis",
            part="analysis",
            inputs=inputs,
            settings=("scenarios",),
        ),
    )
