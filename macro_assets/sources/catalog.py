"""Each source series is declared once. Its asset, checks, metadata and docs row follow."""

from dataclasses import dataclass
from typing import Literal

Frequency = Literal["monthly", "quarterly", "half_yearly", "annual"]


@dataclass(frozen=True)
class Release:
    key: str
    publisher: str
    number: str
    """This is the ABS catalogue number or RBA table number, and empty for other publishers."""
    title: str
    has_ceased: bool = False
    """It is read from the user's files, and never downloaded or watched for."""


@dataclass(frozen=True)
class SourceTable:
    release: Release
    name: str


@dataclass(frozen=True)
class Span:
    """A series must cover these quarters, which run to the vintage unless an end is given."""

    start: str | None
    """This is None when another rule covers the series (the two cash rates) or nothing needs it."""
    end: str | None = None
    may_lag: int = 0
    """The series may end this many quarters before the vintage."""
    holes_allowed: bool = False


@dataclass(frozen=True)
class SeriesSpec:
    name: str
    series_id: str
    table: SourceTable
    description: str
    unit: str
    plausible: tuple[float, float]
    span: Span
    frequency: Frequency = "quarterly"
    is_level: bool = True
    """Levels are spliced by ratio and checked for jumps in units; rates join as they are."""
    required: bool = True
    stand_in: str | None = None
    """The RBA G1 series with this ID is the fallback when this one is absent or ends early."""
    carried_by: str | None = None
    """The growth of the series with this name carries this one forward over `span.may_lag`."""

    @property
    def has_a_base(self) -> bool:
        """Return whether the series is rescaled when its reference year moves, as an index is."""
        return self.unit == "index" or "chain volume" in self.description


NATIONAL_ACCOUNTS = Release(
    "national_accounts",
    "ABS",
    "5206.0",
    "Australian National Accounts: National Income, Expenditure and Product",
)
MODELLERS = Release("modellers_database", "ABS", "1364.0.15.003", "Modellers' Database")
CPI = Release("consumer_prices", "ABS", "6401.0", "Consumer Price Index, Australia")
LABOUR_FORCE = Release("labour_force", "ABS", "6202.0", "Labour Force, Australia")
TRADE_PRICES = Release(
    "trade_prices", "ABS", "6457.0", "International Trade Price Indexes, Australia"
)
WEALTH = Release(
    "finance_and_wealth", "ABS", "5232.0", "Australian National Accounts: Finance and Wealth"
)
ANNUAL_ACCOUNTS = Release(
    "annual_accounts", "ABS", "5204.0", "Australian System of National Accounts"
)
DWELLINGS = Release("dwelling_values", "ABS", "6432.0", "Total Value of Dwellings")
CITY_PRICES = Release(
    "property_prices", "ABS", "6416.0", "Residential Property Price Indexes", has_ceased=True
)
WAGE_PRICES = Release("wage_prices", "ABS", "6345.0", "Wage Price Index, Australia")
EARNINGS = Release("weekly_earnings", "ABS", "6302.0", "Average Weekly Earnings, Australia")
MONEY_MARKET = Release("money_market", "RBA", "F1.1", "Interest Rates and Yields: Money Market")
BONDS = Release("bond_yields", "RBA", "F2", "Capital Market Yields: Government Bonds")
EXCHANGE_RATES = Release("exchange_rates", "RBA", "F11", "Exchange Rates")
SURVEYS = Release("expectation_surveys", "RBA", "G3", "Inflation Expectations")
RBA_CPI = Release("rba_consumer_prices", "RBA", "G1", "Consumer Price Inflation")
COMMODITIES = Release("commodity_prices", "World Bank", "", "Commodity Price Data (Pink Sheet)")
SUPPLY_CHAINS = Release("supply_chains", "New York Fed", "", "Global Supply Chain Pressure Index")
RBA_EXPECTATIONS = Release("rba_expectations", "MacroDave/NAIRU", "", "RBA inflation expectations")

