"""What the assets `brief` and `edition` show in the UI: today's answer, and a link to its brief."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import dagster as dg

from macro_assets.brief.story import Story, read_story
from macro_assets.editions.archive import current_edition
from macro_assets.editions.assets import EDITION_ASSET
from macro_assets.editions.snapshot import EditionSnapshot, edition_snapshot
from macro_assets.orchestration.assets import VINTAGES
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.key_charts import chart_metadata
from macro_assets.orchestration.outputs import draw_brief
from macro_assets.orchestration.run_scope import BRIEF
from macro_assets.registry import Settings
from macro_assets.report.blocks import Flag, Table
from macro_assets.report.figures import figure
from macro_assets.report.states import read_states
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import digest

_CHARTED = ("inflation", "cash_rate")
_COLUMNS_ON_A_LAPTOP = 6


def with_links(spec: dg.AssetSpec, folder: Folder, reports_url: str) -> dg.AssetSpec:
    """Put today's assets in one group, and link them to what `macro ui` serves.

    The address belongs to one start of `macro ui`, so no stored event may hold it.
    """
    if spec.key.to_user_string() not in (BRIEF, EDITION_ASSET):
        return spec
    links = f"The file that is named under `brief` below is in {_escaped(str(folder.reports))}"
    metadata = dict(spec.metadata)
    if reports_url:
        links = (
            f"**[Open the brief]({reports_url}/brief)** · [Open the report]({reports_url}/report)"
        )
        metadata["chart"] = dg.MetadataValue.md(f"![Inflation forecast]({reports_url}/chart)")
    description = f"{spec.description}\n\n{links}"
    return spec.replace_attributes(description=description, group_name="today", metadata=metadata)


def today_metadata(published: EditionSnapshot, brief: Path | None) -> dict[str, Any]:
    """Return what the brief says, in its order. This is empty if there is nothing to quote."""
    if published.current_edition and not published.edition:  # another vintage has the answer
        return {}
    metadata: dict[str, Any] = {"data": "SIMULATED"} if published.kind == "simulated" else {}
    if published.edition:
        metadata |= {"edition": published.edition, "title": published.title}
    try:
        if not (story := read_story(published)):
            return {}
        metadata |= _story_metadata(published, story)
    except Exception as error:  # as in the brief, a fault in the words must not fail the edition
        metadata["headline"] = f"Could not be written: {error!r}"
    # A whole path does not wrap, and would push the end of every sentence out of view.
    metadata["brief"] = brief.name if brief else "It could not be drawn."
    return metadata


def _story_metadata(published: EditionSnapshot, story: Story) -> dict[str, Any]:
    """Dagster shows short Markdown in the page, and puts longer Markdown behind a link."""
    charts = [replace(story.fans[name], note=published.title) for name in _CHARTED]
    stamp = read_states(published).stamp(charts[0].assets)
    in_full = "\n\n".join(_markdown(table) for table in (story.forecasts, story.causes) if table)
    metadata: dict[str, Any] = {"warning": stamp} if stamp else {}
    metadata["headline"] = story.verdict.text
    metadata["changes"] = f"{story.changed.finding} {story.changed.evidence}"
    metadata["forecasts"] = dg.MetadataValue.md(_markdown(_abridged(story.forecasts)))
    metadata["in full"] = dg.MetadataValue.md(in_full)
    return metadata | chart_metadata(
        published.folder,
        published.vintage,
        BRIEF,
        digest([published.title, *(figure(chart, stamp) for chart in charts)]),
        lambda: ((chart, stamp) for chart in charts),
    )


def _abridged(table: Table) -> Table:
    rows = [row[:_COLUMNS_ON_A_LAPTOP] for n, row in enumerate(table.rows) if n not in table.minor]
    return Table(table.title, table.headings[:_COLUMNS_ON_A_LAPTOP], rows, groups=table.groups)


def _markdown(table: Table) -> str:
    def line(cells: Iterable[str | Flag]) -> str:
        return f"|{'|'.join(map(_escaped, cells))}|"

    groups = [label for label, span in table.groups for _ in range(span)]
    headings = [
        heading if group in ("", "Forecast") else f"{heading} ({group.lower()})"
        for heading, group in zip(table.headings, chain(groups, repeat("")), strict=False)
    ]
    rows = [
        line([f"↳ {_text(label)}" if n in table.minor else label, *cells])
        for n, (label, *cells) in enumerate(table.rows)
    ]
    rule = "|-|" + "-:|" * (len(headings) - 1)
    return "\n".join(
        [_escaped(table.title), "", line(headings), rule, *rows, "", _escaped(table.note)]
    )


def _text(cell: str | Flag) -> str:
    return cell.text if isinstance(cell, Flag) else cell


def _escaped(cell: str | Flag) -> str:
    """Keep text as text, since a case's label is the user's own."""
    return re.sub(r"[\\`*_\[\]<>|~&#$]", r"\\\g<0>", " ".join(_text(cell).split()))


def report_brief(instance: dg.DagsterInstance, vintage: str, metadata: dict[str, Any]) -> None:
    """Show a brief that was drawn outside the asset `brief`."""
    instance.add_dynamic_partitions(str(VINTAGES.name), [vintage])
    instance.report_runless_asset_event(
        dg.AssetMaterialization(BRIEF, metadata=metadata, partition=vintage)
    )


def report_missing_brief(instance: dg.DagsterInstance, folder: Folder, settings: Settings) -> None:
    """Show today's brief if an earlier release, a kill or a lost history has hidden it."""
    event = instance.get_latest_materialization_event(dg.AssetKey(BRIEF))
    made = event.asset_materialization if event else None
    shown = made.metadata.get("edition") if made else None
    edition = current_edition(folder)
    if edition is None or (shown and shown.value == edition.number):
        return
    with edition_snapshot(folder.root, edition.vintage) as published:
        path, _ = draw_brief(published.fill_in(REGISTRY.schema), settings.brief, is_current=True)
        if metadata := today_metadata(published, path):
            report_brief(instance, edition.vintage, metadata)
