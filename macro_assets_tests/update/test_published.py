"""Updates in the warehouse: what is kept, what is refused, and what reads them."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from macro_assets.common.errors import InputError
from macro_assets.compat.reading import newest_update
from macro_assets.editions.fits import updatable
from macro_assets.editions.new_data import gather_request
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.editions.what_if import WhatIf, what_if
from macro_assets.engine.publishing import publish_vintage
from macro_assets.orchestration.updating import run_update
from macro_assets.registry import parse_settings, registry
from macro_assets.warehouse.layout import Folder
from macro_assets_tests.pipeline import build
from macro_assets_tests.support import built_once, macro, query

KEY = ["path", "variable", "period"]


def update(warehouse, *sources, force=False, insist=False, publish=True):
    """Compute the older update alone, as materialising that asset does."""
    folder, known, settings = Folder(warehouse), registry(), parse_settings({})
    request = gather_request(folder, list(map(str, sources)), settings, insist, force)
    record = run_update(folder, "2025Q4", request, settings, ["update"]).records["update"]
    if publish:
        publish_vintage(folder, "2025Q4", known)
    return record


def typed(folder, *rows):
    file = folder / "typed.csv"
    file.write_text("\n".join(["series_id,period,value", *rows, ""]))
    return file


@pytest.fixture(scope="module")
def updated(outlooks, shared_data, tmp_path_factory):
    def run(folder):
        shutil.copytree(outlooks, folder)
        sources = ["--source", shared_data / "2025Q4", "--source", shared_data / "monthly"]
        (folder / "output.txt").write_text(macro("update", *sources, "--warehouse", folder).stdout)

    return built_once(tmp_path_factory, "updated", run)


@pytest.fixture
def again(updated, tmp_path):
    return shutil.copytree(updated, tmp_path / "warehouse")


def test_it_starts_from_the_rate_in_force_and_the_months_published(updated):
    output = (updated / "output.txt").read_text()
    for words in (
        "The cash rate is 4.10%",
        "Jobs to February 2026",
        "monthly CPI to February 2026",
    ):
        assert words in output
    assert "futures curve of 2026-06-02" in output, "a later one knows the next day's GDP"
    assert "prices a cash rate of 4.3" in output, "the sources lack the rise of 5 May"
    rates = query(updated, "FROM updates WHERE variable = 'cash_rate'").set_index(KEY).sort_index()
    assert list(rates.loc["hold", "median"]) == pytest.approx([3.96, *[4.1] * 11])
    assert list(rates.loc["model"].iloc[0][["hdi_low", "hdi_high"]]) == pytest.approx([3.96, 3.96])
    assert rates.loc[("market", "cash_rate", "2026Q4"), "median"] == pytest.approx(4.56, abs=0.006)
    jobs = "SELECT DISTINCT actual FROM update_news WHERE release = 'jobs' ORDER BY 1"
    assert list(query(updated, jobs)["actual"].round(1)) == [4.1, 4.3, 14699.8, 14748.7]
    assert (updated / "reports/2025Q4.html").is_file()


def test_the_news_sums_to_the_change_from_the_vintages_own_numbers(updated, outlooks):
    found = query(
        updated,
        """SELECT u.median - u.vintage_median AS change, u.vintage_median, effects,
                  coalesce(f.median, e.median) AS published
           FROM updates u
           JOIN (SELECT variable, period, sum(effect) AS effects FROM update_news GROUP BY ALL)
                USING (variable, period)
           LEFT JOIN forecasts f ON (f.vintage, f.model, f.path, f.variable, f.period)
                                  = (u.vintage, u.model, u.path, u.variable, u.period)
           LEFT JOIN estimates e ON (e.vintage, e.model, e.variable, e.period)
                                  = (u.vintage, 'outlook', u.variable, u.period)
           WHERE u.path = 'model'""",
    )
    assert found["change"].abs().max() > 0.3
    assert list(found["effects"]) == pytest.approx(list(found["change"]), abs=1e-9)
    published = found.dropna()
    assert len(published) == 21 * 12 + 4
    assert list(published["vintage_median"]) == pytest.approx(
        list(published["published"]), abs=1e-5
    )
    for table in ("estimates", "forecasts", "series", "provenance"):
        rows = f"FROM {table} ORDER BY ALL"
        assert query(updated, rows).equals(query(outlooks, rows))


def test_each_update_is_kept_and_a_corrected_one_moves_to_history(again, tmp_path):
    everything = "FROM updates WHERE as_of = '2026-05-31' ORDER BY ALL"
    first = query(again, everything)
    update(again, "kept")
    assert query(again, "FROM updates_history").empty

    update(again, "kept", typed(tmp_path, "ARBAMPCNCRT,2026-06-17,4.35"))
    june = query(again, "SELECT median FROM updates WHERE as_of = '2026-06-30' ORDER BY ALL")
    update(again, "kept", typed(tmp_path, "ARBAMPCNCRT,2026-06-17,4.85"), publish=False)
    update(again, "kept", typed(tmp_path, "ARBAMPCNCRT,2026-06-17,4.6"))
    assert query(again, everything).equals(first)
    assert query(again, "SELECT median FROM updates_history ORDER BY ALL").equals(june)
    rates = "SELECT cash_rate FROM update_summaries{} ORDER BY ALL"
    assert list(query(again, rates.format(""))["cash_rate"]) == [4.1, 4.6]

    record = update(again, typed(tmp_path, "A84423050A,2026-02,4.3"), force=True)
    assert any("The last update saw more" in each for each in record.notices)
    assert list(query(again, rates.format("_history"))["cash_rate"]) == [4.1, 4.35, 4.6]
    assert len(query(again, "FROM update_summaries")) == 1


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A84423050A,2026-03,43", "--insist"),
        ("A84423050A,2026-03,8.3", "--insist"),
        ("ARBAMPCNCRT,2062-05-06,4.35", "more than 4 quarters after"),
    ],
)
def test_a_slip_is_refused_and_nothing_is_kept(own, tmp_path, row, cause):
    def files():
        return sorted(path for path in own.rglob("*") if path.suffix != ".lock")

    before = files()
    with pytest.raises(InputError, match=cause):
        update(own, typed(tmp_path, row))
    assert files() == before


def test_a_warehouse_with_no_outlook_is_told_what_to_run(tmp_path):
    with pytest.raises(InputError, match="no published vintage to update"):
        updatable(Folder(tmp_path), None)
    build(tmp_path, ["demo"], ["data"])
    with pytest.raises(InputError, match="--only pooled"):
        updatable(Folder(tmp_path), None)


def ask(warehouse, **question):
    with edition_snapshot(warehouse) as published:
        return what_if(published, WhatIf(**question), newest_update(published))


@pytest.mark.parametrize(
    ("path", "table", "stored_as"),
    [
        *((x, "today.forecasts", x) for x in ("model", "rule", "hold", "market")),
        *((x, "latest_forecasts", x) for x in ("model", "hold", "market")),
        ("rule", "latest_updates", "model"),
    ],
)
def test_a_what_if_gives_the_published_rows_with_and_without_the_update(
    updated, path, table, stored_as
):
    ours = ask(updated, path=path, updated=table != "latest_forecasts").rows.set_index(KEY[1:])
    rows = query(updated, f"FROM {table} WHERE path = ?", stored_as)
    rows = rows[rows["model"] == "pooled"] if "model" in rows else rows
    theirs = rows.set_index(KEY[1:]).loc[ours.index]
    np.testing.assert_allclose(ours["median"], theirs["median"], atol=1e-6)
    np.testing.assert_allclose(ours["hdi_low"], theirs["hdi_low"], atol=1e-6)


def test_paths_and_shocks_leave_a_quarter_that_is_over_alone(updated):
    rows = ask(updated, path="5,5.5", shocks=["twi=-10%"]).rows.set_index(KEY[1:])
    assert list(rows["median"]["cash_rate"][:4]) == pytest.approx([3.96, 5, 5.5, 5.5])
    assert rows["difference"][:, "2026Q1"].abs().max() < 1e-9
    inflation = ask(updated, shocks=["oil=+50%"]).rows.set_index(KEY[1:])["difference"]["inflation"]
    assert abs(inflation["2026Q1"]) < 1e-12 and inflation["2026Q2"] > 0.01
    assert "ignores edition 1" in ask(updated, model="var").warnings[0]


def test_a_users_curve_is_named_and_followed(updated, tmp_path):
    file = tmp_path / "curve.csv"
    file.write_text("month,rate\n2026-05,4.3\n2026-06,4.4\n2026-09,4.7\n2026-12,4.8\n")
    done = macro("forecast", "--market", file, "--format", "json", "--warehouse", updated)
    answer = json.loads(done.stdout)
    rates = pd.DataFrame(answer["forecasts"]).query("variable == 'cash_rate'")["median"]
    assert list(rates[:4]) == pytest.approx([3.96, 4.4, 4.7, 4.8])
    assert np.abs(np.diff(rates[3:])).max() < 0.3
    assert answer["as_of"] == "2026-05-31"
    assert "undated, from curve.csv" in answer["notes"][-1]


def test_without_a_curve_the_run_goes_on_and_says_so(outlooks):
    said = "SELECT notices FROM results WHERE asset = 'market_curve' AND vintage = '2025Q3'"
    assert "There is no market path" in query(outlooks, said)["notices"].item()
    with (
        edition_snapshot(outlooks, "2025Q3") as published,
        pytest.raises(InputError, match="no market"),
    ):
        what_if(published, WhatIf("market"))


def test_with_no_edition_a_what_if_starts_from_the_update_unless_that_is_stale(own, shared_data):
    update(own, shared_data / "monthly")
    answer = ask(own)
    assert (answer.as_of, answer.cash_rate, answer.edition) == ("2026-05-31", 4.1, None)
    build(own, ["kept"], ["var"], settings=parse_settings({"var": {"lags": 1}}))
    assert query(own, "FROM updates")["stale"].all()
    answer = ask(own)
    assert (answer.as_of, answer.cash_rate) == (None, 3.6)
    assert "which is stale" in answer.warnings[-1]
