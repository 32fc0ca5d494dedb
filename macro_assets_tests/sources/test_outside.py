"""Other people's forecasts and market curves."""

import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.sources.checks.findings import Findings
from macro_assets.sources.checks.outside import check_forecasts
from macro_assets.sources.files import SourceFile
from macro_assets.sources.folder import gather_path
from macro_assets.sources.outside import combine, read_curves, read_outside
from macro_assets.sources.readers import read_file
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets_tests.sources.readers.outside_samples import (
    DATED_FUTURES,
    ECONOMISTS,
    FORWARD_RATES,
    every_layout,
    forecasts,
    rba_workbook,
)
from macro_assets_tests.sources.readers.samples import as_text, as_workbook, as_zip, read, tidy


def file_of(content, name="table.csv"):
    return SourceFile(name, content.encode() if isinstance(content, str) else content, name)


def outside_of(*contents):
    sources = [Source("named", (file_of(content),), True) for content in contents]
    return combine(read_sources(sources).outside)


def path_of(frame, date, variable):
    rows = frame[(frame["forecast_date"] == date) & (frame["variable"] == variable)]
    return dict(zip(rows["period"].astype(str), rows["value"], strict=True))


def curve_of(outside, date=None):
    dates = outside.curves["curve_date"]
    rows = outside.curves[dates == date if date else dates.isna()]
    return dict(zip(rows["period"].astype(str), rows["value"], strict=True))


def test_a_round_is_split_where_the_published_data_ended():
    found = outside_of(rba_workbook())
    assert path_of(found.history, "2019-02-01", "unemployment") == {
        "2018Q1": 5.5, "2018Q2": 5.4, "2018Q3": 5.2, "2018Q4": 5.0,
    }  # fmt: skip
    assert list(path_of(found.forecasts, "2019-02-01", "unemployment")) == [
        "2019Q1", "2019Q2", "2019Q3",
    ]  # fmt: skip
    assert path_of(found.history, "2018-12-01", "inflation") == {"2018Q3": 1.8}
    # In February the December quarter's GDP is a forecast; in December, September's is known.
    assert max(path_of(found.history, "2019-02-01", "gdp_growth_qq")) == "2018Q3"
    assert max(path_of(found.history, "2018-12-01", "gdp_growth_qq")) == "2018Q3"
    assert min(path_of(found.forecasts, "2019-02-01", "gdp_growth")) == "2018Q4"


def test_year_ended_growth_is_compounded_and_headline_inflation_is_not_read():
    found = outside_of(rba_workbook()).forecasts
    assert path_of(found, "2018-12-01", "gdp_growth") == pytest.approx(
        {"2018Q4": 2.4997, "2019Q1": 2.1953}, abs=1e-4
    )
    inflation = found[found["variable"] == "inflation"]
    assert inflation["value"].max() == 2.1
    assert list(inflation["note"].unique()) == ["WM, nsa", "TM, sa"]


def test_tidy_forecasts_name_their_source_and_leave_out_what_was_no_forecast():
    text = forecasts(
        "Reserve Bank,2019-05-01,Unemployment rate,Dec qtr 2019,5.0",
        "Treasury,2/4/2019,inflation,2019-12-31,1.75%",
        "Treasury,16/4/2019,inflation,2018Q1,1.6",
        "Treasury,16/4/2019,tourism,2019Q4,2.5",
    )
    found = outside_of(text).forecasts
    assert found[["source", "variable", "value"]].values.tolist() == [
        ["Treasury", "inflation", 1.75],
        ["rba", "unemployment", 5.0],
    ]
    assert found["forecast_date"][0] == pd.Timestamp("2019-04-02")
    notices = " ".join(read(text).notices)
    assert "'tourism'" in notices
    assert "row 4: left out 1 rows" in notices


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("RBA,2019-05-01,unemployment,2019Q4,0.05", "outside the plausible"),
        ("RBA,2019-05-01,inflation,2019Q4,0.025", "Give it in per cent, as 2.5"),
        ("RBA,2019-05-01,cash_rate,2019Q4,0.01", "looks like a fraction"),
        ("RBA,2019-05-01,gdp_growth,2019Q4,0.03", "looks like a fraction"),
        ("RBA,2019-05-01,inflation,2019Q4,2,5", "split over two columns"),
        ("RBA,2019-05-01,inflation,2019-11,2.5", "not a quarter"),
        ("RBA,2019-05-01,inflation,2019,2.5", "not a quarter"),
        ("RBA,2019Q2,inflation,2019Q4,2.5", "not a date"),
        ("RBA,2019-05-01,inflation,2091Q4,2.5", "Correct the year"),
        (",2019-05-01,inflation,2019Q4,2.5", "source is missing"),
        ("RBA,2019-05-01,inflation,2020Q2,2.1", "another value"),
        ("2019-05-01,inflation,2019Q4,2.5", "same columns"),
        ("RBA;2019-05-01;inflation;2019Q4;2.5", "same columns"),
    ],
)
def test_a_faulty_forecast_is_an_error_alone_and_a_notice_in_a_folder(line, cause):
    text = forecasts("RBA,2019-05-01,inflation,2020Q2,2.0", line)
    with pytest.raises(InputError, match=f"row 3: .*{cause}"):
        outside_of(text)
    files = (file_of(text), file_of(tidy("A2304402X,2019Q1,500000"), "gdp.csv"))
    holdings = read_sources([Source("folder", files)])
    assert cause in " ".join(holdings.notices)
    assert not holdings.outside


