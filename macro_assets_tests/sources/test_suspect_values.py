"""Implausible values are refused by row, real shocks pass, and the user can insist."""

from dataclasses import replace

import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.sources.catalog import BY_NAME, CATALOG
from macro_assets.sources.checks.screening import find_suspect_values
from macro_assets.sources.checks.suspect_values import check_moves
from macro_assets.sources.demo.files import publisher_files
from macro_assets.sources.folder import gather_path
from macro_assets.sources.merge import Piece
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.sources.vintages import choose_vintage
from macro_assets_tests.sources.layering import (
    SERIES,
    at,
    differences,
    laid_over,
    typed,
    vintage_with,
)

GDP, CPI = SERIES["gdp_volume"], SERIES["headline_cpi"]


def with_values(name, **values):
    changed = SERIES[name].copy()
    for period, value in values.items():
        changed[pd.Period(period.removeprefix("in_").replace("_", "-"))] = value
    return changed


def published_with(name, values):
    return tuple(publisher_files({name: values}, "a folder"))


def refusal_of(name, values, base=None):
    suspects = find_suspect_values(laid_over(typed(name, values), base=base))[name]
    return suspects[0].text if suspects and suspects[0].refuses else None


@pytest.mark.parametrize(
    ("name", "published", "mistyped", "cause"),
    [
        ("trimmed_mean_qq", 0.7, 0.07, "slipped decimal"),
        ("trimmed_mean_yy", 2.4, 24, "slipped decimal"),
        ("trimmed_mean_yy", 2.4, 4.2, "transposed"),
        ("trimmed_mean_yy", 2.4, -2.4, "seldom moves"),
        ("gdp_volume", 612_480, 621_480, "transposed"),
        ("gdp_volume", 612_480, 612.48, "units"),
        ("gdp_volume", 612_480, 712_480, "change of base"),
        ("gdp_volume", 612_480, 0, "zero or negative"),
    ],
)
def test_a_mistyped_edit_names_its_row_and_the_published_value(name, published, mistyped, cause):
    values = SERIES[name] * published / at(name, "2025Q4")
    if not BY_NAME[name].is_level:
        values = SERIES[name] + published - at(name, "2025Q4")
    text = refusal_of(name, {"2025Q4": mistyped}, published_with(name, values))
    assert text.startswith("mine.csv, row 2: ")
    assert f"the published value is {published}," in text
    assert cause in text


@pytest.mark.parametrize(
    ("name", "period", "factor"),
    [("gdp_volume", "2025Q4", 1.01), ("unemployed", "2001Q1", 0.93), ("twi", "2025-12", 1.04)],
)
def test_an_edit_the_size_of_a_revision_passes(name, period, factor):
    assert refusal_of(name, {period: at(name, period) * factor}) is None


def test_a_new_rate_with_a_decimal_too_many_is_refused_although_the_move_is_small():
    rate = with_values("trimmed_mean_qq", in_2025Q4=0.8).round(1)
    base = published_with("trimmed_mean_qq", rate)
    assert "slipped decimal" in refusal_of("trimmed_mean_qq", {"2026Q1": 0.07}, base)
    assert refusal_of("trimmed_mean_qq", {"2026Q1": 0.1}, base) is None
    assert refusal_of("trimmed_mean_qq", {"2026Q1": 0.75}, base) is None


def test_an_edit_may_correct_a_slip_in_the_source_beneath():
    base = published_with("gdp_volume", with_values("gdp_volume", in_2025Q4=GDP.iloc[-1] * 10))
    assert find_suspect_values(laid_over(base=base))["gdp_volume"][0].refuses
    assert refusal_of("gdp_volume", {"2025Q4": GDP.iloc[-1]}, base) is None


@pytest.mark.parametrize(
    ("name", "count", "shift", "words"),
    [
        ("gdp_volume", 3, 1, "a quarter late"),
        ("gdp_volume", 2, -1, "a quarter early"),
        ("gdp_volume", 200, 1, "a quarter late"),
        ("trimmed_mean_yy", 100, 4, "4 quarters late"),
        ("twi", 6, -1, "a month early"),
    ],
)
def test_shifted_dates_are_named(name, count, shift, words):
    values = SERIES[name].iloc[-count:]
    assert words in refusal_of(name, values.set_axis(values.index + shift))


def test_a_shift_is_seen_through_a_new_base():
    assert "a quarter late" in refusal_of("gdp_volume", (GDP * 1.1).set_axis(GDP.index + 1))


