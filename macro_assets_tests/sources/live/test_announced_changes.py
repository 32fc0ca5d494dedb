"""The live route survives the changes that the publishers have announced or made."""

import pandas as pd
import pytest

from macro_assets.sources.catalog import CPI, LABOUR_FORCE, MONEY_MARKET, NATIONAL_ACCOUNTS, WEALTH
from macro_assets.sources.decisions import decisions_in
from macro_assets.sources.live.fetch import fetch_available, fetch_for_update
from macro_assets.sources.live.rba_site import DECISIONS, ECONOMISTS, FORWARD_RATES
from macro_assets.sources.outside import combine
from macro_assets.sources.source_contents import Source, read_sources
from macro_assets_tests.publishers.site import FORECASTS, RBA_TABLES
from macro_assets_tests.publishers.workbooks import STAR_VARIABLES, workbook_of_csv

HOURS, HOUSING = "A84426277X", "A83728305F"


@pytest.fixture
def fetch(publishers, tmp_path):
    def fetch(*releases, vintage=None, **changes):
        settings = publishers.settings(retries=0, **changes)
        return fetch_available(settings, tmp_path, releases, vintage and pd.Period(vintage))

    return fetch


def names(fetched):
    return [file.name for file in fetched.files]


def outside(fetched):
    return read_sources([Source("live", fetched.files)]).outside


def test_the_real_workbook_of_decisions_serves_when_the_csv_is_refused(publishers, fetch):
    from_csv = decisions_in(outside(fetch(DECISIONS)))
    publishers.fail("/csv/", 403)
    fetched = fetch(DECISIONS)
    assert (names(fetched), fetched.outages) == (["a02hist.xlsx"], ())
    from_workbook = decisions_in(outside(fetched))
    shared = slice(None, min(from_csv.index[-1], from_workbook.index[-1]))
    assert from_workbook[shared].to_dict() == from_csv[shared].to_dict()
    assert (from_workbook["2020-11-04"], from_workbook["2023-11-08"]) == (0.1, 4.35)


@pytest.mark.parametrize("refused", ["/csv/", "f17-forward|j1-gdp-growth"])
def test_workbooks_of_f17_and_j1_give_what_their_csv_files_do(publishers, fetch, refused):
    def rows():
        found = combine(outside(fetched := fetch(FORWARD_RATES, ECONOMISTS)))
        tables = [each.drop(columns=["file", "sha256"]) for each in (found.curves, found.forecasts)]
        return names(fetched), [each.to_dict("records") for each in tables]

    _, expected = rows()
    curves, rates = (
        publishers.content(f"{RBA_TABLES}csv/{name}.csv")
        for name in ("f17-forward-rates", "j1-cash-rate")
    )
    yields = curves.replace(b"FZCF", b"FZCY").replace(b"4.", b"5.")
    publishers.files[f"{RBA_TABLES}xls/f17hist.xlsx"] = workbook_of_csv(Y=yields, F=curves)
    publishers.files[f"{RBA_TABLES}xls/j01hist.xlsx"] = workbook_of_csv(C=rates, S=STAR_VARIABLES)
    for path in refused.split("|"):
        publishers.fail(path, 403)
    assert rows() == (["f17hist.xlsx", "j01hist.xlsx"], expected)


def test_the_csv_files_that_came_are_kept_when_the_workbook_fails_too(publishers, fetch):
    publishers.fail("star-variables", 404)
    fetched = fetch(ECONOMISTS)
    assert len(fetched.files) == 4
    assert "star-variables.csv answered 404" in fetched.outages[0].notice


def test_a_csv_that_lacks_the_month_of_the_jobs_data_is_taken_for_frozen(publishers, fetch):
    publishers.publish_made(LABOUR_FORCE, "2026-02")
    table = publishers.content(path := f"{RBA_TABLES}csv/f1.1-data.csv")
    publishers.files[f"{RBA_TABLES}xls/f01hist.xlsx"] = workbook_of_csv(Data=table)
    publishers.files[path] = table[: table.index(b"31/03/2026")]
    assert names(fetch(LABOUR_FORCE, MONEY_MARKET))[-1] == "f1.1-data.csv"
    publishers.files[path] = table[: table.index(b"28/02/2026")]
    assert names(fetch(LABOUR_FORCE, MONEY_MARKET))[-1] == "f01hist.xlsx"


