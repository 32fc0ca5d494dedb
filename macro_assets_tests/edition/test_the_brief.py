"""The brief on each kind of day, with and without a house view, and one answer on every surface."""

import re
import shutil
import zipfile
from datetime import date, datetime

import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pypdf import PdfReader

from macro_assets import open_warehouse
from macro_assets.brief.paper import write_brief
from macro_assets.brief.story import read_story, story_of
from macro_assets.editions.snapshot import edition_snapshot
from macro_assets.forecasting.variables import HEADLINES
from macro_assets.report.drawing import draw
from macro_assets_tests.edition.season import EDITIONS, SETTINGS, publish_season
from macro_assets_tests.edition.sentence_checks import Edition, check_sentences, prints_as
from macro_assets_tests.report.support import altered, parse, table_of, text_of
from macro_assets_tests.support import built_once, invoke, query

pytestmark = pytest.mark.slow
HEADLINE_AND_DAY_BEFORE = {
    "first": ("Unemployment fell to 4.4 per cent in May, from 4.5", None),
    "hold": ("The RBA held the cash rate at 4.35 per cent on 16 June", "first"),
    "jobs": ("Unemployment rose to 4.6 per cent in June, from 4.4", "hold"),
    "quarterly_cpi": (
        "Trimmed mean inflation was 1.0 per cent in the June quarter, and 3.7 over the year",
        "jobs",
    ),
    "rise": (
        "The RBA raised the cash rate by 25 basis points to 4.60 per cent on 11 August",
        "quarterly_cpi",
    ),
    "monthly_cpi": ("Trimmed mean inflation held at 3.7 per cent in the year to July", "settings"),
    "gdp": ("GDP fell 0.1 per cent in the June quarter, for annual growth of 1.4", "monthly_cpi"),
    "cut": ("The RBA cut the cash rate by 25 basis points to 4.35 per cent on 29 September", "gdp"),
}
HEADLINE_AND_DAY_BEFORE["settings"] = HEADLINE_AND_DAY_BEFORE["rise"]
QUESTIONS = ("WHAT HAPPENED", "WHAT THAT CHANGES", "WHAT WE THINK HAPPENS NEXT", "WHAT TO WATCH")
OPERATORS_TEXT = r"\w*_\w*|\bmacro \w+|--\w+|\w[/\\]\w|\.(?:csv|xlsx?|toml)\b|\btable [A-Z]\d"
COMPARED = ("inflation", "unemployment", "gdp_growth", "cash_rate")


@pytest.fixture(scope="module")
def season(mid_2026, shared_data, tmp_path_factory):
    """Read it only."""

    def build(folder):
        publish_season(shutil.copytree(mid_2026, folder), shared_data)
        invoke("report", "--warehouse", folder)

    return built_once(tmp_path_factory, "season", build)


@pytest.fixture(scope="module")
def warehouses(season, tmp_path_factory):
    """A case moves nothing else, so deleting its rows gives the editions that lack it."""
    tables = ("edition_cases", "edition_case_forecasts")
    gone = (f"DELETE FROM {name} WHERE case_name = 'house'" for name in tables)
    return {"house": season, None: altered(season, tmp_path_factory.mktemp("plain"), *gone)}


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def figure(cell):
    return float(cell.rstrip("*").replace("−", "-") or 0)


