"""Each step waits for the series that it reads, and for no others."""

from collections.abc import Collection, Iterable, Mapping

from macro_assets.common.checks import Check
from macro_assets.engine.registry import Registry
from macro_assets.engine.step import Step
from macro_assets.warehouse.records import WAITING, WAITING_FOR, Record


def reason_to_wait(step: Step, inputs: Iterable[Record]) -> Check | None:
    """Return the mark of a step that reads a late series, itself or through another step."""
    releases: list[str] = []
    for each in inputs:
        releases += each.waits_for
        if "late" in each.details and not (
            step.accepts_late_series or each.asset in step.may_be_late
        ):
            releases.append(each.details["late"])
    detail = WAITING_FOR + "; ".join(sorted(set(releases)))
    return Check(WAITING, False, detail=detail, blocking=False) if releases else None


def waiting_assets(registry: Registry, late: Collection[str]) -> set[str]:
    """Foresee which assets will wait, given the late series."""
    waiting: set[str] = set()

    def waits(step: Step) -> bool:
        blocked = waiting if step.accepts_late_series else waiting.union(late)
        return not blocked.isdisjoint(set(step.inputs) - set(step.may_be_late))

    for name, step in registry.steps.items():
        if waits(step):
            waiting.add(name)
    return waiting | {x.asset for x in registry.families if any(map(waits, x.steps("any")))}


def describe_waiting(records: Mapping[str, Record], registry: Registry) -> list[str]:
    """Name the models that wait, in a line for each set of releases."""
    by_releases: dict[tuple[str, ...], list[str]] = {}
    for name, step in registry.steps.items():
        if step.slow and name in records and records[name].waits_for:
            by_releases.setdefault(records[name].waits_for, []).append(name)
    return [
        f"{', '.join(names)} wait{'s' if len(names) == 1 else ''} for {'; '.join(releases)}"
        for releases, names in by_releases.items()
    ]
