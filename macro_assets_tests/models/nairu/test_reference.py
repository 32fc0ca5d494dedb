"""The whole job on the real files, against an independent implementation's results."""

import pandas as pd
import pytest

from macro_assets_tests.support import query


def medians(warehouse, model, variable):
    sql = "SELECT period, median FROM estimates WHERE model = ? AND variable = ? ORDER BY 1"
    return query(warehouse, sql, model, variable).set_index("period")["median"]


def assert_matches_reference(warehouse, shared_data):
    reference = pd.read_csv(shared_data / "reference/nairu_parameters.csv", index_col=0)
    ours = query(warehouse, "FROM parameters WHERE model = 'nairu'").set_index("parameter")
    assert sorted(ours.index) == sorted(reference.index)
    assert ((ours["mean"] - reference["mean"]) / reference["sd"]).abs().max() < 0.2
    paths = pd.read_csv(shared_data / "reference/nairu_paths.csv", index_col=0)
    for variable in ("nairu", "output_gap"):
        estimated = medians(warehouse, "nairu", variable)
        assert list(estimated.index) == list(paths.index)
        error = (estimated - paths[f"{variable}_median"]).abs()
        assert error["1999Q1":].max() < 0.06
        assert error.max() < 0.15


def test_the_posterior_matches(real_warehouse, shared_data):
    assert_matches_reference(real_warehouse, shared_data)


@pytest.mark.parametrize("table", ["series", "(FROM model_inputs WHERE model = 'nairu')"])
def test_the_inputs_match(real_warehouse, shared_data, table):
    reference = pd.read_csv(shared_data / "reference/nairu_inputs.csv", index_col=0)
    ours = query(real_warehouse, f"FROM {table}").pivot(
        index="period", columns="name", values="value"
    )
    errors = (ours.loc[reference.index, reference.columns] - reference).abs().max(skipna=False)
    assert errors.pop("inflation_anchor") < 0.08
    assert (errors < 1e-4).all(), errors


def test_the_vintage_is_whole_and_every_gate_passed(real_warehouse):
    headline = query(real_warehouse, "FROM headline")
    assert (len(headline), *headline["period"].iloc[[0, -1]]) == (166, "1984Q3", "2025Q4")
    last = headline.iloc[-1]
    assert (last["vintage"], last["kind"], last["stale"]) == ("2025Q4", "as_published", False)
    assert (last["nairu"], last["output_gap"]) == pytest.approx((4.63, 0.19), abs=0.06)
    assert last["unemployment_rate"] - last["nairu"] == pytest.approx(last["unemployment_gap"])
    assert query(real_warehouse, "FROM checks WHERE blocking AND NOT passed").empty
    assert len(query(real_warehouse, "FROM checks WHERE name = 'r_hat' AND value < 1.01")) >= 6


def test_the_expectations_figures_reproduce(real_warehouse):
    target = medians(real_warehouse, "expectations_target", "expectations")
    unanchored = medians(real_warehouse, "expectations_unanchored", "expectations")
    assert (target["2025Q3"], unanchored["2025Q3"]) == pytest.approx((2.57, 2.71), abs=0.03)
    gap = query(
        real_warehouse, "SELECT value FROM series WHERE name = 'deanchoring_gap' ORDER BY period"
    )
    assert list(gap["value"]) == pytest.approx(list(target - unanchored))
    found = query(real_warehouse, "FROM expectations_validation").set_index("first_period")
    for start, expected in {"1993Q1": [0.94, 0.13], "1998Q1": [0.92, 0.06]}.items():
        assert list(found.loc[start, ["correlation", "rmse"]]) == pytest.approx(expected, abs=0.03)
    sql = "SELECT mean FROM parameters WHERE model = ? AND parameter = 'real_rate'"
    assert query(real_warehouse, sql, "expectations_market").iloc[0, 0] == pytest.approx(
        4.9, abs=0.05
    )


def test_splices_and_stand_ins_are_recorded_and_shown(real_warehouse, shared_data):
    provenance = query(real_warehouse, "FROM provenance ORDER BY name, first_period")
    carried = provenance[provenance["name"] == "import_prices"].iloc[-1]
    assert (carried["series_id"], carried["first_period"]) == ("A2303729J", "2025Q3")
    assert "stand-in" in carried["note"]
    assert "A2303729J" in (real_warehouse / "run-output.txt").read_text()
    (kept,) = (real_warehouse / "raw").glob(f"{carried['sha256']}.*")
    assert kept.read_bytes() == (shared_data / "2025Q4" / carried["file"]).read_bytes()
