"""Read everything that the sources hold, before it is merged."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.sources import merge
from macro_assets.sources.catalog import BY_ID, BY_NAME, CATALOG, SeriesSpec
from macro_assets.sources.cpi_class_ids import CLASSES
from macro_assets.sources.decisions import DAILY_TARGET_ID, DECISIONS_ID, with_decisions_apart
from macro_assets.sources.edits import last_period
from macro_assets.sources.files import SourceFile
from macro_assets.sources.merge import Piece
from macro_assets.sources.outside import OutsideFile
from macro_assets.sources.readers import FileContents, FileSeries, NoTimeSeries, read_file
from macro_assets.sources.readers.reading import describe_skipped
from macro_assets.sources.readers.relevance import could_be_ours
from macro_assets.sources.readers.results import OutsideFault
from macro_assets.sources.table_names import is_named_like_a_table

SPEC_OF_ID = BY_ID | {spec.stand_in: spec for spec in CATALOG if spec.stand_in}
_MOST_NOTICES, _MOST_NAMED = 10, 60


@dataclass(frozen=True)
class Source:
    """This is what one --source supplied."""

    label: str
    files: tuple[SourceFile, ...]
    named_alone: bool = False
    notices: tuple[str, ...] = ()
    insisted: bool = False
    """The user has said that this source's values are right, however implausible."""


@dataclass(frozen=True)
class Skipped:
    """This is a file in a folder from which nothing was read."""

    file: SourceFile
    source: int
    notice: str
    is_faulty: bool = False
    is_unrelated: bool = True
    """A download is not unrelated, and nor is a faulty table of forecasts or curves."""


@dataclass(frozen=True, eq=False)
class SourceContents:
    sources: tuple[Source, ...]
    pieces: Mapping[str, list[Piece]]
    """Every catalogue series that was found is here by series ID, best file first."""
    wrong_frequency: Mapping[str, str]
    """Each fault is keyed by the name of its series."""
    notices: tuple[str, ...]
    outside: tuple[OutsideFile, ...] = ()
    """These are the forecasts, curves and decisions, for `outside.combine`."""
    skipped: tuple[Skipped, ...] = ()
    classes: tuple[FileSeries, ...] = ()
    """These are the monthly indexes of the CPI's expenditure classes."""

    def end_of(self, name: str) -> pd.Period | None:
        ranked = self.pieces.get(BY_NAME[name].series_id)
        return last_period(ranked) if ranked else None

    def worth_keeping(self) -> list[Source]:
        """Return the sources without the unrelated files in their folders, which may be private."""
        kept = []
        for number, source in enumerate(self.sources):
            unrelated = [x for x in self.skipped if x.source == number and x.is_unrelated]
            dropped = {each.file.name for each in unrelated}
            files = tuple(file for file in source.files if file.name not in dropped)
            notices = (*source.notices, *_describe_skipped(unrelated))
            kept.append(replace(source, files=files, notices=notices))
        return kept


@dataclass
class _Finds:
    pieces: dict[str, list[Piece]] = field(default_factory=dict)
    other_frequencies: list[tuple[int, FileSeries, str]] = field(default_factory=list)
    """Each entry is a source's number, a series at the wrong frequency, and what is wrong."""
    outside: list[OutsideFile] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    classes: list[FileSeries] = field(default_factory=list)


@lru_cache(maxsize=64)  # a backfill meets the same workbooks at every vintage
def read_our_series(file: SourceFile) -> FileContents:
    read = with_decisions_apart(
        read_file(file, [*SPEC_OF_ID, *CLASSES, DECISIONS_ID, DAILY_TARGET_ID])
    )
    classes = [each for each in read.series if each.series_id in CLASSES and len(each.values)]
    others = [x for x in classes if x.frequency != "monthly"]
    return replace(
        read,
        series=tuple(each for each in read.series if each.series_id not in CLASSES),
        classes=tuple(each for each in classes if each.frequency == "monthly"),
        notices=(
            *read.notices,
            *(f"Skipped {x.series_id} in {x.file}: it is not monthly." for x in others),
        ),
    )


Parse = Callable[[SourceFile], FileContents]


