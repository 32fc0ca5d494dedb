"""The commands of docs/first-morning.md, run on the demo, print what that page shows."""

import re
import shlex
import shutil

import pytest

from macro_assets_tests.support import PROJECT, invoke

PAGE = (PROJECT / "docs/first-morning.md").read_text("utf-8")
BLOCKS = re.findall(r"(?s)(?:Save this as `([^`]+)`:\n\n)?```\w+\n(.*?)```", PAGE)
NUMBER = r"(?<![\w.-])[-+]?\d+(?:\.\d+)?(?![\w.-])"


def is_shown_as(shown, printed):
    """Another processor gives slightly other draws, and another day gives other file names."""
    shown, printed = (re.sub(r"\d{4}-\d\d-\d\d(?=[-.])", "DAY", x) for x in (shown, printed))
    words = [re.sub(NUMBER, "#", each).split() for each in (shown, printed)]
    if words[0] != words[1]:
        return False
    ours, theirs = ([float(x) for x in re.findall(NUMBER, each)] for each in (shown, printed))
    return ours == pytest.approx(theirs, abs=0.11)


@pytest.mark.slow
def test_each_step_prints_what_the_page_shows(demo_warehouse, tmp_path, monkeypatch):
    shutil.copytree(demo_warehouse, tmp_path / "data_warehouse/demo")
    ran = []
    for file, text in BLOCKS:
        if file:
            (tmp_path / file).write_text(text)
            continue
        for command, output in re.findall(r"(?m)^\$ (.*)\n((?:[^$\n].*\n)*)", text):
            program, *arguments = shlex.split(command)
            if program == "export":
                monkeypatch.setenv(*arguments[0].split("="))
                continue
            done = invoke(*arguments, cwd=tmp_path)
            printed = iter((done.stderr + done.stdout).splitlines())
            for line in (each for each in output.splitlines() if each != "..."):
                is_found = any(is_shown_as(line, each) for each in printed)
                assert is_found, f"{command} does not print: {line}\n{done.stderr}{done.stdout}"
            ran.append(arguments[0])
    assert set(ran) == {"run", "update", "forecast", "brief", "sql"}