@pytest.mark.parametrize("view", ["house", None])
@pytest.mark.parametrize("day", EDITIONS)
def test_each_day_leads_with_its_event_and_every_figure_is_the_tables(
    warehouses, day, view, tmp_path
):
    (headline, day_before), warehouse = HEADLINE_AND_DAY_BEFORE[day], warehouses[view]
    with edition_snapshot(warehouse) as newest:
        published = newest.for_outlook(EDITIONS[day])
        story = read_story(published)
        first, second = pages_of(write_brief(published, tmp_path / "brief.pdf"))
    now = Edition(warehouse, EDITIONS[day], view)
    then = day_before and Edition(warehouse, EDITIONS[day_before], view)
    assert story.verdict.text == headline
    check_sentences(story, now, then)
    assert sorted([headline, *QUESTIONS], key=first.index) == [headline, *QUESTIONS]
    assert re.findall(OPERATORS_TEXT, f"{first} {second}") == []
    assert ("assumes no change in the cash rate on 16 June" in first) == (day == "first")
    assert ("House view: Higher for longer" in first) == bool(view)
    assert ("We have added the case “Weaker dollar”" in first) == (day == "settings")

    quarters = [str(pd.Period(each, "Q")) for each in story.forecasts.headings[1:]]
    names = {each.label: name for name, each in HEADLINES.items()}
    for label, *cells in story.forecasts.rows:
        if label in names:
            keys, printed = [(names[label], each) for each in quarters], cells
            digits = HEADLINES[names[label]].decimals
            for cell, key in zip(cells, keys, strict=True):
                prints_as(cell.rstrip("*"), now.led[key])
                assert cell.endswith("*") == (now.model["status"][key] == "actual")
        elif label.startswith("Change since"):
            for change, cell, key in zip(cells, printed, keys, strict=True):
                before = round(then.led.get(key, figure(cell)), digits)
                assert figure(change) == pytest.approx(figure(cell) - before)
    if story.causes:
        quarter = str(pd.Period(story.causes.headings[0].split(",")[0], "Q"))
        for name, (before, *steps, after) in zip(
            COMPARED, [*zip(*story.causes.rows, strict=True)][1:], strict=True
        ):
            prints_as(before, then.led[name, quarter])
            prints_as(after, now.led[name, quarter])
            assert figure(before) + sum(map(figure, steps)) == pytest.approx(figure(after))
    assert bool(story.causes) == (day != "first")


def test_every_edition_reads_its_curve_and_its_drivers_leave_little_over(season):
    rows = query(season, "FROM editions")
    assert list(rows["market_evidence"]) == list(rows["curve"])
    assert set(rows["curve"]) == {"futures", "forward"} and rows["driver_remainder"].max() < 0.03


def test_the_news_is_not_told_against_a_withdrawn_edition(season, tmp_path):
    withdrawn = f"UPDATE editions SET withdrawn = true WHERE edition = {EDITIONS['gdp']}"
    with edition_snapshot(altered(season, tmp_path, withdrawn)) as published:
        story = read_story(published)
    check_sentences(story, *(Edition(season, EDITIONS[x], "house") for x in ("cut", "monthly_cpi")))
    assert story.happened[1].finding.startswith("GDP fell")


@pytest.mark.parametrize("case", ["oil", "model"])
def test_another_case_or_the_model_can_lead(season, case):
    with edition_snapshot(season) as published:
        story = story_of(published, case)
    check_sentences(story, *(Edition(season, EDITIONS[x], case) for x in ("cut", "gdp")))


def test_the_effect_of_unseen_data_is_what_the_editions_since_the_round_added(season):
    """July's CPI is the only release between August's round and its edition."""
    sql = """SELECT variable, period, unseen, sum(change) AS change
             FROM edition_outside_forecasts JOIN edition_changes USING (edition, variable, period)
             WHERE source = 'rba' AND cause != 'market' AND edition = ? GROUP BY ALL"""
    rows = query(season, sql, EDITIONS["monthly_cpi"])
    assert rows["unseen"].max() > 0.2
    assert list(rows["unseen"]) == pytest.approx(list(rows["change"]), abs=0.01)
    assert query(season, sql, EDITIONS["settings"])["unseen"].abs().max() < 1e-9


def end_labels(chart):
    draw(axes := Figure().add_subplot(), chart)
    return {each.get_text() for each in axes.texts}


