import arviz
import numpy as np
import pytest

from macro_assets.registry import registry
from macro_assets.warehouse.snapshot import snapshot
from macro_assets_tests.support import query

pytestmark = pytest.mark.versions

BAND = "median hdi_low hdi_high"
PROMISED = {
    "vintages": "vintage kind published_at",
    "catalog": "name description unit frequency publisher series_id",
    "series": "vintage name period date value",
    "provenance": "vintage name series_id file sha256 first_period last_period note",
    "estimates": f"vintage model variable period date mean sd {BAND}",
    "parameters": f"vintage model parameter mean sd {BAND} r_hat ess_bulk ess_tail",
    "scenarios": f"vintage model method scenario variable period date {BAND}",
    "checks": "vintage asset name passed value threshold",
}


@pytest.mark.parametrize("table", PROMISED)
def test_the_promised_tables_are_filled(demo_warehouse, table):
    rows = query(demo_warehouse, f"FROM {table}")
    assert rows[PROMISED[table].split()].notna().any().drop("note", errors="ignore").all()


def test_everything_is_commented_and_every_table_has_its_key(demo_warehouse):
    for kind in ("tables", "views", "columns"):
        listed = query(demo_warehouse, f"FROM duckdb_{kind}() WHERE NOT internal")
        assert len(listed)
        assert listed[listed["comment"].fillna("") == ""].empty
    keys = query(demo_warehouse, "FROM duckdb_constraints() WHERE constraint_type = 'PRIMARY KEY'")
    found = {row.table_name: list(row.constraint_column_names) for row in keys.itertuples()}
    assert found == {name: table.key for name, table in registry().schema.tables.items()}


def test_every_series_is_in_the_catalog_and_none_passes_the_vintage(demo_warehouse):
    assert query(demo_warehouse, "FROM series ANTI JOIN catalog USING (name)").empty
    assert query(demo_warehouse, "FROM series WHERE date > '2025-12-31'").empty


def test_the_file_is_in_the_storage_format_of_duckdb_1(demo_warehouse):
    assert int.from_bytes((demo_warehouse / "macro.duckdb").read_bytes()[12:20], "little") == 64


def test_a_posterior_opens_in_arviz_and_holds_the_published_draws(demo_warehouse):
    with snapshot(demo_warehouse) as published:
        path = published.posterior_path("nairu")
        rows = published.rows("estimates", model="nairu", variable="nairu")
        r_hat = published.rows("parameters", model="nairu", parameter="beta_okun")["r_hat"][0]
    trace = arviz.from_netcdf(path)
    draws = trace["posterior"]["nairu"]
    assert list(draws["period"].values) == list(rows["period"])
    assert np.median(draws, axis=(0, 1)) == pytest.approx(rows["median"], abs=1e-5)
    assert float(arviz.rhat(trace, var_names=["beta_okun"])["beta_okun"]) == pytest.approx(r_hat)
    assert trace["posterior"].attrs["data"] == "simulated"
    assert path.stat().st_size < 40e6