_AGGREGATES = SourceTable(NATIONAL_ACCOUNTS, "5206001")
_VOLUMES = SourceTable(NATIONAL_ACCOUNTS, "5206002")
_CURRENT_PRICES = SourceTable(NATIONAL_ACCOUNTS, "5206003")
_DEFLATORS = SourceTable(NATIONAL_ACCOUNTS, "5206005")
_INCOME = SourceTable(NATIONAL_ACCOUNTS, "5206007")
_HOUSEHOLDS = SourceTable(NATIONAL_ACCOUNTS, "5206020")
_MODELLERS = SourceTable(MODELLERS, "1364015003")
_HEADLINE = SourceTable(CPI, "6401017")
_UNDERLYING = SourceTable(CPI, "64010Appendix1a")
_MONTHLY_CPI = SourceTable(CPI, "640106")
_LABOUR = SourceTable(LABOUR_FORCE, "62020001")
_HOURS = SourceTable(LABOUR_FORCE, "62020017")
_CASH = SourceTable(MONEY_MARKET, "f1.1-data")
_YIELDS = SourceTable(BONDS, "f2.1-data")
_RATES = SourceTable(EXCHANGE_RATES, "f11hist")
_SURVEYS = SourceTable(SURVEYS, "g3-data")
_PINK_SHEET = SourceTable(COMMODITIES, "CMO-Historical-Data-Monthly")

_MILLIONS = (100.0, 2e7)
_INDEX = (0.5, 1000.0)
_YEAR_ENDED = (-10.0, 30.0)
_UNUSED = Span(None, holes_allowed=True)
# Each start is the first quarter that a model reads, lags and growth rates included.
_MARKOV, _WAGES, _NAIRU = Span("1959Q3"), Span("1982Q1"), Span("1984Q1")

