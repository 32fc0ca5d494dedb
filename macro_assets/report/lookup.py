"""Queries that several sections make."""

import pandas as pd

from macro_assets.warehouse.reader import Snapshot, by_period

_MODEL_LABELS = {
    "nairu": "Full model",
    "nairu_core": "Five-equation model",
    "growth_accounting": "Growth accounting",
    "expectations_target": "Expectations: target",
    "expectations_unanchored": "Expectations: unanchored",
    "expectations_short": "Expectations: short run",
    "expectations_market": "Expectations: market",
    "dsge": "DSGE",
}


def path(published: Snapshot, model: str, variable: str) -> pd.DataFrame:
    """One estimated path on a PeriodIndex; empty if it is not published."""
    return by_period(published.rows("estimates", model=model, variable=variable))


def nairu_models(published: Snapshot) -> list[str]:
    """The full model, the five-equation one and the user's variants, as far as published."""
    models = published.rows("estimates", variable="nairu")["model"].unique()
    return sorted(models, key=lambda model: (model != "nairu", model != "nairu_core", model))


def model_label(model: str) -> str:
    return _MODEL_LABELS.get(model, f"Variant {model}")


def fit_asset(model: str) -> str:
    """The asset that holds a NAIRU model's posterior."""
    return model if model in _MODEL_LABELS else f"variant.{model}.nairu"


def as_read(published: Snapshot, model: str, name: str) -> pd.Series:
    """An input as the published fit read it, which a stale fit keeps."""
    return by_period(published.rows("model_inputs", model=model, name=name))["value"]
