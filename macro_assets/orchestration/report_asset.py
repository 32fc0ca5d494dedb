"""The report, as the asset that ends every run."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import dagster as dg

from macro_assets.common.errors import InputError
from macro_assets.engine.step import AssetCheck
from macro_assets.orchestration.assets import asset_spec, check_spec, plain_failures
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.key_charts import chart_metadata
from macro_assets.orchestration.resources import WarehouseResource
from macro_assets.report.blocks import Section
from macro_assets.report.charts import Chart
from macro_assets.report.contents import Fault, fault_of, stamped_charts
from macro_assets.report.document import Document
from macro_assets.report.overlays import read_overlays
from macro_assets.report.states import read_states
from macro_assets.report.writing import fingerprint_of, write_report
from macro_assets.topics.brief.edition import read_facts
from macro_assets.topics.brief.paper import write_brief
from macro_assets.topics.settings import Settings
from macro_assets.warehouse.locks import progress
from macro_assets.warehouse.snapshot import Snapshot, snapshot

REPORT = "report"
_COMPLETE = AssetCheck("complete", "The brief and every section were drawn.", blocking=False)
_DESCRIPTION = "The vintage's two-page brief, and its report: HTML that opens offline."
_DRAWN: dict[Path, str] = {}
"""The state of the database from which this process last drew each brief."""


def report_asset(after: str, sections: Sequence[Section]) -> dg.AssetsDefinition:
    @dg.multi_asset(
        name=REPORT,
        specs=[asset_spec(REPORT, _DESCRIPTION, "publication", [after], kinds={"plotly"})],
        check_specs=[check_spec(REPORT, _COMPLETE)],
    )
    def report(
        context: dg.AssetExecutionContext,
        warehouse: WarehouseResource,
        settings: dg.ResourceParam[Settings],
    ) -> Iterator[dg.MaterializeResult | dg.AssetCheckResult]:
        folder = warehouse.folder
        with plain_failures(), snapshot(folder.root, context.partition_key) as published:
            try:
                overlays = read_overlays(settings.report.overlays)
            except InputError as error:
                write_report(
                    published, sections, document=settings.brief
                )  # or the page would keep old numbers
                draw_brief(published, settings.brief)
                raise InputError(f"The report has no overlays. report.overlays: {error}") from None
            written = write_report(published, sections, overlays, document=settings.brief)
            path, faults = draw_brief(published, settings.brief, written.reused)
            leading = partial(_leading, published)
            charts = chart_metadata(folder, published.vintage, REPORT, written.fingerprint, leading)
        brief = {"brief": dg.MetadataValue.path(path)} if path else {}
        page = {"report": dg.MetadataValue.path(written.path)}
        simulated: dict[str, Any] = {"data": "SIMULATED"} if published.kind == "simulated" else {}
        yield dg.MaterializeResult(
            data_version=dg.DataVersion(written.fingerprint),
            metadata=simulated | brief | page | charts | {"reused": written.reused},
        )
        yield _completeness([*written.faults, *faults])

    return report


def draw_brief(
    published: Snapshot, document: Document, is_current: bool = False
) -> tuple[Path | None, list[Fault]]:
    """Write the brief, unless it is current. A fault in it fails a check, and not the run."""
    path, fingerprint = (
        published.folder.brief(published.vintage),
        fingerprint_of(published, (), (), document),
    )
    try:
        if not (path.is_file() and (is_current or _DRAWN.get(path) == fingerprint)):
            path.unlink(missing_ok=True)  # it must not outlive the forecast that it gave
            if read_facts(published):
                _DRAWN[write_brief(published, document=document)] = fingerprint
    except OSError:
        raise
    except Exception as error:
        return None, [fault_of("brief", error)]
    return path if path.is_file() else None, []


def _leading(published: Snapshot) -> Iterator[tuple[Chart, str]]:
    """Yield the first chart of each leading section."""
    states = read_states(published)
    for section in (each for each in REGISTRY.sections if each.leading):
        if first := next(stamped_charts(published, states, [section]), None):
            yield first


def _completeness(faults: Sequence[Fault]) -> dg.AssetCheckResult:
    causes = "; ".join(f"{fault.section} ({fault.cause})" for fault in faults)
    if faults:
        progress.warning("Warning: the report lacks these sections: %s", causes)
    return dg.AssetCheckResult(
        check_name=_COMPLETE.name,
        passed=not faults,
        description=f"Not drawn: {causes}" if faults else None,
        metadata={fault.section: dg.MetadataValue.text(fault.traceback) for fault in faults},
    )
