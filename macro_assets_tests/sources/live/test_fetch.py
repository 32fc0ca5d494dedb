import pandas as pd
import pytest

from macro_assets.common.errors import OutageError
from macro_assets.sources import catalog
from macro_assets.sources.catalog import CPI, LABOUR_FORCE, NATIONAL_ACCOUNTS, WEALTH
from macro_assets.sources.cpi_classes import classes_in
from macro_assets.sources.data_api import API_SERIES
from macro_assets.sources.live.cpi_classes import CPI_CLASSES
from macro_assets.sources.live.fetch import fetch_available, fetch_releases
from macro_assets.sources.live.publishers import DATA_API, publisher
from macro_assets.sources.live.rba_site import RBA_FORECASTS
from macro_assets.sources.live.settings import LiveSettings
from macro_assets.sources.readers import read_file
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets_tests.publishers import pages
from macro_assets_tests.publishers.site import ARCHIVE, FORECASTS, WEIGHTS
from macro_assets_tests.publishers.site import RBA_TABLES as TABLES


@pytest.fixture
def fetch(publishers, tmp_path):
    """The address of each file fetched for some releases, from its last two parts; and notices."""

    def fetch(*releases, vintage=None, **changes):
        quarter = vintage and pd.Period(vintage, "Q")
        files, notices = fetch_releases(publishers.settings(**changes), tmp_path, releases, quarter)
        return ["/".join(file.origin.split("/")[-2:]) for file in files], notices

    return fetch


def test_the_cpis_classes_and_weights_come_and_their_absence_stops_nothing(publishers, tmp_path):
    def fetched():
        return fetch_available(publishers.settings(), tmp_path, [CPI_CLASSES])

    classes = classes_in(read_sources([Source("live", fetched().files)]))
    assert classes.indexes["name"].nunique() == len(classes.weights) == 87
    del publishers.files[WEIGHTS]
    [outage] = fetched().outages
    assert "monthly trimmed mean" in outage.consequence and outage.addresses[0].endswith(WEIGHTS)


def test_only_the_tables_needed_are_fetched_and_then_only_if_changed(
    publishers, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    fetched = fetch_available(publishers.settings(), tmp_path / "cache")
    files = fetched.files
    assert (len(files), fetched.notices, fetched.outages) == (43, (), ())
    assert set(publishers.outcomes()) == {200}
    tables = [r.path for r in publishers.requests if "." in r.path.rpartition("/")[2]]
    assert sorted(publishers.url + path for path in tables) == sorted(f.origin for f in files)
    assert all(f.content == publishers.content(f.origin) for f in files)

    publishers.requests.clear()
    again = fetch_available(publishers.settings(), tmp_path / "cache", vintage=pd.Period("2025Q4"))
    assert again.files == files
    assert set(publishers.outcomes()) == {304}
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]


def test_one_process_sees_a_new_issue(publishers, fetch):
    assert fetch(WEALTH)[0] == ["sep-2025/5232035.xlsx"]
    publishers.publish_made(WEALTH, "2025-12")
    assert fetch(WEALTH)[0] == ["dec-2025/5232035.xlsx"]


def test_one_process_sees_a_topic_move(publishers, fetch):
    fetch(WEALTH)
    directory = "/abs/about/data-services/help/abs-time-series-directory"
    publishers.files[directory] = publishers.files[directory].replace(b"and-wealth/", b"moved/")
    with pytest.raises(OutageError, match=r"finance-moved/latest-release answered 404"):
        fetch(WEALTH)


def test_new_and_old_labour_force_names(publishers, fetch):
    assert fetch(LABOUR_FORCE)[0] == ["feb-2026/6202001.xlsx", "feb-2026/6202019.xlsx"]
    publishers.publish_made(LABOUR_FORCE, "2026-04")
    assert fetch(LABOUR_FORCE)[0] == ["apr-2026/62020001.xlsx", "apr-2026/62020017.xlsx"]


def test_a_series_is_followed_into_a_table_with_an_unknown_name(publishers, fetch):
    [table] = publishers.real_tables(WEALTH).values()
    other = publishers.real_tables(catalog.EARNINGS)["6302001.xlsx"]
    publishers.publish(WEALTH, "2025-09", {"5232035.xlsx": other, "52320041.xlsx": table})
    assert fetch(WEALTH) == (
        ["sep-2025/52320041.xlsx"],
        ["ABS: A83728305F moved to 52320041.xlsx."],
    )
    files, [notice] = fetch(WEALTH, search_limit=0)
    assert files == []
    assert "holds A83728305F" in notice


@pytest.mark.parametrize("fault", [404, 403, "error_page"])
def test_a_dead_link_does_not_end_a_search(publishers, fetch, fault):
    [table] = publishers.real_tables(WEALTH).values()
    publishers.publish(WEALTH, "2025-09", {"5232035.xlsx": None, "52320041.xlsx": table})
    publishers.fail("5232099", fault)
    assert fetch(WEALTH)[0] == ["sep-2025/52320041.xlsx"]
    assert publishers.outcomes("5232099")[0] == fault


