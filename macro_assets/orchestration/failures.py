"""What went wrong in a run, as a command reports it."""

from collections.abc import Collection
from dataclasses import dataclass

from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import read_manifest


@dataclass(frozen=True)
class StepFailure:
    step: str
    message: str
    exit_code: int


def refusals(
    folder: Folder, vintage: str, among: Collection[str] | None = None
) -> list[StepFailure]:
    """Results that publishing turned down, whichever run built them."""
    manifest = read_manifest(folder, vintage)
    return [
        StepFailure(asset, f"{asset} is not published: {check.describe()}.", 1)
        for asset, checks in (manifest.refused if manifest else {}).items()
        if among is None or asset in among
        for check in [each for each in checks if each.blocking and not each.passed][:1]
    ]
