from itertools import count, product

import pandas as pd

from macro_assets.registry import registry
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.publish import publish
from macro_assets.warehouse.records import Recipe, Result
from macro_assets.warehouse.store import Store
from macro_assets_tests.support import query

MODELS = ("nairu", "expectations_target", "a_variant")
SOURCES = {
    "nairu": ("nairu", "nairu", "median"),
    "nairu_low": ("nairu", "nairu", "hdi_low"),
    "nairu_high": ("nairu", "nairu", "hdi_high"),
    "unemployment_gap": ("nairu", "unemployment_gap", "median"),
    "p_below_nairu": ("nairu", "unemployment_gap", "p_below_zero"),
    "output_gap": ("nairu", "output_gap", "median"),
    "output_gap_low": ("nairu", "output_gap", "hdi_low"),
    "output_gap_high": ("nairu", "output_gap", "hdi_high"),
    "potential_growth": ("nairu", "potential_growth", "median"),
    "expectations": ("expectations_target", "expectations", "median"),
}
OBSERVED = ("unemployment_rate", "trimmed_mean_yy", "cash_rate")


def test_each_column_of_the_headline_is_the_number_that_it_names(tmp_path):
    """No two stored numbers are alike."""
    numbers, columns = count(), ("mean", "median", "hdi_low", "hdi_high", "p_below_zero")
    variables = sorted({variable for _, variable, _ in SOURCES.values()})
    estimates = pd.DataFrame(
        {"model": model, "variable": variable, **{each: next(numbers) for each in columns}}
        for model, variable in product(MODELS, variables)
    )
    inputs = pd.DataFrame(
        {"model": model, "name": name, "value": next(numbers)}
        for model, name in product(MODELS, OBSERVED)
    )
    tables = {"estimates": estimates, "model_inputs": inputs}
    tables = {name: rows.assign(period="2025Q4") for name, rows in tables.items()}
    store, schema = Store(Folder(tmp_path), "2025Q4"), registry().schema
    store.folder.claim(simulated=False)
    recipe = Recipe(inputs={}, settings={}, code_version="")
    store.save("all", Result(tables, details={"kind": "as_published"}), recipe, None, schema)
    publish(store.folder, "2025Q4", schema)

    stored = estimates.set_index(["model", "variable"]).stack()
    expected = {name: stored[key] for name, key in SOURCES.items()}
    expected |= inputs.query("model == 'nairu'").set_index("name")["value"].to_dict()
    assert query(tmp_path, "FROM headline")[list(expected)].to_dict("records") == [expected]
