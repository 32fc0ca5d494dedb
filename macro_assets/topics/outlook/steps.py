"""The outlook's fit and all that is read from it, for the default model and for each variant."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.common.periods import by_period
from macro_assets.engine.fitting import GATE, OBSERVATIONS, evidence_from, for_model
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.inference.equations import Model
from macro_assets.models.analysis.decomposition import read_last_year
from macro_assets.models.outlook.decomposition import decompose
from macro_assets.models.outlook.forecasting import MODEL as OUTLOOK
from macro_assets.models.outlook.local_projections import local_projection_rows
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.projection import project
from macro_assets.models.outlook.responses import RESPONSE_QUARTERS, response_rows
from macro_assets.models.outlook.sense import SENSE_CHECKS, sense_checks
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.topics.criticism.steps import criticism_step
from macro_assets.topics.fitted import from_context
from macro_assets.topics.forecast_steps import fit_steps, usual_forecasts
from macro_assets.warehouse.records import Result

MODEL = "outlook"
VARIANT_PREFIX = "outlook_variant"
MAX_EXPLOSIVE_SHARE = 0.01
_DECOMPOSITION_DRAWS = 100


def _stable_check(share: float) -> Check:
    detail = f"{share:.1%} of the draws have explosive dynamics. They stay in the forecasts."
    return Check("stable", share <= MAX_EXPLOSIVE_SHARE, share, MAX_EXPLOSIVE_SHARE, detail, False)


def _declare(model: str, section: Any, data: pd.DataFrame) -> Model:
    return build(data, OutlookSettings.model_validate(section), model)


def _forecasts(model: str, asset: str, context: Context) -> Result:
    if not (fit := from_context(context, asset)):
        return Result()
    ahead = project(fit.data, fit.posterior, fit.seed)
    tables = usual_forecasts(ahead.forecast, fit)
    tables["responses"] = response_rows(
        project(fit.data, fit.posterior, fit.seed, RESPONSE_QUARTERS)
    )
    return Result(for_model(model, tables), (_stable_check(ahead.explosive_share()),))


def _decompositions(model: str, asset: str, context: Context) -> Result:
    if not (fit := from_context(context, asset)):
        return Result()
    parts = decompose(fit.data, fit.posterior.thinned(_DECOMPOSITION_DRAWS))
    tables = {"decompositions": parts, "decomposition_readings": read_last_year(parts)}
    return Result(for_model(model, tables))


def _sense(asset: str, context: Context) -> Result:
    rows = by_period(context.table(asset, "estimates"))
    if rows.empty:
        return Result()
    medians = rows.pivot(columns="variable", values="median")
    return Result(checks=sense_checks(medians, real=not context.store.folder.is_simulated()))


def model_steps(model: str, asset: str, section: str) -> tuple[Step, ...]:
    about = "Joint posterior of the NAIRU, potential output, the output gap and the neutral rate."
    named, declare = replace(OUTLOOK, name=model), partial(_declare, model)
    inputs, fit = fit_steps(
        named, about, asset, section, "outlook", frees_gil=True, checks=(*GATE, OBSERVATIONS)
    )
    fit = replace(fit, evidence=evidence_from(declare))
    return (
        inputs,
        fit,
        Step(
            f"{asset}_sense",
            "Whether the estimates tell the economy's history as it is known.",
            partial(_sense, asset),
            group="outlook",
            part="outlook",
            inputs=(asset,),
            checks=(
                AssetCheck(
                    "makes_sense",
                    "The two gaps agree, and slack, trend growth and policy fit known history.",
                    blocking=False,
                    covers=tuple(each.name for each in SENSE_CHECKS),
                ),
            ),
        ),
        Step(
            f"{asset}_forecasts",
            "Forecasts twelve quarters ahead, and responses to the cash rate and to world shocks.",
            partial(_forecasts, model, asset),
            group="outlook",
            part="outlook",
            inputs=(asset,),
            checks=(AssetCheck("stable", "At most 1% of draws are explosive.", blocking=False),),
        ),
        Step(
            f"{asset}_decompositions",
            "Price and wage inflation split into anchor, demand, supply, other and residual.",
            partial(_decompositions, model, asset),
            group="analysis",
            part="analysis",
            inputs=(asset,),
        ),
        criticism_step(fit, declare),
    )


def variant_steps(name: str) -> tuple[Step, ...]:
    return model_steps(name, f"{VARIANT_PREFIX}.{name}.outlook", f"outlook_variants.{name}")


def _local_projections(context: Context) -> Result:
    data = by_period(context.table(f"{MODEL}_inputs", "_inputs"))
    return Result({"local_projections": local_projection_rows(data)} if len(data) else {})


STEPS = (
    *model_steps(MODEL, MODEL, "outlook"),
    Step(
        "local_projections",
        "What oil, the terms of trade and the dollar have done, by regression.",
        _local_projections,
        group="analysis",
        part="analysis",
        inputs=(f"{MODEL}_inputs",),
    ),
)