@pytest.mark.parametrize("view", ["house", None])
def test_every_surface_gives_the_same_figures(season, mid_2026, view, chromium, tmp_path):
    warehouse = season if view else mid_2026
    today = query(warehouse, "FROM today.outlook").set_index("period")
    edition = Edition(warehouse, int(today["edition"].iloc[0]), view)
    with edition_snapshot(warehouse) as published:
        story = read_story(published)
    invoke("brief", "--output", tmp_path / "brief.xlsx", "--warehouse", warehouse)
    book = openpyxl.load_workbook(tmp_path / "brief.xlsx")
    _, headings, units, *rows = book["Forecasts"].values
    sheet = pd.DataFrame(rows, columns=pd.MultiIndex.from_arrays([headings, units]))
    sheet.index = sheet.iloc[:, 0].dt.to_period("Q").astype(str)
    console = " ".join(invoke("status", "--warehouse", warehouse).stdout.split())
    first, second = pages_of(warehouse / "reports/2026Q1.pdf")
    html = parse((warehouse / "reports/2026Q1.html").read_text("utf-8"))
    tab = chromium.new_page()
    tab.goto((warehouse / "reports/2026Q1.html").as_uri())

    def labels_in_the_browser(key):
        chart = tab.locator(f"#chart-{key}")
        chart.evaluate("x => { if (x.closest('details')) x.closest('details').open = true }")
        chart.scroll_into_view_if_needed()
        chart.locator(".annotation-text").first.wait_for()
        return set(chart.locator(".annotation-text").all_text_contents())

    quarters = ["2026Q4", "2027Q2", "2027Q4", "2028Q2", "2028Q4"]
    quarters += ["2029Q2"] if view else []
    for name, each in HEADLINES.items():
        values = edition.led[name][quarters]
        assert list(today[name][quarters]) == list(values)
        assert list(sheet[each.label, each.measure][quarters]) == pytest.approx(list(values))
        printed = [f"{value:.{each.decimals}f}" for value in values]
        assert table_of(html, "Forecasts")[each.label][-len(printed) :] == printed
        for text in (second, console):
            assert re.search(rf"{each.label}(?: [\d.]+ ?\*?){{1,2}} {' '.join(printed)}", text)
        assert printed[-1] in end_labels(story.fans[name])
        assert printed[-1] in labels_in_the_browser(f"forecast_{name}")
    for text in (first, console, text_of(html, ".verdict"), book["Summary"]["A5"].value):
        assert story.verdict.text in text

    stated = re.search(
        r"Unemployment [a-z ]+ (\S+) per.+?NAIRU of (\S+),"
        r".+?is (?:(\S+) per cent )?(above|below|level)"
        r".+?cash rate is (\S+) per cent against a neutral rate of (\S+),.+?growth of (\S+) per",
        second,
    )
    jobs, nairu, gap, side, rate, neutral, potential = stated.groups()
    assert labels_in_the_browser("outlook_nairu") == {jobs, nairu}
    assert labels_in_the_browser("outlook_cash_rate") == {rate, neutral}
    assert labels_in_the_browser("outlook_potential_growth") == {potential}
    sign = "−" if side == "below" else ""
    assert labels_in_the_browser("outlook_output_gap") == {f"{sign}{gap or '0.0'}"}
    tab.close()

    years = {row[:2]: row for row in book["Year averages"].values}
    assert years["Calendar", datetime(2027, 12, 31)][2] == pytest.approx(
        edition.led["inflation"]["2027Q1":"2027Q4"].mean()
    )
    cpi = query(warehouse, "FROM today.releases WHERE variable = 'inflation_qq'").iloc[0]
    assert cpi["median"] == edition.led["inflation_qq", cpi["reference_period"]]
    assert cpi["whose"] == (view or "model")
    assert any(cpi["median"] == pytest.approx(x[5]) for x in [*book["Next releases"].values][3:])
    [row] = [each for each in story.releases.rows if "trimmed mean, in the quarter" in each[0]]
    prints_as(row[3], cpi["median"])
    asked = invoke("forecast", "--warehouse", warehouse).stdout
    assert ("These are the model's figures" in asked) == bool(view)
    with open_warehouse(warehouse) as opened:
        assert opened.current()["inflation"]["2026Q4"] == edition.own["inflation", "2026Q4"]


