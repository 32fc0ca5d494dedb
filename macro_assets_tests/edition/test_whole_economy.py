"""Spending, households, housing and the reasons for a forecast, on the real files of June 2026."""

import shutil

import openpyxl
import pytest

from macro_assets import open_warehouse
from macro_assets.brief.story import read_story
from macro_assets.editions.settings import NAMED_CASES
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.forecasting.variables import DETAIL_VARIABLES
from macro_assets_tests.cli.test_forecast import answer
from macro_assets_tests.edition.test_editions import changes, editions, medians, text_in, update
from macro_assets_tests.support import built_once, invoke, query

pytestmark = pytest.mark.slow
KEY = ["variable", "period"]


@pytest.fixture(scope="module")
def whole(mid_2026, shared_data, tmp_path_factory):
    """Edition 2 has every part of GDP to the March quarter, and a case that ships with us."""

    def build(folder):
        shutil.copytree(mid_2026, folder)
        (folder / "macro.toml").write_text("[cases.china_slowdown]\n")
        (folder / "round.csv").write_text(
            "source,forecast_date,variable,period,value\nRBA,2026-05-05,RHFCE,2026Q4,1.6\n"
        )
        added = (shared_data / "spending", shared_data / "housing", folder / "round.csv")
        update(folder, *(word for each in added for word in ("--source", each)))

    return built_once(tmp_path_factory, "whole", build)


def test_a_folder_without_the_new_series_gets_an_edition_and_one_line(mid_2026, whole):
    [line] = [x for x in (mid_2026 / "output.txt").read_text().splitlines() if "A2304098T" in x]
    assert "are estimated. Add the newest" in line
    assert "A2304098T" not in invoke("status", "--warehouse", whole).stdout


def test_all_eleven_are_forecast_on_every_surface_and_kept_off_the_console(whole, tmp_path):
    rows = query(whole, "FROM today.forecasts WHERE path = 'model'").set_index(KEY)
    assert len(DETAIL_VARIABLES) == 11
    invoke("brief", "--output", tmp_path / "brief.xlsx", "--warehouse", whole)
    book = openpyxl.load_workbook(tmp_path / "brief.xlsx")
    with open_warehouse(whole) as opened:
        draws = opened.draws(4000).query("period == '2027Q2'")
    for name, each in DETAIL_VARIABLES.items():
        last = "2025Q4" if name == "house_price_growth" else "2026Q1"
        assert rows["status"][name].eq("actual")[::-1].idxmax() == last
        assert draws[name].median() == pytest.approx(rows["median"][name, "2027Q2"])
        assert each.label in [*book["Forecasts"].values][1]
    assert {"Drivers", "Rate odds"} <= set(book.sheetnames)
    asked = ("forecast", "--warehouse", whole)
    assert "Dwelling" not in invoke(*asked).stdout
    assert "Dwelling investment" in invoke(*asked, "--details").stdout
    with edition_snapshot(whole) as published:
        labels, *cells = zip(*read_story(published).details.rows, strict=True)
    theirs = labels.index("RBA, May 2026")
    assert labels.index("Household consumption") < theirs < labels.index("Dwelling investment")
    assert [each[theirs] for each in cells if each[theirs]] == ["1.6"]


def test_the_drivers_sum_to_each_median_and_little_is_left_over(whole):
    drivers = query(whole, "FROM today.drivers").set_index([*KEY, "driver"])["contribution"]
    totals = drivers.groupby(KEY).sum()
    assert set(totals.index.unique("variable")) == {
        *("gdp_growth", "gdp_growth_qq", "inflation", "cash_rate")
    }
    assert list(totals) == pytest.approx(list(medians(whole, 2)[totals.index]), abs=1e-9)
    assert drivers["gdp_growth"].unstack()["other"]["2027Q2":].abs().max() < 0.3
    assert 0 < editions(whole)["driver_remainder"].max() < 0.03
    assert set(drivers["inflation"].unstack()["target"].round(9)) == {2.5}
    odds = query(whole, "SELECT higher + same + lower AS total FROM edition_rate_odds")
    assert list(odds["total"]) == pytest.approx([1] * 22)