# fmt: off
CATALOG: tuple[SeriesSpec, ...] = (
    SeriesSpec("gdp_volume", "A2304402X", _AGGREGATES,
               "GDP, chain volume", "$m", (2e4, 5e6), _MARKOV),
    SeriesSpec("gdp_nominal", "A2304418T", _AGGREGATES,
               "GDP, current prices", "$m", _MILLIONS, _NAIRU),
    SeriesSpec("hours_index", "A2304428W", _AGGREGATES,
               "Hours worked", "index", _INDEX, _WAGES),
    SeriesSpec("terms_of_trade", "A2304200A", _AGGREGATES,
               "Terms of trade", "index", _INDEX, _UNUSED, required=False),
    SeriesSpec("saving_ratio", "A2323382F", _AGGREGATES,
               "Household saving ratio", "%", (-20, 50), _UNUSED, is_level=False, required=False),
    SeriesSpec("government_consumption", "A2304080V", _VOLUMES,
               "Government consumption, chain volume", "$m", _MILLIONS, _NAIRU),
    SeriesSpec("exports", "A2304114F", _VOLUMES,
               "Exports, chain volume", "$m", _MILLIONS, _NAIRU),
    SeriesSpec("imports", "A2304115J", _VOLUMES,
               "Imports, chain volume", "$m", _MILLIONS, _NAIRU),
    SeriesSpec("consumption_volume", "A2304081W", _VOLUMES,
               "Household consumption, chain volume", "$m", _MILLIONS, Span("1959Q3", "1982Q1")),
    SeriesSpec("dwelling_investment", "A2304098T", _VOLUMES,
               "Private dwelling investment, chain volume", "$m", _MILLIONS, _UNUSED,
               required=False),
    SeriesSpec("business_investment", "A2304095K", _VOLUMES,
               "Private business investment, chain volume", "$m", _MILLIONS, _UNUSED,
               required=False),
    SeriesSpec("public_investment", "A2304109L", _VOLUMES,
               "Public investment, chain volume", "$m", _MILLIONS, _UNUSED, required=False),
    SeriesSpec("inventory_change", "A2304112A", _VOLUMES,
               "Change in inventories, in volume", "$m", (-1e5, 1e5), _UNUSED,
               is_level=False, required=False),
    SeriesSpec("consumption_nominal", "A2304037L", _CURRENT_PRICES,
               "Household consumption, current prices", "$m", _MILLIONS, Span("1959Q3", "1982Q1")),
    SeriesSpec("demand_deflator", "A2303726A", _DEFLATORS,
               "Domestic final demand deflator", "index", _INDEX, Span("1983Q3")),
    SeriesSpec("imports_deflator", "A2303729J", _DEFLATORS,
               "Imports deflator", "index", _INDEX, _NAIRU),
    SeriesSpec("gross_operating_surplus", "A2303369R", _INCOME,
               "Corporations' gross operating surplus", "$m", _MILLIONS, _WAGES),
    SeriesSpec("compensation", "A2302915V", _HOUSEHOLDS,
               "Compensation of employees", "$m", _MILLIONS, _WAGES),
    SeriesSpec("dwelling_interest", "A2302926A", _HOUSEHOLDS,
               "Household interest on dwellings", "$m", (1, 2e6), _NAIRU),
    SeriesSpec("consumer_interest", "A2302927C", _HOUSEHOLDS,
               "Household interest on consumer debt", "$m", (1, 2e6), _NAIRU),
    SeriesSpec("disposable_income", "A2302939L", _HOUSEHOLDS,
               "Household gross disposable income", "$m", _MILLIONS, _NAIRU),
    SeriesSpec("capital_stock", "A2454493W", _MODELLERS,
               "Corporations' net capital stock, chain volume", "$m", (1e4, 5e7), _WAGES),
    SeriesSpec("labour_force", "A2454517C", _MODELLERS,
               "Labour force", "thousands", (2000, 50000), _WAGES),
    SeriesSpec("unemployed", "A2454521V", _MODELLERS,
               "Unemployed persons", "thousands", (20, 10000), _NAIRU),
    SeriesSpec("headline_cpi", "A2325846C", _HEADLINE,
               "Consumer price index, all groups", "index", _INDEX, Span("1981Q4"),
               stand_in="GCPIAG"),
    SeriesSpec("trimmed_mean_qq", "A3604510W", _UNDERLYING,
               "Trimmed mean inflation, quarterly", "%", (-3, 8), Span("1982Q2"),
               is_level=False, stand_in="GCPIOCPMTMQP"),
    SeriesSpec("trimmed_mean_yy", "A3604511X", _UNDERLYING,
               "Trimmed mean inflation, year-ended", "%", _YEAR_ENDED, Span("1983Q1"),
               is_level=False, stand_in="GCPIOCPMTMYP"),
    # It has four decimals, where the published rates have one.
    SeriesSpec("trimmed_mean_index", "A3604509L", _UNDERLYING,
               "Trimmed mean, quarterly", "index", _INDEX, _UNUSED, required=False),
    SeriesSpec("weighted_median_yy", "A3604505C", _UNDERLYING,
               "Weighted median inflation, year-ended", "%", _YEAR_ENDED, Span("1983Q1"),
               is_level=False, stand_in="GCPIOCPMWMYP"),
    SeriesSpec("monthly_trimmed_mean", "A130400381L", _MONTHLY_CPI,
               "Trimmed mean, monthly", "index", _INDEX, _UNUSED, "monthly", required=False),
    SeriesSpec("monthly_cpi", "A130393720C", _MONTHLY_CPI,
               "Consumer price index, monthly", "index", _INDEX, _UNUSED, "monthly",
               required=False),
    SeriesSpec("monthly_cpi_adjusted", "A130607789R", _MONTHLY_CPI,
               "Consumer price index, monthly, seasonally adjusted", "index", _INDEX, _UNUSED,
               "monthly", required=False),
    SeriesSpec("participation_rate", "A84423051C", _LABOUR,
               "Participation rate", "%", (45, 85), Span("1984Q2"), "monthly", is_level=False),
    SeriesSpec("monthly_unemployment_rate", "A84423050A", _LABOUR,
               "Unemployment rate", "%", (1, 30), _UNUSED, "monthly",
               is_level=False, required=False),
    SeriesSpec("monthly_employed", "A84423043C", _LABOUR,
               "Employed persons", "thousands", (2000, 50000), _UNUSED, "monthly", required=False),
    SeriesSpec("adult_population", "A84423091W", _LABOUR,
               "Civilian population aged 15 and over", "thousands", (5000, 80000), _UNUSED,
               "monthly", required=False),
    SeriesSpec("monthly_hours", "A84426277X", _HOURS,
               "Hours worked in all jobs", "thousand hours", (3e5, 1e7), _NAIRU, "monthly"),
    SeriesSpec("import_prices", "A2298279F", SourceTable(TRADE_PRICES, "645703"),
               "Import prices, consumption goods", "index", _INDEX, Span("1983Q2", may_lag=4),
               carried_by="imports_deflator"),
    SeriesSpec("housing_wealth", "A83728305F", SourceTable(WEALTH, "5232035"),
               "Households' residential land and dwellings", "$bn", (100, 2e5),
               Span("1988Q3", may_lag=1)),
    SeriesSpec("dwelling_price", "A83728647F", SourceTable(DWELLINGS, "643201"),
               "Mean price of dwellings", "$'000", (20, 2e4), _UNUSED, required=False),
    SeriesSpec("city_property_prices", "A83728455L", SourceTable(CITY_PRICES, "641601"),
               "Residential property prices, eight capital cities", "index", _INDEX, _UNUSED,
               required=False),
    SeriesSpec("dwelling_stock", "A2422529T", SourceTable(ANNUAL_ACCOUNTS, "5204063"),
               "Net stock of dwellings at 30 June, current prices", "$m", (1000, 5e7),
               Span("1983Q2", "1989Q2"), "annual"),
    SeriesSpec("abs_mfp_growth", "A2421374T", SourceTable(ANNUAL_ACCOUNTS, "5204013"),
               "Market sector multifactor productivity growth", "% a year", (-15, 15),
               Span("1996Q2", may_lag=5), "annual", is_level=False),
    SeriesSpec("wage_price_index", "A2713849C", SourceTable(WAGE_PRICES, "634501"),
               "Wage price index", "index", _INDEX, _UNUSED, required=False),
    SeriesSpec("weekly_earnings", "A84990044V", SourceTable(EARNINGS, "6302001"),
               "Average weekly earnings", "$", (50, 20000), _UNUSED, "half_yearly", required=False),
    SeriesSpec("cash_rate_target", "FIRMMCRT", _CASH,
               "Cash rate target, monthly average", "%", (-2, 30), _UNUSED, "monthly",
               is_level=False, required=False),
    SeriesSpec("interbank_rate", "FIRMMCRI", _CASH,
               "Interbank overnight rate, monthly average", "%", (-2, 30), _UNUSED, "monthly",
               is_level=False, required=False),
    # Today's F2 starts in 2013. The expectations models warn when its history is absent.
    SeriesSpec("bond_yield", "FCMYGBAG10", _YIELDS,
               "10-year Australian Government bond yield", "%", (-2, 25), Span("2013Q3"),
               "monthly", is_level=False),
    SeriesSpec("two_year_yield", "FCMYGBAG2", _YIELDS,
               "2-year Australian Government bond yield", "%", (-2, 25), _UNUSED, "monthly",
               is_level=False, required=False),
    SeriesSpec("indexed_bond_yield", "FCMYGBAGI", _YIELDS,
               "Indexed Australian Government bond yield", "%", (-5, 15), _UNUSED, "monthly",
               is_level=False),
    SeriesSpec("twi", "FXRTWI", _RATES,
               "Trade-weighted exchange rate", "index", (20, 250), Span("1983Q2"), "monthly"),
    SeriesSpec("usd_per_aud", "FXRUSD", _RATES,
               "US dollars per Australian dollar", "USD", (0.2, 2.5), Span("1983Q2"), "monthly"),
    SeriesSpec("business_survey", "GBUSEXP", _SURVEYS,
               "Business inflation expectations, 3 months ahead", "% a year", _YEAR_ENDED,
               _UNUSED, is_level=False),
    SeriesSpec("market_1y_survey", "GMAREXPY", _SURVEYS,
               "Market economists' inflation expectations, 1 year ahead", "%", _YEAR_ENDED,
               _UNUSED, is_level=False),
    SeriesSpec("market_yoy_survey", "GMAREXPYY", _SURVEYS,
               "Market economists' inflation expectations, 2 years ahead", "%", _YEAR_ENDED,
               _UNUSED, is_level=False),
    SeriesSpec("rba_breakeven", "GBONYLD", _SURVEYS,
               "Break-even 10-year inflation rate", "%", _YEAR_ENDED, _UNUSED, is_level=False),
    SeriesSpec("oil_price", "Crude oil, average", _PINK_SHEET,
               "Crude oil price, average", "USD a barrel", (0.5, 1000), Span("1983Q2"), "monthly"),
    SeriesSpec("coal_price", "Coal, Australian", _PINK_SHEET,
               "Australian coal price", "USD a tonne", (2, 2000), _UNUSED, "monthly",
               required=False),
    SeriesSpec("iron_ore_price", "Iron ore, cfr spot", _PINK_SHEET,
               "Iron ore price", "USD a tonne", (2, 2000), _UNUSED, "monthly", required=False),
    SeriesSpec("gscpi", "GSCPI", SourceTable(SUPPLY_CHAINS, "gscpi_data"),
               "Global supply chain pressure index", "standard deviations", (-10, 10),
               Span("2020Q1", "2023Q2"), "monthly", is_level=False),
    SeriesSpec("rba_expectations", "PIE_RBAQ", SourceTable(RBA_EXPECTATIONS, "PIE_RBAQ.CSV"),
               "The RBA's inflation expectations", "% a quarter", (-2, 8), _UNUSED,
               is_level=False, required=False),
)
# fmt: on

BY_NAME = {spec.name: spec for spec in CATALOG}
BY_ID = {spec.series_id: spec for spec in CATALOG}
RELEASES = tuple(dict.fromkeys(x.table.release for x in CATALOG if not x.table.release.has_ceased))

CASH_RATES = ("cash_rate_target", "interbank_rate")
CASH_RATE_SPAN = _NAIRU
"""The two cash rates need only cover this between them."""
