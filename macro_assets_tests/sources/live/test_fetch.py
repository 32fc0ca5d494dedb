import pandas as pd
import pytest

from macro_assets.common.errors import OutageError
from macro_assets.sources import catalog
from macro_assets.sources.catalog import CPI, LABOUR_FORCE, NATIONAL_ACCOUNTS, WEALTH
from macro_assets.sources.live.fetch import fetch_live, fetch_releases
from macro_assets_tests.publishers import pages

TABLES = "/rba/statistics/tables/"


@pytest.fixture
def fetch(publishers, tmp_path):
    """The address of each file fetched for some releases, from its last two parts; and notices."""

    def fetch(*releases, vintage=None, **changes):
        quarter = vintage and pd.Period(vintage, "Q")
        files, notices = fetch_releases(publishers.settings(**changes), tmp_path, releases, quarter)
        return ["/".join(file.origin.split("/")[-2:]) for file in files], notices

    return fetch


def test_only_the_tables_needed_are_fetched_and_then_only_if_changed(
    publishers, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    files, notices = fetch_live(publishers.settings(), tmp_path / "cache")
    assert (len(files), notices) == (27, [])
    assert set(publishers.outcomes()) == {200}
    tables = [r.path for r in publishers.requests if "." in r.path.rpartition("/")[2]]
    assert sorted(publishers.url + path for path in tables) == sorted(f.origin for f in files)
    assert all(f.content == publishers.content(f.origin) for f in files)

    publishers.requests.clear()
    assert fetch_live(publishers.settings(), tmp_path / "cache", pd.Period("2025Q4"))[0] == files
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


def serve_october_cpi(publishers):
    page = publishers.saved_page("cpi_latest-release_2025-10.html")
    publishers.files[f"{publishers.topic(CPI)}/latest-release"] = page


def test_a_monthly_cpi_issue_leads_to_the_last_quarterly_one(publishers, fetch):
    publishers.publish_made(NATIONAL_ACCOUNTS, "2025-09")
    headline = publishers.made_tables(CPI, "2025-09")["6401017.xlsx"]
    underlying = publishers.made_tables(CPI, "2025-09")["64010Appendix1a.xlsx"]
    tables = {"640101.xlsx": headline, "640106.xlsx": underlying}
    publishers.publish(CPI, "2025-09", tables, slug="sep-quarter-2025")
    serve_october_cpi(publishers)
    assert fetch(CPI) == (["sep-quarter-2025/640101.xlsx", "sep-quarter-2025/640106.xlsx"], [])
    assert publishers.outcomes("oct-2025") == []


def test_g1_is_fetched_when_the_quarterly_cpi_is_absent(publishers, fetch):
    serve_october_cpi(publishers)
    files, [notice] = fetch(CPI)
    assert files == ["xls/g01hist.xlsx"]
    assert "A2325846C, A3604510W" in notice


def test_g1_is_fetched_when_the_quarterly_cpi_ends_early(publishers, fetch):
    publishers.publish_made(CPI, "2025-09")
    assert fetch(CPI)[0][-1] == "xls/g01hist.xlsx"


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


def test_a_moved_rba_table_is_found_but_never_its_frozen_copy(publishers, fetch):
    publishers.files[f"{TABLES}xls/g03hist.xlsx"] = publishers.files.pop(f"{TABLES}csv/g3-data.csv")
    publishers.rba_index("tables/", {"Inflation Expectations – G3": "xls/g03hist.xls"})
    assert fetch(catalog.SURVEYS) == (["xls/g03hist.xlsx", "xls/g03hist.xls"], [])
    del publishers.files[f"{TABLES}xls/g03hist.xlsx"]
    with pytest.raises(OutageError, match=r"RBA: .*g03hist.xlsx answered 404"):
        fetch(catalog.SURVEYS)


def test_a_moved_historical_table_is_found(publishers, fetch):
    table = publishers.files.pop(f"{TABLES}xls-hist/f02histhist.xls")
    publishers.files[f"{TABLES}archive/f02histhist.xls"] = table
    label = "Capital Market Yields – Government Bonds – Monthly – 1969 to 2013 – F2"
    publishers.rba_index("historical-data.html", {label: "archive/f02histhist.xls"})
    assert fetch(catalog.BONDS)[0] == ["csv/f2.1-data.csv", "archive/f02histhist.xls"]


def test_a_frozen_survey_table_is_noticed(publishers, fetch):
    publishers.files[f"{TABLES}csv/g3-data.csv"] = publishers.files[f"{TABLES}xls/g03hist.xls"]
    [notice] = fetch(catalog.SURVEYS)[1]
    assert "ends in 2023Q3, before 2025Q4" in notice


def test_the_old_survey_table_may_be_withdrawn_but_not_merely_down(publishers, fetch):
    publishers.fail("g03hist.xls", 404, times=1)
    files, [notice] = fetch(catalog.SURVEYS)
    assert (files, "before 2015" in notice) == (["csv/g3-data.csv"], True)
    publishers.fail("g03hist.xls", 500)
    with pytest.raises(OutageError, match="RBA"):
        fetch(catalog.SURVEYS)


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
        (CPI, "6401017", 500, "ABS: .*6401017.xlsx answered 500"),
        (catalog.MONEY_MARKET, "f1.1", 403, "RBA: .* answered 403"),
        (catalog.MONEY_MARKET, "f1.1", 404, "RBA: .*f1.1-data.csv answered 404"),
        (catalog.COMMODITIES, "commodity-markets", "error_page", "World Bank: .* has no link"),
        (catalog.SUPPLY_CHAINS, "gscpi_data", 404, "New York Fed: .* answered 404"),
    ],
)
def test_an_outage_names_the_publisher(publishers, fetch, release, path, fault, message):
    publishers.fail(path, fault)
    with pytest.raises(OutageError, match=f"{message}.*--source FOLDER"):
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
