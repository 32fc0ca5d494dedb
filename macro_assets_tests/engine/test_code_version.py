"""A result's code version covers the code that it runs, and nothing else."""

import importlib
import itertools
import json
import sys
from functools import partial

import pytest

from macro_assets.editions.fits import updatable
from macro_assets.editions.new_data import gather_request, read_new_data
from macro_assets.engine.code.outline import outline
from macro_assets.engine.code.reach import reach
from macro_assets.engine.code.version import Roots, code_version
from macro_assets.engine.step import Context, setting_at
from macro_assets.registry import parse_settings, registry
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store
from macro_assets_tests.support import PROJECT, EditedPackage, query

pytestmark = pytest.mark.versions

PACKAGE = {
    "__init__": "",
    "steps": """
from functools import partial
from . import shapes, table
from .shapes import Circle

SCALE = 2
UNUSED = 3

def make(offset):
    def run(power, context):
        "Area."
        from .late import extra  # a comment
        total = Circle(SCALE).area() ** power + offset + extra() + shapes.SIDES["square"]
        return total + sum(each() for each in vars(table).values() if callable(each))
    return partial(run, 7), "a description"

RUN, _ = make(11)
""",
    "shapes": """
import math as maths
SIDES = {"square": 4}
SIDES["square"] += 0

class Circle:
    def __init__(self, radius): self.radius = radius * 1
    def area(self): return maths.pi * self.squared
    @property
    def squared(self): return self.radius ** 2
    def rim(self): return 6.28 * self.radius
""",
    "late": "def extra(): return 13\ndef other(): return 17\n",
    "table": "def anything(): return 19\n",
}
_NUMBERS = itertools.count()


def version_after(tmp_path, monkeypatch, old="", new=""):
    name = f"extension_{next(_NUMBERS)}"
    (tmp_path / name).mkdir()
    assert not old or "".join(PACKAGE.values()).count(old) == 1
    for module, text in PACKAGE.items():
        (tmp_path / name / f"{module}.py").write_text(text.replace(old, new))
    monkeypatch.syspath_prepend(tmp_path)
    return code_version(importlib.import_module(f"{name}.steps").RUN)


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("SCALE = 2", "SCALE = 2.0", True),
        ("return 13", "return 14", True),
        ("return 19", "return 20", True),
        ("radius * 1", "radius * 2", True),
        ("radius ** 2", "radius * 2", True),
        ("import math as", "import cmath as", True),
        ("+= 0", "+= 1", True),
        ("make(11)", "make(12)", True),
        ("(run, 7)", "(run, 8)", True),
        ("import extra ", "import other as extra ", True),
        ("# a comment", "# another\n\n", False),
        ('"Area."', '"The area."', False),
        ("SCALE = 2", "SCALE = (\n    2\n)", False),
        ("UNUSED = 3", "UNUSED = 4", False),
        ("return 17", "return 18", False),
        ("6.28", "6.283", False),
        ("a description", "another", False),
        ("import Circle", "import Circle, SIDES", False),
    ],
)
def test_an_edit_counts_if_the_step_can_run_it(tmp_path, monkeypatch, old, new, counts):
    before = version_after(tmp_path, monkeypatch)
    assert (version_after(tmp_path, monkeypatch, old, new) != before) == counts


def test_edits_to_the_package_change_the_versions_of_what_they_touch(tmp_path):
    edited, known = EditedPackage(tmp_path), registry()
    script = (
        "import json; from macro_assets.topics import registry; known = registry();"
        "print(json.dumps({name: known.code_version(name) for name in known.steps}))"
    )

    def changed():
        versions = json.loads(edited.python(script))
        return {name for name in known.steps if versions[name] != known.code_version(name)}

    with (edited.root / "sources/limits.py").open("a") as file:
        file.write("# A comment.\n")
    edited.replace(
        "models/markov/hamilton.py", "import numpy as np\n", "import numpy as np\n\n1 + 1\n"
    )
    assert changed() == {"markov"}
    edited.replace("common/periods.py", "int(text[5:]) - 1", "int(text[5:])")
    assert changed() >= {"r_star", "expectations_target", "nairu", "dsge", "scenarios_monte_carlo"}


def call_of(step, store, settings):
    if step.name == "edition":
        folder, usual = store.folder, parse_settings({})
        request = gather_request(folder, ["kept"], usual, False, False, [])
        new = read_new_data(folder, updatable(folder, store.vintage), request)
        return partial(step.run, folder, new=new, settings=usual)
    records = store.records()
    inputs = {name: records[name] for name in step.inputs}
    chosen = {path: setting_at(settings, path) for path in step.settings}
    return partial(step.run, Context(store, inputs, chosen))


@pytest.mark.slow
def test_whatever_a_step_is_seen_to_run_is_in_its_version(demo_warehouse):
    """Against Python's own profiler. Of the fits, one stands for all."""
    store, packages = Store(Folder(demo_warehouse), "2025Q4"), frozenset({"macro_assets"})
    settings = parse_settings({"sampling": {"tune": 50, "draws": 20, "max_draws": 20}})
    records, seen_in_all = store.records(), set()
    for step in registry().steps.values():
        if step.name not in records or step.after or (step.slow and step.name != "nairu"):
            continue
        if step.group == "edition" and step.name != "edition":
            continue  # one call builds every stage
        call, seen = call_of(step, store, settings), set()
        sys.setprofile(lambda frame, *_, seen=seen: seen.add(frame.f_code))
        try:
            call()
        finally:
            sys.setprofile(None)
        roots = Roots(packages)
        roots.add([step.run, Store])
        covered = reach(frozenset(roots.pieces), frozenset(roots.names), packages)
        for code in seen:
            path = code.co_filename.removeprefix(f"{PROJECT}/")
            if not path.startswith("macro_assets/") or "<" in code.co_qualname:
                continue
            source = outline(path.removesuffix(".py").removesuffix("/__init__").replace("/", "."))
            own = source.functions_at(code.co_firstlineno)
            whole = source.defining(code.co_qualname.partition(".")[0])
            is_apart = any(code.co_name in each.methods for each in whole)
            assert covered.intersection(own if is_apart else own + whole), (step.name, code)
            seen_in_all.add(code)
    assert len(seen_in_all) > 150


def test_results_record_their_own_code_and_libraries(demo_warehouse):
    import numpy

    results = query(demo_warehouse, "FROM results").set_index("asset")
    for asset in ("nairu", "markov", "gdp_volume", "source_files"):
        assert results["code_version"][asset].endswith(f"+{registry().code_version(asset)}")
        assert json.loads(results["libraries"][asset])["numpy"] == numpy.__version__
    assert results["code_version"]["nairu"] != results["code_version"]["markov"]
    assert not results["older_code"].any()


@pytest.mark.system
def test_status_and_results_name_what_older_code_made(warehouse, tmp_path):
    edited = EditedPackage(tmp_path)
    edited.replace(
        "models/markov/hamilton.py", "import numpy as np\n", "import numpy as np\n\n1 + 1\n"
    )
    status = edited.macro("status", "--warehouse", warehouse).stdout
    (line,) = (each for each in status.splitlines() if "older code" in each)
    assert line.split()[:3] == ["2025Q4", "markov", "older"]
    edited.macro("verify", "--warehouse", warehouse)
    assert list(query(warehouse, "FROM results WHERE older_code")["asset"]) == ["markov"]
