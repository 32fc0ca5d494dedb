"""Inflation regimes, and whether 2022–23 was a return to the high one."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.common.periods import by_period
from macro_assets.models.markov.settings import CLOSE_RIVAL
from macro_assets.report.blocks import Block, Folded, Notice, Section
from macro_assets.report.charts import Chart, Layer, Line, Spans
from macro_assets.report.lookup import as_read, path
from macro_assets.report.style import BLUE, GREEN, INK, ORANGE, VERMILION
from macro_assets.report.wording import listed, number, probability
from macro_assets.topics.markov.section_tables import details, regime_table
from macro_assets.transforms.basics import annualised
from macro_assets.warehouse.snapshot import Snapshot

_MODELS = {"markov_1": "Model 1", "markov_2": "Model 2", "markov_3": "Model 3"}
_PREFERRED = "markov_3"
_EPISODE = pd.Period("2022Q1"), pd.Period("2023Q4")
_RECENT = pd.Period("2019Q1")
_SAMPLES = {"whole": "all data", "paper": "the paper's sample", "1989": "to 1989"}
_PROBABILITY = (-0.02, 1.02)
_SOURCE = "ABS; model estimates"

Spell = tuple[pd.Period, pd.Period]


def _spells(text: str) -> list[Spell]:
    ends = [each.split("–") for each in text.split(", ") if each]
    return [(pd.Period(each[0]), pd.Period(each[-1])) for each in ends]


def _in_episode(text: str) -> list[Spell]:
    return [(a, b) for a, b in _spells(text) if a <= _EPISODE[1] and b >= _EPISODE[0]]


def _dating(text: str) -> str:
    found = [f"from {a} to {b}" if a < b else f"in {a}" for a, b in _in_episode(text)]
    return listed(found) or "in no quarter of 2022–23"


def answer(regimes: pd.DataFrame, peaks: pd.DataFrame) -> Iterator[Block]:
    """Say from markov_regimes and markov_peaks whether 2022–23 was a return to the high regime."""
    high, low = (regimes[regimes["regime"] == name].set_index("model") for name in ("high", "low"))
    higher = high["average_inflation"] - low["average_inflation"] > 0
    usable = [model for model in _MODELS if higher[model]]
    returned = {bool(_in_episode(high.loc[model, "spells"])) for model in usable}
    rivals = []
    for model in usable:
        best, *others = peaks[peaks["model"] == model].sort_values("rank").itertuples()
        rivals += [
            f"A second fit of {_MODELS[model].lower()}, only {number(behind, 1)} log points worse, "
            f"puts it there {_dating(other.high_spells)}."
            for other in others
            if (behind := best.log_likelihood - other.log_likelihood) < CLOSE_RIVAL
            and bool(_in_episode(other.high_spells)) != bool(_in_episode(best.high_spells))
        ][:1]
    if len(returned) == 1:
        verdict = ("Yes" if True in returned else "No") + (", but not clearly." if rivals else ".")
    else:
        verdict = "The models disagree." if returned else "These models cannot say."
    datings = [
        f"{_MODELS[model]} puts it there {_dating(high.loc[model, 'spells'])}." for model in usable
    ]
    question = "Did 2022–23 return Australia to the high-inflation regime?"
    yield " ".join([question, verdict, *datings, *rivals])
    for model in _MODELS:
        if model not in usable:
            yield Notice(
                f"{_MODELS[model]} is left out of this answer. Inflation averages "
                f"{number(high.loc[model, 'average_inflation'], 1)}% in the regime that it calls "
                f"high and {number(low.loc[model, 'average_inflation'], 1)}% in the other, so its "
                "probabilities are not those of high inflation.",
                "warning",
            )


def _summary_text(published: Snapshot, regimes: pd.DataFrame) -> Iterator[str]:
    own = regimes[regimes["model"] == _PREFERRED].set_index("regime")
    high, low = own.loc["high"], own.loc["low"]
    now = path(published, _PREFERRED, "p_high_filtered")["mean"]
    yield (
        f"In {now.index[-1]}, model 3 gives the high regime a probability of "
        f"{probability(now.iloc[-1])}. Inflation has averaged "
        f"{number(high['average_inflation'], 1)}% a year in that regime and "
        f"{number(low['average_inflation'], 1)}% in the other. Its shocks are "
        f"{number(high['base_error_sd'] / low['base_error_sd'], 1)} times as large, and the model "
        "tells the regimes apart by volatility as well as by level."
    )
    held = {
        label.lower(): path(published, f"{model}_paper_local", "p_high_out_of_sample")["mean"]
        for model, label in _MODELS.items()
    }
    tops = [
        f"{probability(within.max())} in {label}"
        for label, each in held.items()
        if len(within := each.loc[_EPISODE[0] : _EPISODE[1]])
    ]
    if tops:
        yield (
            "With parameters fitted to 1995, at the peak nearest the paper's, the probability in "
            f"2022–23 rose as high as {listed(tops)}."
        )


def _charts(published: Snapshot, regimes: pd.DataFrame) -> Iterator[Chart]:
    inflation = as_read(published, "markov", "inflation")
    high = regimes[(regimes["model"] == _PREFERRED) & (regimes["regime"] == "high")].iloc[0]
    yield Chart(
        "markov_regimes",
        "Inflation and its regimes",
        "Quarterly, annualised, per cent",
        [
            Line("Inflation", annualised(inflation), INK, width=1.2),
            Spans("High regime likelier, model 3", _spells(high["spells"]), VERMILION),
        ],
        "Trimmed mean from 1982Q2, and before it the consumption deflator, which is noisier.",
        _SOURCE,
    )
    yield Chart(
        "markov_probabilities",
        "Probability of the high regime",
        "Smoothed: given all the data",
        [
            Line(_MODELS[model], path(published, model, "p_high_smoothed")["mean"], colour)
            for model, colour in (("markov_2", ORANGE), ("markov_3", BLUE))
        ],
        source=_SOURCE,
        width="half",
        y_range=_PROBABILITY,
    )
    recent = [
        ("Smoothed", _PREFERRED, "p_high_smoothed", BLUE, "solid"),
        ("Filtered", _PREFERRED, "p_high_filtered", BLUE, "dot"),
        ("Filtered, fitted to 1995", "markov_3_paper_local", "p_high_out_of_sample", GREEN, "dash"),
    ]
    lines: list[Layer] = [
        Line(label, rows["mean"], colour, dash)
        for label, model, variable, colour, dash in recent
        if len(rows := path(published, model, variable))
    ]
    yield Chart(
        "markov_recent",
        "Recent quarters, model 3",
        "Probability of the high regime",
        lines,
        "A filtered probability uses inflation up to its own quarter only.",
        _SOURCE,
        width="half",
        y_range=_PROBABILITY,
        since=min(_RECENT, inflation.index[-20]),
    )
    forecasts = published.rows("markov_forecasts", model=_PREFERRED)
    horizon, last = forecasts["quarters_ahead"].max(), forecasts["origin"].max()
    earlier = by_period(forecasts[forecasts["quarters_ahead"] == horizon])["inflation"]
    ahead = by_period(forecasts[forecasts["origin"] == last])["inflation"]
    yield Chart(
        "markov_forecasts",
        "Forecasts by the paper's method, model 3",
        "Quarterly, annualised, per cent",
        [
            Line("Inflation", annualised(inflation), INK, width=1),
            Line(f"Forecast {horizon} quarters before", annualised(earlier.loc[:last]), BLUE),
            Line(f"Forecast from {last}", annualised(ahead), VERMILION, width=3),
        ],
        "Past forecasts have the benefit of today's parameters and of the actual output gap.",
        _SOURCE,
        height=290,
    )


def _build(published: Snapshot) -> Iterator[Block]:
    regimes = published.rows("markov_regimes")
    if pd.Period(published.vintage) >= _EPISODE[0]:
        yield from answer(regimes, published.rows("markov_peaks"))
    yield " ".join(_summary_text(published, regimes))
    yield from _charts(published, regimes)
    yield regime_table(regimes, _MODELS, "Regimes in the three models of Simon (1996)")
    for sample in sorted(set(published.rows("markov_fits")["sample"]), reverse=True):
        yield Folded(f"Estimates: {_SAMPLES[sample]}", list(details(published, regimes, sample)))


SECTION = Section(
    "markov",
    "Inflation regimes",
    _build,
    ("markov",),
    appendix="Asks whether inflation has changed regime. Its likelihoods have rival peaks.",
)
