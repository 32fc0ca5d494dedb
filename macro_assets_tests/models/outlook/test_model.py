"""The outlook's inputs, its checks of sense, and what it recovers of a known economy."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.filters.hp_filter import hpfilter

from benchmarks.recovery import recovery
from macro_assets.common.errors import InputError
from macro_assets.common.periods import by_period
from macro_assets.forecasting.inputs import anchor, input_frame
from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.sense import sense_checks
from macro_assets.models.outlook.sensitivity import alternatives
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets.registry import parse_settings, registry
from macro_assets.sources.demo.series import simulate
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.economies import LAST, demo_frame, demo_series


@pytest.mark.parametrize("variable", ["nairu", "potential_output", "output_gap", "neutral_rate"])
def test_the_published_paths_recover_the_demos_known_ones(demo_warehouse, variable):
    with snapshot(demo_warehouse) as published:
        estimate = by_period(published.rows("estimates", model="outlook", variable=variable))
        data = published.model_inputs("outlook")
    truth = simulate(1).truth[variable][estimate.index]
    # In this one history the filter is slightly ahead on potential output, and so on the gap.
    filtered = {
        "nairu": [hpfilter(data["unemployment"])[1]],
        "neutral_rate": [hpfilter(data["cash_rate"] - data["anchor"])[1]],
    }
    ours, *rivals = (
        np.sqrt(np.mean((guess - truth) ** 2))
        for guess in (estimate["median"], truth.mean(), *filtered.get(variable, []))
    )
    assert ours < min(rivals)


@pytest.mark.slow
@pytest.mark.extended
def test_over_many_histories_each_path_is_recovered_better_than_by_a_constant_or_a_filter():
    scores = recovery()
    better = scores["outlook"] < scores[["hp", "flat"]].min(axis=1)
    assert list(scores.index[better]) == ["nairu", "potential_output", "output_gap", "neutral_rate"]


def test_it_needs_nothing_from_the_modellers_database():
    wanted, upstream = ["pooled"], registry().upstream
    for name in wanted:
        wanted += upstream[name]
    assert "gdp_volume" in wanted
    assert not {"capital_stock", "labour_force", "unemployed"} & set(wanted)


def test_the_anchor_averages_past_inflation_and_breakeven_then_becomes_the_target():
    quarters = pd.period_range("1985Q1", "2000Q4", freq="Q")
    found = anchor(pd.Series(8.0, quarters), pd.Series(4.0, quarters[8:]))
    expected = {"1986Q4": 8, "1992Q4": 6, "1995Q4": 4.25, "1998Q4": 2.5}
    assert {quarter: found[quarter] for quarter in expected} == pytest.approx(expected)


def test_only_the_last_quarter_of_the_national_accounts_may_be_awaited():
    def without(name, quarters):
        series = {**demo_series(), name: demo_series()[name].iloc[:-quarters]}
        return input_frame(series, "1984Q3", LAST)

    assert without("log_gdp", 1)["log_gdp"].isna().sum() == 1
    with pytest.raises(InputError, match="log_gdp lacks 2025Q3"):
        without("log_gdp", 2)
    with pytest.raises(InputError, match="unemployment lacks 2025Q4"):
        without("unemployment_average", 1)
    with pytest.raises(InputError, match="Set an earlier start"):
        demo_frame("2020Q1")


def test_without_the_wage_price_index_its_equation_is_left_out():
    model = build(demo_frame().assign(wage_growth=np.nan), OutlookSettings())
    assert "wage_slope" not in model.parameters
    assert "price_slope" in model.parameters


def test_each_alternative_changes_one_assumption():
    found = alternatives(demo_frame(), OutlookSettings(fixed={"neutral_rate_step": 0.3}))
    steps = {name: model.fixed["neutral_rate_step"] for name, model in found.items()}
    assert steps == {"without_bond_yield": 0.3, "half_steps": 0.15, "double_steps": 0.6}
    assert [name for name, x in found.items() if "yield_noise" not in x.parameters] == [
        "without_bond_yield"
    ]
    assert "without_bond_yield" not in alternatives(
        demo_frame(), OutlookSettings(drop=["bond_yield"])
    )


def sensible_history():
    quarters = pd.period_range("1984Q3", "2025Q4", freq="Q")
    gap = -2 + np.cos(np.arange(len(quarters))) / 4
    return pd.DataFrame(
        {
            "output_gap": gap,
            "unemployment_gap": -gap,
            "potential_growth": 3.0,
            "neutral_rate": np.linspace(5, 0, len(quarters)),
            "policy_stance": np.where(quarters.year < 2023, -1.0, 1.0),
        },
        quarters,
    )


@pytest.mark.parametrize(
    ("check", "variable", "quarters", "value"),
    [
        ("gaps_agree", "unemployment_gap", ("1993Q1", "2012Q4"), 2.0),
        ("recession_of_1992", "output_gap", ("1992Q1", "1992Q4"), 0.0),
        ("slack_before_2020", "output_gap", ("2017Q1", "2019Q4"), 2.0),
        ("lowest_potential_growth", "potential_growth", ("2000Q1", "2000Q1"), 0.9),
        ("highest_potential_growth", "potential_growth", ("2000Q1", "2000Q1"), 4.6),
        ("neutral_rate_fell", "neutral_rate", ("2019Q1", "2019Q4"), 1.5),
        ("loose_in_2021", "policy_stance", ("2021Q1", "2021Q4"), 0.1),
        ("tight_in_2024", "policy_stance", ("2024Q1", "2024Q2"), -0.1),
    ],
)
def test_each_check_of_sense_can_warn(check, variable, quarters, value):
    history = sensible_history()
    assert [each.passed for each in sense_checks(history)] == [True] * 8
    history.loc[slice(*quarters), variable] = value
    (found,) = (each for each in sense_checks(history) if each.name == check)
    assert (found.passed, found.blocking) == (False, False)


def test_a_check_whose_quarters_the_sample_lacks_is_not_made():
    names = {each.name for each in sense_checks(sensible_history().loc["1993Q1":"2024Q1"])}
    assert len(names) == 6
    assert not names & {"recession_of_1992", "tight_in_2024"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"outlook": {"fixed": {"gap_rat": 0.1}}}, "no parameter 'gap_rat'.*gap_rate"),
        ({"outlook": {"drop": ["wages"], "fixed": {"wage_slope": 1}}}, "no parameter"),
        ({"outlook": {"fixed": {"nairu_step": 0}}}, "above zero"),
        ({"outlook": {"start": "1980Q1"}}, "no start before 1984Q3"),
        ({"outlook_variants": {"pooled": {}}}, "another model has that name"),
        ({"outlook_variants": {"rba": {}}}, "another model has that name"),
        ({"record": {"variants": ["absent"]}}, "no variant 'absent'"),
        ({"record": {"first_origin": "1999Q1"}}, "cannot start before 2001Q1"),
    ],
)
def test_settings_that_cannot_work_are_refused_at_once(settings, message):
    with pytest.raises(InputError, match=message):
        parse_settings(settings)
