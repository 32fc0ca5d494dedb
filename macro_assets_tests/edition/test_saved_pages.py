"""What the brief and the report are saved as, and whose commentary they carry."""

import re

import openpyxl
import pytest

from macro_assets_tests.edition.conftest import jobs
from macro_assets_tests.edition.test_editions import text_in
from macro_assets_tests.report.support import parse
from macro_assets_tests.support import invoke

COMMENTARY = """[brief]
commentary = '''Jobs are holding
up.

We expect no change.'''
"""


@pytest.mark.slow
def test_files_are_named_by_edition_and_commentary_stays_with_its_own(later, typed):
    def run(*words):
        done = invoke(*words, "--warehouse", later)
        return done.stdout.split()[-1], " ".join(done.stderr.split())

    def html(name):
        return parse((later / "reports" / name).read_text("utf-8"))

    (settings := later / "macro.toml").write_text(COMMENTARY)
    brief, report, workbook = (run(*x)[0] for x in (["brief"], ["report"], ["brief", "--workbook"]))
    stem = re.fullmatch(r".*/(edition-2-\d{4}-\d\d-\d\d)\.pdf", brief)[1]
    assert (report, workbook) == tuple(str(later / f"reports/{stem}.{x}") for x in ("html", "xlsx"))
    paragraphs = ["Jobs are holding up.", "We expect no change."]
    assert [each.text for each in html("2025Q4.html").select(".commentary p")] == paragraphs
    assert set(paragraphs) < {x.value for x in openpyxl.load_workbook(workbook)["Summary"]["A"]}
    assert text_in(later / "reports/2025Q4.pdf") == text_in(brief)
    assert html("2025Q4.html").select("nav a")[-1]["href"] == f"./{stem}-appendix.html"

    _, said = run("update", "--source", typed(jobs(later, 1), jobs(later, 2, 0.2)))
    assert "The commentary is for edition 2, so edition 3 leaves it out" in said
    assert "holding up" not in text_in(later / "reports/2025Q4.pdf")
    assert not html("2025Q4.html").select(".commentary")
    assert "holding up" in text_in(brief) and not list(later.glob("reports/edition-2-*.html"))
    assert "Edition 3" in html("2025Q4-appendix.html").h1.text

    settings.write_text("[brief]\ncommentary = 'A new view.'")
    assert "A new view." in text_in(run("brief")[0])
    redrawn = text_in(run("brief", "--edition", 2, "--case", "model")[0])
    assert "holding up" in redrawn and "A new view." not in redrawn
    assert run("brief", "--edition", 2)[0].endswith("-as-issued.pdf")
    assert "Edition 2" in text_in(later / "reports/edition-2.pdf")
    settings.write_text(f"{COMMENTARY}commentary_edition = 3")
    assert "holding up" in text_in(run("brief")[0])
