"""The new data for an edition are gathered and checked here. Nothing is stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import dropwhile

import pandas as pd

from macro_assets.common.errors import InputError
from macro_assets.editions.archive import Edition, all_editions, last_number, read_edition
from macro_assets.editions.assets import LATEST_DATA
from macro_assets.editions.cpi_nowcast import CLASS_TABLES
from macro_assets.editions.data import EditionData, current_views, stored_data
from macro_assets.editions.dropped_files import without_withdrawn
from macro_assets.editions.latest_figures import FURTHEST, read_latest, series_read
from macro_assets.editions.source_layers import (
    OWN_FILES,
    Layer,
    Stack,
    earlier_layers,
    stack_layers,
    with_vintage,
)
from macro_assets.engine.intake import DEMO, KEPT, LIVE, SOURCE_ASSET, gather
from macro_assets.engine.parsed_sources import parse_sources
from macro_assets.engine.settings import CoreSettings
from macro_assets.sources.catalog import BY_ID, BY_NAME
from macro_assets.sources.cpi_classes import PriceClasses, classes_in
from macro_assets.sources.drop_folder import settled_sources
from macro_assets.sources.merged_series import merged
from macro_assets.sources.outside import combine
from macro_assets.sources.source_contents import Source, SourceContents
from macro_assets.sources.vintages import supported_vintages
from macro_assets.topics import pool
from macro_assets.topics.data.series import series_ends
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest
from macro_assets.warehouse.raw import listing_of, load_sources
from macro_assets.warehouse.records import Result
from macro_assets.warehouse.store import Store


@dataclass(frozen=True)
class UpdateRequest:
    sources: Sequence[Source] = ()
    with_kept: bool = True
    """The last update's files come first, in case it failed or was stopped."""
    force: bool = False
    """Only the vintage's files lie beneath these. Editions that saw later data are withdrawn."""
    withdraw: Sequence[int] = ()


@dataclass(frozen=True)
class NewData:
    manifest: Manifest
    given: Sequence[Source]
    """These are the request's files that add to the vintage's."""
    last: Edition | None
    """This is the edition that stands once the withdrawals are made."""
    withdraws: Sequence[int]
    result: Result
    """This is the result of the asset `latest_data`."""
    data: EditionData | None = None
    """There are none if the vintage makes no edition."""
    classes: PriceClasses | None = None
    layers: Sequence[Layer] = field(default_factory=list)


def gather_request(
    folder: Folder,
    specs: Sequence[str],
    settings: CoreSettings,
    insist: bool = False,
    force: bool = False,
    withdraw: Sequence[int] = (),
) -> UpdateRequest:
    """Load or download the files that `--source` values stand for."""
    if DEMO in specs or any(spec.partition(":")[0] == LIVE for spec in specs):
        folder.require_compatible(simulated=DEMO in specs)
    for number in withdraw:
        read_edition(folder, number)
    sources = [each for spec in specs if spec != KEPT for each in _gather(folder, spec, settings)]
    sources = [replace(each, insisted=True) for each in sources] if insist else sources
    return UpdateRequest(sources, KEPT in specs, force, withdraw)


def _gather(folder: Folder, spec: str, settings: CoreSettings) -> list[Source]:
    if spec.partition(":")[0] != LIVE:
        return gather(folder, spec, settings, None)
    from macro_assets.sources.live.fetch import fetch_for_update, fetch_releases, releases_named

    cache, watch = folder.cache / "downloads", settings.watch
    if spec != LIVE:
        releases = releases_named(spec.removeprefix(f"{LIVE}:"))
        files, notices = fetch_releases(settings.live, cache, releases, None)
        return [Source(spec, tuple(files), notices=tuple(notices))]
    fetched = fetch_for_update(settings.live, cache, series_read(pool().sources))
    dropped, notices = list[Source](), list[str]()
    if fetched.outages and (drop := watch.drop_path):
        try:
            dropped, notices = without_withdrawn(
                folder, settled_sources(drop, watch.settle_seconds)
            )
        except InputError as error:
            notices = [f"The drop folder could not stand in: {error}"]
    files = [*fetched.files, *(file for x in dropped if not x.insisted for file in x.files)]
    live = Source(LIVE, tuple(files), notices=(*fetched.notices, *notices))
    return [live, *(each for each in dropped if each.insisted)]


def vintage_listing(manifest: Manifest) -> str:
    return str(manifest.records[SOURCE_ASSET].details["listing"])


def beyond_vintage(folder: Folder, own: Sequence[Source], given: Sequence[Source]) -> list[Source]:
    """Drop unrelated files, and leading sources that only repeat the vintage's `own`."""
    held = {file.sha256 for each in own for file in each.files}
    added = dropwhile(lambda x: not x.insisted and {f.sha256 for f in x.files} <= held, given)
    return parse_sources(folder, tuple(added)).worth_keeping()