def test_a_rebased_history_passes_but_a_new_base_for_part_of_one_does_not():
    assert refusal_of("headline_cpi", CPI * 0.7) is None
    broken = pd.concat([CPI.loc[:"2015Q4"], CPI.loc["2016Q1":] * 0.7])
    assert "in 2016Q1" in refusal_of("headline_cpi", broken)
    added = refusal_of("headline_cpi", {"2026Q1": CPI.iloc[-1] * 0.7})
    assert "mine.csv, row 2" in added
    assert "change of base" in added


def test_a_slip_inside_a_revised_history_names_its_row():
    revised = GDP * 1.1
    revised[pd.Period("1999Q2")] *= 1.2
    row = GDP.index.get_loc(pd.Period("1999Q2")) + 2
    assert refusal_of("gdp_volume", revised).startswith(f"mine.csv, row {row}: ")


@pytest.mark.parametrize(("name", "factor"), [("unemployed", 10), ("trimmed_mean_qq", 0.01)])
def test_a_whole_history_in_other_units_is_refused(name, factor):
    assert "throughout" in refusal_of(name, SERIES[name] * factor)


def test_a_publishers_table_gets_more_latitude_and_a_download_only_warns():
    def refuses(fall, origin="a folder"):
        [file] = published_with(
            "gdp_volume", with_values("gdp_volume", in_2025Q4=GDP.iloc[-2] * fall)
        )
        [suspect] = find_suspect_values(laid_over(base=(replace(file, origin=origin),)))[
            "gdp_volume"
        ]
        return suspect.refuses

    assert not refuses(0.94)
    assert refuses(0.8)
    assert not refuses(0.8, "https://publisher.example/5206001.xlsx")


def test_insisting_lets_a_slip_through_and_is_recorded():
    slip = typed("unemployed", {"2025Q4": at("unemployed", "2025Q4") * 10})
    with pytest.raises(InputError, match=r"(?s)mine.csv, row 2: .*--insist"):
        vintage_with(slip)
    vintage = vintage_with(slip, insisted=True)
    assert differences(vintage, "unemployed") == ["2025Q4"]
    failed = [check for check in vintage.series["unemployed"].checks if not check.passed]
    assert [check.name for check in failed] == ["range", "plausible"]
    assert all("insisted" in check.detail and not check.blocking for check in failed)


def test_a_slip_after_the_vintage_that_was_asked_for_only_warns():
    holdings = laid_over(typed("gdp_volume", {"2025Q4": GDP.iloc[-1] * 2}))
    checks = choose_vintage(holdings, pd.Period("2025Q3")).series["gdp_volume"].checks
    assert [check.name for check in checks if not check.passed] == ["plausible"]
    with pytest.raises(InputError, match="row 2"):
        choose_vintage(holdings, pd.Period("2025Q4"))


def test_no_insisting_makes_a_level_negative():
    with pytest.raises(InputError, match="outside the plausible"):
        vintage_with(typed("gdp_volume", {"2025Q4": -5}), insisted=True)


@pytest.fixture(scope="module")
def real_folder(shared_data):
    return Source("2025Q4", tuple(gather_path(shared_data / "2025Q4")[0]))


def later(path):
    return Source(path.name, tuple(gather_path(path)[0]), True)


@pytest.mark.parametrize("end", ["2000Q4", "2009Q2", "2020Q4", "2022Q4"])
def test_real_shocks_would_pass_even_if_typed(real_folder, end):
    series = choose_vintage(read_sources([real_folder])).series
    for spec in CATALOG:
        values = series[spec.name].values
        values = values[values.index.asfreq("Q") <= end]
        if len(values):
            piece = Piece(spec.series_id, values, "typed.csv", "", 0, typed=True)
            assert list(check_moves(spec, [piece], [])) == []


def test_no_as_published_vintage_is_suspected_or_taken_for_an_edit(real_folder, shared_data):
    paths = sorted((shared_data / "revisions").glob("*.csv"))
    assert len(paths) == 15
    for path in paths:
        holdings = read_sources([real_folder, later(path)])
        vintage = choose_vintage(holdings)
        assert (str(vintage.quarter), vintage.truncated, vintage.notices) == (path.stem, False, ())
        assert not any(find_suspect_values(holdings).values())
        assert not any(series.changes for series in vintage.series.values())


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("one_quarter_slip.csv", "row 2: .*published value is 657,"),
        ("tm_slip.csv", "row 2: .*published value is 3.4,"),
        ("cash_slip.csv", "row 2: .*published value is 3.6,"),
        ("cpi_old_base_to_2025Q3.csv", "change of base"),
        ("off_by_one_late.csv", "published values .* a quarter late"),
        ("mar25_wide.csv", "dated 2026-03-25"),
    ],
)
def test_known_slips_over_the_real_files(real_folder, shared_data, file, message):
    with pytest.raises(InputError, match=message):
        choose_vintage(read_sources([real_folder, later(shared_data / "faults" / file)]))
