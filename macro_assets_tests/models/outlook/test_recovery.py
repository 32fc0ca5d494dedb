"""The spending equations find the parameters from which a history was simulated."""

import numpy as np
import pandas as pd

from macro_assets.models.outlook.model import build
from macro_assets.models.outlook.settings import OutlookSettings
from macro_assets_tests.economies import demo_frame, short_fit
from macro_assets_tests.models.outlook.recursion import CORRELATIONS, Recursion

PARTS = {
    "consumption": "consumption",
    "dwellings": "dwellings",
    "public": "public_demand",
    "business": "business_investment",
    "exports": "exports",
    "imports": "imports",
}
STUDENT_T = {
    "log_house_prices": "housing_noise",
    "log_employment": "employment_noise",
    "log_income": "income_noise",
    "saving_ratio": "saving_noise",
}
NORMAL = {"inventories": "inventories_noise", "log_gdp": "remainder_noise"}
OTHERS = {
    **dict.fromkeys(["unemployment", "output_gap", "cash_rate", "wage_growth"], 0.2),
    **dict.fromkeys(["inflation", "headline"], 0.6),
    **dict.fromkeys(["twi_growth", "terms_of_trade_growth", "import_inflation"], 3),
    **dict.fromkeys(["usd_oil_growth", "iron_ore_growth"], 8),
}


def test_known_parameters_are_recovered_though_they_are_far_from_their_priors():
    data, random = demo_frame("2005Q1"), np.random.default_rng(1)
    model = build(data, OutlookSettings())
    economy = Recursion(data, short_fit(data), 0)
    equations = [x for x in model.equations if not x.response.weights][-12:]
    assert (equations[0].name, equations[-1].name) == ("house_prices", "gdp")
    priors = {
        term.coefficient.name: term.coefficient.prior.distribution()
        for each in equations
        for term in each.terms
        if term.coefficient
    }
    truth = {name: x.ppf(0.15 if at % 2 else 0.85) for at, (name, x) in enumerate(priors.items())}
    truth |= dict.fromkeys(CORRELATIONS, 0.0)
    truth |= {each.noise.scale.name: 0.05 for each in equations}
    truth |= {"housing_noise": 0.7, "income_noise": 0.5}
    economy.p |= truth

    def draw_noise(last):
        noise = {k: economy.p[x] * random.standard_t(5) for k, x in STUDENT_T.items()}
        noise |= {k: economy.p[x] * random.normal() for k, x in NORMAL.items()}
        for part, name in PARTS.items():
            share = np.exp((last[f"log_{part}"] - last["log_gdp"]) / 100)
            noise[f"log_{part}"] = economy.p[f"{name}_noise"] * random.standard_t(5) / share
        return noise | {name: size * random.normal() for name, size in OTHERS.items()}

    lived = economy.history(200, draw_noise)
    lived = lived.assign(anchor=2.5, usual_growth=lived["trend_growth"])[data.columns]
    draws = short_fit(lived).parameters
    found = pd.DataFrame({x: (draws[x].mean(), draws[x].std(), truth[x]) for x in truth}).T
    errors = (found[0] - found[2]) / found[1]
    assert errors.abs().max() < 4 and (errors.abs() < 2).mean() > 0.85, errors
    of_prior = pd.Series({name: each.mean() - truth[name] for name, each in priors.items()})
    assert ((found[0] - found[2]) / of_prior).abs().median() < 0.25
