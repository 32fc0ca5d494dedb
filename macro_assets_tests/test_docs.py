import importlib.util
import re
import shlex

import typer

from macro_assets.cli.main import app
from macro_assets_tests.support import PROJECT
from tools.reference import pages


def anchors(page):
    """Return the anchors that GitHub gives a page's headings."""
    prose = re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))
    headings = re.findall(r"(?m)^#+ (.+)", prose)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_the_reference_pages_are_up_to_date():
    outdated = [path.name for path, text in pages().items() if path.read_text("utf-8") != text]
    assert not outdated, "run `make docs`"


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    readme, docs = PROJECT / "README.md", list((PROJECT / "docs").rglob("*.md"))
    linked = {
        page: {
            (page.parent / link).resolve()
            for link in re.findall(r'(?:\]\(|src=")(?!http)([^)#"]+)', page.read_text("utf-8"))
        }
        for page in (readme, *docs)
    }
    assert [path for paths in linked.values() for path in paths if not path.exists()] == []
    assert {page.resolve() for page in docs} <= linked[readme]


def test_every_link_to_a_heading_finds_it():
    readmes = [PROJECT / "README.md", PROJECT / "data_warehouse" / "README.md"]
    links = [
        (page.name, page.parent / (target or page.name), anchor)
        for page in (*readmes, *(PROJECT / "docs").rglob("*.md"))
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", page.read_text("utf-8"))
    ]
    assert links
    assert [link for link in links if link[2] not in anchors(link[1])] == []


def test_every_command_shown_exists_with_its_options():
    text = "\n".join(
        x.read_text("utf-8") for x in (PROJECT / "README.md", *PROJECT.glob("docs/*.md"))
    )
    commands = typer.main.get_command(app).commands
    shown = re.findall(r"(?m)(?:^(?:\$ )?|`)macro ([a-z][^`\n#>]*)", text)
    assert len(shown) > 100
    for name, *words in map(shlex.split, shown):
        known = {"--help", *(x for each in commands[name].params for x in each.opts)}
        known |= {x for each in commands[name].params for x in each.secondary_opts}
        assert {x for x in words if x.startswith("--")} <= known, (name, words)
    modules = set(re.findall(r"python -m ([\w.]+)", text))
    assert [each for each in modules if not importlib.util.find_spec(each)] == []
