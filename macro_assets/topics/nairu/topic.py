"""The NAIRU model's tables, settings, sections and labels."""

from macro_assets.engine.topic import Setting, Topic, Variable, Variants
from macro_assets.inference.settings import Overrides
from macro_assets.models.nairu.settings import NairuSettings
from macro_assets.models.scenarios.settings import ScenarioSettings
from macro_assets.topics.nairu import steps, summary, transform_steps
from macro_assets.topics.nairu.headline import HEADLINE
from macro_assets.topics.nairu.labels import MODELS
from macro_assets.topics.nairu.sections import (
    decompositions,
    headline,
    nairu,
    output,
    phillips,
    policy,
    scenarios,
    transmission,
)
from macro_assets.topics.variables import LABOUR, NOMINAL, OUTPUT
from macro_assets.warehouse.schema import (
    BAND,
    MODEL,
    PERIOD,
    SUMMARY,
    UNIT,
    Column,
    number,
    result_table,
    text,
)

_PARTS = (
    MODEL,
    text(
        "equation", "prices (trimmed mean), ulc, hcoe (hourly wages) or wages (the WPI)", key=True
    ),
    *PERIOD,
    number("observed", "Inflation; the five parts sum to it"),
    number("anchor", "From the inflation anchor"),
    number("demand", "From the unemployment gap and, for wages, the speed limit"),
    number("supply", "From import prices, supply chain pressure and oil"),
    number("other", "From the constant, indexation to prices and productivity"),
    number("residual", "Unexplained"),
)
_SCENARIO = (
    MODEL,
    text("method", "deterministic (no shocks) or monte_carlo", key=True),
    text("scenario", "The move in the cash rate, from +200bp through hold to -200bp", key=True),
)

TABLES = (
    result_table(
        "decompositions",
        "Inflation by source: posterior means, in % a quarter",
        *_PARTS,
        Column("unit", "VARCHAR", "Of observed and its parts", derived="'% a quarter'"),
    ),
    result_table(
        "decomposition_readings",
        "The decompositions summed over the last four quarters, in % a year",
        *_PARTS,
        text(
            "reading",
            "neither if demand and supply are negligible; unexplained if the residual is larger "
            "than each; demand or supply if one is at least twice the other; else both",
        ),
        Column("unit", "VARCHAR", "Of observed and its parts", derived="'% a year'"),
    ),
    result_table(
        "policy_rules",
        "The neutral rate and Taylor rules, in % a year. Here alone, neutral_rate is nominal",
        MODEL,
        text(
            "variable",
            "neutral_real_rate (real), neutral_rate (nominal: the real rate plus the inflation "
            "target), taylor_rule, textbook_rule or cash_less_taylor",
            key=True,
        ),
        *PERIOD,
        *SUMMARY,
        number("p_below_zero", "Posterior probability that it is negative"),
    ),
    result_table(
        "transmission",
        "The effect of a held rise of 100bp against no change, in points, without shocks",
        MODEL,
        text("channel", "The one channel left open, or total for all four", key=True),
        text("variable", "output_gap, unemployment or inflation (annualised)", key=True),
        *PERIOD,
        *BAND,
    ),
    result_table(
        "scenarios",
        "The economy under a held move in the cash rate. These are not forecasts",
        *_SCENARIO,
        text("variable", "What is projected; inflation is quarterly, annualised", key=True),
        *PERIOD,
        *BAND,
        UNIT,
    ),
    result_table(
        "scenario_outcomes",
        "Where each scenario ends",
        *_SCENARIO,
        *PERIOD,
        number("p_inflation_in_band", "Share of draws with annualised inflation of 2 to 3%"),
        number("p_inflation_above_band", "Share of draws with annualised inflation above 3%"),
        number("floor_share", "Share of draws in which unemployment reached its floor of 1%"),
    ),
)


TOPIC = Topic(
    "nairu",
    steps=(*transform_steps.STEPS, *steps.STEPS),
    variants=(
        Variants(
            "variants",
            "Each NAIRU variant in the settings, with its scenarios and analysis.",
            group="nairu",
            setting="variants",
            prefix="variant",
            steps=steps.variant_steps,
        ),
    ),
    settings={
        "nairu": Setting(
            NairuSettings(), "The default NAIRU model.", parameters=steps.full_parameters
        ),
        "nairu_core": Setting(
            Overrides(), "The five-equation model.", parameters=steps.core_parameters
        ),
        "variants": Setting(
            {},
            "More NAIRU models, each published under its own name.",
            dict[str, NairuSettings],
            steps.full_parameters,
        ),
        "scenarios": Setting(ScenarioSettings(), "Cash rate scenarios."),
    },
    check_settings=steps.check_overrides,
    tables=TABLES,
    views=(HEADLINE,),
    sections={
        250: headline.SECTION,
        260: nairu.SECTION,
        270: output.SECTION,
        300: decompositions.SECTION,
        310: phillips.SECTION,
        320: policy.SECTION,
        330: scenarios.SECTION,
        340: transmission.SECTION,
    },
    models=MODELS,
    reserved=("nairu", "nairu_core"),
    variables=OUTPUT | LABOUR | NOMINAL | {"gdp": Variable("GDP", "100 × log $m")},
    summary=summary.summary,
    thumbnails=summary.thumbnails,
)