def test_todays_changes_and_record_are_the_house_views_beside_the_models(season):
    now, then = (Edition(season, EDITIONS[day], "house") for day in ("cut", "gdp"))
    changes = query(season, "FROM today.changes").groupby(["variable", "period"])["change"].sum()
    moved = (now.led - then.led)[changes.index]
    assert list(changes) == pytest.approx(list(moved), abs=1e-9)
    house = query(season, "FROM today.forecasts WHERE path = 'house' AND period = '2026Q4'")
    assert house.set_index("variable")["median"]["cash_rate"] == pytest.approx(4.6)

    said = [Edition(season, EDITIONS[day], "house") for day in ("first", "hold", "jobs")]
    errors = [[x["inflation", "2026Q2"] - 3.7 for x in (e.led, e.own)] for e in said]
    sql = "FROM today.record WHERE variable = 'inflation' ORDER BY edition"
    scored = query(season, sql)[["error", "model_error"]]
    pd.testing.assert_frame_equal(scored, pd.DataFrame(errors, columns=scored.columns))
    ours, models = (scored**2).mean() ** 0.5
    with edition_snapshot(season) as published:
        record, at_first = (read_story(published.for_outlook(x)).record for x in (None, 2))
    assert record.endswith(f"its error is {ours:.2f} and the model's {models:.2f}.")
    assert "our published scores" in at_first and "its error is" not in at_first


def test_the_workbook_has_each_cases_difference_and_their_chart(season, tmp_path):
    invoke("brief", "--output", file := tmp_path / "brief.xlsx", "--warehouse", season)
    _, headings, units, *rows = openpyxl.load_workbook(file)["Cases"].values
    [row] = [each for each in rows if each[:2] == (datetime(2027, 6, 30), "Oil spike")]
    oil, key = Edition(season, EDITIONS["cut"], "oil"), ("headline_inflation", "2027Q2")
    figures = dict(zip(zip(headings, units, strict=True), row, strict=True))
    gap = figures["Headline inflation", "Less the model's own, points"]
    assert gap > 0.1 and gap == pytest.approx(oil.led[key] - oil.own[key])
    with zipfile.ZipFile(file) as parts:
        assert parts.read("xl/charts/chart7.xml").count(b"<c:ser>") == 4


def test_the_brief_says_that_it_is_out_of_date_only_after_a_listed_day(mid_2026, monkeypatch):
    def notices(day):
        monkeypatch.setattr("macro_assets.brief.notices.today_in_sydney", lambda: day)
        with edition_snapshot(mid_2026) as published:
            return " ".join(each.text for each in read_story(published).notices)

    assert "out of date" not in notices(date(2026, 7, 23))
    assert "lacks the Labour Force release due on 23 July 2026." in notices(date(2026, 7, 24))


def test_a_brief_says_when_it_cannot_apply_the_cases(season, tmp_path):
    (tmp_path / "other.toml").write_text(SETTINGS)
    asked = ("brief", "--output", tmp_path / "brief.pdf", "--warehouse", season)
    assert "Warning" not in invoke(*asked).stderr
    said = " ".join(invoke(*asked, "--config", tmp_path / "other.toml").stderr.split())
    assert "made with other [cases]" in said and "update --source kept --config" in said


def test_a_model_that_waits_shows_its_newest_results_in_the_appendix(mid_2026):
    page = parse((mid_2026 / "reports/2026Q1-appendix.html").read_text("utf-8"))
    assert "To the December quarter 2025." in text_of(page, "#nairu summary")
    assert "To the March quarter 2026." in text_of(page, "#estimates summary")
    sql = """SELECT model, median FROM estimates WHERE variable = 'nairu' AND period = vintage
             QUALIFY vintage = max(vintage) OVER (PARTITION BY model)"""
    newest = query(mid_2026, sql).set_index("model")["median"]
    assert f"{newest['nairu']:.2f}%" in text_of(page, "#headline .card")
    low, high = table_of(page, "The models' estimates")["Range of medians"][1].split(" to ")
    assert len(newest) == 3 and (low, high) == (f"{newest.min():.1f}", f"{newest.max():.1f}")
