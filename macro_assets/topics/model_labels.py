"""Labels for the sections that show models of any topic side by side."""

from dataclasses import dataclass

import pandas as pd

from macro_assets.topics import model_registry
from macro_assets.warehouse.snapshot import Snapshot


@dataclass(frozen=True)
class LabelledModel:
    model: str
    label: str
    asset: str


def fit_assets(published: Snapshot) -> dict[str, str]:
    """Return each model's asset, since a variant may have the name of a later built-in model."""
    results = published.rows("results").dropna(subset="model")
    results = results.sort_values("posterior_file", na_position="first")
    return dict(zip(results["model"], results["asset"], strict=True))


def by_fit(published: Snapshot, rows: pd.DataFrame) -> list[tuple[LabelledModel, pd.DataFrame]]:
    """Split rows by model, in the order of the topics, with a topic's variants after its own."""
    known, assets = model_registry(), fit_assets(published)
    order = [x for topic in known.topics for x in (*topic.models, *topic.variants)]
    placed = []
    for model, own in rows.groupby("model"):
        asset = assets.get(model, model)
        if variant := known.variant_of(asset):
            place, label = order.index(variant[0]), variant[0].label.format(model)
        elif model in known.models:
            place, label = order.index(model), known.models[model]
        else:
            place, label = len(order), model
        placed.append((place, LabelledModel(model, label, asset), own))
    return [(fit, own) for _, fit, own in sorted(placed, key=lambda each: each[0])]
