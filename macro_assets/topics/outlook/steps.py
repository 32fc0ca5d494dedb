"""The outlook's fit and all that is read from it, for the default model and for each variant."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.common.periods import by_period
from macro_assets.engine.fitting import GATE, fit_result, for_model
from macro_assets.engine.step import AssetCheck, Context, Step
from macro_assets.inference.equations import Model
from macro_assets.models.analysis.decomposition import read_last_year
from macro_assets.models.forecasts.rows import forecast_tables
from macro_assets.models.outlook.decomposition import decompose
from macro_assets.models.outlook.inputs import INPUTS, input_frame
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.projection import project
from macro_assets.models.outlook.responses import RESPONSE_QUARTERS, response_rows
from macro_assets.models.outlook.sense import SENSE_CHECKS, sense_checks
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.topics.criticism.steps import criticism_step
from macro_assets.topics.fitted import from_context
from macro_assets.warehouse.records import Result

MODEL = "outlook"
VARIANT_PREFIX = "outlook_variant"
MAX_EXPLOSIVE_SHARE = 0.01
_DECOMPOSITION_DRAWS = 100
_NO_UNEMPLOYMENT_RATE = (
    "Skipped {model}: the sources lack the Labour Force unemployment rate, A84423050A. It is in "
    "table 62020001 of ABS 6202.0."
)


def _stable_check(share: float) -> Check:
    detail = f"{share:.1%} of the draws have explosive dynamics. They stay in the forecasts."
    return Check("stable", share <= MAX_EXPLOSIVE_SHARE, share, MAX_EXPLOSIVE_SHARE, detail, False)


def inputs_step(name: str, model: str, start: str, part: str) -> Step:
    """`start` is the setting that holds the first quarter."""

    def run(context: Context) -> Result:
        series = context.all_series()
        if series["unemployment_average"].empty:
            return Result(notices=(_NO_UNEMPLOYMENT_RATE.format(model=model),))
        data = input_frame(series, context.settings[start], context.vintage)
        return Result({"_inputs": data.assign(period=data.index.astype(str))})

    description = f"The data of {model}, cut to its sample. It is refitted only when these change."
    return Step(name, description, run, "outlook", part, inputs=INPUTS, settings=(start,))


def stored_inputs(context: Context, asset: str) -> pd.DataFrame:
    """Empty if the model is skipped."""
    return by_period(context.table(asset, "_inputs"))


def _declare(model: str, section: Any, data: pd.DataFrame) -> Model:
    return build(data, OutlookSettings.model_validate(section), model)


def _fit(model: str, asset: str, section: str, context: Context) -> Result:
    data = stored_inputs(context, f"{asset}_inputs")
    if data.empty:
        return Result()
    return fit_result(context, _declare(model, context.settings[section], data), data, resume=True)


def _forecasts(model: str, asset: str, context: Context) -> Result:
    if not (fit := from_context(context, asset)):
        return Result()
    ahead = project(fit.data, fit.posterior, fit.seed)
    held = np.full(ahead.horizon, fit.cash_rate)
    tables = forecast_tables(
        {"model": ahead.forecast(), "hold": ahead.forecast(held)}, fit.inflation
    )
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
    fit = Step(
        asset,
        "Posterior of the NAIRU, potential output, the output gap and the neutral rate, together.",
        partial(_fit, model, asset, section),
        group="outlook",
        part="outlook",
        inputs=(f"{asset}_inputs",),
        settings=("sampling", section),
        checks=GATE,
        slow=True,
        frees_gil=True,
    )
    return (
        inputs_step(f"{asset}_inputs", model, f"{section}.start", "outlook"),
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
            "Forecasts twelve quarters ahead, and responses to the cash rate, the dollar and oil.",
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
        criticism_step(fit, partial(_declare, model)),
    )


def variant_steps(name: str) -> tuple[Step, ...]:
    return model_steps(name, f"{VARIANT_PREFIX}.{name}.outlook", f"outlook_variants.{name}")


STEPS = model_steps(MODEL, MODEL, "outlook")
