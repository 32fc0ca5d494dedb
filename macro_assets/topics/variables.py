"""The variables that several topics publish. One name has one unit throughout the warehouse."""

from macro_assets.engine.topic import Variable
from macro_assets.forecasting.variables import VARIABLES

FORECAST = {name: Variable(each.label, each.unit) for name, each in VARIABLES.items()}
OUTPUT = {
    "output_gap": Variable("Output gap", "% of potential"),
    "potential_output": Variable("Potential output", "100 × log $m"),
    "potential_growth": Variable("Potential growth", "% a year"),
}
LABOUR = {
    "nairu": Variable("NAIRU", "%"),
    "unemployment": FORECAST["unemployment"],
    "unemployment_gap": Variable("Unemployment less the NAIRU", "points"),
}
NOMINAL = {name: FORECAST[name] for name in ("inflation", "cash_rate")}
