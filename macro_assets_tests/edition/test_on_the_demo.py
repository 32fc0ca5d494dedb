"""Updates, corrections, dry runs and briefs on the demo economy, quickly enough for every run."""

import shutil
import signal

import dagster as dg
import pytest

from macro_assets import open_warehouse
from macro_assets.common.files import sha256_of
from macro_assets.editions import archive
from macro_assets.editions.edition_status import why_behind
from macro_assets.engine.publishing import publish_vintage
from macro_assets.engine.runner import run_step
from macro_assets.orchestration.instance import open_instance
from macro_assets.registry import parse_settings, registry
from macro_assets.topics import fitted
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store
from macro_assets_tests.edition.conftest import jobs, notes
from macro_assets_tests.edition.test_editions import WEAK_GATE, editions, medians, text_in, update
from macro_assets_tests.operations.forker import Forker, Stop
from macro_assets_tests.support import invoke, query, remedies

BRIEF = "reports/2025Q4.pdf"


def checksums(folder):
    return {path: sha256_of(path) for path in folder.rglob("*") if path.is_file()}


def test_a_dry_run_prints_the_edition_that_follows_and_stores_nothing(warehouse, january):
    before = checksums(warehouse)
    done = update(warehouse, "--dry-run", "--source", january / "jobs.csv")
    assert checksums(warehouse) == before

    def answer(text):
        return text[text.index("The cash rate is") : text.index("The next releases")]

    assert answer(done.stdout) == answer((january / "output.txt").read_text())


def test_a_dry_runs_error_advises_commands_on_the_users_warehouse(warehouse):
    (warehouse / "published/2025Q4.json").write_text("{")
    [remedy] = remedies(update(warehouse, "--dry-run", "--source", "kept", expect=1))
    assert remedy[remedy.index("--warehouse") + 1] == str(warehouse)


def test_the_first_brief_is_what_the_published_edition_gives(january, tmp_path):
    invoke("brief", "--output", tmp_path / "again.pdf", "--warehouse", january)
    assert "Edition 2" in text_in(january / BRIEF) == text_in(tmp_path / "again.pdf")
    assert (january / BRIEF).read_bytes() == (january / "editions/00002.pdf").read_bytes()


def test_only_new_notes_are_printed_and_status_has_them_all(january, demo_warehouse):
    said, status = (
        (january / "notes.txt").read_text().splitlines(),
        invoke("status", "--warehouse", january),
    )
    assert 1 <= len(said) <= 4 and "(jobs.csv, row 2): 2026-01" in said[0]
    assert set(said) < set(notes(status)) and "is not of edition" not in status.stdout


def test_today_has_the_newest_edition_and_sql_says_when_a_forecast_is_overtaken(
    january, demo_warehouse
):
    for view in ("outlook", "forecasts", "changes", "releases"):
        assert set(query(january, f"FROM today.{view}")["edition"]) == {2}
    assert query(january, "FROM today.cases").empty and query(january, "FROM today.record").empty

    def note(warehouse, sql):
        return "has overtaken" in invoke("sql", sql, "--warehouse", warehouse).stderr

    assert note(january, "SELECT count(*) FROM LATEST_FORECASTS")
    assert note(january, "WITH x AS (FROM main.outlook) FROM x LIMIT 1")
    assert not note(january, "FROM today.forecasts LIMIT 1")
    assert not note(january, "FROM estimates WHERE model = 'outlook' LIMIT 1")
    assert not note(demo_warehouse, "FROM latest_forecasts LIMIT 1")
    comment = "SELECT comment FROM duckdb_views() WHERE view_name = 'latest_forecasts'"
    assert "today.forecasts" in query(january, comment)["comment"].item()
    with open_warehouse(january) as opened:
        assert "model" in opened.table("forecasts"), "the schema today hides no table"


def test_dagster_shows_an_edition_that_a_command_made(later):
    with open_instance(Folder(later)) as instance:
        event = instance.get_latest_materialization_event(dg.AssetKey("edition"))
        assert instance.get_run_by_id(event.run_id).is_success
    made = event.asset_materialization
    assert (made.partition, made.metadata["edition"].value) == ("2025Q4", 2)
    assert "dagster/input_data_version/latest_data" in made.tags


def test_the_older_updates_failure_blocks_nothing(later, typed, monkeypatch):
    monkeypatch.setattr("macro_assets.compat.update.news_rows", lambda *_: 1 / 0)
    done = update(later, "--source", typed(jobs(later, 2)))
    assert "ZeroDivisionError" in done.stderr and "Edition 3" in text_in(later / BRIEF)
    assert query(later, "FROM updates")["stale"].all()
    inputs = query(later, "FROM edition_inputs WHERE edition = 3").set_index("series")
    assert inputs["last_period"]["monthly_unemployment_rate"] == "2026-02"
    assert "is missing" not in editions(later)["warnings"].fillna("")[3] + done.stdout


@pytest.mark.parametrize("fault", ["damaged", "outdated"])
def test_a_doubtful_cache_is_never_believed(later, fault, monkeypatch):
    entries = [x for kind in ("parsed", "fits") for x in sorted(later.glob(f"cache/{kind}/*"))]
    assert {each.parent.name for each in entries} == {"parsed", "fits"}
    if fault == "outdated":
        monkeypatch.setattr("macro_assets.warehouse.cache._installed", lambda: "another release")
    for path in entries if fault == "damaged" else ():
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 1
        path.write_bytes(content)
    spoiled = {path: path.read_bytes() for path in entries}
    fitted._IN_MEMORY.clear()
    for module in ("engine.parsed_sources.decode", "topics.fitted._decode"):
        monkeypatch.setattr(f"macro_assets.{module}", lambda *_: pytest.fail("it was believed"))
    assert "edition 2 stands" in update(later, "--source", "kept").stdout
    assert all(path.read_bytes() != before for path, before in spoiled.items())


