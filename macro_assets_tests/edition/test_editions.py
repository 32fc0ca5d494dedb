"""Editions on the real files of mid-2026, through the commands."""

import io
import shutil
import warnings

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

from macro_assets import open_warehouse
from macro_assets.forecasting.variables import DETAIL_VARIABLES
from macro_assets_tests.report.support import parse, text_of
from macro_assets_tests.support import invoke, query

pytestmark = pytest.mark.slow
JUNE_JOBS, SURPRISE_RISE = "A84423050A,2026-06,4.5", "cash_rate_decision,2026-06-17,5.10"
WEAK_GATE = "[sampling]\ndraws = 20\nmax_draws = 20\ntune = 50\n"


def update(warehouse, *arguments, expect=0):
    return invoke("update", *arguments, "--warehouse", warehouse, expect=expect)


def editions(warehouse):
    return query(warehouse, "FROM editions ORDER BY edition").set_index("edition")


def medians(warehouse, edition, path="model"):
    sql = "FROM edition_forecasts WHERE edition = ? AND path = ? ORDER BY ALL"
    return query(warehouse, sql, edition, path).set_index(["variable", "period"])["median"]


def changes(warehouse, edition):
    rows = query(warehouse, "FROM edition_changes WHERE edition = ?", edition)
    return rows.pivot(index=["variable", "period"], columns="cause", values="change")


def text_in(path):
    return " ".join(word for page in PdfReader(path).pages for word in page.extract_text().split())


def test_one_run_gives_todays_edition_and_a_second_adds_none(mid_2026, sources, copy):
    [edition] = editions(mid_2026).itertuples()
    assert (edition.vintage, edition.fitted_to, edition.cash_rate) == ("2026Q1", "2026Q1", 4.35)
    assert str(edition.curve_date.date()) == "2026-06-30"
    now = query(mid_2026, "FROM current_outlook").set_index("period")
    assert (now["inflation"]["2026Q1"], now["is_forecast"].idxmax()) == (3.5, "2026Q2")
    inputs = query(mid_2026, "FROM edition_inputs").set_index("series")
    assert inputs["last_period"]["monthly_unemployment_rate"] == "2026-05"
    assert set(inputs.index[inputs["overdue"]]) == {"bond_yield", "twi", "monthly_cpi"}
    views = query(mid_2026, "SELECT DISTINCT source, forecast_date FROM edition_outside_forecasts")
    assert views.set_index("source")["forecast_date"]["rba"] == pd.Timestamp("2026-05-01")

    output = (mid_2026 / "output.txt").read_text()
    assert output.index("Edition 1 is published") < output.index("markov: passed")
    assert "nairu_core wait for Modellers' Database" in output
    assert "nairu waits for Australian National Accounts: Finance and Wealth" in output
    fits = query(mid_2026, "SELECT model, max(vintage) AS newest FROM parameters GROUP BY 1")
    newest = fits.set_index("model")["newest"]
    assert list(newest[["outlook", "var", "markov_1", "nairu"]]) == [*["2026Q1"] * 3, "2025Q4"]

    shutil.rmtree(copy / "cache")  # or the run would not look at each step
    again = invoke("run", *sources, "--warehouse", copy)
    assert "passed in" not in again.stderr
    assert editions(copy).equals(editions(mid_2026))
    assert "waiting for" not in invoke("status", "--warehouse", copy).stdout.split("2026Q2")[0]


def test_programs_still_get_each_models_newest_results(mid_2026):
    nairu = query(mid_2026, "FROM latest_estimates WHERE model = 'nairu' AND variable = 'nairu'")
    assert set(nairu["vintage"]) == {"2025Q4"}
    with open_warehouse(mid_2026) as warehouse:
        assert warehouse.estimate("nairu", "outlook").attrs["vintage"] == "2026Q1"
        with pytest.warns(UserWarning, match="2025Q4|earlier vintage"):
            headline, estimate = warehouse.headline(), warehouse.estimate("nairu")
            scenarios, posterior = warehouse.table("scenarios"), warehouse.posterior()
            models = set(warehouse.table("estimates")["model"])
        assert warehouse.table("updates").empty
        assert "forecast_inflation" in warehouse.figure_names()
        assert warehouse.figure("nairu").data
    assert headline["nairu"].iloc[-1] == estimate["median"].iloc[-1]
    assert (headline.attrs["vintage"], set(scenarios["vintage"])) == ("2025Q4", {"2025Q4"})
    assert "nairu" in posterior.posterior and {"outlook", "nairu"} <= models
    done = invoke("scenario", "--move", "+50bp", "--format", "csv", "--warehouse", mid_2026)
    assert set(pd.read_csv(io.StringIO(done.stdout))["vintage"]) == {"2025Q4"}


