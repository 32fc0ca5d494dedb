"""Check each typed cash rate decision against the calendar and the rate that stood before it."""

from typing import Any

import pandas as pd

from macro_assets.sources import meetings
from macro_assets.sources.cash_rate import (
    HOLIDAY_ROOM,
    LARGEST_MOVE,
    USUAL_MOVE,
    CashRate,
    average_of,
    cash_rate_now,
    is_a_target,
    last_day,
)
from macro_assets.sources.catalog import BY_NAME
from macro_assets.sources.checks.findings import Findings
from macro_assets.sources.checks.typing_errors import transpositions
from macro_assets.sources.decisions import decision_rows
from macro_assets.sources.merged_series import merged
from macro_assets.sources.source_contents import SourceContents

_NEWEST_CHECKED = 8
"""A source with more typed decisions than a year's is a copy of table A2 up to these."""
_LARGE_MOVE = 2 * USUAL_MOVE
_LONGEST_GAP = pd.DateOffset(months=11)

Row = Any
"""This is a row of `decision_rows`."""


def checked_decisions(
    contents: SourceContents, averages: pd.Series, findings: Findings
) -> pd.Series:
    """Return each target by the day on which it took effect, and report on the typed ones."""
    rows = _without_overridden(decision_rows(contents.outside), contents, findings)
    decisions = rows.set_index("date")["value"]
    for row in rows[rows["typed"]].groupby("source").tail(_NEWEST_CHECKED).itertuples():
        subject = f"{row.place}: a cash rate of {row.value:g} from {row.date.date()}"
        month, source = row.date.to_period("M"), contents.sources[row.source]
        if month <= averages.index[0]:
            findings.refusals.append(f"{subject} is before the series starts. Check the year.")
            continue
        before = cash_rate_now(averages[averages.index < month], decisions[: row.date].iloc[:-1])
        if month in averages.index:
            fault = _contradiction(row, before, averages[month], decisions)
            if fault and _source_of_average(contents, month) > row.source:
                findings.notices.append(f"{subject} {fault} It gives way to the later source.")
                decisions = decisions.drop(row.date)
                continue
        else:
            fault = _wrong_rate(row.value, before)
        if fault := fault or _wrong_day(row.date, before):
            findings.refuse(f"{subject} {fault}", source)
            findings.raise_refusals()  # the rows after it would be judged against a wrong rate
        elif month not in averages.index:
            findings.warnings += [f"{subject} {text}" for text in _cautions(row, before)]
        findings.notices.append(_echo(row, before, is_old=month < averages.index[-1]))
    return decisions


def _without_overridden(
    rows: pd.DataFrame, contents: SourceContents, findings: Findings
) -> pd.DataFrame:
    """Keep the last row for each day. A publisher's later table has every change up to its end."""
    kept = rows.drop_duplicates("date", keep="last").sort_values("date")
    for row in rows[rows["typed"]].itertuples():
        table = rows[~rows["typed"] & (rows["source"] > row.source)].sort_values("date")
        rivals = rows[(rows["date"] == row.date) & (rows["source"] >= row.source)]
        if len(table) and table["date"].iloc[0] <= row.date <= table["date"].iloc[-1]:
            rivals = table[table["date"] <= row.date].tail(1)
        rivals = rivals[rivals["value"] != row.value]
        if rivals.empty:
            continue
        rival = rivals.iloc[-1]
        text = (
            f"{row.place} gives a cash rate of {row.value:g} from {row.date.date()}, and "
            f"{rival['place']} gives {rival['value']:g}."
        )
        if rival["source"] == row.source:
            findings.refuse(f"{text} Keep one of them.", contents.sources[row.source])
        else:
            findings.notices.append(f"{text} The later source is used.")
            kept = kept.drop(row.Index, errors="ignore")
    return kept


def _source_of_average(contents: SourceContents, month: pd.Period) -> int:
    parts = merged(BY_NAME["cash_rate_target"], contents).parts
    return max((part.source for part in parts if month in part.values.index), default=-1)


