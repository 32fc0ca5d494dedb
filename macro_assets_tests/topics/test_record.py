"""What the record reads, and the views and sentences that are made from it."""

import json
import shutil

import duckdb
import pandas as pd
import pytest

from macro_assets.brief.record import NO_RECORD, record_line
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.forecasting.backtest.as_published import futures_rows, rba_first_prints
from macro_assets.record import findings, shipped
from macro_assets.record.steps import STEP
from macro_assets.registry import registry
from macro_assets.sources.files import SourceFile
from macro_assets.sources.outside import read_outside
from macro_assets.sources.readers import read_file
from macro_assets_tests.pipeline import build
from macro_assets_tests.report.support import altered
from macro_assets_tests.support import query

MONTHS = ",2024-04,2024-05,2024-06,2024-07,2024-08,2024-09"


@pytest.fixture
def database():
    with duckdb.connect() as connection:
        connection.execute(";".join(registry().schema.ddl()))
        yield connection


def test_only_what_the_record_reads_changes_its_inputs(tmp_path):
    def versions(name, *lines):
        (file := tmp_path / name).write_text("\n".join([*lines, ""]))
        build(tmp_path / "w", ["demo", file], ["data"])
        rows = query(tmp_path / "w", "FROM results WHERE NOT stale").set_index("asset")
        return rows["data_version"].reindex(STEP.inputs).drop("outlook")

    heading = "source,forecast_date,variable,period,value"
    before = versions("bank.csv", heading, "Bank,2020-02-01,inflation,2020Q4,2.1")
    assert before.notna().all()
    assert versions("mid_quarter.csv", MONTHS, "2024-05-31," + ",4.3" * 5).equals(before)
    after = versions("futures.csv", MONTHS, "2024-04-30" + ",4.3" * 6)
    assert list(after.index[after != before]) == ["past_futures"]
    assert versions("later.csv", heading, "RBA,2026-05-01,inflation,2026Q4,2.1").equals(before)
    after = versions("round.csv", heading, "RBA,2020-02-01,inflation,2020Q4,2.1")
    assert list(after.index[after != before]) == ["rba_rounds"]


def test_first_prints_are_each_vintages_newest_quarter(shared_data):
    archive = shared_data / "first-prints/abs-vintages.csv"
    [table] = read_file(SourceFile(archive.name, archive.read_bytes(), "test"), ()).outside
    found = table.rows.astype({"period": str}).set_index(["variable", "period"])["value"].round(1)
    # As the ABS announced them.
    assert found["gdp_growth"][["2022Q3", "2024Q3"]].tolist() == [5.9, 0.8]
    assert found["inflation"][["2022Q4", "2024Q4"]].tolist() == [6.9, 3.2]
    assert found["unemployment", "2022Q3"] == 3.5

    known = rba_first_prints(read_outside(shared_data / "forecasts").history)
    known = known.astype({"period": str}).set_index(["variable", "period"])["value"]
    assert (known["inflation", "2022Q3"], known["unemployment", "2005Q2"]) == (6.1, 5.1)
    assert ("inflation", "2008Q2") not in known.index, "the measure was not the trimmed mean"


def test_a_vintage_column_alone_does_not_make_an_archive():
    rows = b"2026-01-28,A3604510W,2025Q4,0.9\n2026-04-29,A3604510W,2026Q1,0.8\n"
    found = read_file(SourceFile("log.csv", b"vintage,series_id,period,value\n" + rows, "test"))
    assert (found.series[0].values.tolist(), found.outside) == ([0.9, 0.8], ())


def test_futures_are_those_of_the_month_after_the_origin(tmp_path, database):
    days = (
        "2024-04-29" + ",4.1" * 6,
        "2024-04-30,4.2,4.2,4.3,4.5,4.5,4.4",
        "2024-05-01," + ",4.6" * 5,
    )
    (file := tmp_path / "futures.csv").write_text("\n".join([MONTHS, *days, ""]))
    curves = read_outside(file).curves
    assert futures_rows(curves, pd.Period("2023Q4")).empty
    rows = futures_rows(curves, pd.Period("2025Q4")).assign(vintage="2025Q4")
    assert rows[["origin", "horizon", "value"]].values.tolist() == [
        ["2024Q1", 1, 4.3],
        ["2024Q1", 2, 4.4],
    ]
    database.from_df(rows).create_view("priced")
    database.execute("""
        INSERT INTO past_futures BY NAME FROM priced;
        INSERT INTO track_record BY NAME
        SELECT *, '2025Q4' AS vintage, 'pooled' AS model, 'cash_rate' AS variable, 2 AS horizon
        FROM (VALUES ('2024Q1', '2024Q3', 4.0, 4.35), ('2023Q4', '2024Q2', 9.0, 4.35))
             rows(origin, period, median, outcome)""")
    scored = database.sql("FROM track_futures").df()
    figures = scored[["count", "rmse", "futures_rmse"]].values.tolist()
    assert figures == [pytest.approx([1, 0.35, 0.05])]
    enough = scored.assign(horizon=4, count=12)
    assert findings.futures(enough).startswith("The market path has been the better guide")
    assert "better guide" not in findings.futures(enough.assign(futures_rmse=0.4))
    assert findings.futures(enough.assign(count=3)) is None


def test_a_withdrawn_edition_gives_neither_a_forecast_nor_an_outcome(database):
    database.execute("""
        INSERT INTO editions (edition, fitted_to, withdrawn)
        VALUES (1, '2025Q4', false), (2, '2025Q4', true), (3, '2026Q1', true),
               (4, '2026Q1', false), (5, '2026Q2', false);
        INSERT INTO edition_forecasts BY NAME
        SELECT *, 'inflation' AS variable, '2026Q1' AS period
        FROM (VALUES (1, 'model', 'forecast', 3.0), (1, 'hold', 'forecast', 3.1),
                     (2, 'model', 'forecast', 8.0), (3, 'model', 'actual', 9.0),
                     (4, 'model', 'actual', 3.5), (5, 'model', 'actual', 3.25))
             rows(edition, path, status, median)""")
    live = database.sql("SELECT edition, horizon, first_print, outcome, error FROM live_record")
    assert live.fetchall() == [(1, 1, 3.5, 3.25, -0.25)]


def test_a_real_warehouse_shows_the_shipped_scores_and_says_when_the_model_differs(
    real_warehouse, demo_warehouse, tmp_path, monkeypatch
):
    def line(warehouse):
        with edition_snapshot(warehouse) as published:
            return record_line(published, "pooled")

    def with_code(code):
        about = json.loads((copy / shipped.ABOUT).read_text()) | {"model_code": code}
        (copy / shipped.ABOUT).write_text(json.dumps(about))
        return line(warehouse)

    copy = shutil.copytree(shipped.FOLDER, tmp_path / "scores")
    monkeypatch.setattr(shipped, "FOLDER", copy)
    warehouse = altered(real_warehouse, tmp_path)
    pairs = pd.read_csv(copy / "track_comparisons.csv").set_index(
        ["model", "benchmark", "variable", "horizon", "sample"]
    )
    ours, theirs = pairs.loc["pooled", "rba", "inflation", 4, "all"][["rmse", "benchmark_rmse"]]
    said = with_code(shipped.model_code())
    assert f"by {ours:.2f} points (RMSE), against the RBA's {theirs:.2f}" in said
    assert said.endswith("Those are our published scores, on data to December 2025.")
    assert with_code("another") == f"{said} The model or its settings have changed since."
    assert line(demo_warehouse) == NO_RECORD
