"""Running the sections. One that raises leaves a notice in its place, and the rest go on."""

import traceback
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from macro_assets.report.blocks import Block, Folded, Notice, Section
from macro_assets.report.charts import Chart
from macro_assets.report.overlays import OWN_CHART
from macro_assets.report.rate_tool import RateTool
from macro_assets.report.states import States
from macro_assets.warehouse.snapshot import Snapshot


@dataclass(frozen=True)
class Fault:
    section: str
    cause: str
    traceback: str


def vintage_for(section: Section, published: Snapshot, states: States) -> Snapshot:
    """Return the last vintage that had an appendix's model, if that waits for data in this one."""
    waiting = [name for name in section.assets if name in published.waiting]
    if not (section.appendix and waiting):
        return published
    is_led_by_it = waiting[0] == section.assets[0] or not states.any_published(section.assets)
    return published.last_built(waiting[0]) if is_led_by_it else published


def blocks_of(section: Section, published: Snapshot, states: States) -> list[Block]:
    """Return the section's own blocks, under what must be said about its assets."""
    blocks: list[Block] = [*states.notices(section.assets)]
    if not section.assets or states.any_published(section.assets):
        blocks += section.build(published)
    return blocks


def fault_of(part: str, error: Exception) -> Fault:
    cause = f"{type(error).__name__}: {error}"
    return Fault(part, cause, "".join(traceback.format_exception(error)))


def fault_in(section: Section, error: Exception) -> tuple[Fault, Notice]:
    fault = fault_of(section.key, error)
    text = f"This section could not be drawn ({fault.cause})."
    return fault, Notice(f"{text} Its numbers are still in the warehouse.", "error")


def charts_in(blocks: Iterable[Block]) -> Iterator[Chart]:
    for block in blocks:
        if isinstance(block, Folded):
            yield from charts_in(block.blocks)
        elif isinstance(block, RateTool):
            yield from block.charts
        elif isinstance(block, Chart):
            yield block


def stamped_charts(
    published: Snapshot, states: States, sections: Sequence[Section]
) -> Iterator[tuple[Chart, str]]:
    """Yield each chart with its stamp. Sections are built only as far as the caller reads."""
    for section in sections:
        if section.applies(published):
            for chart in charts_in(blocks_of(section, published, states)):
                yield labelled(chart, section, states)


def labelled(chart: Chart, section: Section, states: States) -> tuple[Chart, str]:
    """Return the chart and its stamp. No publisher is credited with simulated data."""
    stamp = states.stamp(chart.assets or section.assets)
    if states.simulated and not chart.key.startswith(OWN_CHART):
        chart = replace(chart, source="simulated data")
    return chart, stamp
