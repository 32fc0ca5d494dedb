"""Each sentence against figures worked by hand, in economies made for the purpose."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macro_assets.brief import news, sentences, vintage_changes
from macro_assets.brief.facts import Facts, Position
from macro_assets.brief.outside_views import OutsideView

VINTAGE = pd.Period("2025Q4")
AHEAD = pd.period_range("2026Q1", "2028Q4", freq="Q")
NOW = Position(VINTAGE, 4.26, 4.74, 0.8, 0.44, 3.6, 3.04, 0.93, anchor=2.5)


def economy(latest, medians, chance=0.5):
    """The last median runs on to the horizon. Only December 2027 has the given chance."""
    medians = [*medians, *[medians[-1]] * (12 - len(medians))]
    past = pd.period_range(end=VINTAGE, periods=2)
    history = {"inflation": [3.0, latest], "unemployment": [4.3, 4.26], "gdp_growth": [2.6, 2.1]}
    paths = {"inflation": medians, "unemployment": np.linspace(4.3, 5.4, 12)}
    return Facts(
        VINTAGE,
        "pooled",
        NOW,
        {name: pd.Series(values, past) for name, values in history.items()},
        {name: pd.DataFrame({"median": values}, AHEAD) for name, values in paths.items()},
        pd.Series(np.where(AHEAD == "2027Q4", chance, 0.0), AHEAD),
    )


def text(answer):
    return f"{answer.finding} {answer.evidence}"


@pytest.mark.parametrize(
    ("release", "variable", "period", "previous", "actual", "expected"),
    [
        ("labour_force", "unemployment", "2026-06", 4.44, 4.46, "rose to 4.5 per cent in June"),
        ("labour_force", "unemployment", "2026-06", 4.36, 4.44, "held at 4.4 per cent in June"),
        ("labour_force", "unemployment", "2026-06", None, 4.44, "was 4.4 per cent in June"),
        ("monthly_cpi", "headline_inflation", "2026-07", 4.0, 3.8, "Headline inflation fell to"),
        ("wage_prices", "wage_growth", "2026Q2", 3.3, 3.4, "3.4 per cent in the year to June"),
        ("national_accounts", "gdp_growth_qq", "2026Q2", 0.3, -0.04, "GDP was flat"),
        ("rba_decision", "cash_rate", "2026-08-11", 4.35, 3.85, "by 50 basis points to 3.85"),
        ("rba_decision", "cash_rate", "2026-08-11", None, 4.6, "set the cash rate at 4.60"),
    ],
)
def test_the_headlines_verb_fits_the_printed_figures(
    release, variable, period, previous, actual, expected
):
    row = {"reference_period": period, "previous": previous, "actual": actual}
    figures = pd.DataFrame(row | {"released": pd.Timestamp("2026-08-11")}, [variable])
    assert expected in news.headline(news.Release(release, figures))


@pytest.mark.parametrize(
    ("chance", "odds"),
    [
        (0.7, "likely (70%)"),
        (0.93, "very likely (93%)"),
        (0.5, "about as likely as not (50%)"),
        (0.004, "very unlikely (<1%)"),
    ],
)
def test_inflation(chance, odds):
    assert text(sentences.inflation(economy(3.4, [3.3, 3.2, 3.1, 3.0, 2.54], chance))) == (
        "We expect trimmed mean inflation of 3.0 per cent in December 2026, and 2.5 a year later. "
        f"It is then {odds} to be inside 2–3 per cent. It was 3.4 in the December quarter."
    )


def test_capacity_and_policy():
    assert text(sentences.capacity(NOW)) == (
        "There is probably no spare capacity. Unemployment was 4.3 per cent in the December "
        "quarter against a NAIRU of 4.7, with an 80% chance of being below it. Output is 0.4 per "
        "cent above potential."
    )
    assert text(sentences.policy(replace(NOW, other_neutral_rates=(3.9, 3.3)))) == (
        "Policy is very likely tight. The cash rate is 3.60 per cent against a neutral rate of "
        "3.0, with a 93% chance of being above it. Other assumptions put neutral at 3.0 to 3.9."
    )


@pytest.mark.parametrize(
    ("chance", "capacity", "policy"),
    [
        (0.896, "There is very likely no spare capacity.", "Policy is very likely tight."),
        (0.66, "There is probably no spare capacity.", "Policy is probably tight."),
        (0.654, "The economy is close to balance.", "Policy is close to neutral."),
        (0.35, "The economy is close to balance.", "Policy is close to neutral."),
        (0.34, "There is probably spare capacity.", "Policy is probably loose."),
        (0.1, "There is very likely spare capacity.", "Policy is very likely loose."),
    ],
)
def test_the_words_fit_the_probability_as_printed(chance, capacity, policy):
    now = replace(NOW, p_below_nairu=chance, p_policy_tight=chance)
    assert (sentences.capacity(now).finding, sentences.policy(now).finding) == (capacity, policy)


@pytest.mark.parametrize(
    ("gap", "ending"),
    [
        (-0.62, "Output, though, is 0.6 per cent below potential."),
        (-0.04, "Output is level with potential."),
    ],
)
def test_an_output_gap_that_disagrees_with_unemployment_is_pointed_out(gap, ending):
    assert sentences.capacity(replace(NOW, output_gap=gap)).evidence.endswith(ending)


@pytest.mark.parametrize(
    ("before", "now", "digits", "expected"),
    [
        (3.13, 3.17, 1, "up from 3.1 to 3.2"),
        (3.06, 3.14, 1, "at 3.1"),
        (3.12, 3.21, 1, "up from 3.1 to 3.2"),
        (3.54, 2.66, 1, "down from 3.5 to 2.7"),
        (4.35, 4.38, 2, "up from 4.35 to 4.38"),
    ],
)
def test_a_change_is_that_of_the_printed_figures(before, now, digits, expected):
    assert sentences.moved(before, now, ("up", "down", "at"), digits) == expected


def test_what_changed():
    facts = economy(3.4, [3.3, 3.2, 3.2, 3.14])
    assert vintage_changes.headline(facts) == (
        "Trimmed mean inflation rose from 3.0 to 3.4 per cent in the December quarter"
    )
    last = {"inflation": pd.Series(2.7, AHEAD), "unemployment": pd.Series(4.62, AHEAD)}
    assert text(vintage_changes.since(facts, OutsideView("", last))) == (
        "Since last quarter, the model's inflation forecast for December 2026 is up from 2.7 to "
        "3.1. The unemployment forecast is still 4.6."
    )
    split = {"prices": 0.3, "jobs": -0.1, "wages": 0.001, "new_quarters": 0.2, "total": 0.2}
    causes = pd.DataFrame({"component": list(split), "change": list(split.values())})
    causes = causes.assign(variable="inflation", period="2026Q4", previous_vintage="2025Q3")
    assert vintage_changes.since(facts, OutsideView("", last), causes).evidence.startswith(
        "In the outlook model it was raised by the CPI, and lowered by jobs figures. The"
    )
    rows = [row[:2] for row in vintage_changes.cause_table(causes).rows]
    assert rows == [["The CPI", "+0.30"], ["Jobs figures", "−0.10"], ["All", "+0.20"]]


@pytest.mark.parametrize(
    ("effects", "expected"),
    [
        ([0.06, -0.1, 0.2, 0.04], "it was raised by c and a, and lowered by b"),
        ([0.0, -0.1, 0.0, 0.0], "it was lowered by b"),
        ([0.04, -0.04, 0.0, 0.0], "nothing moved it by 0.05 points"),
    ],
)
def test_only_notable_effects_are_named(effects, expected):
    assert vintage_changes.pushes(pd.Series(effects, list("abcd"))) == expected
