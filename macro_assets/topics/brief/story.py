"""The answer's parts, gathered once for the page, the brief and the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass

from macro_assets.report.blocks import Answer, Table, Verdict
from macro_assets.report.charts import Chart
from macro_assets.topics.brief import changes, rivals, sentences, tables
from macro_assets.topics.brief.facts import VARIABLES, Facts, read_facts
from macro_assets.topics.brief.fans import fan
from macro_assets.topics.brief.record import record_line
from macro_assets.warehouse.snapshot import Snapshot


@dataclass(frozen=True)
class Story:
    facts: Facts
    verdict: Verdict
    answers: tuple[Answer, ...]
    fans: Mapping[str, Chart]
    forecasts: Table
    ranges: tuple[Table, Table]
    record: str


def read_story(published: Snapshot) -> Story | None:
    """None if the vintage has no forecast."""
    if not (facts := read_facts(published)):
        return None
    others, before = rivals.outsiders(published, facts), rivals.previous(published, facts)
    rba = others.get(rivals.RBA)
    return Story(
        facts,
        sentences.verdict(facts),
        (
            sentences.inflation(facts),
            sentences.capacity(facts.position),
            sentences.policy(facts.position),
            changes.since(facts, before) if before else changes.in_the_data(facts),
        ),
        {name: fan(facts, name, rba) for name in VARIABLES},
        tables.forecast_table(facts, [each for each in (before, rba) if each]),
        (
            tables.forecast_range(facts, rivals.our_models(published, facts), [*others.values()]),
            tables.estimate_range(published),
        ),
        record_line(published, facts.model),
    )
