"""What the NAIRU models are called, and which assets are theirs. Any other name is a variant's."""

from collections.abc import Iterable

import pandas as pd

from macro_assets.report.blocks import Block, Folded
from macro_assets.report.lookup import marked
from macro_assets.topics.model_labels import fit_assets
from macro_assets.warehouse.snapshot import Snapshot

MODELS = {"nairu": "Full model", "nairu_core": "Five-equation model"}


def model_label(model: str) -> str:
    return MODELS.get(model, f"Variant {model}")


def asset_of(model: str, name: str) -> str:
    """Name an asset built on a NAIRU model, such as its policy_rules."""
    return name if model in MODELS else f"variant.{model}.{name}"


def fit_asset(model: str) -> str:
    """Name the asset that holds a NAIRU model's posterior."""
    return model if model in MODELS else asset_of(model, "nairu")


def by_model(rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Split rows by model: the full model's, the five-equation one's, then the variants'."""
    groups = {str(model): each for model, each in rows.groupby("model")}
    return [(each, groups[each]) for each in dict.fromkeys([*MODELS, *groups]) if each in groups]


def nairu_models(published: Snapshot) -> list[str]:
    """List the published NAIRU models, but not another topic's model that estimates a NAIRU."""
    others = {model for model, asset in fit_assets(published).items() if asset != fit_asset(model)}
    estimated = by_model(published.rows("estimates", variable="nairu"))
    return [model for model, _ in estimated if model not in others]


def key_for(name: str, model: str) -> str:
    """Return a chart's key. The full model's charts have the plain names."""
    return name if model == "nairu" else f"{name}.{model}"


def fold_unless_full(model: str, rows: pd.DataFrame, blocks: Iterable[Block]) -> list[Block]:
    """Leave the full model's blocks open, and fold any other model's under its label."""
    shown = list(blocks)
    return shown if model == "nairu" else [Folded(marked(model_label(model), rows), shown)]
