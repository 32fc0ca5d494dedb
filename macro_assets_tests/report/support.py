"""Changing a copy of a published database, and reading a page back."""

import json
import os
import shutil

import duckdb
from bs4 import BeautifulSoup

from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.registry import registry
from macro_assets.report.page import appendix_of, render

_PDFS = shutil.ignore_patterns("*.pdf")
NO_EDITION = ("DELETE FROM editions", "DELETE FROM edition_forecasts")
"""As in a vintage of the past."""
SECTIONS = registry().sections
AWKWARD = "</script><img src=x onerror=alert(1)><b>'; DROP TABLE series; -- %{x} $a$ {{7*7}}"


def altered(warehouse, copy, *statements):
    """A copy of what readers open. Each statement is SQL, or SQL and its parameters."""
    copy.mkdir(exist_ok=True)
    for name in ("macro.duckdb", "warehouse.json"):
        shutil.copyfile(warehouse / name, copy / name)
    (copy / "posteriors").symlink_to(warehouse / "posteriors")
    shutil.copytree(
        warehouse / "editions", copy / "editions", copy_function=os.symlink, ignore=_PDFS
    )
    with duckdb.connect(copy / "macro.duckdb") as connection:
        for statement in statements:
            connection.execute(*([statement] if isinstance(statement, str) else statement))
    return copy


def made_stale(model):
    return (
        f"UPDATE estimates SET stale = true WHERE model = '{model}'",
        "UPDATE results SET stale = true, stale_reason = 'gdp_volume has changed' "
        f"WHERE asset = '{model}'",
    )


def sections(*keys):
    return [section for section in SECTIONS if section.key in keys]


def page_of(warehouse, *keys, overlays=()):
    """The named sections (default: all), none of which may raise."""
    with edition_snapshot(warehouse) as published:
        page = render(published, sections(*keys) if keys else SECTIONS, overlays)
    assert [fault.traceback for fault in page.faults] == []
    return parse(page.html + (page.appendix or ""))


def whole_report(path):
    """The page and its appendix, as one text."""
    return "".join(x.read_text("utf-8") for x in (path, appendix_of(path)) if x.exists())


def parse(html):
    return BeautifulSoup(html, "html.parser")


def text_of(page, selector="main"):
    return " ".join(" ".join(each.get_text(" ") for each in page.select(selector)).split())


def figures_of(page):
    return {each["data-name"]: json.loads(each.script.string) for each in page.select("figure")}


def stamp_of(figure):
    return " ".join(each["text"] for each in figure["layout"]["annotations"])


def table_of(page, title):
    """The rows of the first table whose title starts so, by their first cell."""
    table = next(x for x in page.select(".table") if x.h4 and x.h4.text.startswith(title))
    rows = [[cell.text for cell in row.select("td")] for row in table.select("tbody tr")]
    return {row[0]: row[1:] for row in rows}
