"""The files in the shared folder `mornings` give the answers that its README lists."""

import io
import shutil

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader

from macro_assets.brief.story import read_story
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.sources.outside import read_outside
from macro_assets_tests.edition.conftest import notes
from macro_assets_tests.edition.test_editions import editions, update
from macro_assets_tests.support import built_once, invoke, query

pytestmark = pytest.mark.slow


@pytest.fixture(scope="session")
def mornings(shared_data):
    return shared_data / "mornings"


@pytest.fixture(scope="session")
def updated(mid_2026, mornings, tmp_path_factory):
    """Edition 2 has the two banks, the older curve and the case. Read it only."""

    def build(folder):
        shutil.copytree(mid_2026, folder)
        files = ("kept", mornings / "forecasters.csv", mornings / "snapshot_curve.csv")
        sources = (word for each in files for word in ("--source", each))
        done = update(folder, *sources, "--config", mornings / "cases.toml")
        (folder / "output.txt").write_text(done.stdout, "utf-8")
        (folder / "notes.txt").write_text("\n".join(notes(done)), "utf-8")

    return built_once(tmp_path_factory, "mornings", build)


def test_one_bank_in_two_casings_counts_once(updated):
    with edition_snapshot(updated) as published:
        rows = {row[0]: row[1:] for row in read_story(published).forecasts.rows}
    assert [cell for cell in rows["2 others: median (range)"] if cell] == ["3.8 (3.7–3.9)"]


def test_an_older_snapshot_is_dated_and_passed_over(updated, mornings):
    dates = read_outside(mornings / "snapshot_curve.csv").curves["curve_date"]
    assert set(dates) == {pd.Timestamp("2026-05-07")}
    first, second = editions(updated)["curve_date"]
    assert first == second > pd.Timestamp("2026-05-07")


def test_each_column_of_the_cases_has_its_own_heading(updated):
    _, cases = (updated / "output.txt").read_text("utf-8").split("The cases\n")
    labels = [each.strip() for each in cases.splitlines()[0].split("  ") if each]
    assert labels[::2] == labels[1::2] == ["Inflation", "Unemployment", "GDP growth", "Cash rate"]


def test_the_rbas_other_names_and_all_the_variables_are_read(copy, mornings):
    done = update(copy, "--source", "kept", "--source", mornings / "names.csv")
    assert not any("ignored" in each for each in notes(done))
    sql = "FROM edition_outside_forecasts WHERE edition = 2 AND period = '2026Q4'"
    views = query(copy, sql).set_index(["source", "variable"])["value"]
    assert set(views.index.unique("source")) == {"rba", "market_economists", "Harbour Bank"}
    assert views["rba", "inflation"] == 3.5
    assert views["Harbour Bank"].to_dict() == {
        "headline_inflation": 4.0,
        "wage_growth": 3.2,
        "gdp_growth": 1.5,
        "inflation": 3.4,
        "cash_rate": 4.6,
    }


def test_the_asxs_json_is_read_and_dated(mid_2026, mornings):
    file = mornings / "asx_yield_curve.csv"
    curve = read_outside(file).curves.set_index("period")
    assert set(curve["curve_date"]) == {pd.Timestamp("2026-11-02")}
    assert (len(curve), curve["value"]["2026-11"]) == (19, 4.78)
    done = invoke("forecast", "--market", file, "--warehouse", mid_2026)
    assert "futures of 2026-11-02" in done.stdout and "straight line" in done.stderr
    assert "80% chance of a rise on 3 November" in done.stdout


def test_the_daily_target_gives_the_rate_in_force(copy, mornings):
    update(
        copy, "--source", mornings / "f1_daily.csv", "--source", mornings / "asx_yield_curve.csv"
    )
    edition = editions(copy).iloc[-1]
    assert (edition["cash_rate"], f"{edition['next_meeting']:%d %b}") == (4.6, "03 Nov")
    odds = query(copy, "FROM edition_meetings WHERE edition = 2 ORDER BY meeting")
    assert odds["p_rise"][0] == pytest.approx(0.8)


def test_the_contract_with_no_price_is_named(mid_2026, mornings):
    file = mornings / "zero_price.csv"
    done = invoke("forecast", "--market", file, "--warehouse", mid_2026, expect=2)
    assert "row 4: the contract for 2026-09 has no price" in done.stderr


def test_an_archive_with_no_trimmed_mean_says_so(mornings):
    said = invoke("inspect", mornings / "smp_no_tmi.xlsx").stderr
    assert "has no sheet of the RBA's forecasts for trimmed mean inflation" in said


def test_the_archives_nominal_wages_are_read(mornings):
    done = invoke("inspect", mornings / "smp_nwpi.xlsx", "--series", "wage_growth")
    assert pd.read_csv(io.StringIO(done.stdout))["value"].tolist() == [3.2, 3.1, 3, 3.3, 3.2, 3.1]


def test_a_16_bit_grey_logo_is_drawn(mid_2026, mornings, tmp_path):
    options = ("--config", mornings / "grey16.toml", "--output", tmp_path / "brief.pdf")
    invoke("brief", *options, "--warehouse", mid_2026)
    [logo] = PdfReader(tmp_path / "brief.pdf").pages[0].images
    with Image.open(mornings / "grey16.png") as given:
        np.testing.assert_allclose(logo.image.convert("L"), np.asarray(given) / 257, atol=1)
