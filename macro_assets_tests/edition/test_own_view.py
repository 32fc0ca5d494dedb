"""A release morning on the real files: previews, assumptions, cases, the brief and the workbook."""

import shutil
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader

from macro_assets import MacroError, open_warehouse
from macro_assets.brief.console import summary
from macro_assets.common.files import sha256_of
from macro_assets.editions.next_releases import RELEASE_NAMES
from macro_assets.forecasting.variables import DETAIL_VARIABLES, VARIABLES
from macro_assets_tests.report.support import parse, text_of
from macro_assets_tests.support import built_once, invoke, macro, query

pytestmark = pytest.mark.slow
MARKUP = '=1+1 #panic("x") <b>*a*</b> Ω'
SETTINGS = f"""
[brief]
title = 'Outlook {MARKUP}'
organisation = "Example Bank"
logo = 'LOGO'
commentary = '''{MARKUP}
漢 \\ runs on.'''
[announced_prices]
2026Q4 = 0.5
[cases.house]
label = '{MARKUP}'
path = [4.35, 4.6, 4.6, "model"]
assume = ["inflation_qq:2026Q2=1.0", "inflation_qq:2026Q1=0.5"]
productivity = -0.2
house_view = true
[cases.oil]
shocks = ["oil=+20%"]
[cases.too_far]
assume = ["unemployment:2035Q1=5"]
"""


@pytest.fixture(scope="module")
def viewed(mid_2026, shared_data, tmp_path_factory):
    """Edition 2 adds the CPI's classes, a view of our own and the RBA's hold. Read it only."""

    def build(folder):
        shutil.copytree(mid_2026, folder)
        Image.new("RGB", (300, 80), "navy").save(folder / "logo.jpg")
        (folder / "my.toml").write_text(SETTINGS.replace("LOGO", str(folder / "logo.jpg")), "utf-8")
        (folder / "hold.csv").write_text(
            "series_id,period,value\ncash_rate_decision,2026-06-17,4.35\n"
        )
        sources = ("--source", shared_data / "prices", "--source", folder / "hold.csv")
        done = macro("update", *sources, "--config", folder / "my.toml", "--warehouse", folder)
        (folder / "output.txt").write_text(done.stderr + done.stdout, "utf-8")

    return built_once(tmp_path_factory, "viewed", build)


def asked(warehouse, **question):
    with open_warehouse(warehouse) as opened:
        rows = opened.forecast(**question).rename_axis("period").reset_index()
    return rows.astype({"period": str}).set_index(["variable", "period"])


def checksums(folder):
    return {path: sha256_of(path) for path in folder.rglob("*") if path.is_file()}


def today(warehouse):
    sql = "FROM edition_forecasts WHERE edition = (SELECT max(edition) FROM editions) ORDER BY ALL"
    return query(warehouse, sql).query("path == 'model'").set_index(["variable", "period"])


def test_each_variable_and_each_coming_release_has_a_figure_and_a_band(viewed):
    rows = today(viewed)
    ahead = rows.xs("2026Q3", level="period").loc[list(VARIABLES)]
    assert (ahead["hdi_low"] < ahead["median"]).all() and (
        ahead["median"] < ahead["hdi_high"]
    ).all()
    assert round(rows["median"]["headline_inflation", "2026Q1"], 1) == 4.1
    for name in ("inflation", "headline_inflation", "gdp_growth"):
        quarters = rows["median"][f"{name}_qq"]["2026Q2":]
        compounded = 100 * np.expm1(np.log1p(quarters / 100).rolling(4).sum()).dropna()
        assert (compounded - rows["median"][name]).abs().max() < 0.05

    coming = query(viewed, "FROM next_releases WHERE edition = 2").set_index(
        ["release", "variable"]
    )
    assert set(coming.index.unique("release")) == set(RELEASE_NAMES) and len(coming) == 10
    assert (coming["hdi70_low"] < coming["median"]).all() and coming.notna().all(axis=None)
    jobs, cpi = (
        coming.loc["labour_force", "unemployment"],
        coming.loc["quarterly_cpi", "inflation_qq"],
    )
    assert (jobs["reference_period"], jobs["median"]) == ("2026-06", pytest.approx(4.36, abs=0.1))
    assert cpi["median"] == rows["median"]["inflation_qq", "2026Q2"]
    surprised = asked(viewed, assume={"inflation_qq:2026Q2": cpi["median"] + cpi["usual_surprise"]})
    moved = surprised["difference"]["inflation", cpi["effect_period"]]
    assert moved == pytest.approx(cpi["inflation_effect"], abs=0.03)


