"""Which measures each of the four expectations models reads."""

from collections.abc import Mapping

import pandas as pd

from macro_assets.common.checks import Check
from macro_assets.inference.equations import Equation, Model
from macro_assets.inference.linear import Linear, state
from macro_assets.inference.priors import half_normal
from macro_assets.models.expectations import equations as eq
from macro_assets.transforms.basics import annualised, lag

START = pd.Period("1983Q1")
SURVEYS = {
    "market_1y": "market_1y",
    "breakeven": "breakeven",
    "business": "business_survey",
    "market_yoy": "market_yoy",
}
_EVERYTHING = (
    "underlying_inflation",
    "headline_inflation",
    "nominal_yield",
    "hcoe_growth_yy",
    "mfp_trend",
    *SURVEYS.values(),
)
INPUTS = {
    "target": _EVERYTHING,
    "unanchored": _EVERYTHING,
    "short": ("underlying_inflation", "headline_inflation", "market_1y"),
    "market": ("underlying_inflation", "nominal_yield", "breakeven"),
}
DESCRIPTIONS = {
    "target": "from surveys, bond yields, inflation and wages, held near 2.5 from 1998Q4",
    "unanchored": "from the same measures as the target model, with no pull towards 2.5",
    "short": "for the coming year, from market economists and recent inflation",
    "market": "for the coming ten years, from bond yields alone",
}


def input_frame(kind: str, series: Mapping[str, pd.Series], vintage: pd.Period) -> pd.DataFrame:
    columns = {name: series[name] for name in INPUTS[kind]}
    if "headline_inflation" in columns:
        columns["headline_inflation_lag1"] = lag(columns.pop("headline_inflation"))
    if "mfp_trend" in columns:
        columns["mfp_trend_annualised"] = annualised(columns.pop("mfp_trend"))
    return pd.DataFrame(columns).reindex(pd.period_range(START, vintage))


def history_checks(data: pd.DataFrame) -> list[Check]:
    """Warn if the early years are missing, since today's RBA tables start in 2013 or 2015."""
    needs = {
        "breakeven": ("1986Q3", "1993Q2", "f02histhist.xls or an old g03hist.xls"),
        "nominal_yield": ("1983Q1", "1993Q2", "f02histhist.xls"),
    }
    checks = []
    for name, (first, last, table) in needs.items():
        if name in data:
            share = float(data.loc[first:last, name].notna().mean())
            detail = (
                f"{name} is missing in {first} to {last}, which moves the pre-1993 anchor and "
                f"unanchored expectations. Add the RBA's {table}."
            )
            passed = share >= 0.5
            checks.append(
                Check(f"{name}_history", passed, share, 0.5, "" if passed else detail, False)
            )
    return checks


def build(kind: str, data: pd.DataFrame) -> Model:
    expected = state("expectations", len(data))
    equations = _equations(kind, data, expected)
    return Model(
        name=f"expectations_{kind}",
        periods=data.index,
        states={"expectations": data["underlying_inflation"].ffill().to_numpy()},
        equations=tuple(each for each in equations if len(each.rows)),
        outputs={"expectations": expected},
    )


def _equations(kind: str, data: pd.DataFrame, expected: Linear) -> list[Equation]:
    estimated_scales = (half_normal(0.15), half_normal(0.1))
    if kind == "market":
        return [
            *eq.walk(data, expected, early=0.12, late=0.075),
            eq.unbiased("breakeven", data["breakeven"], expected, eq.noise_of("breakeven", 1.0)),
            eq.nominal_bonds(data, expected, before="1988Q3"),
        ]
    if kind == "short":
        shared = eq.noise_of("obs", 1.0)
        return [
            *eq.walk(data, expected, *estimated_scales),
            eq.unbiased("market_1y", data["market_1y"], expected, shared),
            eq.inflation(data, expected, shared),
            eq.headline(data, expected),
        ]
    measures = [
        *(eq.survey(name, data, column, expected) for name, column in SURVEYS.items()),
        eq.inflation(data, expected, eq.noise_of("inflation", 1.5)),
        eq.headline(data, expected),
        eq.nominal_bonds(data, expected, before="1993Q3"),
        eq.wages(data, expected),
    ]
    if kind == "unanchored":
        return [*eq.walk(data, expected, early=0.30, late=0.07), *measures]
    return [*eq.walk(data, expected, *estimated_scales), *measures, eq.target(data, expected)]
