"""A run prints each variant that it built, beside the model that it varies."""

from collections.abc import Iterator

from macro_assets.registry import Settings, registry
from macro_assets.report.blocks import Table
from macro_assets.report.lookup import marked
from macro_assets.topics.side_by_side import estimate_table, forecast_table
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.snapshot import Snapshot, snapshot

_NEWEST = "SELECT max(vintage) FROM estimates WHERE model = $1 AND vintage <= coalesce($2, vintage)"
_NOTE = "Each model's own forecast at its vintage: not pooled, and with no later news."


def variant_tables(
    folder: Folder, settings: Settings, assets: list[str], asked: str | None
) -> Iterator[Table]:
    """Show each at its newest vintage up to any that was asked for, since it may wait for data."""
    known = registry()
    variants = [
        (name, topic.name)
        for topic in known.topics
        for family in topic.variants
        if family.asset in assets
        for name in family.names(settings)
    ]
    for name, base in variants:
        with snapshot(folder.root) as newest:
            vintage = newest.sql(_NEWEST, [name, asked]).iloc[0, 0]
        if isinstance(vintage, str):
            with snapshot(folder.root, vintage) as published:
                yield from _tables(published, name, base)


def _tables(published: Snapshot, name: str, base: str) -> Iterator[Table]:
    title = f"Variant {name}, vintage {published.vintage}"
    own, other = (published.rows("estimates", model=model) for model in (name, base))
    labels = marked(f"Default {base}", other), marked(name, own)
    yield estimate_table(title, dict(zip(labels, (other, own), strict=True)), own["period"].max())
    ahead = [published.rows("forecasts", model=model, path="model") for model in (base, name)]
    if len(ahead[-1]):
        yield forecast_table(title, dict(zip(labels, ahead, strict=True)), published.vintage, _NOTE)