def _contradiction(row: Row, before: CashRate, average: float, decisions: pd.Series) -> str | None:
    month = row.date.to_period("M")
    stood = before.monthly[month - 1] if before.date >= month.start_time else before.in_force
    implied = average_of(month, stood, decisions[month.start_time :])
    # An average that straddled a change leaves the days before this decision in some doubt.
    doubt = 0 if before.is_exact else _LARGE_MOVE
    room = HOLIDAY_ROOM + average_of(month, doubt, pd.Series({row.date: 0.0}))
    if abs(implied - average) <= room and abs(row.value - before.in_force) <= LARGEST_MOVE + doubt:
        return None
    return (
        f"contradicts the rate that stood then, which averaged {average:.2f} in {month}. Check the "
        "year and the rate."
    )


def _wrong_rate(rate: float, before: CashRate) -> str | None:
    now = before.in_force
    move = round(rate - now, 6)
    # A level, a fraction, a slipped decimal point or swapped digits may each have been meant.
    guesses = (now + rate, *(rate * 10.0**power for power in (2, 1, -1)), *transpositions(rate))
    likely = [x for x in guesses if _is_usual(x, now) and abs(x - now) <= _LARGE_MOVE + 1e-6]
    if abs(move) > LARGEST_MOVE + (0 if before.is_exact else USUAL_MOVE):
        cause = f"is a move of {move:+.2f} from the {now:.2f} in force."
        if now + rate in likely:
            cause += " Give the new target, and not the change."
    elif not is_a_target(rate) and is_a_target(now):
        cause = f"is no multiple of 0.05, as every target has been. The rate in force is {now:.2f}."
    elif is_a_target(now) and not _is_usual(rate, now) and likely and abs(move) > _LARGE_MOVE:
        cause = f"is an odd move of {move:+.2f} from the {now:.2f} in force."
    else:
        return None
    return cause + (f" Did you mean {likely[0]:.2f}?" if likely else "")


def _is_usual(rate: float, now: float) -> bool:
    """Tell whether a target moves by quarter points, or moves back onto them."""
    return any(round(100 * each, 4) % 25 == 0 for each in (rate - now, rate))


def _wrong_day(day: pd.Timestamp, before: CashRate) -> str | None:
    known_to = max(before.date, last_day(before.last_observed))
    if day > known_to + _LONGEST_GAP:
        return f"is long after the rate before it, of {before.last_observed}. Check the year."
    if meetings.is_listed(day) and not meetings.is_a_decision_day(day):
        nearest = min(meetings.MEETINGS, key=lambda meeting: abs(meeting - day))
        return (
            f"follows no meeting of the RBA. The nearest decision was announced on "
            f"{nearest.date()} and took effect on {meetings.takes_effect(nearest).date()}."
        )
    return "falls on a weekend. Check the date." if day.day_of_week >= 5 else None


def _cautions(row: Row, before: CashRate) -> list[str]:
    now, move = before.in_force, round(row.value - before.in_force, 6)
    cautions = []
    is_odd = before.is_exact and is_a_target(now) and not _is_usual(row.value, now)
    if abs(move) > _LARGE_MOVE + (0 if before.is_exact else USUAL_MOVE) or is_odd:
        cautions.append(f"is an unusual move of {move:+.2f} from {now:.2f}. Check the figure.")
    if before.next_meeting:
        skipped = meetings.meetings_between(before.next_meeting, row.date - pd.Timedelta(days=1))
        if skipped:
            days = " and ".join(str(day.date()) for day in skipped)
            cautions.append(f"leaves out the RBA's decision of {days}, so a hold is assumed.")
    return cautions


def _echo(row: Row, before: CashRate, is_old: bool) -> str:
    change = f"{before.in_force:.2f} → {row.value:.2f}"
    if abs(row.value - before.in_force) < 1e-9:
        change = f"held at {row.value:.2f}"
    old = " Later months are already known, so it changes no forecast." if is_old else ""
    return f"Cash rate decision ({row.place}): {change} from {row.date.date()}.{old}"
