"""The variables that several topics publish. One name has one unit throughout the warehouse."""

from macro_assets.engine.topic import Variable

OUTPUT = {
    "output_gap": Variable("Output gap", "% of potential"),
    "potential_output": Variable("Potential output", "100 × log $m"),
    "potential_growth": Variable("Potential growth", "% a year"),
}
LABOUR = {
    "nairu": Variable("NAIRU", "%"),
    "unemployment": Variable("Unemployment rate", "%"),
    "unemployment_gap": Variable("Unemployment less the NAIRU", "points"),
}
NOMINAL = {
    "inflation": Variable("Inflation", "% a year"),
    "cash_rate": Variable("Cash rate", "% a year"),
}
