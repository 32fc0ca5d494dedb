"""Edits, insisting and outside forecasts, from files on disk to the published tables."""

import pytest

from macro_assets.common.errors import InputError
from macro_assets.engine.step import Context
from macro_assets.sources.demo.files import publisher_files
from macro_assets.topics.data import sources_section
from macro_assets.topics.data.edits import summarise_edits
from macro_assets.topics.data.outside import read_published
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.snapshot import snapshot
from macro_assets.warehouse.store import Store
from macro_assets_tests.pipeline import build
from macro_assets_tests.sources.layering import SERIES, at, file_of, published_files, typed
from macro_assets_tests.sources.readers.outside_samples import every_layout, forecasts
from macro_assets_tests.support import query


def saved(folder, *files):
    folder.mkdir(exist_ok=True)
    for file in files:
        (folder / file.name).write_bytes(file.content)
    return folder / files[0].name if len(files) == 1 else folder


@pytest.fixture
def tables(tmp_path):
    return saved(tmp_path / "tables", *published_files())


def published_rows(warehouse, table):
    store = Store(Folder(warehouse), "2025Q4")
    return read_published(Context(store, store.records(), {}), table)


def test_outside_forecasts_are_published_and_kept_and_recompute_nothing(tmp_path, tables):
    warehouse = tmp_path / "warehouse"
    build(warehouse, [tables], ["data"])
    assert published_rows(warehouse, "known_history").empty

    extras = every_layout() | {
        "far.csv": forecasts("RBA,2026-05-01,cash_rate,2027Q2,4.1"),
        "faulty.csv": forecasts("RBA,2026-05-01,cash_rate,soon,4.1"),
        "bank.csv": "date,balance\n2026-01-05,10\n2026-01-06,12\n",
    }
    folder = saved(tmp_path / "more", *(file_of(x, name) for name, x in extras.items()))
    assert build(warehouse, [tables, folder], ["data"]) == {"rba_rounds"}
    before = query(warehouse, "FROM outside_forecasts ORDER BY ALL")
    assert set(before["source"]) == {"rba", "Treasury", "market_economists"}
    assert set(before["variable"]) == {
        *("inflation", "headline_inflation", "unemployment", "gdp_growth", "cash_rate")
    }
    assert before["period"].max() == "2027Q2"

    history = published_rows(warehouse, "known_history")
    known = history[history["forecast_date"] == "2019-02-01"].query("variable == 'gdp_growth_qq'")
    assert known.set_index("period")["value"]["2018Q1":].tolist() == [1.1, 2.0, 0.4]
    provenance = query(warehouse, "FROM provenance WHERE series_id IS NULL")
    assert set(provenance["file"]) == {*every_layout(), "far.csv"}
    kept = [path.read_bytes() for path in (warehouse / "raw").glob("*.*")]
    assert all(extras[name] in kept for name in every_layout())
    assert extras["bank.csv"].encode() not in kept

    notices = "SELECT notices FROM results WHERE asset = 'source_files'"
    for sources in ([tables, folder], ["kept"]):
        assert build(warehouse, sources, ["data"]) == set()
        assert query(warehouse, "FROM outside_forecasts ORDER BY ALL").equals(before)
        assert all(name in query(warehouse, notices).iloc[0, 0] for name in ("bank.", "faulty."))


def test_an_edit_that_was_insisted_on_is_shown_and_survives_a_rerun(tmp_path, tables):
    old, warehouse = at("unemployed", "2025Q4"), tmp_path / "warehouse"
    slip = saved(tmp_path, typed("unemployed", {"2025Q4": 7000}))
    with pytest.raises(InputError, match="--insist"):
        build(warehouse, [tables, slip], ["data"])
    assert not (warehouse / "raw").exists()

    build(warehouse, [tables, slip], ["data"], insist=True)
    assert build(warehouse, ["kept"], ["data"]) == set()
    edits = query(warehouse, "SELECT name, period, old_value, new_value, insisted FROM edits")
    assert edits.values.tolist() == [["unemployed", "2025Q4", old, 7000, True]]
    warned = query(warehouse, "FROM checks WHERE NOT passed AND NOT blocking")
    assert {"unemployed", "unemployment_rate"} <= set(warned["asset"])
    with snapshot(warehouse, None) as published:
        [table] = summarise_edits(published)
        assert table.rows[0][2] == f"{old} → 7000"
        assert table in list(sources_section.SECTION.build(published))

    another = saved(tmp_path, typed("trimmed_mean_yy", {"2025Q4": 25}, "another.csv"))
    with pytest.raises(InputError, match=r"^another\.csv, row 2"):
        build(warehouse, ["kept", another], ["data"])


def test_series_that_do_not_belong_together_are_refused_by_their_transform(tmp_path):
    files = publisher_files(SERIES | {"unemployed": SERIES["unemployed"] * 6}, "")
    with pytest.raises(InputError, match=r"unemployment_rate is .* A2454521V, .*\.xlsx, .* row"):
        build(tmp_path / "warehouse", [saved(tmp_path / "tables", *files)], ["data"])
