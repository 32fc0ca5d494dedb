"""A few values in a later source change their own periods and no others."""

import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from macro_assets.sources.catalog import BY_NAME, CATALOG
from macro_assets.sources.demo.files import publisher_files
from macro_assets.sources.merged_series import merged
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.sources.vintages import choose_vintage
from macro_assets_tests.sources.layering import (
    SERIES,
    at,
    differences,
    file_of,
    laid_over,
    published_files,
    typed,
    vintage_with,
)

GDP = SERIES["gdp_volume"]


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.sampled_from(CATALOG), st.data())
def test_an_edit_changes_no_period_but_its_own(spec, data):
    original = SERIES[spec.name]
    step = original.index[-1] - original.index[-2]
    periods = [original.index[0] - step, *original.index, original.index[-1] + step]
    choices = st.dictionaries(
        st.sampled_from(periods), st.integers(1, 10**6), min_size=1, max_size=8
    )
    layers = data.draw(st.lists(choices, min_size=1, max_size=3))
    files = [typed(spec.name, layer, f"{number}.csv") for number, layer in enumerate(layers)]
    expected = dict(original)
    for layer in layers:
        expected |= layer
    holdings = laid_over(*files)
    # Five or more months that all fall three apart are taken for quarters, and refused.
    assume(spec.name not in holdings.wrong_frequency)
    found = merged(spec, holdings)
    assert list(found.values.items()) == sorted(expected.items())
    edited = {period for layer in layers for period in layer}
    assert {(change.period, change.old, change.new) for change in found.changes} == {
        (period, original.get(period), expected[period])
        for period in edited
        if original.get(period) != expected[period]
    }


def test_an_edit_is_shown_with_its_row_and_splits_the_provenance():
    old, new = at("unemployed", "2015Q2"), round(at("unemployed", "2015Q2") * 1.04)
    vintage = vintage_with(typed("unemployed", {"2015Q2": new}))
    series = vintage.series["unemployed"]
    assert differences(vintage, "unemployed") == ["2015Q2"]
    assert series.changes[0].edit.place_of(pd.Period("2015Q2")) == "mine.csv, row 2"
    assert [str(part.values.index[-1]) for part in series.parts] == ["2015Q1", "2015Q2", "2025Q4"]
    assert series.parts[1].notes == (f"edit: 2015Q2: {old} → {new}",)


def test_a_typed_file_in_the_folder_itself_is_an_edit_too():
    short = publisher_files(SERIES | {"gdp_volume": GDP.iloc[:-1]}, "simulated")
    mine = typed("gdp_volume", (GDP.iloc[-2:] * 1.005).round())
    vintage = vintage_with(base=(*short, mine))
    assert differences(vintage, "gdp_volume") == ["2025Q3", "2025Q4"]


def test_a_long_copy_with_its_first_value_retyped_rescales_nothing():
    copy = GDP.loc["2000Q1":].copy()
    copy.iloc[0] = round(copy.iloc[0] * 1.01)
    vintage = vintage_with(typed("gdp_volume", copy))
    assert differences(vintage, "gdp_volume") == ["2000Q1"]
    assert len(vintage.series["gdp_volume"].changes) == 1


def test_a_long_history_sets_the_end_and_is_extended_by_ratio():
    rebased = GDP.loc["2010Q1":"2024Q4"] * 1.25
    found = merged(BY_NAME["gdp_volume"], laid_over(typed("gdp_volume", rebased)))
    assert not found.changes
    pd.testing.assert_series_equal(found.values, GDP.loc[:"2024Q4"] * 1.25, check_names=False)


def test_a_later_history_overrides_an_edit_only_from_where_it_starts():
    name, rate = "trimmed_mean_yy", SERIES["trimmed_mean_yy"]
    edit = typed(name, {"1990Q1": 7.77, "2020Q1": 7.77, "2026Q1": 7.77})
    found = merged(BY_NAME[name], laid_over(edit, typed(name, rate.loc["2005Q1":] + 0.1, "b.csv")))
    assert found.values.index.equals(rate.index)
    assert [str(period) for period in found.values.index[found.values == 7.77]] == ["1990Q1"]


def test_an_edit_lies_over_a_stand_in_and_over_carried_quarters():
    spec = BY_NAME["headline_cpi"]
    g1 = typed(spec.name, SERIES[spec.name], "g1.csv").content.replace(b"A2325846C", b"GCPIAG")
    ends_early = {"import_prices": SERIES["import_prices"].iloc[:-3]}
    rest = {name: each for name, each in (SERIES | ends_early).items() if name != spec.name}
    base = (*publisher_files(rest, "simulated"), file_of(g1, "g1.csv"))
    before = vintage_with(base=base)
    edits = [
        typed(name, {"2025Q3": before.series[name].values["2025Q3"] + 0.5}, f"{name}.csv")
        for name in (spec.name, "import_prices")
    ]
    after = vintage_with(*edits, base=base)
    for name in (spec.name, "import_prices"):
        moved = after.series[name].values != before.series[name].values
        assert [str(period) for period in moved.index[moved]] == ["2025Q3"]


@pytest.mark.parametrize("period", ["2025Q4", "2026Q1"])
def test_a_named_source_that_changes_nothing_gets_a_notice(period):
    same = typed("trimmed_mean_yy", {period: at("trimmed_mean_yy", "2025Q4")})
    assert "mine.csv changes nothing in 2025Q4" in vintage_with(same).notices[0]


def test_an_edit_given_before_the_folder_is_said_to_be_overridden():
    edit = Source("mine.csv", (typed("gdp_volume", {"2025Q4": GDP.iloc[-1] + 1000}),), True)
    vintage = choose_vintage(read_sources([edit, Source("folder", published_files())]))
    assert differences(vintage, "gdp_volume") == []
    assert "mine.csv changes nothing" in vintage.notices[0]
