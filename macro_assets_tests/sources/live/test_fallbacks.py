"""What serves when a publisher fails, and what must not."""

import shlex
import shutil
import sys
from types import SimpleNamespace

import pandas as pd
import pytest

from macro_assets.common.errors import OutageError
from macro_assets.engine import live
from macro_assets.engine.intake import SOURCE_ASSET, store_sources
from macro_assets.models.expectations.model import history_checks
from macro_assets.registry import Settings
from macro_assets.sources.catalog import CPI, LABOUR_FORCE, MODELLERS, NATIONAL_ACCOUNTS, WEALTH
from macro_assets.sources.live.settings import WatchSettings
from macro_assets.transforms.basics import quarter_end
from macro_assets.transforms.prices import breakeven
from macro_assets.warehouse.layout import Folder
from macro_assets_tests.publishers.site import (
    ARCHIVE,
    FORECASTS,
    PINK_SHEET,
    RBA_TABLES,
    Publishers,
)
from macro_assets_tests.publishers.workbooks import rba_column, workbook, workbook_of_csv

pytestmark = [pytest.mark.slow, pytest.mark.extended]

RBA_RELEASES = "F1.1, F2, F11, G3"


@pytest.fixture(scope="module")
def server(shared_data):
    """Keep one address for every test, so that a file that they share is parsed once."""
    with Publishers(shared_data) as server:
        server.rewind()
        # The real ones of these two are slow to read.
        history = [["Forecast date", "Nov-2025"], ["2025 Q3", 4.3], ["2025 Q4", 4.4]]
        server.files[FORECASTS] = workbook({"Unemployment rate - Level": history})
        months = pd.period_range("1983-01", "2026-02", freq="M")
        prices = "".join(f'"Crude oil, average",{each},{60 + each.month % 2}\n' for each in months)
        server.files[PINK_SHEET] = f"series_id,period,value\n{prices}".encode()
        yield server


@pytest.fixture
def publishers(server, monkeypatch):
    monkeypatch.setattr(server, "files", dict(server.files))
    monkeypatch.setattr(server, "faults", [])
    return server


@pytest.fixture
def take(publishers, tmp_path, monkeypatch):
    """Takes in sources, from publishers at 2025Q3. `publish=True` lets a later run keep them."""
    listings = {}

    def manifest(_, vintage):
        record = SimpleNamespace(details={"listing": listings[vintage]})
        return SimpleNamespace(results={SOURCE_ASSET: SimpleNamespace(record=record)})

    monkeypatch.setattr(live, "published_vintages", lambda _: sorted(listings))
    monkeypatch.setattr(live, "read_manifest", manifest)

    def take(*sources, publish=False, drop="", vintage=None):
        watch = WatchSettings(drop_folder=str(drop), settle_seconds=0.05)
        settings = Settings(live=publishers.settings(retries=0), watch=watch)
        specs = [str(each) for each in sources or ["live"]]
        asked = vintage and pd.Period(vintage)
        intake = store_sources(Folder(tmp_path / "warehouse"), specs, settings, asked)
        if publish:
            listings[str(intake.vintage.quarter)] = intake.listing
        return intake

    return take


@pytest.fixture
def rba_folder(shared_data, tmp_path):
    ignored = shutil.ignore_patterns("g01hist.xlsx", "PIE*")
    return shutil.copytree(
        shared_data / "2025Q4/rba", tmp_path / "rba", ignore=ignored, copy_function=shutil.copyfile
    )


def values_in(intake):
    return {name: each.values.to_dict() for name, each in intake.vintage.series.items()}


def files_of(intake, name):
    return [part.file for part in intake.vintage.series[name].parts]


def said(intake):
    return "\n".join(intake.notices)


def release_december(publishers):
    for release in (NATIONAL_ACCOUNTS, MODELLERS, CPI, LABOUR_FORCE):
        publishers.publish_made(release, "2025-12")


def cut_before(content, date):
    return content[: content.index(date.encode())]


