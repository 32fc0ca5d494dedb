"""A stored fit with its data, read alike by steps and commands so that they agree."""

from collections.abc import Iterable

from macro_assets.engine.step import Context
from macro_assets.forecasting.model import Fitted
from macro_assets.warehouse.snapshot import Snapshot


def from_context(context: Context, asset: str) -> Fitted | None:
    """Return an upstream step's fit, or None if it was skipped."""
    record = context.records[asset]
    if record.posterior is None:
        return None
    return Fitted.from_seed(context.model_inputs(asset), context.posterior(asset), record.seed or 0)


def all_from_context(context: Context, assets: Iterable[str]) -> dict[str, Fitted]:
    """Return the upstream steps' fits by name, or nothing if any of them was skipped."""
    fits = {name: fit for name in assets if (fit := from_context(context, name))}
    return fits if fits.keys() == set(assets) else {}


def from_snapshot(published: Snapshot, model: str) -> Fitted:
    seed = int(published.result(model)["seed"])
    return Fitted.from_seed(published.model_inputs(model), published.draws(model), seed)
