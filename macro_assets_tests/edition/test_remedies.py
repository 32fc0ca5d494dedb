"""Each remedy that a damaged warehouse prints is followed to the letter, and must mend it."""

import shutil

import pytest

from macro_assets.common.files import sha256_of
from macro_assets_tests.edition.conftest import jobs
from macro_assets_tests.edition.test_editions import editions, medians, update
from macro_assets_tests.support import invoke, remedies

pytestmark = pytest.mark.system
# The files that are cut short, and a command that then complains.
DAMAGE = {
    "database": (["macro.duckdb"], "forecast"),
    "marker": (["warehouse.json"], "update --source kept"),
    "brief": (["reports/2025Q4.pdf"], "status"),
    "report": (["reports/2025Q4.html"], "status"),
    "a vintage's table": (["tables/2025Q4/pooled.forecasts.*"], "verify"),
    "both copies of a fit": (["posteriors/2025Q4/var.*", "editions/posteriors/var.*"], "forecast"),
    "the vintage's copy of a fit": (["posteriors/2025Q4/var.*"], "update --source kept"),
    "both copies of a record": (["editions/00002.json", "published/editions/00002.json"], "status"),
    "a sent brief": (["editions/00001.pdf"], "brief --edition 1"),
    "an edition's table": (
        ["editions/tables/edition._updates.*", "tables/*/edition._updates.*"],
        "forecast",
    ),
}


def follow(remedy):
    done = invoke(*remedy)
    for further in remedies(done) if remedy[0] == "verify" else ():
        invoke(*further)


def assert_sound(warehouse):
    assert "all are whole" in invoke("verify", "--warehouse", warehouse).stdout
    invoke("forecast", "--warehouse", warehouse)
    update(warehouse, "--dry-run", "--source", "kept")
    assert "is not of edition" not in invoke("status", "--warehouse", warehouse).stdout


@pytest.mark.parametrize(("patterns", "command"), DAMAGE.values(), ids=DAMAGE)
def test_the_first_remedy_mends_it(later, patterns, command):
    for pattern in patterns:
        [*_, path] = sorted(later.glob(pattern), key=lambda each: each.stat().st_mtime)
        path.write_bytes(path.read_bytes()[:20])
    done = invoke(*command.split(), "--warehouse", later, expect=None)
    [first, *_] = [each for each in remedies(done) if str(later) in each]
    follow(first)
    invoke(*command.split(), "--warehouse", later)
    assert_sound(later)


def test_a_damaged_manifest_is_deleted_and_built_again(later):
    (later / "published/2025Q4.json").write_text("{")
    [remedy] = remedies(update(later, "--source", "kept", expect=1))
    (later / "published/2025Q4.json").unlink()
    invoke(*remedy)
    assert_sound(later)
    assert medians(later, editions(later).index[-1]).equals(medians(later, 2))


def test_a_lost_source_of_an_earlier_update_is_given_again_or_given_up(later, typed, tmp_path):
    update(later, "--source", original := typed(jobs(later, 2)))
    update(later, "--source", typed(jobs(later, 3)))
    (later / "raw" / f"{sha256_of(original)}.csv").unlink()
    assert str(original) in update(later, "--source", "kept", expect=1).stderr
    [remedy] = remedies(invoke("verify", "--warehouse", later, expect=1))

    given_again = shutil.copytree(later, tmp_path / "given_again")
    assert "edition 4 stands" in update(given_again, "--source", original).stdout
    assert_sound(given_again)

    follow(remedy)
    assert list(editions(later)["withdrawn"]) == [False, False, True, True]
    assert_sound(later)


def test_giving_up_an_older_editions_record_drops_none_of_its_figures(later, typed):
    update(later, "--source", typed(jobs(later, 2)))
    for path in later.glob("**/editions/00002.json"):
        path.unlink()
    invoke(*remedies(invoke("verify", "--warehouse", later, expect=1))[0])
    assert "edition 3 stands" in update(later, "--source", "kept").stdout
