"""What went wrong in a run, as a command reports it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import read_manifest
from macro_assets.warehouse.records import Record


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


def describe_failure(record: Record) -> str:
    faults = "; ".join(each.describe() for each in record.faults)
    message = f"{record.asset} failed its checks and is not published: {faults}."
    if any(each.name in ("r_hat", "ess_bulk", "ess_tail", "chains") for each in record.faults):
        message += " Raise draws, max_draws, tune or chains under [sampling]."
    return message


def failures_in(records: Mapping[str, Record], among: Collection[str]) -> list[StepFailure]:
    failed = (each for name, each in records.items() if name in among and not each.passed)
    return [StepFailure(each.asset, describe_failure(each), 1) for each in failed]