def test_every_surface_shows_the_same_edition(mid_2026, tmp_path):
    sql = "SELECT cash_rate FROM current_outlook WHERE period = '2026Q4'"
    rate, where = query(mid_2026, sql).iloc[0, 0], ("--warehouse", mid_2026)
    own = query(mid_2026, sql.replace("current_outlook", "outlook") + " AND vintage = '2026Q1'")
    assert abs(own.iloc[0, 0] - rate) > 0.1, "the vintage's own figure would pass"
    with open_warehouse(mid_2026) as warehouse, warnings.catch_warnings(action="error"):
        in_python, asked = warehouse.current(), warehouse.forecast()
    day = in_python.attrs["published_at"].tz_localize("UTC").tz_convert("Australia/Sydney")
    title = f"Edition 1, {day.day} {day:%B %Y}"
    rows = pd.read_csv(io.StringIO(invoke("forecast", "--format", "csv", *where).stdout))
    invoke("export", "--output", tmp_path / "book.xlsx", *where)
    book = openpyxl.load_workbook(tmp_path / "book.xlsx", read_only=True)
    heading, labels, _, *quarters = book["Forecasts by quarter"].values
    [in_book] = [
        x[labels.index("Cash rate")] for x in quarters if x[0] == pd.Timestamp("2026-12-31")
    ]
    assert [
        in_python["cash_rate"]["2026Q4"],
        asked.query("variable == 'cash_rate'")["median"]["2026Q4"],
        rows.query("variable == 'cash_rate' and period == '2026Q4'")["median"].item(),
        in_book,
    ] == pytest.approx([rate] * 4, abs=1e-9)

    row = " ".join(f"{x:.2f}" for x in in_python["cash_rate"][["2026Q2", "2026Q4", "2027Q2"]])
    page = parse((mid_2026 / "reports/2026Q1.html").read_text("utf-8"))
    for text in (
        text_in(mid_2026 / "reports/2026Q1.pdf"),
        text_of(page, "h1, #outlook td"),
        invoke("status", *where).stdout,
    ):
        assert title in text and row in " ".join(text.split())
    assert title in heading[0] and title in invoke("forecast", *where).stdout


def test_a_decision_is_policy_and_each_edition_is_kept(copy, typed, tmp_path):
    brief = (copy / "editions/00001.pdf").read_bytes()
    update(copy, "--source", typed("cash_rate_decision,2026-08-12,5.10"))
    decided = medians(copy, 2)
    assert editions(copy)["cash_rate"][2] == 5.1
    assert decided["cash_rate", "2026Q3"] > 5
    split = changes(copy, 2)  # the later day also brings a later curve from the archive
    assert split["cash_rate_target"]["inflation"]["2027Q1":].max() < 0
    assert split["cash_rate_target"]["unemployment", "2027Q4"] > 0.05
    assert split.drop(columns=["cash_rate_target", "market"]).abs().max(axis=None) < 0.005

    # The same path as a what-if, on the edition before.
    before = shutil.copytree(copy, tmp_path / "before")
    update(before, "--source", typed("A84423050A,2026-05,4.3559489"), "--withdraw", "2")
    assert list(editions(before)["withdrawn"]) == [False, True]
    on_rule = medians(copy, 2, "rule")
    path = f"{on_rule['cash_rate', '2026Q3']},rule"
    with open_warehouse(before) as warehouse:
        asked = warehouse.forecast(path).reset_index()
    asked = asked.astype({"period": str}).set_index(["variable", "period"])["median"]
    assert (asked - on_rule).drop(list(DETAIL_VARIABLES)).abs().max() < 0.05

    # A second update of the same date replaces nothing, and a run on the old files forgets nothing.
    update(copy, "--source", typed(JUNE_JOBS))
    assert list(editions(copy)["cash_rate"]) == [4.35, 5.1, 5.1]
    assert not editions(copy)["withdrawn"].any() and medians(copy, 2).equals(decided)
    invoke("run", "--source", "kept", "--only", "pooled", "--warehouse", copy)
    assert len(editions(copy)) == 3
    invoke("brief", "--edition", "1", "--output", tmp_path / "old.pdf", "--warehouse", copy)
    assert (tmp_path / "old.pdf").read_bytes() == brief
    invoke("brief", "--edition", "2", "--output", tmp_path / "old.pdf", "--warehouse", before)
    assert "has been withdrawn" in text_in(tmp_path / "old.pdf")
    assert "no edition 9" in invoke("brief", "--edition", "9", "--warehouse", copy, expect=2).stderr


