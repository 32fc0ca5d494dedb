"""The outlook's equations written out a second time, for one draw, with no code of the model's."""

import numpy as np
import pandas as pd

PARTS = ("consumption", "dwellings", "business", "public", "exports", "imports")
PRIVATE = PARTS[:3]
AHEAD = 12
CORRELATIONS = ("business_transfers", "inventories_sales", "remainder_error", "remainder_reversal")
"""These cause nothing, so a forecast has their terms in its noise."""


class Recursion:
    def __init__(self, data, posterior, draw):
        self.p = {name: each[draw, 0] for name, each in posterior.pooled_values().items()}
        self.x = {name: list(data[name]) for name in data}
        self.x |= {name: list(each[draw]) for name, each in posterior.pooled_paths().items()}
        self.data = data
        wedge = (data["headline"] - data["inflation"]).tail(40)
        self.seasons = wedge.groupby(wedge.index.quarter).median()
        self.seasons -= self.seasons.mean()

    def run(self, noise, rates=None, held=None, floor=0.1):
        """Each of `noise`, `rates` and the `held` paths ends with the last quarter ahead."""
        self.noise, self.floor = noise, floor
        self.held = {**(held or {}), "cash_rate": [np.nan] * AHEAD if rates is None else rates}
        for place in range(-AHEAD - int(np.isnan(self.x["log_gdp"][-1])), 0):
            self.step(place)
        return pd.DataFrame(self.x)

    def history(self, quarters, draw_noise):
        """Live through the quarters, so that shares and ten-year means move as they do in a fit."""
        self.floor, self.held = -np.inf, {}
        for _ in range(quarters):
            self.noise = {name: [each] for name, each in draw_noise(self.data.iloc[-1]).items()}
            self.step(-1)
            periods = pd.period_range(self.data.index[0], periods=len(self.data) + 1)
            self.data = pd.DataFrame(self.x, periods)
        return self.data.tail(quarters)

    def step(self, place):
        self.place = place
        for path in self.x.values() if place >= -AHEAD else ():
            path.append(np.nan)
        self.known = self.data.iloc[: len(self.x["nairu"]) - 1]
        self.jobs_and_prices()
        self.world()
        if "remainder_noise" in self.p:
            self.households()
            self.spending()
        else:
            self.grow("gdp", self.change("output_gap") + self.now("trend_growth"))

    def set(self, name, expected, floor=-np.inf):
        if np.isnan(self.x[name][-1]) and name in self.held and self.place >= -AHEAD:
            self.x[name][-1] = self.held[name][self.place]
        if np.isnan(self.x[name][-1]):
            shock = self.noise[name][self.place] if name in self.noise else 0
            self.x[name][-1] = max(expected + shock, floor)

    def grow(self, name, growth):
        self.set(f"log_{name}", self.now(f"log_{name}", 1) + growth)

    def now(self, name, lag=0):
        return self.x[name][-1 - lag]

    def mean(self, name, first, last):
        return np.mean([self.now(name, lag) for lag in range(first, last + 1)])

    def change(self, name, first=0, last=None):
        last = first if last is None else last
        return (self.now(name, first) - self.now(name, last + 1)) / (last + 1 - first)

    def fast(self, name, first=0, last=None):
        """A level's growth above the trend."""
        anchor = 2.5 / 4 if name == "house_prices" else 0
        return self.change(f"log_{name}", first, last) - self.now("trend_growth") - anchor

    def points(self, parts, lag=0):
        """What these parts added to GDP's growth beyond the trend, `lag` quarters ago."""
        row = self.data.iloc[: len(self.x["nairu"]) - 1 - lag].dropna(subset="log_gdp").iloc[-1]
        return sum(
            (-1 if each == "imports" else 1)
            * np.exp((row[f"log_{each}"] - row["log_gdp"]) / 100)
            * (self.change(f"log_{each}", lag) - self.now("trend_growth", lag))
            for each in parts
        )

    def jobs_and_prices(self):
        p, now, mean, change = self.p, self.now, self.mean, self.change
        self.set("nairu", now("nairu", 1))
        self.set("trend_growth", now("trend_growth", 1))
        self.set("neutral_rate", now("neutral_rate", 1) + 4 * change("trend_growth"))
        self.set(
            "output_gap",
            p["gap_persistence"] * now("output_gap", 1)
            + p["gap_momentum"] * change("output_gap", 1)
            - p["gap_rate"] * (mean("cash_rate", 1, 2) - mean("neutral_rate", 1, 2) - 2.5)
            - p["gap_dollar"] * mean("twi_growth", 1, 4)
            - p["gap_oil"] * mean("usd_oil_growth", 1, 4)
            + p["gap_trade"] * mean("terms_of_trade_growth", 1, 4)
            + p["gap_spending"] * self.fast("gdp", 1, 2),
        )
        self.set(
            "unemployment",
            now("nairu")
            + p["unemployment_persistence"] * (now("unemployment", 1) - now("nairu", 1))
            - p["okun"] * now("output_gap"),
        )
        gap = now("unemployment") - now("nairu")
        slack = gap / self.known["unemployment"].iloc[-1]
        self.set("usd_oil_growth", 0)
        self.set(
            "inflation",
            2.5
            + p["price_inertia"] * (now("inflation", 1) - 2.5)
            + p["price_memory"] * (mean("inflation", 2, 3) - 2.5)
            - p["price_slope"] * slack
            + p["price_imports"] * mean("import_inflation", 1, 4)
            + p["price_oil"] * mean("usd_oil_growth", 0, 3),
        )
        self.set(
            "wage_growth",
            2.5
            + p["wage_constant"]
            + p["wage_inertia"] * (mean("wage_growth", 1, 2) - 2.5)
            + p["wage_norm"] * (mean("wage_growth", 3, 8) - 2.5)
            - p["wage_slope"] * slack
            - p["wage_speed"] * (now("unemployment") - now("unemployment", 4))
            + p["wage_trade"] * mean("terms_of_trade_growth", 1, 4),
        )
        self.set(
            "cash_rate",
            now("cash_rate", 1)
            + p["rule_speed"] * (now("neutral_rate") + 2.5 - now("cash_rate", 1))
            + p["rule_inflation"] * (mean("inflation", 0, 3) - 2.5)
            - p["rule_slack"] * gap
            - p["rule_rise"] * change("unemployment")
            + p["rule_momentum"] * change("cash_rate", 1),
            self.floor,
        )

    def world(self):
        p, now = self.p, self.now
        self.set("iron_ore_growth", 0)
        self.set("terms_of_trade_growth", p["trade_iron_ore"] * self.mean("iron_ore_growth", 0, 1))
        self.set(
            "twi_growth",
            p["dollar_rate"] * self.change("cash_rate")
            + p["dollar_trade"] * now("terms_of_trade_growth"),
        )
        self.set(
            "import_inflation",
            2.5
            + p["import_constant"]
            - p["import_dollar"] * now("twi_growth")
            - p["import_dollar_lag"] * now("twi_growth", 1)
            + p["import_inertia"] * (now("import_inflation", 1) - 2.5),
        )
        self.set(
            "headline",
            now("inflation")
            + self.seasons[self.place % 4 + 1]
            + p["headline_fuel"] * (now("usd_oil_growth") - now("twi_growth"))
            + p["headline_fuel_lag"] * (now("usd_oil_growth", 1) - now("twi_growth", 1)),
        )

    def households(self):
        p, now, mean, change, fast = self.p, self.now, self.mean, self.change, self.fast
        trend, cycle = now("trend_growth"), -change("unemployment")
        self.grow(
            "house_prices",
            trend
            + 2.5 / 4
            + p["housing_momentum"] * fast("house_prices", 1)
            - p["housing_rate"] * change("cash_rate", 0, 2)
            + p["housing_cycle"] * cycle,
        )
        usual = (self.known["log_employment"] + self.known["unemployment"]).diff().tail(40).mean()
        labour_force = change("log_employment", 1, 4) + change("unemployment", 1, 4)
        self.grow(
            "employment",
            usual
            + p["employment_jobs"] * cycle
            + p["employment_momentum"] * (labour_force - usual),
        )
        self.grow(
            "income",
            trend
            - p["income_jobs"] * change("unemployment", 0, 1)
            - p["income_rate"] * change("cash_rate", 0, 1)
            + p["income_trade"] * mean("terms_of_trade_growth", 0, 3)
            - p["income_prices"] * (now("inflation") - 2.5) / 4
            - p["income_reversal"] * fast("income", 1),
        )
        buffer = now("saving_ratio", 1) - self.known["saving_ratio"].dropna().tail(40).median()
        self.grow(
            "consumption",
            trend
            + p["consumption_cycle"] * cycle
            + p["consumption_wealth"] * fast("house_prices", 1, 2)
            + p["consumption_income"] * fast("income", 1, 4)
            + p["consumption_dollar"] * mean("twi_growth", 0, 3)
            - p["consumption_rate"] * change("cash_rate", 1, 4)
            + p["consumption_saving"] * buffer,
        )
        saved = change("log_income") - change("log_consumption")
        self.set("saving_ratio", now("saving_ratio", 1) + p["saving_share"] * saved)

    def spending(self):
        p, now, mean, change, fast = self.p, self.now, self.mean, self.change, self.fast
        trend, cycle = now("trend_growth"), -change("unemployment")
        usual = (self.known["log_dwellings"] - self.known["log_gdp"]).dropna().tail(40).mean()
        self.grow(
            "dwellings",
            trend
            + p["dwellings_cycle"] * cycle
            + p["dwellings_prices"] * fast("house_prices", 1, 2)
            - p["dwellings_rate"] * change("cash_rate", 1, 4)
            - p["dwellings_return"] * (now("log_dwellings", 1) - now("log_gdp", 1) - usual),
        )
        self.grow("public", trend - p["public_reversal"] * fast("public", 1, 2))
        self.grow(
            "business",
            trend
            + p["business_cycle"] * cycle
            + p["business_trade"] * mean("terms_of_trade_growth", 1, 8)
            + p["business_dollar"] * mean("twi_growth", 0, 3),
        )
        self.grow(
            "exports",
            trend
            - p["exports_dollar"] * mean("twi_growth", 1, 4)
            - p["exports_reversal"] * fast("exports", 1),
        )
        self.set(
            "inventories",
            p["inventories_constant"]
            + p["inventories_inertia"] * now("inventories", 1)
            + p["inventories_cycle"] * cycle,
        )
        bought = [self.points(PRIVATE, lag) + change("inventories", lag) for lag in (0, 1)]
        self.grow(
            "imports",
            trend
            + p["imports_private"] * (2 * bought[0] + bought[1]) / 3
            + p["imports_other"] * self.points(("public", "exports"))
            + p["imports_dollar"] * mean("twi_growth", 0, 3),
        )
        self.grow("gdp", trend + self.points(PARTS) + change("inventories"))


def variables(x):
    """Return what is published, in the quarters ahead."""
    recent = x.tail(20)
    levels = np.exp(recent.filter(like="log_") / 100).rename(columns=lambda name: name[4:])
    levels["inflation"] = ((1 + recent["inflation"] / 100) ** 0.25).cumprod()
    levels[["cpi", "wpi"]] = np.exp(recent[["headline", "wage_growth"]] / 400).cumprod()
    levels["real_wage"] = levels["wpi"] / levels["cpi"]
    names = {
        "inflation": "inflation",
        "cpi": "headline_inflation",
        "wpi": "wage_growth",
        "dwellings": "dwelling_investment_growth",
        "business": "business_investment_growth",
        "public": "public_demand_growth",
        "income": "household_income_growth",
        "house_prices": "house_price_growth",
    }
    levels = levels.rename(columns=lambda name: names.get(name, f"{name}_growth"))
    quarterly = levels[["inflation", "headline_inflation", "gdp_growth"]].add_suffix("_qq")
    same = recent[["unemployment", "cash_rate", "output_gap", "saving_ratio"]]
    found = [100 * levels.pct_change(4), 100 * quarterly.pct_change(), same]
    return dict(pd.concat(found, axis=1).tail(AHEAD).items())
