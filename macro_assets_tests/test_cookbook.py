"""Every query in docs/warehouse.md, on the real data."""

import re

import pytest

from macro_assets_tests.report.support import altered
from macro_assets_tests.support import PROJECT, query

TEXT = (PROJECT / "docs/warehouse.md").read_text("utf-8")
QUERIES = dict(re.findall(r"^### ([^\n]+)\n.*?```sql\n(.*?)```", TEXT, re.S | re.M))


def answer(warehouse, start):
    [sql] = [sql for title, sql in QUERIES.items() if title.startswith(start)]
    return query(warehouse, sql)


def test_no_query_is_missed():
    assert len(QUERIES) == TEXT.count("```sql") >= 10


@pytest.mark.parametrize("title", QUERIES)
def test_each_query_answers(real_warehouse, title):
    rows = query(real_warehouse, QUERIES[title])
    assert len(rows) > 0
    assert rows.notna().any().all()


def test_answers_agree_with_other_tables(real_warehouse):
    assert answer(real_warehouse, "What are the latest")["period"][0] == "2025Q4"
    years = answer(real_warehouse, "Did demand or supply").set_index("year")
    sql = "FROM decomposition_readings WHERE model = 'nairu' AND equation = 'prices'"
    assert years.loc[2025, "demand"] == round(query(real_warehouse, sql)["demand"].item(), 2)
    rates = answer(real_warehouse, "What does each move").set_index("scenario")["cash_rate"]
    assert (len(rates), rates["hold"], rates["+100bp"]) == (9, 3.6, 4.6)


def test_an_older_vintage_changes_only_the_query_about_vintages(real_warehouse, tmp_path):
    used = {"estimates", "model_inputs", "vintages", "checks"}
    used |= set(re.findall(r"latest_(\w+)", "\n".join(QUERIES.values())))
    copies = [
        f"INSERT INTO {name} SELECT * REPLACE ('2025Q3' AS vintage) FROM {name}" for name in used
    ]
    copy = altered(real_warehouse, tmp_path, *copies)
    changed = [
        title
        for title, sql in QUERIES.items()
        if not query(copy, sql).equals(query(real_warehouse, sql))
    ]
    assert changed == ["What did each vintage say about its own quarter?"]