def test_forecasts_as_they_are_printed():
    text = forecasts(
        "#2 Bank,2019-05-01,inflation,2019Q4,2¼",
        "#2 Bank,2019-05-01,gdp_growth,2019Q4,-¾",
        "#2 Bank,2019-05-01,gdp_growth,2020Q2,0.05",
        "#2 Bank,2019-05-01,unemployment,2019Q4,5 1/2",
        "#2 Bank,2019-05-01,cash_rate,2019Q4,0.05%",
        "# Old,2019-05-01,inflation,2019Q4,9",
    )
    found = outside_of(text).forecasts
    assert set(found["source"]) == {"#2 Bank"}
    assert found["value"].tolist() == [0.05, -0.75, 0.05, 2.25, 5.5]
    assert "row 7 starts with #" in read(text).notices[0]


def test_an_accent_stored_apart_does_not_make_a_second_forecaster():
    rows = [f"{name},2019-05-01,inflation,2019Q4,2" for name in ("Cr\u00e9dit", "Cre\u0301dit")]
    assert outside_of(forecasts(*rows)).forecasts["source"].tolist() == ["Cr\u00e9dit"]


def test_the_columns_of_readrba_are_the_rbas_forecasts():
    text = (
        "forecast_date,date,year_qtr,series,value,series_desc,source,notes\n"
        "2019-05-01,2019-12-01,2019.4,unemp_rate,5,Unemployment rate,ABS,NA\n"
        "2019-05-01,2019-12-01,2019.4,gdp_change,2.6,Gross domestic product,ABS,NA\n"
        "2019-05-01,2019-12-01,2019.4,cpi_annual_inflation,2,Consumer price index,ABS,NA\n"
        "2012-05-01,2012-12-01,2012.4,gdp_change,0.7,GDP - 1 quarter change,NA,NA\n"
    )
    assert not read(text).series
    assert outside_of(text).forecasts[["source", "variable", "value"]].values.tolist() == [
        ["rba", "gdp_growth_qq", 0.7],
        ["rba", "gdp_growth", 2.6],
        ["rba", "headline_inflation", 2.0],
        ["rba", "unemployment", 5.0],
    ]


def test_the_survey_of_economists_gives_its_medians():
    found = outside_of(as_text(ECONOMISTS)).forecasts
    assert set(found["source"]) == {"market_economists"}
    assert path_of(found, "2019-02-01", "unemployment") == {"2019Q2": 5.1, "2019Q4": 5.0}
    assert path_of(found, "2019-05-01", "unemployment") == {"2019Q4": 5.3}


def test_forward_rates_and_dated_futures():
    forward = outside_of(as_text(FORWARD_RATES))
    assert curve_of(forward, "2019-01-31") == {"2019-01": 1.5, "2019-04": 1.47, "2020-01": 1.39}
    rearranged = as_text([*reversed(row), "a remark"] for row in DATED_FUTURES)
    for content in (as_text(DATED_FUTURES), as_workbook(Curves=DATED_FUTURES), rearranged):
        futures = outside_of(content)
        assert curve_of(futures, "2019-02-14") == {
            "2019-02": 1.5,
            "2019-03": 1.475,
            "2019-04": 1.45,
        }
        assert not read(content).series