def test_a_folder_or_the_drop_folder_stands_in_for_the_rba(publishers, take, rba_folder):
    expected = values_in(take())
    publishers.fail("/rba/", 403)
    (rba_folder / "notes.csv").write_text("milk,2\n")
    for intake in (take("live", rba_folder), take(rba_folder, "live"), take(drop=rba_folder)):
        assert values_in(intake) == expected
        [notice] = [each for each in intake.notices if RBA_RELEASES in each]
        assert "403 Forbidden" in notice
        assert str(rba_folder) in notice


def test_the_error_lists_the_addresses_and_a_command_that_works(
    publishers, take, tmp_path, monkeypatch
):
    publishers.fail("/rba/", 403)
    monkeypatch.setattr(sys, "argv", ["macro", "run", "--config", "my file.toml", "--source=live"])
    with pytest.raises(OutageError, match=r"from RBA: .* answered 403") as raised:
        take()
    *addresses, command = [line.strip() for line in str(raised.value).split("\n") if line[0] == " "]
    assert command == "macro run --config 'my file.toml' --source live --source FOLDER"

    (saved := tmp_path / "saved").mkdir()
    for address in addresses:
        (saved / address.rpartition("/")[2]).write_bytes(publishers.content(address))
    assert len(addresses) == 6
    assert str(take(shlex.split(command)[-3], saved).vintage.quarter) == "2025Q3"


@pytest.mark.parametrize(("table", "date"), [("f1.1", "31/08/2025"), ("g3", "30/09/2025")])
def test_a_folder_that_is_out_of_date_does_not_stand_in(publishers, take, rba_folder, table, date):
    path = rba_folder / f"{table}-data.csv"
    path.write_bytes(cut_before(path.read_bytes(), date))
    publishers.fail("/rba/", 403)
    for sources, drop in ((["live", rba_folder], ""), (["live"], rba_folder)):
        with pytest.raises(OutageError, match=rf"needed:\n  \S+{table}-data.csv\nThey .* 2025Q3"):
            take(*sources, drop=drop)


def test_kept_files_serve_while_they_cover_the_vintage_and_that_is_said(publishers, take):
    take(publish=True)
    release_december(publishers)
    expected = values_in(take())
    for publisher in ("/rba/", "/new-york-fed/", "/github/"):
        publishers.fail(publisher, 403)
    intake = take(publish=True)
    assert (str(intake.vintage.quarter), values_in(intake)) == ("2025Q4", expected)
    assert files_of(intake, "gscpi") == ["kept/gscpi_data.xlsx"]
    names = f"{RBA_RELEASES}, Historical Forecasts"
    assert f"{names} comes from the files kept from an earlier run" in said(intake)
    assert take().listing == intake.listing


@pytest.mark.parametrize("path", ["f1.1-data.csv", "g3-data.csv", "645703", "6202019"])
def test_kept_files_that_end_early_never_serve(publishers, take, path):
    """Not even where a lag or a hole is allowed, or an earlier vintage could be built."""
    for table in (f"{RBA_TABLES}csv/f1.1-data.csv", f"{RBA_TABLES}csv/g3-data.csv"):
        if table.endswith(path):
            publishers.files[table] = cut_before(publishers.content(table), "31/12/2025")
    take(publish=True)
    release_december(publishers)
    for failing in (path.replace("6202019", "62020017"), "g03hist.xlsx"):
        publishers.fail(failing, 403)
    with pytest.raises(OutageError, match="not found, complete for 2025Q4"):
        take()


def test_old_gdp_never_passes_for_the_newest(publishers, take, tmp_path):
    (drop := tmp_path / "drop").mkdir()
    for file in take(publish=True).sources[0].files:
        (drop / file.name).write_bytes(file.content)
    release_december(publishers)
    publishers.fail("/abs/", 503)
    with pytest.raises(OutageError, match="complete for 2025Q4"):  # as the Data API has it
        take("live", drop)
    publishers.fail("/abs-api/", 503)
    with pytest.raises(OutageError, match=r"5206001, .* of 5206.0, from .*directory"):
        take(drop=drop)
    assert "could not say whether a quarter after 2025Q3 is out" in said(take("live", drop))
    assert take(drop=drop, vintage="2025Q3").kind == "as_published"