def test_the_cash_rate_lies_between_the_rule_and_futures_and_no_band_narrows(whole):
    rows = query(whole, "FROM today.forecasts").set_index(["path", *KEY]).sort_index()
    rates = rows["median"].xs("cash_rate", level="variable").unstack("path").loc["2027Q1":"2027Q3"]
    assert ((rates["rule"] + 0.1 < rates["model"]) & (rates["model"] < rates["market"])).all()
    widths = rows["hdi_high"] - rows["hdi_low"]
    assert widths["model", "inflation", "2027Q4"] == pytest.approx(
        widths["rule", "inflation", "2027Q4"], rel=0.01
    )


def test_a_new_curve_is_a_cause_of_its_own_and_moves_the_economy_as_news(copy):
    months = [f"{2026 + (month - 1) // 12}-{(month - 1) % 12 + 1:02d}" for month in range(7, 25)]
    rates = [f"{min(4.35 + 0.06 * at, 5):.2f}" for at in range(len(months))]
    (curve := copy / "curve.csv").write_text(f",{','.join(months)}\n2026-07-01,{','.join(rates)}\n")
    update(copy, "--source", curve)
    moved = changes(copy, 2)
    assert list(moved.columns[moved.abs().max() > 1e-6]) == ["market"]
    assert (
        moved["market"]["cash_rate", "2027Q2"] > 0.4 and moved["market"]["inflation", "2027Q2"] > 0
    )
    assert moved["market"][["nairu", "neutral_rate", "potential_growth"]].abs().max() < 1e-6
    rule = "SELECT median FROM edition_forecasts WHERE path = 'rule' AND edition = ? ORDER BY ALL"
    assert query(copy, rule, 2).equals(query(copy, rule, 1))
    assert "Market pricing of rates" in text_in(copy / "reports/2026Q1.pdf")


@pytest.mark.parametrize(
    ("case", "sign"), [("china_slowdown", -1), ("housing_fall", -1), ("fiscal_expansion", 1)]
)
def test_a_shock_to_demand_moves_growth_jobs_and_rates_as_an_economist_expects(whole, case, sign):
    effect = sign * answer(whole, "--case", case, as_of="--update")["difference"]
    assert effect["gdp_growth", 4] > 0.1
    assert effect["unemployment", 6] < -0.05 and effect["cash_rate", 6] > 0.03


def test_a_shock_keeps_its_size_and_a_named_case_has_one_answer(whole, mid_2026, tmp_path):
    for warehouse in (whole, mid_2026):
        rows = answer(warehouse, "--case", "housing_fall", as_of="--update")
        growth = 100 + rows.loc[("house_price_growth", 3), ["median", "baseline"]]
        assert growth["median"] / growth["baseline"] == pytest.approx(0.9, abs=0.002)
    stored = query(whole, "FROM today.cases").set_index(KEY)
    asked = answer(whole, "--shock", "iron_ore=-30%", "--shock", "exports=-3%", as_of="--update")
    asked = asked.reset_index().set_index(KEY)["median"]
    asked = asked.drop("output_gap")
    assert list(stored["median"][asked.index]) == pytest.approx(list(asked))
    assert "the iron ore price" in stored["description"].iloc[0]
    invoke("brief", "--case", "oil_spike", "--output", tmp_path / "b.pdf", "--warehouse", whole)
    assert NAMED_CASES["oil_spike"].label in text_in(tmp_path / "b.pdf")


def test_a_detail_can_be_assumed_and_gdp_follows(whole):
    rows = answer(whole, "--assume", "consumption_growth:2027Q1=0.5", as_of="--update")
    assert rows["median"]["consumption_growth", 4] == pytest.approx(0.5)
    assert rows["difference"]["gdp_growth", 4] < -0.3
