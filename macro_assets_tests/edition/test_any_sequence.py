"""Whatever is done to a warehouse, in any order, its editions stay a true record.

Each seed shuffles one of every action. Set MACRO_TEST_SEEDS=20 for a longer search.
"""

import os
import random
import shutil
import signal

import pandas as pd
import pytest

from macro_assets.editions import archive
from macro_assets.editions.assets import EDITION_ASSET, EDITION_STEPS
from macro_assets.editions.new_data import gather_request
from macro_assets.engine.publishing import publish_vintage
from macro_assets.engine.runner import run_step
from macro_assets.orchestration.updating import draft_edition
from macro_assets.registry import Settings, parse_settings, registry
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store
from macro_assets_tests.edition.test_editions import WEAK_GATE, medians, text_in, update
from macro_assets_tests.operations.forker import Forker, Stop
from macro_assets_tests.support import invoke, query, remedies

VINTAGE, SEEDS = "2026Q1", range(int(os.environ.get("MACRO_TEST_SEEDS", 1)))
JOBS, RATE = "A84423050A,2026-06", "cash_rate_decision,2026-06-17"
VALUES = {JOBS: (4.3, 4.5, 4.7), RATE: (4.35, 4.6)}
OTHER_FIT = {"var": {"lags": 1}}
KILL_POINTS = (
    r"os.rename .*/\.edition\.json",
    r"os.rename .*published/editions/\.\d+\.json",
    r"os.rename .*2026Q1\.pdf",
    r"os.rename \('[^']*macro\.duckdb\.new",
    r"os.rename .*2026Q1\.html",
)