def test_the_classes_are_read_and_their_absence_is_said(viewed, mid_2026):
    assert "lack the CPI's classes" in (mid_2026 / "output.txt").read_text()
    classes = query(viewed, "FROM edition_cpi_classes")
    newest = query(viewed, "FROM edition_cpi_nowcasts ORDER BY period").iloc[-1]
    assert (len(classes), newest["period"]) == (87, "2026-05")
    assert classes["contribution"].sum() == pytest.approx(newest["class_trimmed_mean"])
    assert today(viewed)["median"]["inflation_qq", "2026Q2"] == pytest.approx(
        newest["nowcast"], abs=0.05
    )
    checks = query(viewed, "FROM checks WHERE asset IN ('cpi_nowcast', 'edition')").set_index(
        "name"
    )
    assert list(checks.index[~checks["passed"]].sort_values()) == ["cases_hold", "inputs_current"]


def test_classes_that_are_out_of_date_are_not_used(mid_2026, shared_data):
    workbooks = shared_data / "prices/workbooks"
    files = ("--source", workbooks / "640107.xlsx", "--source", workbooks / "cpi-weights-2025.xlsx")
    done = invoke("update", "--dry-run", *files, "--warehouse", mid_2026)
    assert "classes end in 2025-10" in done.stdout and "CPI basket" not in done.stdout


def test_an_announced_change_moves_the_headline_for_a_year_and_nothing_else(viewed):
    rows = query(viewed, "FROM edition_changes WHERE cause = 'announced_prices'")
    moved = rows[rows["change"].abs() > 1e-6].set_index(["variable", "period"])["change"]
    year = [("headline_inflation", x) for x in ("2026Q4", "2027Q1", "2027Q2", "2027Q3")]
    real = [("real_wage_growth", quarter) for _, quarter in year]
    assert sorted(moved.index) == [*year, ("headline_inflation_qq", "2026Q4"), *real]
    assert list(moved.sort_index()) == pytest.approx([0.51] * 5 + [-0.5] * 4, abs=0.02)


def test_year_averages_are_those_of_the_levels(viewed):
    years = query(viewed, "FROM edition_years WHERE edition = 2").set_index(["variable", "year"])
    rows = today(viewed)["median"]
    assert years["average"]["unemployment", "2026-27"] == pytest.approx(
        rows["unemployment"]["2026Q3":"2027Q2"].mean()
    )
    level = (1 + rows["gdp_growth_qq"] / 100).cumprod()
    growth = 100 * (level["2026Q1":"2026Q4"].sum() / level["2025Q1":"2025Q4"].sum() - 1)
    assert years["average"]["gdp_growth", "2026"] == pytest.approx(growth, abs=0.02)


def test_oil_raises_the_headline_at_once_and_lowers_gdp_later(viewed):
    oil, trade = (asked(viewed, shocks={x: 20})["difference"] for x in ("oil", "terms_of_trade"))
    assert oil["headline_inflation_qq", "2026Q3"] > 0.1
    assert oil["gdp_growth", "2027Q3"] < -0.05 < 0.05 < trade["gdp_growth", "2027Q3"]
    sql = "FROM theory_checks WHERE vintage = '2026Q1' AND model = 'outlook' AND parameter = ?"
    assert list(query(viewed, sql, "price_oil")["status"]) == ["passed", "passed"]


