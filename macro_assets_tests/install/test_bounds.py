"""`pip install .` ignores constraints.txt, so pyproject.toml must rule out what would break us."""

import re
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.version import Version

from macro_assets.sources.live.offline import TESTED_VERSION
from macro_assets_tests.support import PROJECT
from tools.check_python import NEWEST_FOR_DAGSTER

DECLARED = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
LINES = [*DECLARED["dependencies"], *DECLARED["optional-dependencies"]["cluster"]]
BOUNDS = {each.name: each.specifier for each in map(Requirement, LINES)}
PINS = re.findall(r"^(\S+)==(\S+)", (PROJECT / "constraints.txt").read_text("utf-8"), re.M)


def test_every_tested_version_is_within_its_bounds():
    checked = {(name, pin): pin in BOUNDS[name] for name, pin in PINS if name in BOUNDS}
    assert len(checked) >= len(BOUNDS)
    assert [pin for pin, is_within in checked.items() if not is_within] == []


def test_a_library_whose_internals_are_imported_stops_at_the_tested_minor_version():
    code = "\n".join(path.read_text("utf-8") for path in (PROJECT / "macro_assets").rglob("*.py"))
    libraries = set(re.findall(r"^\s*(?:from|import) (\w+)\.(?:_|core\b)", code, re.M))
    assert {"dagster", "numba"} <= libraries
    for name in libraries:
        tested = max(Version(pin) for each, pin in PINS if each == name)
        assert f"{tested.major}.{tested.minor + 1}" not in BOUNDS[name], name


def test_readabs_is_exactly_the_version_whose_private_parsers_are_used():
    assert BOUNDS["readabs"] == SpecifierSet(f"=={TESTED_VERSION}")


@pytest.mark.parametrize("minor", range(11, 20))
def test_no_python_is_accepted_that_dagster_refuses(minor):
    dagsters = SpecifierSet(metadata.metadata("dagster")["Requires-Python"])
    is_accepted = f"3.{minor}" in SpecifierSet(DECLARED["requires-python"])
    assert is_accepted == ((3, minor) <= NEWEST_FOR_DAGSTER)
    assert f"3.{minor}" in dagsters or not is_accepted
