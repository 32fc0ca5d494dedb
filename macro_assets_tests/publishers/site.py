"""All the publishers on one server, as they stood when the 2025Q4 vintage was complete."""

import json
from datetime import UTC, datetime
from functools import cache, partial

import pandas as pd

from macro_assets.sources import catalog
from macro_assets.sources.calendar.entries import page_month
from macro_assets.sources.cpi_class_ids import CLASSES
from macro_assets.sources.live.settings import LiveSettings
from macro_assets_tests.publishers import pages
from macro_assets_tests.publishers.server import Server
from macro_assets_tests.publishers.workbooks import (
    STAR_VARIABLES,
    abs_workbook,
    api_reply,
    bond_history,
    daily_rates,
    forecast_archive,
    tidy_series,
    workbook_series,
)

CALENDAR = "/abs/release-calendar/future-releases-calendar"
PINK_SHEET = "/world-bank/en/doc/2026/related/CMO-Historical-Data-Monthly.xlsx"
RBA_TABLES = "/rba/statistics/tables/"
WEIGHTS = (
    "/abs/statistics/economy/price-indexes-and-inflation/"
    "annual-weight-update-cpi-and-living-cost-indexes/latest-release"
)
FORECASTS = "/rba/statistics/xls/forecast-date-by-event-date.xls"
ARCHIVE = "/rba/statistics/xls/smp-forecast-archive.xlsx"
# Written out, so that a slip in the package's own list of keys fails a test.
_API_KEYS = {
    "A2304402X": ("ANA_AGG", "M1.GPM.20.AUS.Q"),
    "A2304418T": ("ANA_AGG", "M3.GPM.20.AUS.Q"),
    "A2325846C": ("CPI", "1.10001.10.50.Q"),
    "A3604510W": ("CPI_Q", "2.999902.20.50.Q"),
    "A3604511X": ("CPI_Q", "3.999902.20.50.Q"),
    "A3604505C": ("CPI_Q", "3.999903.20.50.Q"),
}
_ACCOUNTS = "economy/national-accounts/australian-national-accounts"
_TOPICS = {
    catalog.NATIONAL_ACCOUNTS: f"{_ACCOUNTS}-national-income-expenditure-and-product",
    catalog.WEALTH: f"{_ACCOUNTS}-finance-and-wealth",
    catalog.MODELLERS: "economy/national-accounts/modellers-database",
    catalog.ANNUAL_ACCOUNTS: "economy/national-accounts/australian-system-national-accounts",
    catalog.CPI: "economy/price-indexes-and-inflation/consumer-price-index-australia",
    catalog.TRADE_PRICES: (
        "economy/price-indexes-and-inflation/international-trade-price-indexes-australia"
    ),
    catalog.DWELLINGS: "economy/price-indexes-and-inflation/total-value-dwellings",
    catalog.WAGE_PRICES: "economy/price-indexes-and-inflation/wage-price-index-australia",
    catalog.LABOUR_FORCE: "labour/employment-and-unemployment/labour-force-australia",
    catalog.EARNINGS: "labour/earnings-and-working-conditions/average-weekly-earnings-australia",
}
# Each release's latest issue: its last month and its files. Those without a real file are made.
_ISSUES = {
    catalog.NATIONAL_ACCOUNTS: ("2025-12", "5206*", "5206007_Income_From_GDP.xlsx"),
    catalog.MODELLERS: ("2025-12", "1364*", None),
    catalog.CPI: ("2025-12", "6401*", "64010Appendix1a.xlsx"),
    catalog.LABOUR_FORCE: ("2026-02", "6202*", None),
    catalog.TRADE_PRICES: ("2025-06", "6457*", "645703.xlsx"),
    catalog.WEALTH: ("2025-09", "5232*", None),
    catalog.DWELLINGS: ("2025-12", "../../housing/6432*", None),
    catalog.ANNUAL_ACCOUNTS: ("2025-06", "5204*", None),
    catalog.WAGE_PRICES: ("2025-12", "6345*", None),
    catalog.EARNINGS: ("2025-11", "6302*", None),
}
_ELSEWHERE = {
    "/rba/statistics/tables/csv/f1.1-data.csv": "2025Q4/rba/f1.1-data.csv",
    "/rba/statistics/tables/csv/f2.1-data.csv": "2025Q4/rba/f2.1-data.csv",
    "/rba/statistics/tables/csv/g3-data.csv": "2025Q4/rba/g3-data.csv",
    "/rba/statistics/tables/xls/g01hist.xlsx": "2025Q4/rba/g01hist.xlsx",
    "/rba/statistics/tables/xls/g03hist.xlsx": "faults/g03hist_2025-12.xlsx",
    f"{RBA_TABLES}csv/a2-data.csv": "formats/a2-data.csv",
    f"{RBA_TABLES}xls/a02hist.xlsx": "typed/a02hist.xlsx",
    f"{RBA_TABLES}csv/f17-forward-rates.csv": "markets/f17-forward-rates-extract.csv",
    # The one extract of J1 that there is stands for each of its tables.
    **{
        f"{RBA_TABLES}csv/j1-{name}.csv": "markets/j1-cash-rate-extract.csv"
        for name in (
            *("cash-rate", "underlying-inflation", "unemployment-rate", "gdp-growth"),
            *("headline-inflation", "wpi-growth"),
        )
    },
    FORECASTS: "forecasts/forecast-date-by-event-date.xls",
    "/rba/statistics/tables/xls/g03hist.xls": "2025Q4/rba/g03hist.xls",
    "/rba/statistics/tables/xls-hist/f02histhist.xls": "2025Q4/rba/RBA_bonds.xls",
    "/rba/statistics/tables/xls-hist/f11hist.xls": "2025Q4/rba/f11hist.xls",
    "/rba/statistics/tables/xls-hist/f11hist-1969-2009.xls": "2025Q4/rba/f11hist-1969-2009.xls",
    "/github/MacroDave/NAIRU/5191fa7085c8/PIE_RBAQ.CSV": "faults/PIE_RBAQ_upstream.CSV",
    "/new-york-fed/medialibrary/research/interactives/gscpi/downloads/gscpi_data.xlsx": (
        "2025Q4/world/gscpi_data.xls"
    ),
    PINK_SHEET: "2025Q4/world/CMO-Historical-Data-Monthly.xlsx",
}