def read_sources(sources: Sequence[Source], parse: Parse = read_our_series) -> SourceContents:
    finds = _Finds()
    for number, source in enumerate(sources):
        finds.notices += source.notices
        said = len(finds.notices)
        useful = [_take(file, parse, source, number, finds) for file in source.files]
        if not any(useful):
            raise _nothing_of_ours(source, number, finds.skipped, finds.notices[said:])
    finds.notices += _describe_skipped(finds.skipped)
    wrong_frequency = {}
    other_frequencies: dict[str, list[str]] = {}
    for number, found, fault in finds.other_frequencies:
        if _is_beside_the_right_table(found, sources[number], number, finds):
            other_frequencies.setdefault(f"the {found.frequency} data in {found.file}", []).append(
                found.series_id
            )
        else:
            wrong_frequency[SPEC_OF_ID[found.series_id].name] = fault
    finds.notices += [
        f"Skipped {what.replace('half_yearly', 'half-yearly')}: another file has "
        f"{', '.join(ids)} at the frequency that is used."
        for what, ids in other_frequencies.items()
    ]
    ranked = {key: merge.rank(SPEC_OF_ID[key], found) for key, found in finds.pieces.items()}
    return SourceContents(
        tuple(sources),
        ranked,
        wrong_frequency,
        tuple(finds.notices),
        tuple(finds.outside),
        tuple(finds.skipped),
        tuple(finds.classes),
    )


def _take(file: SourceFile, parse: Parse, source: Source, number: int, finds: _Finds) -> bool:
    """Add what the file holds to the finds, and return False if that is nothing of ours."""
    try:
        reading = parse(file)
    except InputError as error:
        is_sound = isinstance(error, NoTimeSeries)
        if source.named_alone or (not is_sound and could_be_ours(file.name, file.content)):
            raise
        notice = describe_skipped(file.name, error)
        is_outside = isinstance(error, OutsideFault)
        is_faulty, is_unrelated = is_outside or not is_sound, not (is_outside or file.is_download)
        finds.skipped.append(Skipped(file, number, notice, is_faulty, is_unrelated))
        return is_outside
    is_ours = source.named_alone or file.is_download or is_named_like_a_table(file.name)
    if not (reading.series or reading.outside or reading.classes or is_ours):
        notice = " ".join([f"Skipped {file.name}: it holds no series of ours.", *reading.notices])
        finds.skipped.append(Skipped(file, number, notice, is_faulty=bool(reading.notices)))
        return False
    finds.notices += reading.notices
    finds.classes += reading.classes
    finds.outside += [OutsideFile(table, file.sha256, number) for table in reading.outside]
    for found in reading.series:
        if found.values.empty:
            continue
        if fault := describe_wrong_frequency(SPEC_OF_ID[found.series_id], found):
            finds.other_frequencies.append((number, found, fault))
            continue
        piece = Piece(
            found.series_id,
            found.values,
            found.file,
            file.sha256,
            number,
            places=found.places,
            typed=found.typed,
            downloaded=file.is_download,
        )
        finds.pieces.setdefault(found.series_id, []).append(piece)
    return bool(reading.series or reading.outside or reading.classes)


def _describe_skipped(skipped: Sequence[Skipped]) -> list[str]:
    sound = [each.file.name for each in skipped if not each.is_faulty]
    if len(sound) <= _MOST_NOTICES:
        return [each.notice for each in skipped]
    more = ", …" if len(sound) > _MOST_NAMED else ""
    together = f"Skipped {len(sound):,} files that hold no series of ours: "
    faults = [each.notice for each in skipped if each.is_faulty]
    return [f"{together}{', '.join(sound[:_MOST_NAMED])}{more}.", *faults]


def _nothing_of_ours(
    source: Source, number: int, skipped: Sequence[Skipped], notices: Sequence[str]
) -> InputError:
    faults = [each.notice for each in skipped if each.source == number and each.is_faulty]
    cause = (
        f"{source.label} holds no series in the catalogue. `macro inspect FILE` shows the IDs in "
        "a file, and docs/reference/series.md lists the IDs and names that are used."
    )
    return InputError("\n".join([*[*notices, *faults][:3], cause]))


def _is_beside_the_right_table(
    found: FileSeries, source: Source, number: int, finds: _Finds
) -> bool:
    """Tell whether this is a publisher's daily or annual table, lying beside the right one."""
    spec = SPEC_OF_ID[found.series_id]
    right = [*finds.pieces.get(spec.series_id, []), *finds.pieces.get(spec.stand_in or "", [])]
    if any(piece.source == number for piece in right):
        return True
    return bool(right) and not source.named_alone and not found.typed


def describe_wrong_frequency(spec: SeriesSpec, found: FileSeries) -> str | None:
    due, held = (name.replace("_", "-") for name in (spec.frequency, found.frequency))
    if held != due:
        example = "2025-11" if spec.frequency in ("monthly", "half_yearly") else "2025Q2"
        return (
            f"{found.file} holds {held} data for {spec.series_id} ({spec.description}), where "
            f"{due} data is due. Use the {due} table ({spec.table.release.publisher} "
            f"{spec.table.name}), or write periods like {example} in a tidy file."
        )
    if spec.frequency == "annual" and (found.values.index.quarter != 2).any():
        return (
            f"{found.file} holds {spec.series_id} ({spec.description}) for years that do not end "
            "in June. Supply financial years, with periods like 2025Q2."
        )
    return None
