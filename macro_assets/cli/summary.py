"""What a run ends with: notices, warnings, the headline numbers and where to look."""

from collections.abc import Collection, Iterable, Iterator

from macro_assets.brief import console
from macro_assets.brief.paper import brief_file
from macro_assets.cli.notes import print_new_notes, vintage_notes
from macro_assets.cli.output import SIMULATED, print_table, say
from macro_assets.common.errors import MacroError
from macro_assets.editions.snapshot import EditionSnapshot, edition_snapshot
from macro_assets.engine.topic import Headline, Topic
from macro_assets.engine.waiting import describe_waiting
from macro_assets.forecasting.pool import POOLED
from macro_assets.registry import registry
from macro_assets.report.blocks import Flag, Table
from macro_assets.report.lookup import path
from macro_assets.report.states import States, read_states
from macro_assets.report.writing import report_file
from macro_assets.topics.model_labels import fit_assets
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import published_vintages, read_manifest

_LEFT_STALE = "SELECT DISTINCT vintage FROM results WHERE contains(stale_reason, ?) ORDER BY 1"


def print_summary(
    folder: Folder, vintage: str, said: Collection[str] = (), variants: Iterable[Table] = ()
) -> None:
    try:
        with edition_snapshot(folder.root, vintage) as published:
            if unsaid := print_new_notes(vintage_notes(folder, vintage), said):
                say(f"`macro status` has {unsaid} more notes.", "dim")
            print_headlines(published)
            print_lines(variants)
    except MacroError:
        return  # nothing was published, and the run's own error says why
    print_files(folder, vintage)


def print_files(folder: Folder, vintage: str) -> None:
    say(f"Warehouse: {folder.database}")
    with edition_snapshot(folder.root, vintage) as published:
        files = {"Brief:": brief_file(published), "Report:": report_file(published)}
    for label, file in files.items():
        if file.is_file():
            say(f"{label:11}{file}")


def print_headlines(published: EditionSnapshot) -> None:
    say(f"\nVintage {published.vintage} ({published.kind.replace('_', ' ')})", "bold")
    if published.kind == "simulated":
        say(SIMULATED, "yellow")
    states = read_states(published)
    summaries = (
        topic.summary for topic in _topics_to_summarise(published, states) if topic.summary
    )
    lines = [line for summary in summaries for line in summary(published)]
    if rows := list(_rows(published, [each for each in lines if isinstance(each, Headline)])):
        print_table(["", "Quarter", "Median", "90% interval"], rows)
    print_lines(each for each in lines if isinstance(each, str))
    print_lines(each for each in lines if isinstance(each, Table))
    print_lines(console.summary(published))
    print_waiting(published.folder, published.vintage)
    if custom := states.custom_settings:
        say(f"Not the default settings: {'; '.join(custom)}", "yellow")
    stale = published.rows("results").query("stale")
    if len(stale):
        say(f"{len(stale)} results are stale; `macro status` lists them.", "yellow")
    for vintage in published.sql(_LEFT_STALE, [f" of vintage {published.vintage} "])["vintage"]:
        say(f"Vintage {vintage} read this one's earlier results. Run it again too.", "yellow")


def _topics_to_summarise(published: EditionSnapshot, states: States) -> Iterator[Topic]:
    """Yield each topic, unless a variant has its model's name and would be shown as that model."""
    known = registry()
    taken = {model for model, asset in fit_assets(published).items() if known.variant_of(asset)}
    for topic in known.topics:
        if topic.name == POOLED and published.edition:  # the edition has overtaken that forecast
            continue
        if taken.isdisjoint(topic.models) and all(x.name not in states.aside for x in topic.steps):
            yield topic


def _rows(published: EditionSnapshot, headlines: list[Headline]) -> Iterator[tuple[str, ...]]:
    for each in headlines:
        if len(rows := path(published, each.model, each.variable)):
            last = rows.iloc[-1]
            label = each.label + (" (STALE)" if last["stale"] else "")
            band = f"{last['hdi_low']:.2f} to {last['hdi_high']:.2f}"
            yield label, str(rows.index[-1]), f"{last['median']:.2f}", band


def print_lines(lines: Iterable[str | Table]) -> None:
    for line in lines:
        if isinstance(line, Table):
            print_block(line)
        else:
            say(line)


def print_waiting(folder: Folder, vintage: str) -> None:
    """Say in a line what each model that is a quarter behind waits for."""
    for later in (each for each in published_vintages(folder) if each >= vintage):
        manifest = read_manifest(folder, later)
        for line in describe_waiting(manifest.records if manifest else {}, registry()):
            say(f"For {later}, {line}.", "yellow")


def print_block(table: Table) -> None:
    say(f"\n{table.title}", "bold")
    cells = [[each.text if isinstance(each, Flag) else each for each in row] for row in table.rows]
    headings, above = table.headings, [label for label, span in table.groups for _ in range(span)]
    # No cell can span columns, so a group heads each of its own, or lists them if they are unique.
    if above and len(set(headings)) < len(headings):
        headings = [f"{group}\n{x}".strip() for group, x in zip(above, headings, strict=True)]
    else:
        for label in filter(None, dict.fromkeys(above)):
            own = (x for group, x in zip(above, headings, strict=True) if group == label)
            say(f"{label}: {', '.join(own)}", "dim")
    print_table(headings, [[cell.replace("−", "-") for cell in row] for row in cells])
    if table.note:
        say(table.note, "dim")