class Publishers(Server):
    def __init__(self, data):
        super().__init__()
        self.data = data
        self.calendar = {}
        self.clock = partial(datetime.now, UTC)
        self.files |= {path: (data / name).read_bytes for path, name in _ELSEWHERE.items()}
        self.files[f"{RBA_TABLES}csv/j1-star-variables.csv"] = STAR_VARIABLES
        self.publish_daily_rates("2026-04-30")
        rounds = data / "forecasts/rba-later-rounds.csv"
        self.files[ARCHIVE] = partial(forecast_archive, rounds, "2026-02-28")
        self.files["/abs/about/data-services/help/abs-time-series-directory"] = self.saved_page(
            "abs-time-series-directory_2025-12.html"
        )
        self.files["/world-bank/en/research/commodity-markets"] = pages.links(
            [
                ("Annual prices", self.url + PINK_SHEET.replace("Monthly", "Annual")),
                ("Monthly prices", self.url + PINK_SHEET),
            ]
        )
        self.files[RBA_TABLES] = self.saved_page("rba-statistical-tables_2025-12.html")
        self.files["/rba/statistics/historical-data.html"] = self.saved_page(
            "rba-historical-data_2025-12.html"
        )
        for month in pd.period_range("2025-01", "2035-12", freq="M").strftime("%Y%m"):
            self.files[f"{CALENDAR}/{month}"] = partial(self._calendar_page, month)
        for release in _ISSUES:
            self.publish_real(release)
        workbook = WEIGHTS.replace("latest-release", "dec-2024/weights.xlsx")
        self.files[WEIGHTS] = pages.release_page("December 2024", [self.url + workbook])
        self.files[workbook] = (data / "prices/workbooks/cpi-weights-2025.xlsx").read_bytes

    def addresses(self):
        names = ("abs", "abs_api", "rba", "world_bank", "new_york_fed", "github")
        return {f"{name}_url": f"{self.url}/{name.replace('_', '-')}" for name in names}

    def settings(self, **changes):
        """Every address on loopback, and no waiting between tries."""
        settings = LiveSettings(**self.addresses() | {"backoff_seconds": 0, "retries": 2} | changes)
        assert all(v.startswith("http://127.0.0.1:") for k, v in settings if k.endswith("_url"))
        return settings

    def saved_page(self, name):
        """A saved page, with its links made absolute and pointed at this server."""
        content = (self.data / "pages" / name).read_bytes()
        site = "rba" if name.startswith("rba-") else "abs"
        here, official = f'href="{self.url}/{site}/', f'href="https://www.{site}.gov.au/'
        return content.replace(b'href="/', here.encode()).replace(official.encode(), here.encode())

    def topic(self, release):
        return f"/abs/statistics/{_TOPICS[release]}"

    def publish(self, release, month, tables, slug=None, latest=True):
        """Let an issue appear. `tables` maps file names to bytes."""
        month = pd.Period(month, "M")
        period, usual_slug = month.strftime("%B %Y"), month.strftime("%b-%Y").lower()
        if release == catalog.ANNUAL_ACCOUNTS:
            usual_slug = f"{month.year - 1}-{month.year % 100}"
            period = f"{usual_slug} financial year"
        folder = f"{self.topic(release)}/{slug or usual_slug}"
        self.files |= {f"{folder}/{name}": content for name, content in tables.items()}
        names = ["All-time-series-spreadsheets.zip", f"{release.number[:4]}099.xlsx", *tables]
        self.files[f"{folder}/{names[1]}"] = (self.data / "2025Q4/abs/640101.xlsx").read_bytes
        self.files[folder] = pages.release_page(period, [f"{self.url}{folder}/{n}" for n in names])
        if latest:
            self.files[f"{self.topic(release)}/latest-release"] = self.files[folder]

    def publish_real(self, release):
        self.publish(release, _ISSUES[release][0], self.real_tables(release))
        self.publish_in_api(release, _ISSUES[release][0])

    def publish_in_api(self, release, month):
        def reply(series_id):
            values = _series_of(self.data, release)[series_id]
            return api_reply(*_API_KEYS[series_id], _carried_to(values, pd.Period(month, "M")))

        for series_id, (dataflow, key) in _API_KEYS.items():
            if catalog.BY_ID[series_id].table.release == release:
                path = f"/abs-api/rest/data/ABS,{dataflow}/{key}?format=csv"
                self.files[path] = partial(reply, series_id)

    def list_in_directory(self, series_id, *paths):
        """Let the Time Series Directory name these tables, by their addresses at the ABS."""
        official = LiveSettings.model_fields["abs_url"].default
        urls = [official + path.removeprefix("/abs") for path in paths]
        reply = pages.directory_reply(series_id, urls)
        self.files[f"/abs/servlet/TSSearchServlet?sid={series_id}"] = reply

    def real_tables(self, release):
        return dict(_real_tables(self.data, release))

    def made_tables(self, release, month, revisions=None):
        """The release's tables cut at `month`, or carried on to it, with `revisions` laid over."""
        return dict(_made_tables(self.data, release, pd.Period(month, "M"), revisions))

    def publish_made(self, release, month, **options):
        self.publish(release, month, self.made_tables(release, month), **options)
        if options.get("latest", True):
            self.publish_in_api(release, month)

    def publish_daily_rates(self, until):
        self.files[f"{RBA_TABLES}csv/f1-data.csv"] = daily_rates(until)

    def withdraw_old_surveys(self):
        """As the RBA is said to be: no g03hist.xls, and the indexed yield in F2's history."""
        del self.files[f"{RBA_TABLES}xls/g03hist.xls"]
        self.files[f"{RBA_TABLES}xls-hist/f02histhist.xls"] = bond_history(self.data / "2025Q4/rba")

    def rewind(self):
        """Go back to when 2025Q3 was complete, with small workbooks that are quick to read."""
        months = {catalog.LABOUR_FORCE: "2025-10", catalog.EARNINGS: "2025-05"}
        for release, (month, _, _) in _ISSUES.items():
            self.publish_made(release, months.get(release, min(month, "2025-09")))

    def config_file(self, path, live=None, **watch):
        """A settings file with every address on loopback."""
        sections = {"live": self.settings(**live or {}).model_dump(), "watch": watch}
        path.write_text(
            "".join(
                f"[{name}]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in values.items())
                for name, values in sections.items()
            )
        )
        return path

    def move_rba_table(self, old, new):
        """Move a file, and the links to it on the real index pages."""
        self.files[RBA_TABLES + new] = self.files.pop(RBA_TABLES + old)
        for page in (RBA_TABLES, "/rba/statistics/historical-data.html"):
            self.files[page] = self.files[page].replace(f'/{old}"'.encode(), f'/{new}"'.encode())

    def schedule(self, release, period, due):
        """Put a release on the calendar, or move it. It drops off once its time has come."""
        self.calendar[release.title, period] = datetime.fromisoformat(due).astimezone(UTC)

    def _calendar_page(self, month):
        return pages.calendar_page(
            (title, period, f"{due:%Y-%m-%dT%H:%M:%SZ}", False)
            for (title, period), due in self.calendar.items()
            if page_month(due) == month and due > self.clock()
        )