def test_assuming_the_median_moves_nothing_and_a_figure_is_met_on_any_path(viewed):
    rows = today(viewed)["median"]
    keys = [("inflation_qq", "2026Q2"), ("unemployment", "2027Q1"), ("gdp_growth", "2026Q4")]
    same = asked(viewed, assume={":".join(key): rows[key] for key in keys})
    moved = same["difference"].abs().groupby("variable").max()
    details = moved.index.isin(list(DETAIL_VARIABLES))
    # A quarterly rate's median is that of draws which have narrowed, so chance moves it a little.
    assert moved[~details].filter(regex="(?<!_qq)$").max() < 1e-5 and moved.max() < 0.05
    figures = {"wage_growth:2026Q4": 3.4, "unemployment:2027Q1": 5.0}
    met = asked(viewed, path="market", shocks={"oil": 20}, assume=figures)
    assert [met["median"][tuple(key.split(":"))] for key in figures] == pytest.approx([3.4, 5.0])
    on_path = asked(viewed, path="market")["median"]["cash_rate"][:"2027Q4"]
    assert met["median"]["cash_rate"][:"2027Q4"].to_numpy() == pytest.approx(on_path, abs=1e-6)
    with pytest.warns(UserWarning, match="far outside"):
        asked(viewed, assume={"inflation_qq:2026Q2": 1.6})
    for figure, said in (("inflation:2026Q1", "already known"), ("inflation:2030Q1", "ends in")):
        with pytest.raises(MacroError, match=said):
            asked(viewed, assume={figure: 3})


@pytest.mark.parametrize(
    ("rows", "figures", "gap"),
    [
        (["A3604510W,2026Q2,1.0"], {"inflation_qq:2026Q2": 1.0}, 0.05),
        # With its jobs the quarter is whole, so the dry run refits. This gap includes all of that.
        (
            ["A3604510W,2026Q2,1.0", "A84423050A,2026-06,4.5"],
            {"inflation_qq:2026Q2": 1.0, "unemployment:2026Q2": 4.4457},
            0.15,
        ),
    ],
)
def test_a_dry_run_stores_nothing_and_agrees_with_assuming_it(
    viewed, typed, monkeypatch, rows, figures, gap
):
    seen = []

    def keep(published):
        ahead = published.rows("edition_forecasts", edition="3", path="rule", status="forecast")
        seen.append(ahead.set_index(["variable", "period"])["median"])
        return summary(published)

    monkeypatch.setattr("macro_assets.cli.updating.summary", keep)
    before, more = checksums(viewed), ("--config", viewed / "my.toml", "--warehouse", viewed)
    done = invoke("update", "--dry-run", "--source", "kept", "--source", typed(*rows), *more)
    assert "What changed since edition 2" in done.stdout and "nothing was stored" in done.stdout
    assert checksums(viewed) == before
    # The release brings a later day, and so a later curve from the archive. The rule reads neither.
    gaps = (asked(viewed, path="rule", assume=figures)["median"] - seen[0]).dropna()
    gaps = gaps.drop(list(DETAIL_VARIABLES))
    assert len(gaps) > 100 and gaps.abs().max() < gap


def test_a_case_is_what_the_same_question_gives(viewed):
    stored = query(viewed, "FROM edition_case_forecasts").set_index(
        ["case_name", "variable", "period"]
    )
    house = {"path": "4.35,4.6,4.6,model", "assume": {"inflation_qq:2026Q2": 1.0}}
    for name, question in (
        ("house", house | {"productivity": -0.2}),
        ("oil", {"shocks": {"oil": 20}}),
    ):
        for answer in (asked(viewed, **question), asked(viewed, case=name)):
            own = stored["median"][name].drop("2026Q1", level="period")  # some details are late
            assert own.to_numpy() == pytest.approx(answer["median"][own.index], abs=1e-9)
    slower = (stored["median"]["house"] - asked(viewed, **house)["median"]).dropna()
    trend = query(viewed, "FROM edition_supply WHERE edition = 2 AND component = 'productivity'")
    assert slower["gdp_growth", "2028Q4"] == pytest.approx(-0.2 - trend["growth"].item(), abs=0.02)
    assert slower["inflation"].abs().max() < 1e-9
    warnings = query(viewed, "FROM edition_cases").set_index("case_name")["warnings"]
    assert "2026Q1 is left out" in warnings["house"] and "ends in 2029Q1" in warnings["too_far"]
    refused = invoke("brief", "--case", "hose", "--warehouse", viewed, expect=2)
    assert "Did you mean house" in refused.stderr


