"""Drawing a vintage's brief and report. This imports no Dagster."""

from dataclasses import dataclass
from pathlib import Path

from macro_assets.brief.commentary import left_out
from macro_assets.brief.edition import read_facts
from macro_assets.brief.paper import brief_file, write_brief
from macro_assets.brief.report import write_edition_report
from macro_assets.common.errors import InputError
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.orchestration.installed import REGISTRY
from macro_assets.registry import Settings
from macro_assets.report.contents import Fault, fault_of
from macro_assets.report.document import Document
from macro_assets.report.overlays import read_overlays
from macro_assets.report.writing import Written
from macro_assets.warehouse.locks import progress


@dataclass(frozen=True)
class Outputs:
    report: Written
    brief: Path | None
    faults: list[Fault]

    @property
    def causes(self) -> str:
        return "; ".join(f"{fault.section} ({fault.cause})" for fault in self.faults)


def draw_outputs(
    published: EditionSnapshot, settings: Settings, has_brief: bool = False
) -> Outputs:
    """Write the report, and the brief unless that has just been drawn."""
    sections, document = REGISTRY.sections, settings.brief
    try:
        overlays = read_overlays(settings.report.overlays)
    except InputError as error:
        write_edition_report(published, sections, document)  # or the page would keep old numbers
        draw_brief(published, document, has_brief)
        raise InputError(f"The report has no overlays. report.overlays: {error}") from None
    written = write_edition_report(published, sections, document, overlays)
    if later := _waiting_on(published):
        write_edition_report(later, sections, document, overlays)
    path, faults = draw_brief(published, document, has_brief or written.reused)
    outputs = Outputs(written, path, [*written.faults, *faults])
    if outputs.faults:
        progress.warning("Warning: the report lacks these sections: %s", outputs.causes)
    return outputs


def _waiting_on(published: EditionSnapshot) -> EditionSnapshot | None:
    """Return today's edition, if its appendix shows this vintage's results for models that wait."""
    today = published.today()
    earlier = {each.vintage for each in today.with_earlier()[1:]} if today else set()
    return today if published.vintage in earlier else None


def draw_brief(
    published: EditionSnapshot, document: Document, is_current: bool = False
) -> tuple[Path | None, list[Fault]]:
    """Write the brief, unless it is current. A fault in it fails a check, and not the run."""
    path, released = brief_file(published), published.folder.brief(published.vintage)
    try:
        if not (is_current and path.is_file() and released.is_file()):
            for each in (released, path):  # neither may outlive the forecast that it gave
                each.unlink(missing_ok=True)
            if read_facts(published):
                write_brief(published, document=document)
            if why := left_out(published, document):
                progress.warning("Note: %s", why)
    except OSError:
        raise
    except Exception as error:
        return None, [fault_of("brief", error)]
    return path if path.is_file() else None, []