class Story:
    """It acts on the warehouse, and keeps its own account of what should be in force."""

    def __init__(self, seed, desk, clean, typed, forker, scratch):
        self.random, self.desk, self.typed, self.forker = random.Random(seed), desk, typed, forker
        self.folder, self.root, self.scratch = desk.folder, desk.folder.root, scratch
        self.clean, self.expected = clean, {}
        self.brought, self.withdrawn, self.given_up = {1: {}}, set(), set()
        self.dropped, self.sent, self.is_other_fit = [], {}, False

    @property
    def standing(self):
        return [each for each in self.brought if each not in self.withdrawn | self.given_up]

    @property
    def in_force(self):
        sound = (
            x for n, x in self.brought.items() if n not in self.withdrawn and n <= self.standing[-1]
        )
        return {key: value for figures in sound for key, value in figures.items()}

    def file_of(self, figures):
        return self.typed(*(f"{key},{value}" for key, value in figures.items()))

    def news(self, key=None):
        key = key or self.random.choice(list(VALUES))
        return {key: self.random.choice([x for x in VALUES[key] if x != self.in_force.get(key)])}

    def note(self, figures, withdrawn=()):
        self.withdrawn.update(withdrawn)
        if (number := archive.last_number(self.folder)) not in self.brought:
            assert number == max(self.brought) + 1
            self.brought[number] = figures

    def update(self):
        update(self.root, "--source", self.file_of(figures := self.news()))
        self.note(figures)

    def correct(self):
        if len(self.standing) < 2:
            self.update()
        wrong, figures = self.random.choice(self.standing[1:]), self.news()
        update(self.root, "--source", self.file_of(figures), "--withdraw", wrong)
        self.note(figures, [wrong])

    def withdraw(self):
        if len(self.standing) < 2:
            self.update()
        wrong = self.standing[-1]
        update(self.root, "--source", self.unchanged, "--withdraw", wrong)
        self.note({}, [wrong])

    def fail_the_gate(self):
        (config := self.scratch / "weak.toml").write_text(WEAK_GATE)
        revised, wrong = self.typed("A84423050A,2026-03,4.4"), self.standing[-1]
        update(self.root, "--source", revised, "--withdraw", wrong, "--config", config, expect=1)

    def drop(self, value=None):
        value = value or self.random.choice([x for x in VALUES[JOBS] if [x] != self.dropped[-1:]])
        self.dropped.append(value)
        run = self.desk.drop(f"{JOBS},{value}")
        if run is None:  # which is allowed only aloud, and only for a withdrawn edition's file
            assert "was withdrawn" in self.desk.warning
            assert {JOBS: value} in [self.brought[each] for each in self.withdrawn]
        else:
            assert run.success
            self.note({JOBS: value})
            assert self.in_force[JOBS] == value

    def undo_an_edit(self):
        while len(self.dropped) < 2:
            self.drop()
        self.drop(self.dropped[-2])

    def experiment(self):
        assert self.desk.materialise(["var"], {"var": {"lags": 3}}).success

    def fail_an_experiment(self):
        few = {"sampling": {"draws": 20, "max_draws": 20, "tune": 50}}
        assert not self.desk.materialise(["var"], few).success

    def publish_another_fit(self):
        # Its update also takes up the files of any that failed or was killed.
        update(self.root, "--source", self.unchanged)
        self.note({})
        assets = ["var", *EDITION_STEPS, "warehouse", "report"]
        assert self.desk.materialise(assets, OTHER_FIT).success
        self.is_other_fit = True
        self.note({})

    def kill(self):
        figures, stop = self.news(), Stop(self.random.choice(KILL_POINTS))
        command = ("update", "--source", self.file_of(figures), "--warehouse", self.root)
        self.forker.run(*command, stop=stop, expect=-signal.SIGKILL)
        self.note(figures)

    def lose_a_file(self):
        if len(self.standing) < 2:
            self.update()
        number = self.random.choice(self.standing[1:])
        record, pdf = f"editions/{number:05d}.json", f"editions/{number:05d}.pdf"
        choices = ([record], [record, f"published/{record}"], [pdf], ["editions/posteriors/*"])
        for pattern in (lost := self.random.choice([*choices, ["macro.duckdb"]])):
            for path in self.root.glob(pattern):
                path.write_bytes(path.read_bytes()[:50])
        if (done := invoke("verify", "--warehouse", self.root, expect=None)).returncode:
            assert f"of edition {number} is missing or damaged" in done.stderr
            invoke(*remedies(done)[0])
            del self.sent[number]
            if lost != [pdf]:
                (self.withdrawn if number == self.standing[-1] else self.given_up).add(number)
            if number in self.withdrawn:  # the edition before may be of the fits before
                update(self.root, "--source", self.unchanged)
                self.note({})

    @property
    def unchanged(self):
        """A file that adds nothing."""
        sql = "FROM edition_inputs WHERE series = 'monthly_unemployment_rate' AND edition = 1"
        return self.typed(f"A84423050A,2026-05,{query(self.root, sql)['value'].item()}")

    def clean_build(self):
        """Make the edition in a warehouse to which nothing else has been done."""
        key = (self.is_other_fit, *sorted(self.in_force.items()))
        if key not in self.expected:
            clean = Folder(self.clean / ("other" if self.is_other_fit else "usual"))
            files = [str(self.file_of(self.in_force))] if self.in_force else []
            request = gather_request(clean, files, Settings())
            draft = draft_edition(clean, VINTAGE, request, Settings())
            rows = draft.results[EDITION_ASSET].tables["edition_forecasts"]
            self.expected[key] = rows.query("path == 'model'").set_index(["variable", "period"])
        return self.expected[key]["median"]

    def check(self):
        for edition in archive.all_editions(self.folder):
            if edition.number not in self.brought or not edition.record.tables:
                assert edition.number in self.withdrawn | self.given_up
                continue
            brief = archive.whole_brief(self.folder, edition)
            first = self.sent.setdefault(edition.number, {})
            now = {"at": edition.published_at, "tables": edition.record.tables}
            for name, value in (now | {"brief": brief and brief.read_bytes()}).items():
                first[name] = first.get(name) or value
                assert value == first[name], (edition.number, name)
            assert Store(self.folder, VINTAGE).is_intact(edition.record)

        current = archive.current_edition(self.folder)
        assert current.number == self.standing[-1]
        rows = current.table(self.folder, "edition_forecasts").query("path == 'model'")
        answer = rows.set_index(["variable", "period"])["median"]
        pd.testing.assert_series_equal(answer, self.clean_build(), atol=1e-6, rtol=0)

        status = " ".join(invoke("status", "--warehouse", self.root).stdout.split())
        [in_sql] = set(query(self.root, "FROM today.outlook")["edition"])
        if in_sql == current.number:
            assert medians(self.root, in_sql).equals(answer.sort_index())
        else:
            assert f"Publishing edition {current.number} is unfinished" in status
        asked = invoke("forecast", "--warehouse", self.root)
        assert f"edition {current.number}." in asked.stdout or "unfinished" in asked.stderr
        pdf, html = self.folder.brief(VINTAGE), self.folder.report(VINTAGE)
        pages = {"brief": text_in(pdf) if pdf.exists() else "", "report": html.read_text("utf-8")}
        for name, text in pages.items():
            is_behind = f"The {name} is not of edition {current.number}" in status
            assert (f"Edition {current.number}, " in text) != is_behind, name


ACTIONS = (
    *(Story.update, Story.correct, Story.withdraw, Story.fail_the_gate, Story.drop),
    *(Story.undo_an_edit, Story.experiment, Story.fail_an_experiment, Story.publish_another_fit),
    *(Story.kill, Story.kill, Story.lose_a_file, Story.lose_a_file),
)


@pytest.fixture(scope="module")
def clean(mid_2026, tmp_path_factory):
    """Two warehouses that are only read: with the usual fits, and with another VAR."""
    root, known = tmp_path_factory.mktemp("clean"), registry()
    shutil.copytree(mid_2026, root / "usual")
    other = Folder(shutil.copytree(mid_2026, root / "other"))
    run_step(known.steps["var"], Store(other, VINTAGE), parse_settings(OTHER_FIT), known)
    publish_vintage(other, VINTAGE, known)
    return root


@pytest.mark.system
@pytest.mark.parametrize("seed", SEEDS)
def test_the_record_survives(seed, desk, clean, typed, tmp_path):
    # The warm-up must draw no brief, because Typst's threads do not survive a fork.
    warm_up = ["update", "--dry-run", "--source", "kept", "--warehouse", desk.folder.root]
    forker = Forker(tmp_path, warm_up)
    story = Story(seed, desk, clean, typed, forker, tmp_path)
    try:
        story.check()
        for action in story.random.sample(ACTIONS, len(ACTIONS)):
            print(action.__name__, story.brought, story.withdrawn)  # shown if the test fails
            action(story)
            story.check()
    finally:
        forker.close()
