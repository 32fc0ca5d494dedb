"""Refitting each pooled model through the last quarter whose CPI and jobs are out."""

from functools import partial

from macro_assets.common.periods import by_period
from macro_assets.engine.fitting import GATE
from macro_assets.engine.step import Context, Step
from macro_assets.forecasting.model import ForecastingModel
from macro_assets.forecasting.settings import SampleSettings
from macro_assets.inference.summaries import parameter_rows
from macro_assets.topics.edition.data import EditionData
from macro_assets.topics.edition.standing import LATEST_DATA, refit_asset
from macro_assets.topics.forecast_steps import input_table
from macro_assets.warehouse.records import Result


def _settings(model: ForecastingModel, context: Context) -> SampleSettings:
    """Return those of the vintage's fit, so that an update without --config changes no model."""
    section = context.records[model.name].recipe.settings[model.name]
    return type(model.default_settings).model_validate(section)


def _inputs(model: ForecastingModel, context: Context) -> Result:
    if not context.records[LATEST_DATA].tables:
        return Result()
    data = EditionData.from_tables(partial(context.table, LATEST_DATA))
    quarter = data.last_whole_quarter
    series = data.transformed(quarter, model.series)
    return input_table(model.inputs(series, _settings(model, context).start, quarter))


def _refit(model: ForecastingModel, context: Context) -> Result:
    """Return nothing where the vintage's own fit is of the same data, since that one serves."""
    name, records = model.name, context.records
    ours, theirs = f"{refit_asset(name)}_inputs", f"{name}_inputs"
    if not records[ours].tables or records[ours].data_version == records[theirs].data_version:
        return Result()
    data, sampling = by_period(context.table(ours, "_inputs")), context.settings["sampling"]
    found = model.fit(data, _settings(model, context), sampling, context.seed(name))
    tables = {"_parameters": parameter_rows(name, found.posterior, found.diagnostics)}
    return Result(tables, found.checks, posterior=found.posterior)


def refit_steps(model: ForecastingModel) -> tuple[Step, Step]:
    name, asset = model.name, refit_asset(model.name)
    return (
        Step(
            f"{asset}_inputs",
            f"The data of {name}, as revised, to the last quarter whose CPI and jobs are out.",
            partial(_inputs, model),
            group="edition",
            part="pooled",
            inputs=(LATEST_DATA, name),
            batch="edition",
        ),
        Step(
            asset,
            f"Posterior of {name} on those data. Empty if they are the vintage's own.",
            partial(_refit, model),
            group="edition",
            part="pooled",
            inputs=(f"{asset}_inputs", f"{name}_inputs", name),
            settings=("sampling",),
            checks=GATE,
            batch="edition",
        ),
    )
