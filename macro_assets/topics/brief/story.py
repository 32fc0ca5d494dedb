"""The answer's parts, gathered once for the page, the brief and the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from macro_assets.report.blocks import Answer, Table, Verdict
from macro_assets.report.charts import Chart
from macro_assets.topics.brief import changes, news, outside_views, sentences, tables
from macro_assets.topics.brief.edition import read_facts
from macro_assets.topics.brief.facts import Facts
from macro_assets.topics.brief.fans import fan
from macro_assets.topics.brief.record import record_line
from macro_assets.topics.edition.wording import change_table, data_seen
from macro_assets.warehouse.snapshot import Snapshot, once_per_snapshot


@dataclass(frozen=True)
class Story:
    facts: Facts
    verdict: Verdict
    answers: tuple[Answer, ...]
    fans: Mapping[str, Chart]
    forecasts: Table
    causes: tuple[Table, ...]
    """Of the change in the forecasts, where they are known."""
    ranges: tuple[Table, Table]
    record: str


@once_per_snapshot
def read_story(published: Snapshot) -> Story | None:
    """Read what the brief says, or return None if the vintage has no forecast."""
    if not (facts := read_facts(published)):
        return None
    others = outside_views.outsiders(published, facts)
    rba, position = others.get(outside_views.RBA), facts.position
    combined = outside_views.combined(published)
    answers = [sentences.inflation(facts), sentences.capacity(position), sentences.policy(position)]
    if last := outside_views.last_edition(published, facts):
        answers[:0] = filter(None, [news.since_the_last(published, facts, last)])
        causes = tuple(filter(None, [change_table(published)]))
    else:
        last = outside_views.previous(published, facts)
        # They explain the vintage's own forecast, which an edition may have moved on from.
        why = None if facts.edition is not None else changes.read_causes(published)
        answers.append(changes.since(facts, last, why) if last else changes.in_the_data(facts))
        causes = () if why is None else (changes.cause_table(why),)
    return Story(
        facts,
        replace(sentences.verdict(facts), kicker=data_seen(published) if published.edition else ""),
        tuple(answers),
        {name: fan(facts, name, rba) for name in facts.variables},
        tables.forecast_table(facts, [each for each in (last, rba, combined) if each]),
        causes,
        (
            tables.forecast_range(
                facts, outside_views.our_models(published, facts), [*others.values()]
            ),
            tables.estimate_range(published),
        ),
        record_line(published, facts.model),
    )