def test_the_real_labour_force_page_leads_to_two_workbooks(publishers, fetch):
    topic = publishers.topic(LABOUR_FORCE)
    publishers.publish(LABOUR_FORCE, "2025-11", publishers.real_tables(LABOUR_FORCE))
    page = publishers.saved_page("labour-force_latest-release_2025-11.html")
    publishers.files[f"{topic}/latest-release"] = page
    assert fetch(LABOUR_FORCE) == (["nov-2025/6202001.xlsx", "nov-2025/6202019.xlsx"], [])
    assert len(publishers.outcomes("nov-2025")) == 2

    hours = publishers.files.pop(f"{topic}/nov-2025/6202019.xlsx")
    publishers.files[f"{topic}/nov-2025/6202025.xlsx"] = hours  # the last of two dozen dead links
    assert fetch(LABOUR_FORCE)[0][-1] == "nov-2025/6202025.xlsx"
    assert publishers.outcomes(".zip") == publishers.outcomes("GM1") == []


def serve_october_cpi(publishers):
    page = publishers.saved_page("cpi_latest-release_2025-10.html")
    publishers.files[f"{publishers.topic(CPI)}/latest-release"] = page
    monthly = publishers.made_tables(CPI, "2025-10")["640106.xlsx"]
    publishers.files[f"{publishers.topic(CPI)}/oct-2025/640106.xlsx"] = monthly


def test_a_monthly_cpi_issue_leads_to_the_last_quarterly_one(publishers, fetch):
    publishers.publish_made(NATIONAL_ACCOUNTS, "2025-09")
    headline = publishers.made_tables(CPI, "2025-09")["6401017.xlsx"]
    underlying = publishers.made_tables(CPI, "2025-09")["64010Appendix1a.xlsx"]
    tables = {"640101.xlsx": headline, "640106.xlsx": underlying}
    publishers.publish(CPI, "2025-09", tables, slug="sep-quarter-2025")
    serve_october_cpi(publishers)
    quarterly = ["sep-quarter-2025/640101.xlsx", "sep-quarter-2025/640106.xlsx"]
    assert fetch(CPI) == (["oct-2025/640106.xlsx", *quarterly], [])
    assert publishers.outcomes("oct-2025") == [200]


API_CPI = ["ABS,CPI/1.10001.10.50.Q?format=csv"] + [
    f"ABS,CPI_Q/{key}.20.50.Q?format=csv" for key in ("2.999902", "3.999902", "3.999903")
]


def test_the_api_and_then_g1_serve_when_the_quarterly_cpi_is_absent(publishers, fetch):
    serve_october_cpi(publishers)
    files, [notice, no_index] = fetch(CPI)
    assert files == ["oct-2025/640106.xlsx", *API_CPI]
    assert no_index.endswith("holds A3604509L.")
    assert "Data API stands in for A2325846C, A3604510W" in notice
    assert publishers.outcomes("/rba/") == []
    publishers.fail("/abs-api/", 403)
    files, [notice] = fetch(CPI)
    assert files == ["oct-2025/640106.xlsx", "xls/g01hist.xlsx"]
    assert "G1 stands in" in notice


def test_the_api_and_then_g1_serve_when_the_quarterly_cpi_ends_early(publishers, fetch):
    publishers.publish(CPI, "2025-12", publishers.made_tables(CPI, "2025-09"))
    assert fetch(CPI)[0][3:] == API_CPI
    publishers.publish_in_api(CPI, "2025-09")
    assert fetch(CPI)[0][3:] == ["xls/g01hist.xlsx"]


@pytest.mark.parametrize("fault", [404, 403, 500, "error_page"])
def test_a_dead_cpi_link_leads_to_the_api_and_then_g1(publishers, fetch, fault):
    publishers.fail("64010Appendix1a", fault)
    files, notices = fetch(CPI)
    assert files == ["dec-2025/6401017.xlsx", "dec-2025/640106.xlsx", *API_CPI[1:]]
    assert "64010Appendix1a.xlsx" in notices[1]
    publishers.fail("3.999902", fault)
    assert fetch(CPI)[0][2:] == [API_CPI[1], API_CPI[3], "xls/g01hist.xlsx"]
    publishers.fail("/rba/", 403)
    with pytest.raises(OutageError, match=r"needed:\n  \S+/64010Appendix1a.xlsx\n"):
        fetch(CPI)


