"""The source files, and one step for each series in the catalogue."""

from dataclasses import replace
from functools import lru_cache, partial

import pandas as pd

from macro_assets.engine.intake import SOURCE_ASSET, Intake
from macro_assets.engine.parsed_sources import parse_sources
from macro_assets.engine.step import AssetCheck, Context, Step, series_rows
from macro_assets.sources.assemble import assemble
from macro_assets.sources.catalog import CATALOG, SeriesSpec
from macro_assets.sources.source_contents import SourceContents
from macro_assets.topics.data.edits import EDITS, edit_rows
from macro_assets.warehouse import parquet
from macro_assets.warehouse.core_tables import CORE
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.raw import load_sources
from macro_assets.warehouse.records import Result


def series_versions(intake: Intake) -> dict[str, str]:
    """Return the data version that each series has in these sources."""
    return {
        name: parquet.data_version(parquet.encode({"series": series_rows(name, each.values)}, CORE))
        for name, each in intake.vintage.series.items()
    }


def series_ends(contents: SourceContents) -> dict[str, str]:
    """Return how far each series runs in the files, by its ID, before any cut."""
    return {spec.series_id: str(end) for spec in CATALOG if (end := contents.end_of(spec.name))}


def source_result(intake: Intake) -> Result:
    files = [
        (file.name, file.origin, file.sha256) for each in intake.sources for file in each.files
    ]
    return Result(
        {
            "_files": pd.DataFrame(files, columns=["file", "origin", "sha256"]),
            EDITS.name: edit_rows(intake),
        },
        notices=intake.notices,
        details={
            "kind": intake.kind,
            "listing": intake.listing,
            "held": series_ends(intake.contents),
        },
        together_with=series_versions(intake),
    )


def contents_of(context: Context) -> SourceContents:
    """Return what the vintage's source files hold, uncut, for a step that comes after them."""
    return _contents(context.store.folder, context.records[SOURCE_ASSET].details["listing"])


@lru_cache(maxsize=1)
def _contents(folder: Folder, listing: str) -> SourceContents:
    return parse_sources(folder, tuple(load_sources(folder, listing)))


def _read_series(name: str, context: Context) -> Result:
    series = assemble(contents_of(context), context.vintage)[name]
    provenance = [
        {
            "name": name,
            "series_id": part.series_id,
            "file": part.file,
            "sha256": part.sha256,
            "first_period": str(part.values.index[0]),
            "last_period": str(part.values.index[-1]),
            "note": "; ".join(part.notes) or None,
        }
        for part in series.parts
    ]
    tables = {"series": series_rows(name, series.values), "provenance": pd.DataFrame(provenance)}
    if [fault.name for fault in series.faults] != ["coverage"]:
        return Result(tables, series.checks, series.notices)
    # Intake has refused any series that is worse than late. What reads this one waits for it.
    checks = tuple(replace(x, blocking=False) if x in series.faults else x for x in series.checks)
    release = series.spec.table.release
    late = f"{release.title} ({f'{release.publisher} {release.number}'.strip()})"
    return Result(tables, checks, series.notices, details={"late": late})


def _step(spec: SeriesSpec) -> Step:
    release = spec.table.release
    origin = f"{release.publisher} {release.number}".strip()
    return Step(
        spec.name,
        f"{spec.description} ({spec.unit}). {origin}, table {spec.table.name}, {spec.series_id}.",
        partial(_read_series, spec.name),
        group=f"source_{release.publisher.lower()}" if release.number else "source_other",
        part="data",
        after=(SOURCE_ASSET, *filter(None, [spec.carried_by])),
        checks=(
            AssetCheck(
                "fit_for_use",
                "It has the right frequency, no holes, a plausible range, and covers its span.",
                covers=("frequency", "holes", "range", "coverage"),
            ),
        ),
        batch=release.key + "_series",
        metadata={"series_id": spec.series_id, "unit": spec.unit, "frequency": spec.frequency},
    )


STEPS = tuple(_step(spec) for spec in CATALOG)