def test_an_update_fetches_the_outside_views_that_a_run_does(publishers, tmp_path):
    for publisher in ("/abs", "/world-bank/", "f1.1", "f2.1", "f02", "f11"):  # slow to read
        publishers.fail(publisher, 403)
    publishers.fail(FORECASTS, 403)
    found = combine(outside(fetch_for_update(publishers.settings(), tmp_path)))
    newest = found.forecasts.groupby("source")["forecast_date"].max().dt.strftime("%Y-%m")
    assert newest.to_dict() == {"market_economists": "2026-08", "rba": "2026-02"}
    assert "nairu" in set(found.forecasts["variable"])
    assert set(found.curves["curve"]) == {"forward"}
    assert publishers.outcomes(FORECASTS) == [403]


def move_hours(publishers, name):
    """Put the table of hours last on a Labour Force page that has taken in 40 detailed tables."""
    tables = publishers.made_tables(LABOUR_FORCE, "2026-10")
    hours, other = tables.pop("62020017.xlsx"), tables["62020001.xlsx"]
    tables |= {f"6202{number:04}.xlsx": other for number in range(17, 57)} | {name: hours}
    publishers.publish(LABOUR_FORCE, "2026-10", tables)
    return f"{publishers.topic(LABOUR_FORCE)}/oct-2026/{name}"


def test_the_directory_leads_past_a_ceased_release_to_a_renumbered_table(publishers, fetch):
    ceased = f"{publishers.topic(LABOUR_FORCE)}-detailed/mar-2026/6291011.xlsx"
    publishers.files[ceased] = publishers.made_tables(LABOUR_FORCE, "2026-03")["62020017.xlsx"]
    publishers.list_in_directory(HOURS, ceased, move_hours(publishers, "62020060.xlsx"))
    fetched = fetch(LABOUR_FORCE)
    assert names(fetched) == ["62020001.xlsx", "62020060.xlsx"]
    assert fetched.notices == (f"ABS: {HOURS} moved to 62020060.xlsx.",)
    assert len(publishers.outcomes(".xlsx")) == 4


@pytest.mark.parametrize("fault", [None, 403, "error_page", "cut_off_unframed"])
def test_without_the_directory_a_detailed_table_is_found_on_the_page(publishers, fetch, fault):
    tables = publishers.made_tables(LABOUR_FORCE, "2026-10")
    tables["6291011.xlsx"] = tables.pop("62020017.xlsx")
    publishers.publish(LABOUR_FORCE, "2026-10", tables)
    publishers.list_in_directory(HOURS)
    if fault:
        publishers.fail("TSSearchServlet", fault)
    fetched = fetch(LABOUR_FORCE)
    assert (names(fetched)[-1], fetched.outages) == ("6291011.xlsx", ())
    assert publishers.outcomes("TSSearchServlet") == [fault or 200]


def test_the_directory_finds_a_release_whose_page_has_gone(publishers, fetch):
    publishers.publish_made(WEALTH, "2025-09")
    publishers.list_in_directory(HOUSING, f"{publishers.topic(WEALTH)}/sep-2025/5232035.xlsx")
    del publishers.files[f"{publishers.topic(WEALTH)}/latest-release"]
    fetched = fetch(WEALTH)
    assert (names(fetched), fetched.outages) == (["5232035.xlsx"], ())


def test_the_directory_finds_the_trimmed_mean_before_the_api_is_asked(publishers, fetch):
    tables = publishers.made_tables(CPI, "2025-12")
    tables["6401019.xlsx"] = tables.pop("64010Appendix1a.xlsx")
    publishers.publish(CPI, "2025-12", tables)
    publishers.list_in_directory("A3604510W", f"{publishers.topic(CPI)}/dec-2025/6401019.xlsx")
    assert names(fetch(CPI))[-1] == "6401019.xlsx"
    assert (publishers.outcomes("TSSearchServlet"), publishers.outcomes("/abs-api/")) == ([200], [])


@pytest.mark.parametrize(("listed", "vintage"), [("2026-03", None), ("2025-09", "2025Q3")])
def test_the_directory_never_mixes_issues_of_the_accounts(publishers, fetch, listed, vintage):
    for month in ("2025-09", "2025-12"):
        tables = publishers.made_tables(NATIONAL_ACCOUNTS, month)
        del tables["5206007.xlsx"]
        publishers.publish(NATIONAL_ACCOUNTS, month, tables)
    publishers.files["/abs/a.xlsx"] = publishers.made_tables(NATIONAL_ACCOUNTS, listed)[
        "5206007.xlsx"
    ]
    publishers.list_in_directory("A2303369R", "/abs/a.xlsx")
    fetched = fetch(NATIONAL_ACCOUNTS, vintage=vintage, search_limit=0)
    assert "a.xlsx" not in names(fetched)
    assert "holds A2303369R" in fetched.notices[-1]
