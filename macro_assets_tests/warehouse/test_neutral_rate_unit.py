"""`neutral_rate` is nominal in one table and real in the others, and each says which."""

import duckdb
import numpy as np
import pandas as pd

from macro_assets.models.analysis.policy_rules import policy_rules
from macro_assets.registry import registry


def test_the_policy_rules_table_says_that_its_neutral_rate_is_nominal():
    quarters = pd.period_range("2020Q1", "2021Q4", freq="Q")
    data = pd.DataFrame({"trimmed_mean_yy": 3.0, "cash_rate": 4.0}, quarters)
    rules = policy_rules(np.full((2, 8), 2.0), np.zeros((2, 8)), data)
    np.testing.assert_allclose(rules["neutral_rate"] - rules["neutral_real_rate"], 2.5)

    with duckdb.connect() as connection:
        connection.execute(";".join(registry().schema.tables["policy_rules"].ddl()))
        [(table,)] = connection.execute("SELECT comment FROM duckdb_tables()").fetchall()
        query = "SELECT comment FROM duckdb_columns() WHERE column_name = 'variable'"
        [(column,)] = connection.execute(query).fetchall()
    assert "% a year" in table
    assert "neutral_rate is nominal" in table
    assert "neutral_rate (nominal" in column


def test_the_neutral_rate_is_labelled_real_everywhere_else():
    assert registry().variables["neutral_rate"].label.startswith("Real")
