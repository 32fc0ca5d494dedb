import re

import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.sources.catalog import CATALOG
from macro_assets.sources.checks.ranges import range_check
from macro_assets.sources.demo.files import demo_files
from macro_assets.sources.demo.series import simulate
from macro_assets.sources.files import SourceFile
from macro_assets.sources.folder import gather_path
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets.sources.vintages import choose_vintage, describe_faults
from macro_assets_tests.pipeline import write_tidy

SERIES = simulate(1).series


@pytest.fixture
def choose(tmp_path):
    def choose(asked=None, **changes):
        series = {name: each for name, each in (SERIES | changes).items() if each is not None}
        content = write_tidy(tmp_path / "all.csv", series).read_bytes()
        holdings = read_sources([Source("folder", (SourceFile("all.csv", content, ""),))])
        return choose_vintage(holdings, asked and pd.Period(asked))

    return choose


def test_the_demo_files_hold_every_series_and_read_back_as_simulated():
    vintage = choose_vintage(read_sources([Source("demo", tuple(demo_files(1)))]))
    assert (str(vintage.quarter), vintage.truncated) == ("2025Q4", False)
    for spec in CATALOG:
        found = vintage.series[spec.name]
        assert all(check.passed for check in found.checks), spec.name
        pd.testing.assert_series_equal(
            found.values, SERIES[spec.name], atol=1e-4, rtol=0, check_names=False
        )


def test_a_seed_fixes_the_demo_files():
    checksums = [[file.sha256 for file in demo_files(seed)] for seed in (1, 1, 2)]
    assert checksums[0] == checksums[1] != checksums[2]


def test_gdp_ahead_of_the_modellers_database_names_what_is_awaited(choose):
    late = {name: SERIES[name].iloc[:-1] for name in ("capital_stock", "labour_force")}
    vintage = choose(**late)
    assert (str(vintage.quarter), vintage.truncated) == ("2025Q4", False)
    assert vintage.late.keys() == late.keys()
    faults = describe_faults(vintage.late, vintage.quarter)
    assert re.search(r"A2454493W .* lacks 2025Q4", faults) and "table 1364015003" in faults


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"exports": None}, r"A2304114F .* none of the source files\n.*table 5206002"),
        ({"exports": SERIES["exports"].loc["1990Q1":]}, "lacks 1984Q1 to 1989Q4"),
        ({"exports": SERIES["exports"].iloc[:-8]}, "lacks 2024Q1 to 2025Q4"),
        ({"exports": SERIES["exports"].drop(pd.Period("2001Q2"))}, "has a hole at 2001Q2"),
        ({"twi": SERIES["twi"].drop(pd.Period("2001-05"))}, "has a hole at 2001-05"),
        ({"gdp_volume": SERIES["gdp_volume"] / 1000}, "outside the plausible"),
        ({"housing_wealth": SERIES["housing_wealth"].iloc[:-5]}, "A83728305F"),
        ({"import_prices": SERIES["import_prices"].iloc[:-8]}, "A2298279F"),
        ({"interbank_rate": None}, "lacks 1984-01 to 1990-06"),
        ({"trimmed_mean_qq": SERIES["gscpi"]}, "monthly"),
    ],
)
def test_a_required_series_that_falls_short_is_named(choose, changes, message):
    with pytest.raises(InputError, match=message):
        choose(**changes)


def test_the_permitted_shortfalls_stop_nothing(choose):
    vintage = choose(
        housing_wealth=SERIES["housing_wealth"].iloc[:-1],
        import_prices=SERIES["import_prices"].iloc[:-4],
        dwelling_stock=SERIES["dwelling_stock"].loc[:"1989Q2"],
        gscpi=SERIES["gscpi"].loc["2020-01":"2023-06"],
        business_survey=SERIES["business_survey"].drop(pd.Period("2001Q2")).iloc[:-2],
        cash_rate_target=None,
        coal_price=None,
        saving_ratio=SERIES["saving_ratio"] + 500,
    )
    assert str(vintage.quarter) == "2025Q4"
    carried, deflator = vintage.series["import_prices"].values, SERIES["imports_deflator"]
    assert carried.iloc[-1] / carried.iloc[-5] == pytest.approx(
        deflator.iloc[-1] / deflator.iloc[-5], rel=1e-5
    )
    assert vintage.series["saving_ratio"].values.empty
    assert "Left out the optional A2323382F" in vintage.series["saving_ratio"].notices[0]
    warnings = [each for each in vintage.series["business_survey"].checks if not each.passed]
    assert [(each.name, each.blocking) for each in warnings] == [("coverage", False)]


@pytest.mark.parametrize(("asked", "message"), [("2026Q1", "ends in 2025Q4"), ("1990Q1", "early")])
def test_a_vintage_outside_the_data_is_refused(choose, asked, message):
    with pytest.raises(InputError, match=message):
        choose(asked)


def test_g1_stands_in_for_absent_cpi_tables(shared_data):
    files, _ = gather_path(shared_data / "2025Q4")
    without = tuple(file for file in files if "6401017" not in file.name)
    headline = choose_vintage(read_sources([Source("", without)])).series["headline_cpi"]
    assert [part.series_id for part in headline.parts] == ["GCPIAG"]
    assert "stand-in for A2325846C" in headline.notices[0]


@pytest.mark.parametrize("seed", range(2, 14))
def test_other_seeds_are_plausible_too(seed):
    series = simulate(seed).series
    assert [x.detail for s in CATALOG if not (x := range_check(s, series[s.name])).passed] == []
