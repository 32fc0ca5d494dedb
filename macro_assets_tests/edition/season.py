"""An invented winter and spring of releases on June's real data, with an edition for each."""

import pandas as pd
from PIL import Image

from macro_assets.editions.new_data import gather_request
from macro_assets.orchestration.updating import run_update
from macro_assets.registry import load_settings
from macro_assets.warehouse.layout import Folder

SETTINGS = """
[brief]
organisation = "Example Bank"
logo = "logo.png"
[cases.house]
label = "Higher for longer"
assume = ["cash_rate:2026Q4=4.6", "cash_rate:2027Q1=4.6", "inflation_qq:2026Q3=1.0"]
house_view = true
[cases.oil]
label = "Oil spike"
shocks = ["oil=+50%"]
"""
ANOTHER_CASE = """
[cases.dollar]
label = "Weaker dollar"
shocks = ["twi=-10%"]
"""
AUGUST_ROUND = """source,forecast_date,variable,period,value
RBA,2026-08-11,inflation,2026Q4,3.3
RBA,2026-08-11,inflation,2027Q2,3.0
RBA,2026-08-11,unemployment,2026Q4,4.5
RBA,2026-08-11,unemployment,2027Q2,4.6
RBA,2026-08-11,gdp_growth,2026Q4,1.4
RBA,2026-08-11,gdp_growth,2027Q2,1.5
"""
DAYS = {
    "first": [],
    "hold": ["cash_rate_decision,2026-06-17,4.35"],
    "jobs": ["A84423050A,2026-06,4.6"],
    "quarterly_cpi": ["A3604510W,2026Q2,1.0", "A3604511X,2026Q2,3.7", "A130400381L,2026-06,107.45"],
    "rise": ["cash_rate_decision,2026-08-12,4.60"],
    "settings": [],
    "monthly_cpi": ["A130400381L,2026-07,107.9"],
    "gdp": ["A2304402X,2026Q2,695250"],
    "cut": ["cash_rate_decision,2026-09-30,4.35"],
}
EDITIONS = {day: number for number, day in enumerate(DAYS, start=2)}
"""Edition 1 is withdrawn, so that the first to stand has the house view too."""


def _futures(file):
    months = pd.period_range("2026-08", "2027-12", freq="M")
    rates = [4.51, 4.6, *(4.65 - 0.02 * each for each in range(len(months) - 2))]
    pd.DataFrame([rates], ["2026-08-12"], months).round(3).to_csv(file)
    return file


def publish_season(warehouse, shared_data):
    """No report is drawn, since that takes longer than an edition."""
    folder, config = Folder(warehouse), warehouse / "macro.toml"
    Image.new("RGB", (300, 80), "navy").save(warehouse / "logo.png")
    others = {
        "first": [shared_data / name for name in ("prices", "spending", "housing")],
        "rise": [_futures(warehouse / "futures.csv")],
        "settings": [warehouse / "round.csv"],
    }
    config.write_text(SETTINGS)
    (warehouse / "round.csv").write_text(AUGUST_ROUND)
    for day, rows in DAYS.items():
        (typed := warehouse / f"{day}.csv").write_text("\n".join(["series_id,period,value", *rows]))
        if day == "settings":
            config.write_text(SETTINGS + ANOTHER_CASE)
        files = [str(each) for each in [*([typed] if rows else []), *others.get(day, [])]]
        settings, withdraw = load_settings(config), [1] if day == "first" else []
        request = gather_request(folder, files, settings, False, False, withdraw)
        assert run_update(folder, "2026Q1", request, settings).edition.number == EDITIONS[day]
