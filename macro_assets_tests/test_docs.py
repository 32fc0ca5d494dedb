import re

from macro_assets_tests.support import PROJECT
from tools.reference import pages


def test_the_reference_pages_are_up_to_date():
    outdated = [path.name for path, text in pages().items() if path.read_text("utf-8") != text]
    assert not outdated, "run `make docs`"


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    readme, docs = PROJECT / "README.md", list((PROJECT / "docs").rglob("*.md"))
    linked = {
        page: {
            (page.parent / link).resolve()
            for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
        }
        for page in (readme, *docs)
    }
    assert [path for paths in linked.values() for path in paths if not path.exists()] == []
    assert {page.resolve() for page in docs} <= linked[readme]