def read_new_data(folder: Folder, manifest: Manifest, request: UpdateRequest) -> NewData:
    """Lay the request's files over the last edition's and check them. A slip raises InputError."""
    vintage, base = pd.Period(manifest.vintage), vintage_listing(manifest)
    editions, number = all_editions(folder), last_number(folder) + 1
    standing = [x for x in editions if not x.withdrawn and x.number not in request.withdraw]
    last, own = standing[-1] if standing else None, load_sources(folder, base)
    earlier = [] if request.force else earlier_layers(editions, request.withdraw)
    known = [x for x in editions if x not in standing or not request.force]
    pending = _pending_sources(folder, manifest, known) if request.with_kept else []
    given = beyond_vintage(folder, own, [*pending, *request.sources])
    if not given and earlier and not earlier[-1].is_vintage:
        # The vintage's own files, given again, undo what an update has changed in them.
        given = parse_sources(folder, tuple(request.sources)).worth_keeping()
    if reason := why_not_today(parse_sources(folder, tuple(own)), vintage, last):
        if given:
            read_latest(parse_sources(folder, (*own, *given)), vintage, pool().sources)
        notice = f"Vintage {vintage} makes no edition: {reason}."
        return NewData(manifest, given, last, request.withdraw, Result(notices=(notice,)))

    layers, listing = with_vintage(earlier, base, number), listing_of(given) if given else None
    is_forced = request.force or last is None
    if listing and listing != layers[-1].listing:
        layers = [*layers, Layer(listing, number, is_forced=is_forced)]
    stack = stack_layers(folder, layers, given, number)
    latest = read_latest(stack.contents, vintage, pool().sources)
    views = combine([x for x in stack.contents.outside if x.table.kind == "forecasts"]).forecasts
    views = views[views["variable"] != "gdp_growth_qq"]
    views, said = current_views(views, latest.as_of, latest.next_event)
    warnings = (*latest.warnings, *said.warnings)
    cautions = tuple(dict.fromkeys([*latest.cautions, *said.cautions]))
    data = EditionData(
        latest.series, latest.cash_rate, latest.curve, views, warnings, cautions=cautions
    )

    withdraws = list(request.withdraw)
    if request.force:
        ours = (each for each in standing if each.vintage == manifest.vintage)
        withdraws += [x.number for x in ours if stored_data(folder, x).saw_more_than(data)]
        last = next((x for x in reversed(standing) if x.number not in withdraws), None)
    classes = classes_in(stack.contents)
    if last:  # the weights come out once a year, so they outlive the layer that brought them
        classes = classes.or_newer(PriceClasses(*(last.table(folder, x) for x in CLASS_TABLES)))
    notices = [
        *_notices(stack, latest.notices, manifest, number),
        *_carried(stack, data),
        *said.notices,
        *_still_in_force(editions, request.withdraw, base),
    ]
    brought = listing if layers[-1].edition == number else None
    details = {
        OWN_FILES: {"listing": brought, "base": base, "force": is_forced},
        "held": series_ends(stack.contents),
    }
    result = Result(data.to_tables(), notices=tuple(notices), details=details)
    return NewData(
        manifest, given, last, withdraws, result, data, classes, stack.in_use(data.as_of)
    )


def _pending_sources(
    folder: Folder, manifest: Manifest, editions: Sequence[Edition]
) -> list[Source]:
    """Return the last update's files, unless one of these editions has read them."""
    attempt = Store(folder, manifest.vintage).record(LATEST_DATA)
    own = attempt.details.get(OWN_FILES) if attempt else None
    if not (own and own["listing"] and own["base"] == vintage_listing(manifest)):
        return []
    read = (each.record.details.get(OWN_FILES, {}).get("listing") for each in editions)
    return [] if own["listing"] in read else load_sources(folder, own["listing"])


def why_not_today(contents: SourceContents, vintage: pd.Period, last: Edition | None) -> str | None:
    """Say why a vintage is of the past, and so makes no edition, given its own files."""
    if last and last.vintage > str(vintage):
        return f"edition {last.number} is built on the newer vintage {last.vintage}"
    if contents.end_of("gdp_volume") != vintage:
        for newer in supported_vintages(contents):
            if newer.quarter > vintage and not newer.late.keys() & set(pool().sources):
                return f"the sources support the newer vintage {newer.quarter}"
    jobs = merged(BY_NAME["monthly_unemployment_rate"], contents).values
    if (jobs.index.asfreq("Q") > vintage).sum() > 3 * FURTHEST:
        return f"the jobs figures run more than {FURTHEST} quarters past it"
    return None


def _notices(stack: Stack, of_figures: Sequence[str], manifest: Manifest, number: int) -> list[str]:
    """Leave out what the vintage says of its own files, and what is only about earlier updates'."""
    vintage = [each for each in stack.layers if each.is_vintage][-1]
    current = [each for each in stack.layers if each.edition == number or each == vintage]
    earlier = [each for each in stack.layers if each not in current]

    def names_a_file_in(layers: Sequence[Layer], notice: str) -> bool:
        return any(file.name in notice for each in stack.sources_in(layers) for file in each.files)

    known = manifest.records[SOURCE_ASSET].notices
    return [
        notice
        for notice in dict.fromkeys([*stack.contents.notices, *of_figures])
        if notice not in known
        and (names_a_file_in(current, notice) or not names_a_file_in(earlier, notice))
    ]


def _still_in_force(editions: Sequence[Edition], withdrawn: Sequence[int], base: str) -> list[str]:
    return [
        f"Edition {each.number} brought no files but its vintage's, which still count. To correct "
        "those, give the right figures as a --source, or run `macro run` without the wrong ones."
        for each in editions
        if each.number in withdrawn
        and (own := each.record.details.get(OWN_FILES))
        and (own["base"], own["listing"]) == (base, None)
    ]


def _carried(stack: Stack, data: EditionData) -> list[str]:
    read = {
        key: end
        for key, end in stack.carried.items()
        if key in BY_ID and BY_ID[key].name in data.series
    }
    kept = "; ".join(f"{BY_ID[key].description} to {end}" for key, end in read.items())
    notice = (
        f"These sources lack what the last edition had, which is kept: {kept}. To drop it, add "
        "--force to `macro update`."
    )
    return [notice] if kept else []
