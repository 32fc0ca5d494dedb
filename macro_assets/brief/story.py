"""The answer's parts, gathered once for the page, the brief and the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from macro_assets.brief import changes, news, outside_views, sentences, tables
from macro_assets.brief.edition import led_by, read_facts
from macro_assets.brief.facts import Facts
from macro_assets.brief.fans import fan
from macro_assets.brief.rba_gap import why_we_differ
from macro_assets.brief.record import record_line
from macro_assets.editions import details
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import data_seen
from macro_assets.report.blocks import Answer, Block, Commentary, Heading, Table, Verdict
from macro_assets.report.charts import Chart
from macro_assets.warehouse.snapshot import once_per_snapshot


@dataclass(frozen=True)
class Story:
    facts: Facts
    verdict: Verdict
    answers: tuple[Answer, ...]
    fans: Mapping[str, Chart]
    changed: Answer
    causes: Table | None
    rba_gap: Answer | None
    releases: Table | None
    forecasts: Table
    cases: Table | None
    risks: tuple[Answer, ...]
    record: str

    @property
    def first_page(self) -> list[Block]:
        fans = (self.fans[name] for name in ("inflation", "cash_rate"))
        parts: list[Block | None] = [self.verdict, Commentary(), *self.answers, *fans, self.changed]
        return [each for each in (*parts, self.causes, self.rba_gap, self.releases) if each]

    def second_page(self, *charted: str) -> list[Block]:
        fans = (self.fans[name] for name in charted if name in self.fans)
        risks: list[Block] = [Heading("Risks"), *self.risks] if self.risks else []
        record: list[Block] = [Heading("Our record"), self.record]
        return [each for each in (self.forecasts, *fans, self.cases, *risks, *record) if each]


@once_per_snapshot
def read_story(published: EditionSnapshot) -> Story | None:
    """Read what the brief says, led by any house view, or return None if there is no forecast."""
    return story_of(published, None)


def story_of(published: EditionSnapshot, case: str | None) -> Story | None:
    if not (own := read_facts(published)):
        return None
    facts, is_edition = led_by(published, own, case), own.edition is not None
    others = outside_views.outsiders(published, own)
    rba, position = others.pop(outside_views.RBA, None), own.position
    last = outside_views.last_edition(published, own)
    whose = "the model's" if facts.own else "our"
    causes: Table | None
    if last and (found := news.since_the_last(published, own, last, whose)):
        changed, causes = found
    else:
        last = outside_views.previous(published, own)
        # They explain the vintage's own forecast, which an edition may have moved on from.
        why = None if is_edition else changes.read_causes(published)
        changed = changes.since(own, last, why) if last else changes.in_the_data(own)
        causes = None if why is None else changes.cause_table(why)
    if facts.own:
        last = outside_views.last_case(published, facts)
    kicker = " · ".join(
        filter(None, [facts.case_label, data_seen(published) if is_edition else ""])
    )
    beside = [each for each in (rba, outside_views.combined(published)) if each]
    return Story(
        facts,
        replace(sentences.verdict(facts), kicker=kicker),
        (sentences.inflation(facts), sentences.capacity(position), sentences.policy(position)),
        {name: fan(facts, name, rba) for name in facts.variables},
        changed,
        causes,
        why_we_differ(facts, rba) if rba else None,
        details.release_table(published) if is_edition else None,
        tables.forecast_table(facts, last, beside, [*others.values()]),
        details.case_table(published) if is_edition else None,
        tuple(details.risks(published)) if is_edition else (),
        record_line(published, own.model),
    )


def ranges(published: EditionSnapshot, story: Story) -> list[Table]:
    own = story.facts.own or story.facts
    models = outside_views.our_models(published, own)
    return [
        *([tables.model_range(own, models)] if models else []),
        tables.estimate_range(published),
    ]
