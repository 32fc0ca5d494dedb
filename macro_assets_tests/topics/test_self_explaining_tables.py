"""What SQL alone can learn of a model's inputs, units and fixed parameters."""

import pytest

from macro_assets_tests.support import query


@pytest.mark.parametrize(
    ("model", "name", "sources"),
    [
        ("outlook", "unemployment", {"monthly_unemployment_rate"}),
        ("outlook", "bond_yield", {"bond_yield"}),
        ("var", "usual_growth", {"gdp_volume"}),
        ("nairu", "twi_growth_lag1", {"twi"}),
        ("nairu_core", "oil_growth", {"oil_price", "usd_per_aud"}),
        ("expectations_short", "headline_inflation_lag1", {"headline_cpi"}),
        ("dsge", "detrended_gdp", {"gdp_volume"}),
        ("markov", "inflation", {"trimmed_mean_qq", "consumption_nominal", "consumption_volume"}),
    ],
)
def test_an_input_is_traced_to_its_own_sources_and_no_others(real_warehouse, model, name, sources):
    sql = "FROM model_input_sources WHERE model = ? AND name = ?"
    assert set(query(real_warehouse, sql, model, name)["source_series"]) == sources


def test_an_optional_series_counts_only_where_the_fit_had_it(real_warehouse, demo_warehouse):
    sql = "FROM model_input_sources WHERE model = 'outlook' AND name = 'inflation'"
    real, demo = (set(query(x, sql)["source_series"]) for x in (real_warehouse, demo_warehouse))
    assert (real, demo) == ({"trimmed_mean_qq"}, {"trimmed_mean_qq", "trimmed_mean_index"})


def test_every_input_leads_to_a_file(real_warehouse):
    untraced = """
        SELECT model, name FROM model_inputs WHERE value IS NOT NULL EXCEPT
        SELECT model, input.name FROM model_input_sources AS input
        JOIN provenance ON provenance.name = source_series
    """
    assert query(real_warehouse, untraced).empty


def test_units_reconcile_fitted_values_with_decompositions(real_warehouse):
    assert query(real_warehouse, "FROM fitted_values WHERE unit IS NULL").empty
    ratios = """
        SELECT DISTINCT fit.unit, parts.unit, round(fit.observed / parts.observed, 6)
        FROM fitted_values AS fit JOIN decompositions AS parts USING (model, equation, period)
        WHERE parts.observed <> 0 ORDER BY 3
    """
    assert query(real_warehouse, ratios).to_numpy().tolist() == [
        ["% a quarter", "% a quarter", 1],
        ["% a year (annualised)", "% a quarter", 4],
    ]


def test_each_parameter_is_either_estimated_or_listed_as_fixed(real_warehouse):
    fixed = query(real_warehouse, "FROM fixed_parameters").set_index(["model", "parameter"])
    asked = [("outlook", "nairu_step"), ("nairu", "nairu_innovation"), ("dsge", "discount")]
    assert list(fixed["value"][asked]) == [0.12, 0.15, 0.99]
    assert fixed["meaning"].notna().all()
    both = "FROM fixed_parameters JOIN parameters USING (model, parameter)"
    assert query(real_warehouse, both).empty
