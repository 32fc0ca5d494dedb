"""The simulated economy's quarterly history holds the paths that the models try to recover.

It follows the NAIRU model's equations loosely. Unlike the model it has a policy rule, which is
what keeps unemployment near the NAIRU, and trends that follow Australia's in outline.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

QUARTERS = pd.period_range("1959Q3", "2025Q4", freq="Q")
_YEARS = np.asarray(QUARTERS.year + (QUARTERS.quarter - 1) / 4)
_DEMAND_EPISODES = {
    1974.5: -0.6,
    1982.5: -1.2,
    1988: 0.5,
    1991: -1.5,
    2006.5: 0.4,
    2020: -0.6,
    2021.7: 0.7,
}


@dataclass(frozen=True)
class Shocks:
    random: np.random.Generator

    def white(self, sd: float | np.ndarray) -> np.ndarray:
        return sd * self.random.standard_normal(len(QUARTERS))

    def persistent(self, persistence: float, sd: float) -> np.ndarray:
        """Draw an AR(1) whose long-run standard deviation is `sd`."""
        return accumulate(self.white(sd * np.sqrt(1 - persistence**2)), persistence)


def accumulate(values: np.ndarray, persistence: float) -> np.ndarray:
    result = values.copy()
    for t in range(1, len(result)):
        result[t] += persistence * result[t - 1]
    return result


def outline(knots: dict[float, float]) -> np.ndarray:
    return np.interp(_YEARS, list(knots), list(knots.values()))


def lagged(values: np.ndarray, quarters: int = 1) -> np.ndarray:
    return np.concatenate([np.full(quarters, values[0]), values[:-quarters]])


def year_sum(values: np.ndarray) -> np.ndarray:
    return values + sum(lagged(values, quarters) for quarters in (1, 2, 3))


def simulate_history(shocks: Shocks) -> pd.DataFrame:
    """Simulate the history: growth is per cent a quarter, and expectations and rates a year."""
    history = pd.DataFrame(index=QUARTERS)
    _add_trends(history, shocks)
    _add_cycle(history, shocks)
    _add_prices(history, shocks)
    return history


def _add_trends(history: pd.DataFrame, shocks: Shocks) -> None:
    disinflation = {1969: 2.5, 1974: 11.5, 1982: 9.5, 1989: 7, 1993: 3, 1998: 2.5}
    history["expectations"] = outline(disinflation | {2020: 2.3, 2023: 2.9, 2026: 2.6})
    history["expectations"] += shocks.persistent(0.93, 0.25) * outline({1992: 2, 1996: 0.7})
    credibility = outline({1992.75: 0, 1998.75: 1})
    history["anchor"] = (1 - credibility) * history["expectations"] + credibility * 2.5
    history["nairu"] = outline({1970: 4.5, 1984: 7, 1994: 8, 2008: 5.2, 2026: 4.8})
    history["nairu"] += shocks.persistent(0.95, 0.3)
    share = history["capital_share"] = outline({1975: 0.24, 2010: 0.33}) + shocks.white(0.002)
    history["capital"] = outline({1985: 1, 2012: 1, 2018: 0.55}) + shocks.persistent(0.9, 0.12)
    history["labour"] = 0.45 + shocks.persistent(0.9, 0.08)
    history["drift"] = (
        share * history["capital"]
        + (1 - share) * history["labour"]
        + outline({1970: 0.4, 1985: 0.15, 1998: 0.35, 2020: 0.1})
    )
    history["neutral_rate"] = outline({1975: 0.3, 1982: 4.6, 1993: 4.6, 2020: -0.4, 2026: 1.3})
    potential = np.cumsum(history["drift"].to_numpy() + shocks.white(0.22))
    history["potential_output"] = potential - potential[-1] + 100 * np.log(690_000)


def _add_cycle(history: pd.DataFrame, shocks: Shocks) -> None:
    history["fiscal"] = shocks.white(1.0)
    history["dsr_change"] = np.diff(shocks.persistent(0.95, 0.8), prepend=0)
    history["housing"] = history["anchor"] / 4 + 0.9 + shocks.persistent(0.6, 1.6)
    booms_and_busts = sum(
        size * np.exp(-(((_YEARS - year) / 0.7) ** 2)) for year, size in _DEMAND_EPISODES.items()
    )
    demand = (
        booms_and_busts
        + shocks.white(0.55)
        + lagged(
            (0.04 * history["fiscal"] - 0.1 * history["dsr_change"]).to_numpy()
            + 0.02 * (history["housing"] - history["housing"].mean()).to_numpy()
        )
    )
    neutral = (history["anchor"] + history["neutral_rate"]).to_numpy()
    nairu, jobs, policy = history["nairu"].to_numpy(), shocks.white(0.15), shocks.white(0.4)
    gap, rate_gap, unemployment = np.zeros(len(nairu)), np.zeros(len(nairu)), nairu.copy()
    for t in range(2, len(nairu)):
        gap[t] = 0.72 * gap[t - 1] - 0.13 * rate_gap[t - 2] + demand[t]
        structural = nairu[t] - nairu[t - 1]
        unemployment[t] = max(unemployment[t - 1] + structural - 0.17 * gap[t] + jobs[t], 2.0)
        wanted = 1.5 * (nairu[t] - unemployment[t]) + 0.8 * gap[t]
        rate_gap[t] = max(0.5 * rate_gap[t - 1] + 0.5 * wanted + policy[t], 0.1 - neutral[t])
    history["output_gap"], history["unemployment"] = gap, unemployment
    history["rate_gap"], history["cash_rate"] = rate_gap, neutral + rate_gap


def _add_prices(history: pd.DataFrame, shocks: Shocks) -> None:
    unemployment = history["unemployment"].to_numpy()
    slack = 1 - history["nairu"].to_numpy() / unemployment
    anchor = 100 * ((1 + history["anchor"].to_numpy() / 100) ** 0.25 - 1)
    twi = np.diff(shocks.persistent(0.96, 11), prepend=0)
    oil = anchor + np.diff(shocks.persistent(0.93, 28), prepend=0)
    imports = 0.8 * anchor - 0.3 * twi + 0.03 * oil + shocks.white(1.0)
    gscpi = outline({2019.75: 0, 2020.25: 2.5, 2020.75: 1, 2021.75: 4, 2023.25: -1, 2024: 0})
    volatility = outline({1969: 0.3, 1973: 0.6, 1982: 0.5, 1984: 0.17})
    history["inflation"] = (
        anchor
        - 1.1 * slack
        + 0.012 * lagged(year_sum(imports - anchor))
        + 0.04 * lagged(gscpi * np.abs(gscpi), 2)
        + shocks.white(volatility)
    )
    speed_limit = lagged(np.diff(unemployment, prepend=unemployment[0])) / unemployment
    history["ulc"] = anchor - slack - 4 * speed_limit + shocks.white(0.8)
    history["twi"], history["oil"], history["import_prices"] = twi, oil, imports
    history["gscpi"] = gscpi + shocks.white(0.15)