def test_a_run_survives_a_refusal_maintenance_a_move_and_a_frozen_file_at_once(publishers, take):
    expected = values_in(take())
    publishers.fail("f1.1-data.csv", 403)
    cash_rates = publishers.content(f"{RBA_TABLES}csv/f1.1-data.csv")
    publishers.files[f"{RBA_TABLES}xls/f01hist.xlsx"] = workbook_of_csv(Data=cash_rates)
    publishers.fail("6401017", "error_page")
    [table] = publishers.made_tables(WEALTH, "2025-09").values()
    publishers.publish(WEALTH, "2025-09", {"5232041.xlsx": table})
    publishers.list_in_directory("A83728305F", f"{publishers.topic(WEALTH)}/sep-2025/5232041.xlsx")
    yields = publishers.content(path := f"{RBA_TABLES}csv/f2.1-data.csv")
    publishers.files[f"{RBA_TABLES}xls/f02hist.xlsx"] = workbook_of_csv(Data=yields)
    publishers.files[path] = b"".join(yields.splitlines(keepends=True)[:100])
    intake = take()
    assert values_in(intake) == expected
    names = ("cash_rate_target", "headline_cpi", "housing_wealth", "bond_yield")
    api = "abs-data-api-CPI-1.10001.10.50.Q.csv"
    routes = ["f01hist.xlsx", api, "5232041.xlsx", "f02hist.xlsx"]
    assert [files_of(intake, name)[-1] for name in names] == routes


def test_one_dead_table_is_all_that_the_user_must_supply(publishers, take, tmp_path):
    table = tmp_path / "5206020.xlsx"
    table.write_bytes(publishers.made_tables(NATIONAL_ACCOUNTS, "2025-09")[table.name])
    publishers.fail("5206020", 403)
    assert files_of(take("live", table), "compensation") == [table.name]


def test_a_passing_fault_moves_no_history_and_brings_back_no_edit(publishers, take, tmp_path):
    expected = values_in(take())
    edit = tmp_path / "edit.csv"
    edit.write_text("series_id,period,value\nGSCPI,2025-09,0.11\n")
    take("live", edit, publish=True)
    for path in ("g03hist.xls", "f02histhist", "64010Appendix1a", "/abs-api/", "gscpi", "634501"):
        publishers.fail(path, 500)
    intake = take()
    assert values_in(intake) == expected
    assert files_of(intake, "trimmed_mean_yy") == ["kept/64010Appendix1a.xlsx"]


def test_a_release_asked_for_by_name_has_no_stand_in(publishers, take):
    kept = take(publish=True).as_source
    publishers.fail("5232035", 403)
    with pytest.raises(OutageError, match=f"--source {kept} --source FOLDER"):
        take(kept, f"live:{WEALTH.key}")


def test_the_rbas_forecasts_are_kept_through_an_outage(publishers, take):
    publishers.fail(FORECASTS, 404, times=1)
    assert "past forecasts, so they are left out" in said(take())
    take(publish=True)
    publishers.fail(FORECASTS, 403)
    assert [file.name for file in take().sources[0].files] == [f"kept/{FORECASTS.split('/')[-1]}"]
    publishers.faults.clear()
    publishers.fail(ARCHIVE, 403)
    assert [file.name for file in take().sources[0].files] == ["kept/smp-forecast-archive.xlsx"]


def test_breakeven_needs_no_old_survey_table(publishers, take, shared_data):
    publishers.withdraw_old_surveys()
    publishers.fail("csv/g3-data.csv", 403)
    intake = take()
    assert files_of(intake, "rba_breakeven") == ["g03hist.xlsx"]
    surveyed, nominal, indexed = (
        intake.vintage.series[name].values
        for name in ("rba_breakeven", "bond_yield", "indexed_bond_yield")
    )
    assert surveyed.index[0].year == 2015
    ours = breakeven(surveyed, quarter_end(nominal), indexed)
    theirs = rba_column(shared_data / "2025Q4/rba/g03hist.xls", "GBONYLD")["1986-09":"2013-03"]
    assert ours["1986Q3":"2013Q1"].tolist() == pytest.approx(theirs.tolist())
    assert all(check.passed for check in history_checks(pd.DataFrame({"breakeven": ours})))
    assert str(intake.vintage.series["rba_expectations"].values.index[-1]) == "2019Q1"
