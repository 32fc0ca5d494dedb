"""Check market curves and typed forecasts against the data that they will stand beside."""

from collections.abc import Mapping
from itertools import pairwise

import pandas as pd

from macro_assets.forecasting.variables import DETAIL_VARIABLES
from macro_assets.sources import market_curves as market
from macro_assets.sources.cash_rate import CashRate
from macro_assets.sources.checks.findings import Findings
from macro_assets.sources.curve_and_rate import from_the_rate_in_force, is_stale
from macro_assets.sources.decisions import decision_rows
from macro_assets.sources.outside import combine
from macro_assets.sources.readers.outside.forecasters import RBA
from macro_assets.sources.source_contents import SourceContents

_OUTCOMES = {
    "inflation": "trimmed_mean_yy",
    "unemployment": "monthly_unemployment_rate",
    "cash_rate": "cash_rate_target",
}
_SMALL_SHIFT = 0.05
_STEP, _STEP_A_QUARTER = 0.6, 0.4
"""A forecast may move this far, in points, from the figure before it without a warning."""


def checked_curve(
    contents: SourceContents,
    vintage: pd.Period,
    cash_rate: CashRate,
    as_of: pd.Timestamp,
    before: pd.Timestamp | None,
    findings: Findings,
) -> market.Curve | None:
    """Return the curve that suits the data. A download that cannot be right is left out."""
    found = combine([each for each in contents.outside if each.table.kind == "curves"])
    curve, passed_over = market.current_curve(found.curves, as_of, before)
    findings.notices += [*found.notices, *passed_over]
    for (place, name), rows in found.curves.groupby(["place", "file"]):
        source = contents.sources[int(place)]
        # The vintage's own forecast may follow an earlier curve, which must be as sound.
        usable = (market.current_curve(rows, as_of, before)[0], market.choose_curve(rows, vintage))
        faults = (market.describe_implausible(each, cash_rate.monthly) for each in usable if each)
        if not (fault := next(filter(None, faults), None)):
            continue
        if any(file.is_download and file.name == name for file in source.files):
            findings.warnings.append(fault)
            findings.cautions.append("Some market pricing looked wrong, and is left out.")
        elif _was_overtaken(rows, int(place), contents, cash_rate):
            findings.notices.append(
                f"Left out the curve in {name}: it did not foresee the cash rate of "
                f"{cash_rate.in_force:.2f} from {cash_rate.date.date()}. Give a newer one."
            )
        else:
            with findings.cautioning("The market pricing shown here is unusual."):
                findings.refuse(fault, source)
            continue
        curve = None if curve and curve.file == name else curve
    if curve is None:
        cause = "the sources hold no cash rate futures or RBA table F17 of about the data's date"
        findings.notices.append(f"The update has no market path: {cause}.")
        return None
    curve, conflict = from_the_rate_in_force(curve, cash_rate)
    if conflict is None:
        held = (each.to_period("M") for each in cash_rate.assumed_holds)
        findings.notices += market.cautions(curve, max([cash_rate.last_observed, *held]))
    elif is_stale(curve, cash_rate) and abs(curve.shift) < _SMALL_SHIFT:
        findings.notices.append(conflict)
    else:
        findings.warnings.append(conflict)
        findings.cautions.append(
            f"Market pricing is moved {'up' if curve.shift > 0 else 'down'} by "
            f"{abs(curve.shift):.2f} points, to start from today's cash rate."
            if curve.shift
            else "The market pricing shown here may not reflect the RBA's last decision."
        )
    return curve


def _was_overtaken(
    curves: pd.DataFrame, place: int, contents: SourceContents, now: CashRate
) -> bool:
    """Tell whether curves were sound until a surprise decision, dated or given after them."""
    rows = decision_rows(contents.outside)
    given_in = rows.loc[rows["date"] == now.date, "source"].max()
    if not now.is_decided or not (given_in > place or curves["curve_date"].max() < now.date):
        return False
    before = now.monthly[now.monthly.index < now.date.to_period("M")]
    curve = market.current_curve(curves, now.date)[0]
    return curve is not None and not market.describe_implausible(curve, before)


def check_forecasts(
    contents: SourceContents,
    series: Mapping[str, pd.Series],
    as_of: pd.Timestamp,
    findings: Findings,
) -> None:
    """Echo each forecaster's newest typed round, and warn of one that is unlike the data."""
    for each in contents.outside:
        if each.table.kind != "forecasts" or not each.table.typed:
            continue
        for who, its in each.table.rows.groupby("source"):
            date = its["forecast_date"].max()
            subject = f"{each.table.file}: {who}'s forecast of {date.date()}"
            if market.is_out_of_date(as_of, date):
                findings.warnings.append(
                    f"{subject} is from long after the data, which run to {as_of:%Y-%m}. Check the "
                    "year."
                )
            shown = []
            for variable, rows in its[its["forecast_date"] == date].groupby("variable"):
                path = rows.set_index("period")["value"].sort_index()
                figures = f" {', '.join(f'{x:g}' for x in path)} from {path.index[0]}"
                shown.append(f"{variable}{'' if variable in DETAIL_VARIABLES else figures}")
                outcomes = series.get(_OUTCOMES.get(str(variable), ""))
                if outcomes is None or market.is_out_of_date(date, as_of):
                    continue
                if variable == "unemployment" or who == RBA:  # its cash rate is an average too
                    outcomes = outcomes.groupby(outcomes.index.asfreq("Q")).mean()
                if jump := _describe_jump(path, outcomes):
                    findings.warnings.append(f"{subject} has {variable} {jump}. Check the figure.")
            findings.notices.append(f"{subject} has {'; '.join(shown)}.")


def _describe_jump(path: pd.Series, outcomes: pd.Series) -> str | None:
    """Describe the first step that is too large, from the last outcome along the forecast."""
    by_quarter = outcomes.set_axis(outcomes.index.asfreq("Q"))
    points = list(pd.concat([by_quarter[by_quarter.index <= path.index[0]].tail(1), path]).items())
    for (earlier, before), (later, after) in pairwise(points):
        if abs(after - before) > _STEP + _STEP_A_QUARTER * (later - earlier).n:
            return f"at {after:g} in {later}, after {before:.3g} in {earlier}"
    return None
