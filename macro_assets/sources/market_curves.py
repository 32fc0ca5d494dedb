"""Choose the market curve that suits the data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macro_assets.common.errors import InputError

LATEST_START = 4
"""A curve from more quarters after the vintage leaves too much of the path to be guessed."""
OLDEST_MONTHS = 4
"""A curve or an outside forecast is out of date this long before the newest data."""
FORWARD_MONTHS = 18
"""Forward rates stop where futures do. Further out they are mostly a term premium."""
_STEP, _STEP_A_MONTH, _LARGEST_STEP = 0.6, 0.4, 3.0
"""Two rates on a path may be this far apart. In 2022 futures rose by up to 0.6 in a month."""
SHELF_LIFE = pd.DateOffset(months=OLDEST_MONTHS)
_LATEST_NAMED = pd.DateOffset(months=6)
_KEYS = ["curve", "curve_date", "file"]
_NAMES = {"futures": "cash rate futures", "forward": "forward rates (RBA F17)"}


@dataclass(frozen=True)
class Curve:
    kind: str
    date: pd.Timestamp | None
    file: str
    rates: pd.Series
    """The rates are indexed by month."""
    shift: float = 0.0
    """This has been added to every rate, to start from a decision that the curve did not price."""

    @property
    def name(self) -> str:
        dated = "undated" if self.date is None else f"of {self.date.date()}"
        return f"{_NAMES[self.kind]} {dated}, from {self.file}"

    def describe(self) -> str:
        return f"{self.name}. They run to {self.rates.index[-1]}, and then give way to the model"


def choose_curve(curves: pd.DataFrame, vintage: pd.Period) -> Curve | None:
    """Return the newest curve from the quarter in which the vintage came out, or else a later one.

    One from before the vintage's quarter is out of date. Of two
    on one day, futures are preferred, as forward rates carry a bond's premium.
    """
    if curves.empty:
        return None
    listed = _list_curves(curves)
    ahead = listed["day"].dt.to_period("Q").astype("int64") - vintage.ordinal
    usable = ahead.between(0, LATEST_START) & (listed["last"] > vintage.asfreq("M", "end"))
    of_its_time = usable & (ahead <= 1)
    candidates = listed[of_its_time if of_its_time.any() else usable]
    return _last_curve(curves, candidates) if len(candidates) else None


def is_out_of_date(date: pd.Timestamp, as_of: pd.Timestamp) -> bool:
    return bool(date < as_of - SHELF_LIFE)


def current_curve(
    curves: pd.DataFrame, as_of: pd.Timestamp, before: pd.Timestamp | None = None
) -> tuple[Curve | None, list[str]]:
    """Return the curve for data that end on `as_of`, and a notice for each file passed over.

    It is the newest from `before` the next release or meeting, or failing that the first one after,
    within the quarter. A file that runs on past that day is an archive, and offers nothing from
    over a month after the data. An undated curve in a later source than the chosen one wins.
    """
    if curves.empty:
        return None, []
    listed, month = _list_curves(curves), as_of.to_period("M")
    is_undated, usual_end = listed["curve_date"].isna(), (month + 2).start_time
    before = before or usual_end
    # A typed curve may well start a quarter ahead, which says nothing against its date.
    starts_soon = is_undated & (listed["first"] <= month + OLDEST_MONTHS)
    newest_allowed = min(before, usual_end) - pd.Timedelta(hours=1)
    days = listed["day"] = listed["day"].mask(starts_soon, listed["day"].clip(upper=newest_allowed))
    is_old = (days < as_of - SHELF_LIFE) | (listed["last"] < month)
    is_late = (days >= before) & (days > (month + 1).asfreq("Q").end_time)
    usable = listed[~is_old & ~is_late]
    is_archive = listed.groupby(["place", "file"])["day"].transform("max") >= before
    agrees = (days < before) & ~(is_archive & (days >= usual_end))
    best = usable[agrees[usable.index]].tail(1)
    best = best if len(best) else usable[usable["day"] == usable["day"].min()].tail(1)
    just_named = usable[is_undated[usable.index] & (usable["place"] > best["place"].max())]
    best = just_named.sort_values("place", kind="stable").tail(1) if len(just_named) else best
    chosen = _last_curve(curves, best) if len(best) else None

    notices = []
    for _, its in listed.groupby(["place", "file"]):
        if its.index.isin(best.index).any():
            continue
        if chosen and its.index.isin(usable.index).any():
            its, cause = its[its.index.isin(usable.index)], f"the {chosen.name}, are used instead"
        elif is_old[its.index].all():
            cause = f"they are out of date for data that run to {month}"
        else:
            cause = f"they are from well after the data, which run to {month}. Add the later data"
        notices.append(f"Left out the {_last_curve(curves, its).name}: {cause}.")
    return chosen, notices


def named_curve(curves: pd.DataFrame, actual: pd.Series, as_of: pd.Timestamp) -> Curve:
    """Return the curve in a file that the user has named, or raise if it cannot be used."""
    curve, notices = current_curve(curves, as_of)
    if curve is None:  # it may be later than the data, as the cautions will say
        curve, _ = current_curve(curves, as_of, as_of + _LATEST_NAMED)
    if curve is None:
        raise InputError(" ".join([*notices, f"Give a curve of about {as_of:%B %Y}."]))
    if fault := describe_implausible(curve, actual):
        raise InputError(fault)
    return curve


def describe_implausible(curve: Curve, actual: pd.Series) -> str | None:
    """Describe a curve that starts too far from the cash rate, or that jumps on its way."""
    first = curve.rates.index[0]
    known = actual[actual.index <= max(first, actual.index[0])].tail(1)
    points = pd.concat([known, curve.rates])
    months_apart = np.abs(np.diff(points.index.asi8))
    steps = np.abs(np.diff(points.to_numpy()))
    is_odd = steps > np.minimum(_STEP + _STEP_A_MONTH * months_apart, _LARGEST_STEP)
    if not is_odd.any():
        return None
    at = int(is_odd.argmax())
    before, after = points.iloc[at : at + 2]
    if at:
        fault = f"goes from {before:g} in {points.index[at]} to {after:g} in {points.index[at + 1]}"
    else:
        fault = (
            f"starts at {after:g} in {first}, {steps[0]:.1f} points from the cash rate of "
            f"{before:.2f} in {known.index[0]}"
        )
    hint = f", as {100 * after:g}" if 0 < 50 * after < before else ""
    return (
        f"The curve in {curve.file} {fault}. Check that value and its month, and give rates in per "
        f"cent{hint}."
    )


def _list_curves(curves: pd.DataFrame) -> pd.DataFrame:
    """List the curves from oldest to newest. An undated one is of its first contract's month."""
    spans = {"first": ("period", "min"), "last": ("period", "max"), "place": ("place", "max")}
    listed = curves.groupby(_KEYS, dropna=False).agg(**spans).reset_index()
    listed["day"] = listed["curve_date"].fillna(listed["first"].dt.end_time)
    return listed.sort_values(["day", "curve"])


def _last_curve(curves: pd.DataFrame, listed: pd.DataFrame) -> Curve:
    rows = curves.merge(listed[_KEYS].tail(1)).sort_values("period")
    kind, date, file = rows[_KEYS].iloc[0]
    rates = pd.Series(rows["value"].to_numpy(), pd.PeriodIndex(rows["period"]))
    if kind == "forward":
        rates = rates[rates.index <= rates.index[0] + FORWARD_MONTHS]
    return Curve(kind, None if pd.isna(date) else date, file, rates)


def why_no_curve(curves: pd.DataFrame, vintage: pd.Period) -> str:
    if curves.empty:
        return "the sources hold no cash rate futures and no RBA table F17"
    return f"no curve is dated from {vintage} to {vintage + LATEST_START} and runs past {vintage}"


def cautions(curve: Curve, last_actual: pd.Period) -> list[str]:
    first = curve.rates.index[0]
    if first > last_actual + 2:
        return [
            f"The market curve starts in {first} and the cash rate is known to {last_actual}, so "
            "the months between lie on a straight line."
        ]
    if (first if curve.date is None else curve.date.to_period("M")) < last_actual:
        return [f"The market curve is older than the cash rate of {last_actual}, so may be stale."]
    return []
