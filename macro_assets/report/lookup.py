"""Queries that several sections make."""

import pandas as pd

from macro_assets.warehouse.reader import Snapshot, by_period

_MODEL_LABELS = {
    "nairu": "Full model",
    "nairu_core": "Five-equation model",
    "growth_accounting": "Growth accounting",
    "expectations_target": "Target expectations",
    "expectations_unanchored": "Unanchored expectations",
    "expectations_short": "Short-run expectations",
    "expectations_market": "Market expectations",
    "markov": "Markov-switching",
    "dsge": "DSGE",
}


def path(published: Snapshot, model: str, variable: str) -> pd.DataFrame:
    """One estimated path on a PeriodIndex; empty if it is not published."""
    return by_period(published.rows("estimates", model=model, variable=variable))


def nairu_models(published: Snapshot) -> list[str]:
    """The full model, the five-equation one and the user's variants, as far as published."""
    return [model for model, _ in by_model(published.rows("estimates", variable="nairu"))]


def model_label(model: str) -> str:
    return _MODEL_LABELS.get(model, f"Variant {model}")


def marked(label: str, rows: pd.DataFrame) -> str:
    return f"{label} (stale)" if rows["stale"].any() else label


def fit_asset(model: str) -> str:
    """The asset that holds a NAIRU model's posterior."""
    return model if model in _MODEL_LABELS else asset_of(model, "nairu")


def as_read(published: Snapshot, model: str, name: str) -> pd.Series:
    """An input as the published fit read it, which a stale fit keeps."""
    return by_period(published.rows("model_inputs", model=model, name=name))["value"]


def asset_of(model: str, name: str) -> str:
    """An asset built on a NAIRU model, such as its policy_rules."""
    return name if model in _MODEL_LABELS else f"variant.{model}.{name}"


def by_model(rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Each model's rows: the full model's first, then the other NAIRU models', then the rest."""
    groups = {str(model): each for model, each in rows.groupby("model")}
    order = ["nairu", "nairu_core", *(each for each in groups if each not in _MODEL_LABELS)]
    return [
        (each, groups[each]) for each in dict.fromkeys([*order, *_MODEL_LABELS]) if each in groups
    ]


def paths_in(rows: pd.DataFrame, column: str = "variable") -> dict[str, pd.DataFrame]:
    """Long rows split by a column, each part on a PeriodIndex."""
    return {str(name): by_period(each) for name, each in rows.groupby(column)}


def key_for(name: str, model: str) -> str:
    """A chart's key. The full model's charts have the plain names."""
    return name if model == "nairu" else f"{name}.{model}"