def test_cached_fits_give_the_same_forecast(later):
    def asked():
        fitted._IN_MEMORY.clear()
        with open_warehouse(later) as opened:
            return opened.forecast("hold", assume={"unemployment:2026Q3": 5.0})

    cached = asked()
    shutil.rmtree(later / "cache/fits")
    assert cached.equals(asked())


def test_a_correction_is_all_or_nothing_and_withdrawn_figures_stay_out(later, typed, tmp_path):
    config = tmp_path / "weak.toml"
    config.write_text(WEAK_GATE)
    revised = typed(jobs(later, 1).replace("2026-01", "2025-12"))
    done = update(later, "--source", revised, "--withdraw", "2", "--config", config, expect=1)
    assert "Edition 2 stands" in done.stderr and not editions(later)["withdrawn"].any()

    update(later, "--source", typed(jobs(later, 1, rise=0.2)), "--withdraw", "2")
    assert list(editions(later)["withdrawn"]) == [False, True, False]
    assert "edition 1 stands" in update(later, "--source", "kept", "--withdraw", "3").stdout
    assert "no new edition" in update(later, "--dry-run", "--source", "kept").stdout


def test_an_edition_is_made_from_published_fits_whatever_was_tried_since(later, typed):
    store, known = Store(Folder(later), "2025Q4"), registry()
    tried = parse_settings({"var": {"lags": 1}})
    assert run_step(known.steps["var"], store, tried, known).record.passed
    published = query(later, "FROM results WHERE asset = 'var'")
    assert "edition 2 stands" in update(later, "--source", "kept").stdout
    assert query(later, "FROM results WHERE asset = 'var'").equals(published)

    publish_vintage(Folder(later), "2025Q4", known)
    assert "Edition 2 stands" in why_behind(Folder(later))
    assert "Change of model or settings" in update(later, "--dry-run", "--source", "kept").stdout


def test_a_lost_file_is_mended_from_its_copy_or_named_with_a_remedy_that_works(later, tmp_path):
    folder, verify = Folder(later), ("verify", "--warehouse", later)
    for path in (*later.glob("editions/posteriors/*"), *later.glob("editions/*.json")):
        path.unlink()
    invoke("forecast", "--warehouse", later)
    assert archive.last_number(folder) == 2
    (later / "editions/00001.pdf").write_bytes((later / "editions/00001.pdf").read_bytes()[:-9])
    done = invoke(*verify, expect=1)
    assert "Restored" in done.stdout and "The brief of edition 1" in done.stderr
    assert "The brief" in invoke("brief", "--edition", "1", "--warehouse", later, expect=1).stderr

    for path in archive.record_paths(folder, 2):
        path.unlink()
    assert "The record of edition 2" in invoke(*verify, expect=1).stderr
    assert len(editions(later)) == 2, "the database may be the last copy"
    invoke(*verify, "--withdraw-lost")
    assert "all are whole" in invoke(*verify).stdout
    assert archive.last_number(folder) == 2 and list(editions(later).index) == [1]
    invoke("brief", "--edition", "1", "--warehouse", later)


def test_a_damaged_table_is_named_and_its_edition_can_be_withdrawn(later):
    name = archive.read_edition(Folder(later), 1).record.tables["edition_inputs"].path
    (later / name).write_bytes(b"lost")
    assert "A table of edition 1" in invoke("verify", "--warehouse", later, expect=1).stderr
    invoke("verify", "--withdraw-lost", "--warehouse", later)
    assert list(editions(later)["withdrawn"]) == [True, False]


@pytest.mark.system
def test_a_kill_at_any_point_leaves_an_edition_standing(warehouse, january, tmp_path):
    command = ("update", "--source", january / "jobs.csv", "--warehouse", warehouse)
    # The warm-up must draw no brief, because Typst's threads do not survive a fork.
    forker = Forker(tmp_path, [*command, "--dry-run"])
    stops = {
        r"os.rename .*/\.edition\.json": 1,
        r"os.rename .*editions/tables": 1,
        r"os.rename .*editions/\.00002\.json": 1,
        r"os.rename .*2025Q4\.pdf": 1,
        r"os.rename \('[^']*macro\.duckdb\.new": 1,
        r"os.rename .*2025Q4\.html": 2,
    }
    try:
        for event, standing in stops.items():
            forker.run(*command, stop=Stop(event), expect=-signal.SIGKILL)
            assert set(query(warehouse, "FROM today.outlook")["edition"]) == {standing}
            for brief in warehouse.glob("editions/*.pdf"):
                assert brief.with_suffix(".json").is_file()
            said = forker.run("status", "--warehouse", warehouse).output
            assert ("Edition 1 stands" in said) == (standing == 1), event
        assert "The report is not of edition 2" in said
        forker.run("update", "--source", "kept", "--warehouse", warehouse)
    finally:
        forker.close()
    assert len(editions(warehouse)) == 2 and medians(warehouse, 2).equals(medians(january, 2))
    assert "Edition 2" in text_in(warehouse / "editions/00002.pdf")
    with open_instance(Folder(warehouse)) as instance:
        event = instance.get_latest_materialization_event(dg.AssetKey("edition"))
    assert event.asset_materialization.metadata["edition"].value == 2
