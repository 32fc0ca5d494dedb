"""The Taylor rules, whose r* is smoothed potential growth."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.models.analysis.policy_rules import INFLATION_RESPONSE, TREND_WEIGHT
from macro_assets.report.blocks import Block, Notice, Section, Table
from macro_assets.report.charts import Chart, Line, estimate
from macro_assets.report.lookup import as_read, paths_in
from macro_assets.report.style import GREEN, INK, VERMILION
from macro_assets.report.wording import above_or_below, interval, number, probability
from macro_assets.topics.nairu.labels import (
    asset_of,
    by_model,
    fold_unless_full,
    key_for,
    model_label,
)
from macro_assets.transforms.anchor import TARGET
from macro_assets.warehouse.snapshot import Snapshot

_LABELS = {
    "neutral_real_rate": "Smoothed potential growth, r*",
    "neutral_rate": "The same, plus the target",
    "taylor_rule": "Taylor rule",
    "textbook_rule": "Textbook rule",
    "cash_less_taylor": "Cash rate less the Taylor rule",
}
_TARGETING_BEGAN = pd.Period("1993Q1")


def _build(published: Snapshot) -> Iterator[Block]:
    for model, rows in by_model(published.rows("policy_rules")):
        blocks = _one_model(model, paths_in(rows), as_read(published, model, "cash_rate"))
        yield from fold_unless_full(model, rows, blocks)


def _caveat() -> Notice:
    response = INFLATION_RESPONSE[-1]
    shortfall = 100 * (TARGET - (response - 0.5) * TARGET)
    return Notice(
        f"With its inflation coefficient at {response}, the Taylor rule sits {shortfall:.0f}bp "
        "below neutral when inflation is on target and the output gap is zero; the textbook rule "
        "equals neutral there. Both are benchmarks, not advice."
    )


def _one_model(model: str, rules: dict[str, pd.DataFrame], cash: pd.Series) -> Iterator[Block]:
    last = {name: rows.iloc[-1] for name, rows in rules.items()}
    quarter, gap = rules["taylor_rule"].index[-1], last["cash_less_taylor"]
    # From the rule's own rows, so that a stale rule is told with the rate that it was set against.
    rate = last["taylor_rule"]["mean"] + gap["mean"]
    yield (
        f"In {quarter} the cash rate, at {number(rate)}%, was {above_or_below(gap['median'])} the "
        f"Taylor rule and {above_or_below(rate - last['neutral_rate']['median'])} smoothed "
        "potential growth plus the target, which the rules take as neutral. "
        f"The probability that it was below the rule is {probability(gap['p_below_zero'])}."
    )
    yield _caveat()
    assets, actual = [asset_of(model, "policy_rules")], Line("Cash rate", cash, INK, width=1.5)
    textbook = Line("Textbook rule", rules["textbook_rule"]["median"], VERMILION, "dash", 1.5)
    since = _TARGETING_BEGAN if quarter > _TARGETING_BEGAN + 8 else None
    yield Chart(
        key_for("taylor_rule", model),
        "The cash rate and two rules",
        f"{model_label(model)}; per cent",
        [*estimate("Taylor rule", rules["taylor_rule"]), textbook, actual],
        f"Taylor: r* + c π − 0.5 × {TARGET} + 0.5 gap, with c falling from {INFLATION_RESPONSE[0]} "
        f"to {INFLATION_RESPONSE[1]} over the sample. Textbook: r* + {TARGET} + 1.5 (π − {TARGET}) "
        "+ 0.5 gap. π is year-ended trimmed mean inflation.",
        since=since,
        assets=assets,
    )
    yield Chart(
        key_for("neutral_rate", model),
        "The cash rate and smoothed potential growth",
        f"{model_label(model)}; per cent",
        [
            *estimate("Smoothed potential growth, plus the target", rules["neutral_rate"], GREEN),
            actual,
        ],
        f"The line is r* + {TARGET}. Here r* is {TREND_WEIGHT:.0%} the linear trend of potential "
        f"growth and {1 - TREND_WEIGHT:.0%} that growth itself, so it differs from the input "
        "r_star. It is not an estimate of the neutral rate: the outlook has that.",
        height=280,
        since=since,
        assets=assets,
    )
    yield Table(
        f"Rates in {quarter}",
        ["Per cent", "Median", "90% interval"],
        [
            [text, number(last[name]["median"]), interval(last[name])]
            for name, text in _LABELS.items()
        ],
    )


SECTION = Section(
    "policy",
    "Taylor rules",
    _build,
    ("policy_rules", "variant.*.policy_rules"),
    appendix="Benchmarks for the cash rate. Their r* is smoothed potential growth, so they do not "
    "say whether policy is tight.",
)
