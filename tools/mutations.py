"""Breaks lines behind published numbers, one at a time, and says whether a quick test notices.

It works on a copy of the project, and leaves out the tests that need a whole warehouse. Give parts
of file names to try only those: `python -m tools.mutations gate summaries`.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[1]

# The file, its text, what that becomes, and the tests to run.
MUTATIONS = [
    (
        "inference/summaries.py",
        "np.mean(samples < 0",
        "np.mean(samples > 0",
        "inference/test_summaries.py",
    ),
    ("inference/gate.py", "MAX_R_HAT = 1.01", "MAX_R_HAT = 1.1", "inference/test_gate.py"),
    (
        "inference/gate.py",
        'in ("ess_bulk", "ess_tail"):',
        'in ("ess_bulk",):',
        "inference/test_gate.py",
    ),
    (
        "engine/code/version.py",
        "roots.values])[:12]",
        "roots.values])[:0]",
        "engine/test_code_version.py",
    ),
    (
        "models/scenarios/projection.py",
        "dsr_change[end]",
        "dsr_change[end - 1]",
        "models/scenarios",
    ),
    ("models/scenarios/results.py", "inflation > high", "inflation > low", "models/scenarios"),
    ("inference/summaries.py", "INTERVAL = 0.9", "INTERVAL = 0.89", "inference/test_summaries.py"),
    ("inference/gate.py", "SHARE = 0.001", "SHARE = 0.004", "inference/test_gate.py"),
    (
        "models/scenarios/projection.py",
        "cobb_douglas_drift(start.data)[-1]",
        "cobb_douglas_drift(start.data)[-2]",
        "models/scenarios",
    ),
    (
        "models/scenarios/projection.py",
        '+ shock["epsilon_pi"][ahead]',
        '+ shock["epsilon_pi"][0]',
        "models/scenarios",
    ),
    ("models/scenarios/results.py", "FLOOR).any(axis=1)", "FLOOR).all(axis=1)", "models/scenarios"),
    ("models/analysis/decomposition.py", "(draws).mean(axis=0)", "(draws)[0]", "models/analysis"),
    (
        "models/analysis/decomposition.py",
        "supply >= 2 * demand",
        "supply >= demand",
        "models/analysis",
    ),
    (
        "models/analysis/policy_rules.py",
        "TREND_WEIGHT = 0.75",
        "TREND_WEIGHT = 0.25",
        "models/analysis",
    ),
    (
        "models/analysis/policy_rules.py",
        'data["cash_rate"].to_numpy() - taylor',
        'taylor - data["cash_rate"].to_numpy()',
        "models/analysis",
    ),
    (
        "models/analysis/growth_accounting.py",
        "(4 * decades.mean())",
        "(4 * decades.median())",
        "models/analysis",
    ),
    (
        "models/analysis/growth_accounting.py",
        '4 * table["mfp"].mean()',
        'table["mfp"].mean()',
        "models/analysis",
    ),
    (
        "models/analysis/anchoring.py",
        "return target - unanchored",
        "return unanchored - target",
        "models/analysis",
    ),
    (
        "models/analysis/anchoring.py",
        'span["ours"] - span["rba"]',
        'span["rba"] - span["ours"]',
        "models/analysis",
    ),
    (
        "models/analysis/theory.py",
        "(draws.mean() - mean) /",
        "(mean - draws.mean()) /",
        "models/analysis",
    ),
    ("models/analysis/criticism.py", "(count - lag)", "(count + lag)", "models/analysis"),
    (
        "models/nairu/economy.py",
        "self.potential.change(4)",
        "self.potential.change(3)",
        "models/nairu",
    ),
    ("models/nairu/activity.py", "shift(2)", "shift(1)", "models/nairu"),
    (
        "models/history/comparison.py",
        '"hindsight": [(cut_end, looking_back)]',
        '"hindsight": [(old_end, looking_back)]',
        "models/history",
    ),
    (
        "topics/nairu/headline.py",
        '_pick("nairu", "hdi_low")',
        '_pick("nairu", "hdi_high")',
        "warehouse",
    ),
    (
        "transforms/anchor.py",
        "inflation_anchor - r_star",
        "inflation_anchor + r_star",
        "transforms",
    ),
]


def pytest_collection_modifyitems(items: list[pytest.Function]) -> None:
    """This module is also a pytest plugin."""
    slow = {"demo_warehouse", "real_warehouse"}
    items[:] = [item for item in items if slow.isdisjoint(item.fixturenames)]


def tests_pass(copy: Path, tests: str) -> bool:
    command = [sys.executable, "-m", "pytest", "-xq", "-p", "tools.mutations"]
    # A cached module is trusted if its source has the same size and the same second.
    environment = os.environ | {"PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(
        [*command, f"macro_assets_tests/{tests}"], cwd=copy, env=environment, capture_output=True
    )
    if done.returncode not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        sys.exit(f"The tests in {tests} did not run:\n{done.stdout.decode()}{done.stderr.decode()}")
    return done.returncode == pytest.ExitCode.OK


def survives(copy: Path, file: str, old: str, new: str, tests: str) -> bool:
    path = copy / "macro_assets" / file
    text = path.read_text("utf-8")
    if text.count(old) != 1:
        sys.exit(f"{file} has {old!r} {text.count(old)} times. Bring MUTATIONS up to date.")
    path.write_text(text.replace(old, new), "utf-8")
    survived = tests_pass(copy, tests)
    path.write_text(text, "utf-8")
    print(f"{'SURVIVED' if survived else 'caught':8} {file}: {new}", flush=True)
    return survived


def main(parts: list[str]) -> int:
    chosen = [each for each in MUTATIONS if not parts or any(part in each[0] for part in parts)]
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("macro_assets", "macro_assets_tests", "tools"):
            shutil.copytree(PROJECT / name, copy / name)
        shutil.copy(PROJECT / "pyproject.toml", copy)
        for tests in dict.fromkeys(each[-1] for each in chosen):
            if not tests_pass(copy, tests):
                sys.exit(f"The tests in {tests} fail before anything is changed.")
        survivors = sum(survives(copy, *each) for each in chosen)
    print(f"{len(chosen) - survivors} of {len(chosen)} were caught.")
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
