"""The answer's parts, gathered once for the brief, the report, the workbook and the console."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice

from macro_assets.brief import breakdowns, news, outside_views, sentences, vintage_changes, watch
from macro_assets.brief.also_new import also_new
from macro_assets.brief.cases import built_cases, case_chart, case_table, most_moved
from macro_assets.brief.changes import what_that_changes
from macro_assets.brief.comparison import Earlier, earlier_edition
from macro_assets.brief.drivers import Drivers, driver_chart, read_drivers
from macro_assets.brief.edition import led_by, read_facts
from macro_assets.brief.facts import Facts
from macro_assets.brief.fans import fan
from macro_assets.brief.notices import reader_notices
from macro_assets.brief.outside_views import OutsideView
from macro_assets.brief.rba_gap import why_we_differ
from macro_assets.brief.reasons import reasons
from macro_assets.brief.record import record_line
from macro_assets.brief.tables import detail_table, forecast_table
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import data_seen, house_view
from macro_assets.report.blocks import Answer, Block, Commentary, Heading, Notice, Table, Verdict
from macro_assets.report.charts import Chart
from macro_assets.warehouse.snapshot import once_per_snapshot

_FIRST = Answer("We have no earlier forecast to compare with this one.", "")


@dataclass(frozen=True)
class Story:
    facts: Facts
    notices: list[Notice]
    verdict: Verdict
    """The headline is the day's event."""
    happened: list[Answer]
    changed: Answer
    causes: Table | None
    ahead: list[Answer]
    fans: Mapping[str, Chart]
    forecasts: Table
    reasons: list[Answer]
    standing: list[Answer]
    record: str
    watched: list[Answer]
    releases: Table | None
    cases: Table | None
    second_charts: list[Chart]
    drivers: Drivers
    details: Table | None
    """The report has these forecasts, and the brief does not."""

    @property
    def first_page(self) -> list[Block]:
        fans = (self.fans[name] for name in ("inflation", "cash_rate"))
        return [
            *self.notices,
            self.verdict,
            Commentary(),
            *_under("What happened", self.happened),
            *_under("What that changes", [self.changed, self.causes]),
            *_under("What we think happens next", [*self.ahead, *fans]),
            *_under("What to watch", [*self.watched, self.releases]),
        ]

    @property
    def second_page(self) -> list[Block]:
        return [
            *filter(None, [self.forecasts, *self.second_charts, self.cases]),
            *_under("Why", self.reasons),
            *_under("Where the economy stands, in the model", self.standing),
            *_under("Our record", [self.record]),
        ]


def _under(heading: str, blocks: Iterable[Block | None]) -> list[Block]:
    present = [each for each in blocks if each]
    return [Heading(heading), *present] if present else []


@once_per_snapshot
def read_story(published: EditionSnapshot) -> Story | None:
    """Read what the brief says, led by any house view, or return None if there is no forecast."""
    return story_of(published, None)


def story_of(published: EditionSnapshot, case: str | None) -> Story | None:
    if not (own := read_facts(published)):
        return None
    facts, earlier = led_by(published, own, case), earlier_edition(published)
    is_edition = own.edition is not None
    # Another case is a what-if, so what we expected of a release was the model's forecast.
    is_ours = case is None or facts.is_house_view
    view = house_view(published, earlier.number) if earlier and is_ours else None
    releases = news.new_releases(published, earlier) if is_edition else []
    happened = [*news.what_happened(releases, earlier, view, bool(view or facts.own))]
    if earlier:
        happened += filter(None, [also_new(published, own, earlier)])
        last: OutsideView | None = earlier.forecast(view if is_ours else case)
    else:
        last = None if facts.own else outside_views.previous(published, own)
    changed, causes = _changes(published, facts, earlier, last, releases)

    others = outside_views.outsiders(published, own)
    rba = others.pop(outside_views.RBA, None)
    combined = None if facts.own else outside_views.combined(published)  # it is of the model's
    beside = [each for each in (rba, combined) if each]
    gaps = (why_we_differ(facts, each) for each in filter(None, [rba, *others.values()]))
    ahead = [sentences.inflation(facts), sentences.activity(facts), sentences.cash_rate(facts)]
    ahead += islice(filter(None, gaps), 1)
    standing = [sentences.capacity(own.position), sentences.policy(own.position)]
    if is_edition:
        parts = breakdowns.supply(published), breakdowns.breadth_of_inflation(published)
        standing += filter(None, parts)

    fans = {name: fan(facts, name, rba) for name in facts.variables}
    charts, drivers = [fans["unemployment"], fans["gdp_growth"]], read_drivers(published, facts)
    if cases := built_cases(published, facts) if is_edition else []:
        is_of_jobs = most_moved(own, cases) == "unemployment"
        charts = [case_chart(own, cases), fans["gdp_growth" if is_of_jobs else "unemployment"]]
    if "gdp_growth" in drivers:
        charts[1] = driver_chart(facts, "gdp_growth", drivers["gdp_growth"])
    kicker = " · ".join(
        filter(None, [facts.case_label, data_seen(published) if is_edition else ""])
    )
    headline = news.headline(releases[0]) if releases else vintage_changes.headline(own)
    return Story(
        facts=facts,
        notices=reader_notices(published, facts),
        verdict=Verdict(headline, kicker),
        happened=happened,
        changed=changed,
        causes=causes,
        ahead=ahead,
        fans=fans,
        forecasts=forecast_table(facts, last, beside, [*others.values()]),
        reasons=[*reasons(facts, drivers)],
        standing=standing,
        record=record_line(published, own.model),
        watched=[*watch.what_to_watch(published, facts)] if is_edition else [],
        releases=watch.release_table(published, facts) if is_edition else None,
        cases=case_table(own, cases) if cases else None,
        second_charts=charts,
        drivers=drivers,
        details=detail_table(facts, last, rba),
    )


def _changes(
    published: EditionSnapshot,
    facts: Facts,
    earlier: Earlier | None,
    last: OutsideView | None,
    releases: list[news.Release],
) -> tuple[Answer, Table | None]:
    if last is None:
        return _FIRST, None
    if earlier:
        return what_that_changes(facts, earlier, last, releases[0].name if releases else None)
    # The causes explain the vintage's own forecast, which an edition may have moved on from.
    why = None if published.edition else vintage_changes.read_causes(published)
    table = None if why is None else vintage_changes.cause_table(why)
    return vintage_changes.since(facts, last, why), table
