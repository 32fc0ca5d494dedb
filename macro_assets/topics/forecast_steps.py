"""The steps that any forecasting model needs: its inputs, its fit and its forecasts."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.engine.fitting import GATE, fit_result, for_model, input_tables
from macro_assets.engine.input_tracing import traced_inputs, traced_upstream
from macro_assets.engine.step import Context, Step
from macro_assets.engine.topic import Setting, Topic
from macro_assets.forecasting.forecast import HORIZON, Forecaster
from macro_assets.forecasting.inputs import MAY_BE_LATE
from macro_assets.forecasting.model import Fitted, ForecastingModel
from macro_assets.forecasting.rows import forecast_tables
from macro_assets.inference.equations import Model
from macro_assets.inference.summaries import fixed_rows, parameter_rows
from macro_assets.topics.fitted import from_context
from macro_assets.topics.forecast_tables import TABLES, VARIABLES
from macro_assets.warehouse.records import Result

_NO_UNEMPLOYMENT_RATE = (
    "Skipped {model}: the sources lack the Labour Force unemployment rate, A84423050A. It is in "
    "table 62020001 of ABS 6202.0."
)


def _inputs(model: ForecastingModel, start: str, context: Context) -> Result:
    series = context.all_series()
    if series["unemployment_average"].empty:
        return Result(notices=(_NO_UNEMPLOYMENT_RATE.format(model=model.name),))
    return traced_inputs(
        lambda read: model.inputs(read, context.settings[start], context.vintage), series
    )


def input_table(data: pd.DataFrame) -> Result:
    return Result({"_inputs": data.assign(period=data.index.astype(str))})


def _fit(model: ForecastingModel, asset: str, section: str, context: Context) -> Result:
    data = by_period(context.table(f"{asset}_inputs", "_inputs"))
    if data.empty:
        return Result()
    settings, name, traced = context.settings[section], model.name, traced_upstream(context, asset)
    if isinstance(declared := model.declare(data, settings, name), Model):
        return fit_result(context, declared, data, resume=True, traced=traced)
    found = model.fit(data, settings, context.settings["sampling"], context.seed(name))
    return Result(
        {
            "parameters": parameter_rows(name, found.posterior, found.diagnostics),
            "fixed_parameters": fixed_rows(name, found.posterior),
            **input_tables(name, data, traced),
        },
        checks=found.checks,
        model=name,
        posterior=found.posterior,
        details={"draws_per_chain": found.attempt.draws},
    )


def fit_steps(
    model: ForecastingModel, description: str, asset: str, section: str, part: str, **options: Any
) -> tuple[Step, Step]:
    """Return the steps that cut the model's data to its sample, and fit it."""
    start, inputs = f"{section}.start", f"{asset}_inputs"
    about = f"The data of {model.name}, cut to its sample. It is refitted only when these change."
    cut, fit = partial(_inputs, model, start), partial(_fit, model, asset, section)
    options.setdefault("checks", GATE)
    return (
        Step(
            inputs,
            about,
            cut,
            "outlook",
            part,
            inputs=model.series,
            settings=(start,),
            may_be_late=MAY_BE_LATE,
        ),
        Step(
            asset,
            description,
            fit,
            "outlook",
            part,
            (inputs,),
            ("sampling", section),
            slow=True,
            **options,
        ),
    )


def usual_forecasts(ahead: Forecaster, fit: Fitted) -> dict[str, pd.DataFrame]:
    """Return the rows of the forecasts with the cash rate following the model, and held."""
    by_path = {"model": ahead(), "hold": ahead(np.full(HORIZON, fit.cash_rate))}
    return forecast_tables(by_path, fit.inflation)


def _forecasts(model: ForecastingModel, context: Context) -> Result:
    if not (fit := from_context(context, model.name)):
        return Result()
    return Result(for_model(model.name, usual_forecasts(model.forecaster(fit), fit)))


def forecasting_topic(model: ForecastingModel, description: str, **fit_options: Any) -> Topic:
    """Return the whole topic of a model that publishes a fit and forecasts, and nothing more."""
    name = model.name
    about = f"The forecasts of {name}, unconditional and given an unchanged cash rate."
    return Topic(
        name,
        steps=(
            *fit_steps(model, description, name, name, name, **fit_options),
            Step(f"{name}_forecasts", about, partial(_forecasts, model), "outlook", name, (name,)),
        ),
        settings={name: Setting(model.default_settings, f"The {model.label}.")},
        tables=TABLES,
        models={name: model.label},
        variables=VARIABLES,
    )