def test_the_brief_and_the_page_lead_with_the_house_view_and_keep_text_as_text(viewed):
    reader = PdfReader(viewed / "reports/2026Q1.pdf")
    first, second = (" ".join(page.extract_text().split()) for page in reader.pages)
    page = parse((viewed / "reports/2026Q1.html").read_text("utf-8"))
    for text in (first, text_of(page, "h1, #outlook")):
        assert text.count(MARKUP) >= 2 and "Example Bank" in text and "runs on." in text
        assert "house view" in text.lower() and "The model alone has" in text
        assert "our own settings" not in text
    assert "Model's own forecast" in second and "+0.5 in 2026Q4" in second
    assert reader.pages[0].images and page.select("h1 img") and not page.select("b")
    assert "lack 漢 (U+6F22), so" in (viewed / "output.txt").read_text("utf-8")


def test_the_workbook_has_numbers_dates_and_charts(viewed, tmp_path):
    file = tmp_path / "brief.xlsx"
    invoke("brief", "--output", file, "--config", viewed / "my.toml", "--warehouse", viewed)
    book = openpyxl.load_workbook(file)
    assert len(book.sheetnames) == 12 and len(book["Charts"]._charts) == 7
    for sheet in book.worksheets:
        cells = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
        assert "f" not in {cell.data_type for cell in cells}
        texts = pd.Series([cell.value.replace("−", "-") for cell in cells if cell.data_type == "s"])
        assert not texts.str.fullmatch(r"[-+\d.Q]+").any(), sheet.title
        assert sheet.freeze_panes or sheet.title in ("Summary", "Charts")
    _, headings, units, *rows = book["Forecasts"].values
    [row] = [each for each in rows if each[0] == datetime(2026, 12, 31)]
    figures = dict(zip(zip(headings, units, strict=True), row, strict=True))
    assert figures["Cash rate", "Quarter's last month, per cent"] == pytest.approx(4.6)
    own = today(viewed)["median"]["cash_rate", "2026Q4"]
    assert figures["Cash rate", "Model's own forecast"] == pytest.approx(own)
    with zipfile.ZipFile(file) as parts:
        assert b"<c:f>=1+1" not in parts.read("xl/charts/chart7.xml")


def test_the_same_view_adds_no_edition_and_dropping_it_is_said(viewed, tmp_path):
    copy = shutil.copytree(viewed, tmp_path / "warehouse")
    same = ("update", "--dry-run", "--source", "kept", "--warehouse", copy)
    assert "no new edition" in invoke(*same, "--config", viewed / "my.toml").stdout
    assert "Edition 2 had [cases]" in invoke(*same).stdout


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ("[cases.a]\nhouse_view = true\n[cases.b]\nhouse_view = true", "Choose one"),
        ('[cases."../x"]', "lower-case letters"),
        ('[cases.a]\nshocks = ["oil=20"]', "cases.a: --shock"),
        ("[announced_prices]\n2026Q3 = 40", "announced_prices.2026Q3"),
    ],
)
def test_a_bad_view_is_refused_before_any_work(tmp_path, settings, said):
    (tmp_path / "bad.toml").write_text(settings)
    done = invoke("update", "--config", tmp_path / "bad.toml", "--warehouse", tmp_path, expect=2)
    assert said in done.stderr
