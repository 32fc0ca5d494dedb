"""Publishing a vintage as today's code has it."""

from collections.abc import Collection

from macro_assets.common.errors import InputError
from macro_assets.common.text import suggest
from macro_assets.engine.name_conflicts import has_lost_its_name
from macro_assets.engine.registry import Registry
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.locks import holding, progress
from macro_assets.warehouse.manifest import Manifest, published_vintages, read_manifest
from macro_assets.warehouse.publish import publish
from macro_assets.warehouse.store import Store


def publish_vintage(
    folder: Folder, vintage: str, registry: Registry, only: Collection[str] | None = None
) -> Manifest:
    """Publish a vintage. Results that no step builds are retired, and their estimates archived.

    With `only`, every other asset stays as it is published, whatever has been tried since.
    """
    with holding(folder, vintage):
        attempts, old = Store(folder, vintage).records(), read_manifest(folder, vintage)
        standing, refused = (old.results, old.refused) if old else ({}, {})
        retired = [
            asset
            for asset in sorted({*attempts, *standing})
            if not registry.builds(asset) or has_lost_its_name(asset, attempts, registry)
        ]
        if only is not None:
            ours = (name for name in {*attempts, *refused} if registry.asset_of(name) in only)
            aside = (name for name, record in attempts.items() if record.stood_aside)
            only = {*ours, *aside, *retired}
        manifest = publish(folder, vintage, registry.schema, retired, only)
    if withdrawn := [asset for asset in retired if asset in standing]:
        progress.warning(
            "No longer built, so withdrawn from %s: %s. Any estimates are in estimates_history.",
            vintage,
            ", ".join(withdrawn),
        )
    return manifest


def retire_variant(folder: Folder, name: str, registry: Registry) -> list[str]:
    """Withdraw a variant and publish nothing else. Return the vintages that had it."""
    vintages, names = [], set[str]()
    for vintage in published_vintages(folder):
        with holding(folder, vintage):
            manifest = read_manifest(folder, vintage)
            held = {*Store(folder, vintage).records(), *(manifest.results if manifest else ())}
            owners = {asset: found[1] for asset in held if (found := registry.variant_of(asset))}
            names.update(owners.values())
            if assets := [asset for asset, owner in owners.items() if owner == name]:
                publish(folder, vintage, registry.schema, retired=assets, only=assets)
                vintages.append(vintage)
    if not vintages:
        hint = suggest(name, sorted(names)) if names else "It has none."
        raise InputError(f"{folder.root} has no variant {name!r}. {hint}")
    return vintages
