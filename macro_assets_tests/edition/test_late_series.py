"""A series that is late or absent costs no other its data, and stops no edition."""

import shutil
from itertools import product

import numpy as np
import pytest

from macro_assets.inference.fitting import observations_check
from macro_assets.models.outlook import model as outlook
from macro_assets.sources.catalog import CATALOG
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.edition.test_editions import changes, editions, update
from macro_assets_tests.pipeline import write_tidy
from macro_assets_tests.support import built_once, invoke, query

LESSER = ("usd_oil_growth", "twi_growth", "terms_of_trade_growth", "import_inflation")
LESSER += ("ulc_inflation", "wage_growth", "bond_yield", "headline", "iron_ore_growth")
# The outlook is skipped without the first, and the second is the cash rate before 1990.
NEEDED = ("monthly_unemployment_rate", "interbank_rate")
OPTIONAL = [spec.name for spec in CATALOG if not spec.required and spec.name not in NEEDED]
LATE = ("oil_price", "twi", "terms_of_trade", "import_prices", "compensation")
LATE += ("wage_price_index", "bond_yield", "headline_cpi")


def quarters_used(data):
    model = outlook.build(data, outlook.OutlookSettings())
    assert observations_check(model).passed
    return {each.name: (each.determines, len(each.rows)) for each in model.equations}


@pytest.fixture(scope="module")
def inputs(real_warehouse):
    with snapshot(real_warehouse) as published:
        return published.model_inputs("outlook")


@pytest.mark.parametrize(("name", "missing"), [*product(LESSER, [1, 3, 999]), ("log_gdp", 1)])
def test_a_missing_regressor_costs_no_other_variable_an_observation(inputs, name, missing):
    data = inputs.copy()
    data.loc[data.index[-missing:], name] = np.nan
    whole, used = quarters_used(inputs), quarters_used(data)
    assert whole["demand"][1] > 160
    assert {whole[each][0] for each in whole if used.get(each) != whole[each]} == {name}


def test_the_check_names_an_equation_that_lost_quarters(inputs, monkeypatch):
    given = outlook.given
    monkeypatch.setattr(outlook, "given", lambda equations, known, _: given(equations, known))
    data = inputs.assign(usd_oil_growth=inputs["usd_oil_growth"].iloc[:-1])
    check = observations_check(outlook.build(data, outlook.OutlookSettings()))
    count = len(inputs)
    assert (
        not check.passed and check.blocking and f"prices {count - 4} of {count - 3}" in check.detail
    )


@pytest.mark.slow
def test_a_refit_keeps_the_months_of_a_quarter_that_is_not_whole(copy, typed, shared_data):
    """Oil is known to May and rose by 29 per cent, which takes 0.15 off growth to June 2027."""
    update(copy, "--source", shared_data / "prices", "--source", typed("A84423050A,2026-06,4.4"))
    cpi = ("A3604510W,2026Q2,0.8", "A3604511X,2026Q2,3.6", "A2325846C,2026Q2,102.8")
    update(copy, "--source", typed(*cpi))
    assert editions(copy)["fitted_to"].iloc[-1] == "2026Q2"
    moved = changes(copy, 3)
    assert moved["reestimation"]["gdp_growth"].abs()["2027Q2"] < 0.05
    assert moved["revisions"].abs().max() < 0.001 and "monthly_trimmed_mean" not in moved
    coming = query(copy, "FROM today.releases WHERE release = 'monthly_cpi'")
    assert set(coming["reference_period"]) == {"2026-07"} and coming["median"].between(3, 4.2).all()
    assert coming["inflation_effect"].notna().all()


def run_without(real_warehouse, folder, absent=(), late=()):
    with snapshot(real_warehouse) as published:
        series = {x.name: published.series(x.name) for x in CATALOG if x.name not in absent}
    series |= {name: series[name].iloc[:-1] for name in late}
    file = write_tidy(folder / "series.csv", {k: x for k, x in series.items() if len(x)})
    invoke("run", "--source", file, "--warehouse", folder / "warehouse")
    assert len(editions(folder / "warehouse")) == 1


@pytest.mark.system
def test_a_whole_run_without_any_optional_series_ends_with_an_edition(real_warehouse, tmp_path):
    run_without(real_warehouse, tmp_path, absent=OPTIONAL)


@pytest.fixture(scope="module")
def unpublished_fits(real_warehouse, tmp_path_factory):
    """A warehouse with results to reuse, and nothing published that could stand in for a series."""

    def build(folder):
        folder.mkdir()
        run_without(real_warehouse, folder)
        for name in ("published", "editions", "reports", "dagster", "cache"):
            shutil.rmtree(folder / "warehouse" / name)
        (folder / "warehouse/macro.duckdb").unlink()

    return built_once(tmp_path_factory, "unpublished_fits", build) / "warehouse"


@pytest.mark.system
@pytest.mark.extended
@pytest.mark.parametrize(
    "lacking", [*({"absent": [x]} for x in OPTIONAL), *({"late": [x]} for x in LATE)], ids=str
)
def test_a_whole_run_with_one_series_absent_or_late_ends_with_an_edition(
    real_warehouse, unpublished_fits, tmp_path, lacking
):
    shutil.copytree(unpublished_fits, tmp_path / "warehouse")
    run_without(real_warehouse, tmp_path, **lacking)
