"""What changed since the edition before, by release and largest first."""

from dataclasses import dataclass

import pandas as pd

from macro_assets.brief.facts import Facts
from macro_assets.brief.outside_views import OutsideView
from macro_assets.brief.sentences import month_of, moved, pushes
from macro_assets.editions.changes import ANNOUNCED, MODEL_CHANGE, REESTIMATION, REVISIONS
from macro_assets.editions.snapshot import EditionSnapshot
from macro_assets.editions.wording import edition_rows, main_figure
from macro_assets.forecasting.variables import VARIABLES
from macro_assets.report.blocks import Answer, Table
from macro_assets.report.wording import mid_sentence, short_quarter, signed

_SHOWN = ("inflation", "unemployment", "gdp_growth", "cash_rate")
_MOST_ROWS = 4


@dataclass(frozen=True)
class _Release:
    label: str
    causes: tuple[str, ...]
    """The newest figure of the first that has one is quoted."""
    words: str
    opposite: tuple[str, str] | None = None
    """A variable, and the words to use instead if the release lowered it."""

    def in_a_sentence(self, effects: pd.Series) -> str:
        return self.opposite[1] if self.opposite and effects[self.opposite[0]] < 0 else self.words


_RELEASES = (
    _Release(
        "Labour Force",
        ("monthly_unemployment_rate",),
        "weaker jobs figures",
        ("unemployment", "stronger jobs figures"),
    ),
    _Release("Monthly CPI", ("monthly_trimmed_mean", "monthly_cpi"), "the monthly CPI"),
    _Release("Quarterly CPI", ("trimmed_mean_qq", "headline_cpi"), "the quarterly CPI"),
    _Release(
        "National Accounts",
        ("gdp_volume", "compensation", "terms_of_trade"),
        "the National Accounts",
    ),
    _Release("Wage price index", ("wage_price_index",), "wages"),
    _Release(
        "RBA decision",
        ("cash_rate_target",),
        "a higher cash rate than we expected",
        ("cash_rate", "a lower cash rate than we expected"),
    ),
    _Release(
        "Markets and import prices",
        ("oil_price", "twi", "bond_yield", "import_prices"),
        "market and import prices",
    ),
    _Release("Announced prices", (ANNOUNCED,), "announced prices"),
    _Release("Revisions", (REVISIONS,), "revised data"),
    _Release("Re-estimation", (REESTIMATION,), "re-estimation"),
    _Release("Change of model or settings", (MODEL_CHANGE,), "a change of model or settings"),
)


def since_the_last(
    published: EditionSnapshot, own: Facts, last: OutsideView, whose: str
) -> tuple[Answer, Table] | None:
    """Say how the model's forecasts moved, or return None if the last edition fell short."""
    quarter = own.focus
    changes = edition_rows(published, "edition_changes", period=str(quarter))
    if changes.empty:
        return None
    by_cause = changes.pivot(index="cause", columns="variable", values="change")[list(_SHOWN)]
    releases = {
        x: by_cause.reindex(x.causes).sum()
        for x in _RELEASES
        if by_cause.index.isin(x.causes).any()
    }

    def course(name: str) -> str:
        return moved(
            last.medians[name][quarter],
            own.central(name)[quarter],
            ("up", "down", "little changed at"),
            VARIABLES[name].decimals,
        )

    why = pushes(
        pd.Series(
            {x.in_a_sentence(effects): effects["inflation"] for x, effects in releases.items()}
        )
    )
    answer = Answer(
        f"Since {last.label.lower()}, {whose} {month_of(quarter)} inflation forecast is "
        f"{course('inflation')} per cent.",
        f"{why[0].upper()}{why[1:]}. Unemployment is {course('unemployment')}, and the cash rate "
        f"{course('cash_rate')}.",
    )
    return answer, _table(releases, changes.groupby("cause").first(), quarter)


def _table(releases: dict[_Release, pd.Series], figures: pd.DataFrame, quarter: pd.Period) -> Table:
    figures = figures.dropna(subset="actual")
    counted = [
        x
        for x, effects in releases.items()
        if effects.round(2).any() or figures.index.isin(x.causes).any()
    ]
    counted.sort(key=lambda each: -releases[each].abs().max())
    shown = counted if len(counted) <= _MOST_ROWS + 1 else counted[:_MOST_ROWS]
    rows = []
    for release in shown:
        cause = next((each for each in release.causes if each in figures.index), None)
        label, *cells = main_figure(cause, figures.loc[cause]) if cause else ("",) * 4
        label = f"{release.label}: {mid_sentence(label)}" if label else release.label
        rows.append([label, *cells, *map(signed, releases[release])])
    total = pd.concat(releases.values(), axis=1).sum(axis=1)
    if len(shown) < len(counted):
        rows.append(
            ["Everything else", "", "", "", *map(signed, total - sum(releases[x] for x in shown))]
        )
    if len(rows) != 1:
        rows.append(["All", "", "", "", *map(signed, total)])
    return Table(
        "What changed",
        ["", "For", "Expected", "Came", *(VARIABLES[name].short_label for name in _SHOWN)],
        rows,
        groups=[
            ("", 1),
            ("Main new figure", 3),
            (f"Effect on {short_quarter(quarter)}, points", len(_SHOWN)),
        ],
    )