def test_the_api_gives_the_workbooks_values(publishers, tmp_path):
    def values():
        fetched = fetch_available(publishers.settings(search_limit=0), tmp_path, releases)
        ids = [each.series_id for each in API_SERIES]
        found = (each for file in fetched.files for each in read_file(file, ids).series)
        return {each.series_id: each.values.to_dict() for each in found}

    releases = [NATIONAL_ACCOUNTS, CPI]
    for release in releases:
        publishers.publish_made(release, "2025-12")
    from_workbooks = values()
    assert (len(from_workbooks), publishers.outcomes("/abs-api/")) == (6, [])
    publishers.fail(".xlsx", 404)
    assert values() == from_workbooks


def test_gdp_of_another_issue_is_not_taken_from_the_api(publishers, tmp_path):
    publishers.publish_made(NATIONAL_ACCOUNTS, "2025-12")
    publishers.publish_in_api(NATIONAL_ACCOUNTS, "2025-09")
    publishers.fail("5206001", 403)
    fetched = fetch_available(publishers.settings(), tmp_path, [NATIONAL_ACCOUNTS])
    assert publishers.outcomes("ANA_AGG") == [200, 200]
    assert not [file for file in fetched.files if "ANA_AGG" in file.origin]


def test_a_mirror_of_the_abs_is_asked_for_the_api_too():
    mirrored = LiveSettings(abs_url="http://127.0.0.1:1/abs")
    assert publisher(DATA_API, mirrored).base == "http://127.0.0.1:1/abs"
    assert publisher(DATA_API, LiveSettings()).base == LiveSettings().abs_api_url


def test_an_older_vintage_comes_from_its_own_pages(publishers, fetch, shared_data):
    tables = publishers.made_tables(NATIONAL_ACCOUNTS, "2019-06")
    del tables["5206007.xlsx"]
    old_format = "5206007_income_from_gdp.xls"
    tables[old_format] = (shared_data / "formats" / old_format).read_bytes()
    publishers.publish(NATIONAL_ACCOUNTS, "2019-06", tables, latest=False)
    publishers.publish_made(catalog.ANNUAL_ACCOUNTS, "2018-06", latest=False)
    files, notices = fetch(NATIONAL_ACCOUNTS, catalog.ANNUAL_ACCOUNTS, WEALTH, vintage="2019Q2")
    assert f"jun-2019/{old_format}" in files
    assert [f.partition("/")[0] for f in files] == ["jun-2019"] * 6 + ["2017-18"] * 2 + ["sep-2025"]
    assert notices == [
        f"ABS: it has no page for the 2019-06 issue of {WEALTH.title}, "
        "so the latest issue is cut at 2019Q2 instead."
    ]


@pytest.mark.parametrize("redirected", [False, True])
def test_later_gdp_never_passes_for_an_older_issue(publishers, fetch, redirected):
    topic = publishers.topic(NATIONAL_ACCOUNTS)
    if redirected:
        publishers.redirects[f"{topic}/mar-2015"] = f"{publishers.url}{topic}/latest-release"
    with pytest.raises(OutageError, match=r"ABS: it has no page for the 2015-03 issue"):
        fetch(NATIONAL_ACCOUNTS, vintage="2015Q1")


def test_the_rbas_workbook_serves_where_its_csv_is_refused(publishers, fetch):
    publishers.fail("/csv/", 403)
    assert fetch(catalog.SURVEYS)[0] == ["xls/g03hist.xlsx", "xls/g03hist.xls"]


def test_a_frozen_copy_never_passes_for_todays_table(publishers, fetch):
    del publishers.files[f"{TABLES}csv/g3-data.csv"], publishers.files[f"{TABLES}xls/g03hist.xlsx"]
    publishers.files[TABLES] = publishers.files[TABLES].replace(b"g03hist.xlsx", b"g03hist.xls")
    with pytest.raises(OutageError, match=r"RBA: .*g3-data.csv answered 404"):
        fetch(catalog.SURVEYS)


@pytest.mark.parametrize(
    ("release", "linked", "served_as"),
    [
        (catalog.MONEY_MARKET, "xls/f01hist.xlsx", "csv/f1.1-data.csv"),
        (catalog.BONDS, "xls/f02hist.xlsx", "csv/f2.1-data.csv"),
        (catalog.BONDS, "xls-hist/f02histhist.xls", None),
        (catalog.EXCHANGE_RATES, "xls-hist/f11hist.xls", None),
        (catalog.EXCHANGE_RATES, "xls-hist/f11hist-1969-2009.xls", None),
        (catalog.SURVEYS, "xls/g03hist.xlsx", "csv/g3-data.csv"),
    ],
)
def test_a_moved_rba_table_is_found_on_the_real_index(
    publishers, fetch, release, linked, served_as
):
    publishers.files[TABLES + linked] = publishers.files.pop(TABLES + (served_as or linked))
    publishers.move_rba_table(linked, "moved/table.xlsx")
    assert "moved/table.xlsx" in fetch(release)[0]


