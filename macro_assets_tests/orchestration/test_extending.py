"""The manual's example of a new model, and an extension written for the first release."""

import re

import pytest

from macro_assets.engine.publishing import publish_vintage
from macro_assets.engine.runner import run_step
from macro_assets.registry import registry
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store
from macro_assets_tests.orchestration.extension_without_topic import STEPS
from macro_assets_tests.report.support import parse, text_of, whole_report
from macro_assets_tests.support import PROJECT, EditedPackage, query


@pytest.mark.system
def test_a_model_is_two_folders_and_one_line(warehouse, tmp_path):
    manual, edited = (PROJECT / "docs" / "extending.md").read_text("utf-8"), EditedPackage(tmp_path)
    files = re.findall(r"(?s)\n`macro_assets/(\w+/trend/\w+\.py)`.*?```python\n(.*?)```", manual)
    assert len(files) == 2
    for name, code in files:
        (edited.root / name).parent.mkdir()
        (edited.root / name).write_text(code, "utf-8")
        (edited.root / name).with_name("__init__.py").touch()
    edited.replace("topics/__init__.py", '    "dsge",\n', '    "dsge",\n    "trend",\n')

    done = edited.macro("run", "--source", "demo", "--only", "trends", "--warehouse", warehouse)
    trend = query(warehouse, "FROM estimates WHERE model = 'trend_inflation' ORDER BY period")
    assert set(trend["unit"]) == {"% a year"}
    assert re.search(rf"Trend inflation, % +2025Q4 +{trend['median'].iloc[-1]:.2f}", done.stdout)
    gap = query(warehouse, "FROM latest_trend_gaps ORDER BY period")["gap"].iloc[-1]
    page = parse(whole_report(warehouse / "reports" / "2025Q4.html"))
    assert f"Inflation less its trend is {gap:.2f} points" in text_of(page, "#trend")
    others = query(warehouse, "FROM results WHERE posterior_file NOT NULL")
    assert not others[["older_code", "stale"]].any(axis=None)


def test_a_step_without_a_topic_is_published_with_no_guess_at_its_unit(warehouse):
    known, store = registry().including(STEPS), Store(Folder(warehouse), "2025Q4")
    assert "trend_inflation" in known.select(["trends"])
    record = run_step(STEPS[0], store, known.settings(), known).record
    publish_vintage(store.folder, store.vintage, known)
    rows = query(warehouse, "FROM estimates WHERE model = 'trend_inflation'")
    assert len(rows) > 100
    assert rows["unit"].isna().all()
    assert "no unit is declared" in record.notices[0]