def test_rows_typed_one_morning_at_a_time_give_what_one_file_of_them_gives(copy, typed, tmp_path):
    mornings = [
        (JUNE_JOBS, "A84423050A,2026-05,4.45", SURPRISE_RISE),
        # From the vintage's 4.35, this rate would be refused as a slip.
        ("A84423050A,2026-07,4.6", "cash_rate_decision,2026-08-12,5.60"),
    ]
    at_once = shutil.copytree(copy, tmp_path / "at_once")
    update(at_once, "--source", typed(*mornings[0], *mornings[1]))
    for rows in mornings:
        update(copy, "--source", typed(*rows))
    assert medians(copy, 3).equals(medians(at_once, 2))
    done = update(copy, "--source", typed("A84423050A,2026-08,4.6"))
    said = done.stdout + done.stderr
    assert "2026-08 4.6, after 4.6 in 2026-07" in said and "5.10 → 5.60" not in said
    assert "is missing" not in editions(copy)["warnings"].fillna("")[4]
    assert changes(copy, 4).drop(columns="monthly_unemployment_rate").abs().max(axis=None) < 0.005


def test_two_more_quarters_typed_into_one_file_refit_the_edition(copy, typed, sources):
    file = typed(
        *("A3604510W,2026Q2,0.9", "A3604511X,2026Q2,3.6", "A3604510W,2026Q3,1.0"),
        *("A3604511X,2026Q3,3.7", "A2304402X,2026Q2,698700", "A84423050A,2026-05,4.45"),
        *(f"A84423050A,2026-0{month},{4.5 if month < 8 else 4.8}" for month in range(6, 10)),
    )
    invoke("run", *sources, "--only", "pooled", "--source", file, "--warehouse", copy)
    assert list(editions(copy)["fitted_to"]) == ["2026Q1", "2026Q3"]
    now = query(copy, "FROM current_outlook").set_index("period")
    assert list(now["inflation"]["2026Q1":"2026Q3"]) == [3.5, 3.6, 3.7]
    main = now.loc["2000Q1":, ~now.columns.str.startswith(tuple(DETAIL_VARIABLES))]
    lacking = main.isna().stack()
    assert {(x, name.split("_")[0]) for x, name in lacking[lacking].index} == {
        *(("2026Q2", "headline"), ("2026Q2", "wage"))  # published, but not in these sources
    }
    unknown = now["gdp_growth_high"] > now["gdp_growth_low"]
    assert unknown.idxmax() == "2026Q3"

    split, total = changes(copy, 2), medians(copy, 2) - medians(copy, 1)
    assert list(split.sum(axis=1)) == pytest.approx(list(total[split.index]), abs=1e-9)
    assert split["trimmed_mean_qq"]["inflation", "2026Q4"] > 0.3
    assert split["revisions"]["unemployment", "2026Q2"] > 0.03, "May was revised up"
    assert split["reestimation"]["inflation"].abs().max() < 0.15
    jobs = query(copy, "FROM edition_changes WHERE cause = 'monthly_unemployment_rate'")
    assert set(jobs["reference_period"]) == {"2026-08"}, "the surprise came before the newest month"
    page = text_in(copy / "reports/2026Q1.pdf")
    assert "Quarterly CPI +" in page and "assumes no change in the cash rate on 16 June" in page


def test_a_failed_gate_leaves_the_last_edition_standing_and_says_so(copy, typed, sources, tmp_path):
    config = tmp_path / "weak.toml"
    config.write_text(WEAK_GATE)
    first = medians(copy, 1)
    file = typed(JUNE_JOBS, "A3604510W,2026Q2,0.9")
    done = update(copy, "--source", file, "--config", config, expect=1)
    assert "Edition 1 stands" in done.stderr and "edition_outlook" in done.stderr
    assert "Edition 1 stands" in invoke("status", "--warehouse", copy).stdout
    assert "Edition 1 stands" in text_in(copy / "reports/2026Q1.pdf")
    with open_warehouse(copy) as warehouse, pytest.warns(UserWarning, match="Edition 1 stands"):
        assert warehouse.current()["inflation"]["2027Q2"] == first["inflation", "2027Q2"]

    # A cross-check that fails afterwards takes nothing back.
    config.write_text('[dsge]\nstart = "2025Q1"\n')
    more = ("--source", typed(JUNE_JOBS), "--only", "pooled", "--only", "dsge", "--config", config)
    done = invoke("run", *sources, *more, "--warehouse", copy, expect=2)
    assert "DSGE" in done.stderr and "stands" not in done.stderr
    assert list(editions(copy)["withdrawn"]) == [False, False]