def test_one_curve_may_be_rates_or_prices_and_have_a_date():
    expected = {"2019-03": 1.48, "2019-04": 1.455}
    assert curve_of(outside_of("Contract,Implied yield\nMar-19,1.48\nApr-19,1.455\n")) == expected
    prices = "expiry,price\n2019-03,98.52\n2019-04,98.545\n"
    assert curve_of(read_curves(file_of(prices))) == expected
    exchange = "Expiry Date,Last Trade,Previous Settlement\nMar 19,98.5,98.52\nApr 19,-,98.545\n"
    assert curve_of(outside_of(exchange)) == expected
    assert curve_of(outside_of("Expiry;Settlement\nApr 19;98,545\n")) == {"2019-04": 1.455}
    dated = "date,cash_rate,scrape_date\n2019-03-01,1.48,2019-02-14\n2019-04-01,1.455,2019-02-14\n"
    assert curve_of(outside_of(dated), "2019-02-14") == expected


def test_look_alikes_are_not_taken_for_curves():
    history = "date,cash_rate\n2019-01-31,1.5\n2019-02-28,1.5\n"
    releases = [["", "2019-01", "2019-02", "2019-03"], ["2018-06-30", 5.3, 5.4, 5.3]]
    assert not read(history).outside
    assert not read(as_text(releases)).outside
    with pytest.raises(InputError, match="no market curve"):
        read_curves(file_of("name,age\nAnn,3\n"))


def test_no_layout_gives_a_catalogue_series_even_in_a_zip():
    holdings = read_sources([Source("zip", (file_of(as_zip(every_layout()), "all.zip"),), True)])
    assert not holdings.pieces
    found = combine(holdings.outside)
    files = {*found.forecasts["file"], *found.curves["file"]}
    assert files == {f"all.zip/{name}" for name in every_layout()}


def test_the_later_source_wins_value_by_value():
    found = outside_of(rba_workbook(), forecasts("RBA,2019-02-08,unemployment,2019Q2,5.5"))
    rows = found.forecasts.query("variable == 'unemployment' and forecast_date >= '2019-02-01'")
    assert rows.sort_values("period")["value"].tolist() == [4.9, 5.5, 4.7]


def test_files_of_equal_standing_that_disagree_are_both_left_out():
    agreed = "RBA,2019-05-01,inflation,2020Q2,2.0"
    files = tuple(
        file_of(forecasts(agreed, f"RBA,2019-05-01,inflation,2019Q4,{value}"), f"{value}.csv")
        for value in (1.5, 1.75)
    )
    found = combine(read_sources([Source("folder", files)]).outside)
    assert found.forecasts["value"].tolist() == [2.0]
    assert "1.5.csv and 1.75.csv disagree" in found.notices[0]


@pytest.mark.parametrize(("who", "sound", "doubted"), [("RBA", 0.8, 2.0), ("Gum", 2.0, 0.8)])
def test_only_the_rbas_cash_rate_is_checked_as_a_quarters_average(who, sound, doubted):
    rates = pd.Series([0.1, 0.6, 2.0], pd.period_range("2019-04", periods=3, freq="M"))
    for value in (sound, doubted):
        file, findings = (
            file_of(forecasts(f"{who},2019-06-01,cash_rate,2019Q2,{value}")),
            Findings(),
        )
        contents = read_sources([Source("named", (file,), True)])
        check_forecasts(contents, {"cash_rate_target": rates}, pd.Timestamp("2019-06-30"), findings)
        assert len(findings.warnings) == (value == doubted)


def test_the_real_workbook_gives_the_known_errors_in_gdp_growth(shared_data):
    found = read_outside(shared_data / "forecasts", shared_data / "markets")
    [accounts], _ = gather_path(shared_data / "2025Q4/abs/5206001_Key_Aggregates.xlsx")
    gdp = read_file(accounts, ["A2304402X"]).series[0].values
    rows = found.forecasts.query("source == 'rba' and variable == 'gdp_growth'")
    origin = rows["forecast_date"].dt.to_period("Q") - 1
    is_calm = (origin > "2021Q4") | (rows["period"] < "2020Q1")
    rows = rows[is_calm & origin.between("2007Q4", "2024Q4") & (rows["period"] == origin + 4)]
    errors = rows.set_index("period")["value"] - 100 * gdp.pct_change(4)
    assert errors.count() == 57
    assert (errors**2).mean() ** 0.5 == pytest.approx(0.86, abs=0.01)
    assert curve_of(found, "2022-04-21")["2022-06"] == 0.375
    assert path_of(found.forecasts, "2026-08-01", "cash_rate")["2027Q4"] == 4.1
