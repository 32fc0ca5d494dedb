"""Every catalogue series is derived as a statistician would measure the simulated economy."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.sources.demo.history import (
    QUARTERS,
    Shocks,
    accumulate,
    lagged,
    outline,
    simulate_history,
    year_sum,
)

_MONTHS = pd.period_range(QUARTERS[0].asfreq("M", "start"), QUARTERS[-1].asfreq("M", "end"))
_TERM_PREMIUM = 0.7
_FIRST_QUARTER = {
    "hours_index": "1978Q3",
    "trimmed_mean_index": "1982Q1",
    "trimmed_mean_qq": "1982Q2",
    "trimmed_mean_yy": "1983Q1",
    "weighted_median_yy": "1983Q1",
    "business_investment": "1985Q3",
    "housing_wealth": "1988Q3",
    "city_property_prices": "2003Q3",
    "dwelling_price": "2011Q3",
    "abs_mfp_growth": "1996Q2",
    "wage_price_index": "1997Q3",
    "weekly_earnings": "2012Q2",
    "cash_rate_target": "1990Q3",
    "two_year_yield": "1995Q1",
    "indexed_bond_yield": "1986Q3",
    "rba_breakeven": "1986Q3",
    "business_survey": "1989Q3",
    "market_1y_survey": "1993Q3",
    "market_yoy_survey": "1994Q3",
    "gscpi": "1998Q1",
}


@dataclass(frozen=True)
class DemoEconomy:
    series: dict[str, pd.Series]
    """The series are keyed by their catalogue names."""
    truth: pd.DataFrame
    """This has nairu, potential_output, output_gap, expectations and neutral_rate, by quarter."""


def simulate(seed: int) -> DemoEconomy:
    shocks = Shocks(np.random.default_rng(seed))
    history = simulate_history(shocks)
    h = {str(name): column.to_numpy() for name, column in history.items()}
    quarterly = _accounts(h, shocks) | _prices(h, shocks)
    series = {name: pd.Series(values, QUARTERS) for name, values in quarterly.items()}
    for name, values in _monthly(h, quarterly, shocks).items():
        series[name] = pd.Series(np.repeat(values, 3), _MONTHS)
    # These draw last, so that the rest of each seed's history stays as it was released.
    series |= {name: pd.Series(x, QUARTERS) for name, x in _spending(h, quarterly, shocks).items()}
    two_year_yield = h["cash_rate"] - 0.3 * h["rate_gap"] + shocks.white(0.1)
    monthly = {"iron_ore_price": series["iron_ore_price"], "two_year_yield": two_year_yield}
    series |= {name: pd.Series(np.repeat(np.array(x), 3), _MONTHS) for name, x in monthly.items()}
    for name, values in series.items():
        # Publishers round. Unrounded, a step to almost zero would read as a change of units.
        series[name] = values.mask(values.abs() < 0.05, 0.0)
    for name in ("dwelling_stock", "abs_mfp_growth"):
        series[name] = series[name][QUARTERS.quarter == 2]
    series["weekly_earnings"] = series["weekly_earnings"][_MONTHS.month % 6 == 5]
    series["rba_expectations"] = series["rba_expectations"].loc[:"2019Q1"]
    series["city_property_prices"] = series["city_property_prices"].loc[:"2021Q4"]
    for name, first in _FIRST_QUARTER.items():
        series[name] = series[name][series[name].index.asfreq("Q") >= first]
    known = ["nairu", "potential_output", "output_gap", "expectations", "neutral_rate"]
    return DemoEconomy(series, history[known])


def _level(growth: np.ndarray, last: float) -> np.ndarray:
    logs = np.cumsum(growth) / 100
    return last * np.exp(logs - logs[-1])


def _change(values: np.ndarray) -> np.ndarray:
    return values - lagged(values)


def _accounts(h: dict[str, np.ndarray], shocks: Shocks) -> dict[str, np.ndarray]:
    gdp = np.exp((h["potential_output"] + h["output_gap"]) / 100)
    gdp_growth = _change(100 * np.log(gdp))
    prices = _level(h["inflation"], 1.04)
    compensation = gdp * _level(h["ulc"], 0.51)
    income = 1.3 * compensation
    interest = income * (7 + np.cumsum(h["dsr_change"])) / 100
    labour_force = _level(h["labour"] + _change(shocks.white(0.1)), 15_300)
    hours_growth = h["labour"] + 0.5 * _change(h["output_gap"]) + _change(shocks.white(0.3))
    imports = gdp * outline({1960: 0.12, 2026: 0.24})
    balance = np.cumsum(-0.06 * h["output_gap"] - 0.04 * h["twi"]) + shocks.persistent(0.9, 1)
    wealth = _level(h["housing"], 11_800)
    wealth_to_stock = outline({1959.5: 1.2, 1983.5: 1.87, 1988.5: 2.08, 2026: 3.6})
    productivity = gdp_growth - hours_growth - h["capital_share"] * (h["capital"] - hours_growth)
    consumption = 0.52 * gdp * np.exp(shocks.persistent(0.8, 0.01))
    saved = accumulate(_change(100 * np.log(income / (consumption * prices))), 0.9)
    return {
        "gdp_volume": gdp,
        "gdp_nominal": gdp * prices,
        "hours_index": _level(hours_growth, 103),
        "terms_of_trade": 90 * np.exp(shocks.persistent(0.97, 0.15)),
        "saving_ratio": 7 + saved + shocks.persistent(0.95, 0.5),
        "government_consumption": _level(gdp_growth + h["fiscal"], 160_000),
        "exports": imports + gdp * (balance - balance.mean()) / 100,
        "imports": imports,
        "consumption_volume": consumption,
        "consumption_nominal": consumption * prices,
        "gross_operating_surplus": compensation * h["capital_share"] / (1 - h["capital_share"]),
        "compensation": compensation,
        "dwelling_interest": 0.85 * interest,
        "consumer_interest": 0.15 * interest,
        "disposable_income": income,
        "capital_stock": _level(h["capital"], 4.2e6),
        "labour_force": labour_force,
        "unemployed": labour_force * h["unemployment"] / 100,
        "housing_wealth": wealth,
        "dwelling_stock": 1000 * wealth / wealth_to_stock,
        "abs_mfp_growth": year_sum(productivity),
    }


def _spending(
    h: dict[str, np.ndarray], quarterly: dict[str, np.ndarray], shocks: Shocks
) -> dict[str, np.ndarray]:
    gdp, house_prices = quarterly["gdp_volume"], h["housing"] - h["labour"]
    trade = 100 * np.log(quarterly["terms_of_trade"] / 90)

    def part(share: float, swing: np.ndarray) -> np.ndarray:
        return share * gdp * np.exp(swing / 100)

    boom = accumulate(h["housing"] - h["anchor"] / 4 - 0.9, 0.9) - 2 * lagged(h["rate_gap"], 2)
    mining = 3 * h["output_gap"] + 0.3 * lagged(trade, 4)
    return {
        "dwelling_investment": part(0.055, 0.5 * boom + shocks.persistent(0.9, 4)),
        "business_investment": part(0.12, mining + shocks.persistent(0.9, 5)),
        "public_investment": part(0.05, shocks.persistent(0.8, 6)),
        "inventory_change": gdp * (0.2 + shocks.persistent(0.4, 0.3)) / 100,
        "dwelling_price": _level(house_prices, 1070),
        "city_property_prices": _level(house_prices + shocks.white(0.3), 200),
        "iron_ore_price": _level(_change(2 * trade + shocks.persistent(0.9, 12)), 105),
    }


def _prices(h: dict[str, np.ndarray], shocks: Shocks) -> dict[str, np.ndarray]:
    year_ended, expected = year_sum(h["inflation"]), h["expectations"]
    past = lagged(year_ended)
    return {
        "demand_deflator": _level(h["inflation"] + shocks.white(0.2), 104),
        "imports_deflator": _level(h["import_prices"] + shocks.white(0.5), 101),
        "import_prices": _level(h["import_prices"], 135),
        "headline_cpi": _level(h["inflation"] + _change(shocks.persistent(0.7, 0.6)), 100),
        "trimmed_mean_qq": h["inflation"],
        "trimmed_mean_index": _level(100 * np.log1p(h["inflation"] / 100), 101),
        "trimmed_mean_yy": year_ended,
        "weighted_median_yy": year_ended + shocks.white(0.15),
        "wage_price_index": _level(h["inflation"] + 0.2, 160),
        "business_survey": expected - 0.5 + shocks.white(0.8),
        "market_1y_survey": expected - 0.4 + 0.17 * past + shocks.white(0.3),
        "market_yoy_survey": expected + shocks.white(0.13),
        "rba_breakeven": expected - 0.3 + 0.1 * past + shocks.white(0.45),
        "rba_expectations": 100 * ((1 + (expected + shocks.white(0.05)) / 100) ** 0.25 - 1),
    }


def _monthly(
    h: dict[str, np.ndarray], quarterly: dict[str, np.ndarray], shocks: Shocks
) -> dict[str, np.ndarray]:
    """Return the monthly series as one value a quarter, which each of its months repeats."""
    real_yield = h["neutral_rate"] + _TERM_PREMIUM
    nominal = real_yield + h["expectations"] * (1 + real_yield / 100) + shocks.white(0.4)
    discouraged = np.cumsum(-0.03 * lagged(h["unemployment"] - h["nairu"]))
    usd_per_aud = _level(h["twi"], 0.66)
    return {
        "participation_rate": outline({1980: 61, 2026: 66.5})
        + discouraged
        + shocks.persistent(0.95, 0.7),
        "monthly_unemployment_rate": h["unemployment"],
        "monthly_trimmed_mean": _level(h["inflation"], 105),
        "monthly_cpi": quarterly["headline_cpi"],
        "monthly_cpi_adjusted": quarterly["headline_cpi"],
        "adult_population": _level(h["labour"] - 0.03, 23_000),
        "monthly_employed": quarterly["labour_force"] - quarterly["unemployed"],
        "monthly_hours": quarterly["hours_index"] * 19_400,
        "weekly_earnings": quarterly["wage_price_index"] * 13,
        "cash_rate_target": h["cash_rate"],
        "interbank_rate": h["cash_rate"],
        "bond_yield": nominal,
        "indexed_bond_yield": nominal - quarterly["rba_breakeven"],
        "twi": _level(h["twi"], 62),
        "usd_per_aud": usd_per_aud,
        "oil_price": _level(h["oil"], 100) * usd_per_aud,
        "coal_price": _level(h["oil"] / 2, 110),
        "gscpi": h["gscpi"],
    }