def test_the_rbas_forecasts_are_optional_and_are_followed_if_they_move(publishers, fetch):
    name = "forecast-date-by-event-date.xls"
    publishers.files[f"/rba/moved/{name}"] = publishers.files.pop(FORECASTS)
    files, [notice] = fetch(WEALTH, RBA_FORECASTS)
    assert files == ["sep-2025/5232035.xlsx", "xls/smp-forecast-archive.xlsx"]
    assert f"{name} answered 404 Not Found. No model needs" in notice
    publishers.files["/rba/statistics/historical-forecasts.html"] = pages.links(
        [("Forecasts", f"{publishers.url}/rba/moved/{name}")]
    )
    assert fetch(RBA_FORECASTS) == ([f"moved/{name}", "xls/smp-forecast-archive.xlsx"], [])


def test_another_table_is_not_taken_for_the_rbas_forecasts(publishers, fetch):
    for path in (FORECASTS, ARCHIVE):
        publishers.files[path] = publishers.files[f"{TABLES}xls/g03hist.xls"]
    with pytest.raises(OutageError, match="holds no forecasts"):
        fetch(RBA_FORECASTS)


def test_a_frozen_survey_table_gives_way_to_its_workbook_or_is_noticed(publishers, fetch):
    publishers.files[f"{TABLES}csv/g3-data.csv"] = publishers.files[f"{TABLES}xls/g03hist.xls"]
    files, [notice] = fetch(catalog.SURVEYS)
    assert files[0] == "xls/g03hist.xlsx"
    assert "g3-data.csv ends in 2023Q3, so g03hist.xlsx is used instead" in notice
    del publishers.files[f"{TABLES}xls/g03hist.xlsx"]
    [notice] = fetch(catalog.SURVEYS)[1]
    assert "ends in 2023Q3, before 2025Q4" in notice


@pytest.mark.parametrize("fault", [404, 403, 500, "error_page"])
def test_the_old_survey_table_may_fail_in_any_way(publishers, fetch, fault):
    publishers.fail("g03hist.xls", fault)
    files, [notice] = fetch(catalog.SURVEYS)
    assert (files, "before 2015" in notice) == (["csv/g3-data.csv"], True)


@pytest.mark.parametrize(
    ("release", "path"), [(catalog.RBA_EXPECTATIONS, "PIE_RBAQ"), (catalog.WAGE_PRICES, "634501")]
)
def test_an_optional_release_that_fails_is_a_notice(publishers, fetch, release, path):
    publishers.fail(path, 403)
    files, [notice] = fetch(WEALTH, release)
    assert files == ["sep-2025/5232035.xlsx"]
    assert notice.startswith(release.publisher)
    assert "403" in notice


@pytest.mark.parametrize(
    ("release", "path", "fault", "message"),
    [
        (WEALTH, "time-series-directory", "error_page", "ABS: .* is not the time series directory"),
        (WEALTH, "time-series-directory", "cut_off_unframed", "ABS: .* is not a whole web page"),
        (WEALTH, "wealth/latest-release", "error_page", "ABS: .* is not a release page"),
        (WEALTH, "5232035", "error_page", "ABS: .*5232035.xlsx could not be read"),
        (WEALTH, "5232035", "cut_off_unframed", "ABS: .*5232035.xlsx could not be read"),
        (LABOUR_FORCE, "6202019", 500, "ABS: .*6202019.xlsx answered 500"),
        (catalog.MONEY_MARKET, "f1.1", 403, "RBA: .* answered 403"),
        (catalog.MONEY_MARKET, "f1.1", 404, "RBA: .*f1.1-data.csv answered 404"),
        (catalog.COMMODITIES, "commodity-markets", "error_page", "World Bank: .* has no link"),
        (catalog.SUPPLY_CHAINS, "gscpi_data", 404, "New York Fed: .* answered 404"),
    ],
)
def test_an_outage_names_the_publisher(publishers, fetch, release, path, fault, message):
    publishers.fail(path, fault)
    with pytest.raises(OutageError, match=f"(?s){message}.*--source FOLDER"):
        fetch(release)


def test_another_table_at_a_known_address_is_an_outage(publishers, fetch):
    publishers.files[f"{TABLES}csv/f1.1-data.csv"] = publishers.files[f"{TABLES}csv/g3-data.csv"]
    with pytest.raises(OutageError, match="holds none of FIRMMCRT, FIRMMCRI"):
        fetch(catalog.MONEY_MARKET)


def test_relative_links_lead_to_the_mirror(publishers, fetch):
    link = publishers.topic(WEALTH).removeprefix("/abs") + "/sep-2025/5232035.xlsx"
    page = pages.release_page("September 2025", [link])
    publishers.files[f"{publishers.topic(WEALTH)}/latest-release"] = page
    assert fetch(WEALTH) == (["sep-2025/5232035.xlsx"], [])