@cache
def _real_tables(data, release):
    _, pattern, made = _ISSUES[release]
    tables = {path.name: path.read_bytes() for path in sorted((data / "2025Q4/abs").glob(pattern))}
    if made:
        extra = _extra_series(data)
        ids = [i for i in extra if catalog.BY_ID[i].table.release == release]
        tables[made] = abs_workbook({series_id: extra[series_id] for series_id in ids})
    if release == catalog.CPI:
        tables["640106.xlsx"] = abs_workbook(_monthly_prices(data))
        tables["640107.xlsx"] = _classes(data, pd.Period(_ISSUES[release][0]))
    return tables


def _extra_series(data):
    """Return the series of the three workbooks of which there is no real copy."""
    index = tidy_series(data / "prices/cpi-quarterly.csv")["A3604509L"][: _ISSUES[catalog.CPI][0]]
    return tidy_series(data / "2025Q4/abs/extra-series.csv") | {"A3604509L": index}


@cache
def _monthly_cpi(data):
    rows = pd.read_csv(data / "prices/cpi-monthly.csv")
    rows.index = pd.PeriodIndex(rows["period"], freq="M")
    return {series_id: each["value"] for series_id, each in rows.groupby("series_id")}


def _monthly_prices(data):
    every = _monthly_cpi(data)
    return {key: x[: _ISSUES[catalog.CPI][0]] for key, x in every.items() if key in catalog.BY_ID}


@cache
def _series_of(data, release):
    series = _extra_series(data) | _monthly_prices(data)
    for path in (data / "2025Q4/abs").glob(_ISSUES[release][1]):
        series |= workbook_series(path)
    return series


@cache
def _made_tables(data, release, month, revisions):
    series = dict(_series_of(data, release))
    if revisions:
        series |= tidy_series(data / "revisions" / f"{revisions}.csv")
    tables = {}
    for spec in catalog.CATALOG:
        if spec.table.release == release:
            values = _carried_to(series[spec.series_id], month)
            if len(values):
                tables.setdefault(f"{spec.table.name}.xlsx", {})[spec.series_id] = values
    made = {name: abs_workbook(columns) for name, columns in tables.items()}
    return made | {"640107.xlsx": _classes(data, month)} if release == catalog.CPI else made


@cache
def _classes(data, month):
    return abs_workbook(
        {key: _carried_to(_monthly_cpi(data)[key]["2024-04":], month) for key in CLASSES}
    )


def _carried_to(values, month):
    step = (values.index[-1] - values.index[-2]).n
    values = values.copy()
    while values.index[-1] + step <= month:
        values[values.index[-1] + step] = values.iloc[-1]
    return values[values.index <= month]
