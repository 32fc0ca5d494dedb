"""Which vintages a run builds, so that each model is built for the newest quarter that it can."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.engine.registry import Registry
from macro_assets.engine.waiting import waiting_assets
from macro_assets.sources.source_contents import SourceContents
from macro_assets.sources.vintages import describe_faults, supported_vintages
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import read_manifest


@dataclass(frozen=True)
class PlannedVintage:
    quarter: pd.Period
    assets: list[str]
    built: set[str]
    """These are the assets that will not have to wait."""
    stands: bool
    """It is published from the data of its own time, so later data must not replace it."""


def plan_vintages(
    folder: Folder,
    contents: SourceContents,
    registry: Registry,
    assets: Sequence[str],
    newest: pd.Period | None,
    may_step_back: bool,
) -> list[PlannedVintage]:
    """Plan from the newest quarter back, for as long as any of the assets is still waiting."""
    planned: list[PlannedVintage] = []
    models = {x for x in assets if x not in registry.steps or registry.steps[x].slow}
    models = (models - {"source_files"}) or set(assets)
    vintages, remaining = supported_vintages(contents, newest), set(assets)
    for vintage in vintages if may_step_back else vintages[:1]:
        waiting = waiting_assets(registry, vintage.late)
        built, manifest = remaining - waiting, read_manifest(folder, str(vintage.quarter))
        if not built & models:
            continue
        # What an earlier vintage has is rebuilt too, or its new series would leave it stale.
        wanted = remaining | set(assets).intersection(manifest.results if manifest else ())
        stands = vintage.truncated and manifest is not None and manifest.kind == "as_published"
        selected = registry.select(sorted(wanted)) if planned else list(assets)
        planned.append(PlannedVintage(vintage.quarter, selected, built, stands))
        remaining &= waiting
    if not planned:
        raise InputError(describe_faults(vintages[0].series, vintages[0].quarter))
    return planned
