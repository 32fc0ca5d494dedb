"""How well each model fits, and which of its numbers the data informed."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.models.analysis.theory import INFORMED_SD_RATIO, INFORMED_SHIFT
from macro_assets.report.blocks import Block, Flag, Folded, Section, Table
from macro_assets.report.charts import Band, Chart, Intervals, Level, Line
from macro_assets.report.lookup import marked, paths_in
from macro_assets.report.style import BLUE, INK, VERMILION
from macro_assets.report.wording import (
    MISSING,
    counted,
    listed,
    number,
    probability,
    with_interval,
    words,
)
from macro_assets.topics.model_labels import LabelledModel, by_fit
from macro_assets.warehouse.snapshot import Snapshot

_TABLES = ("predictive_checks", "residual_checks", "theory_checks", "prior_posterior")
_STATISTICS = ("mean", "sd", "kurtosis")
_TESTS = {
    "positive": "positive",
    "negative": "negative",
    "persistence": "between 0 and 1",
    "capital_share": "between 0.20 and 0.35",
    "excludes_zero": "interval excludes zero",
}
_NORMAL_90 = 1.645
Tables = dict[str, pd.DataFrame]


def _build(published: Snapshot) -> Iterator[Block]:
    everything = {name: published.rows(name) for name in (*_TABLES, "parameters", "fitted_values")}
    models = {
        fit: {name: rows[rows["model"] == fit.model] for name, rows in everything.items()}
        for fit, _ in by_fit(published, everything["residual_checks"])
    }
    yield from (_summary_text(tables) for fit, tables in models.items() if fit.asset == "nairu")
    yield _overview(models)
    for fit, tables in models.items():
        label = marked(fit.label, tables["residual_checks"])
        yield Folded(f"{label}: fit of each equation", list(_equations(fit, tables)))
        if len(tables["prior_posterior"]):
            yield Folded(f"{label}: priors, posteriors and theory", list(_priors(fit, tables)))


def _summary_text(tables: Tables) -> str:
    priors, residuals = tables["prior_posterior"], tables["residual_checks"]
    weak = priors.loc[~priors["informed"], "parameter"].tolist()
    correlated = residuals.loc[~residuals["passed"], "equation"].tolist()
    return (
        f"In the full model the data informed {len(priors) - len(weak)} of "
        f"{counted(len(priors), 'parameter')}"
        + (f"; the priors largely decide {listed(weak)}. " if weak else ". ")
        + f"Residuals are autocorrelated in {len(correlated) or 'none'} of its "
        + counted(len(residuals), "equation")
        + (f": {listed(correlated)}." if correlated else ".")
    )


def _tally(passed: pd.Series) -> str | Flag:
    text = f"{passed.sum()} of {len(passed)}"
    return MISSING if passed.empty else text if passed.all() else Flag(text)


def _overview(models: dict[LabelledModel, Tables]) -> Table:
    rows = []
    for fit, tables in models.items():
        status = tables["theory_checks"]["status"]
        rows.append(
            [
                marked(fit.label, tables["residual_checks"]),
                _tally(tables["predictive_checks"]["passed"]),
                _tally(tables["residual_checks"]["passed"]),
                _tally(status[status != "imposed"] == "passed"),
                str((status == "imposed").sum()),
                _tally(tables["prior_posterior"]["informed"]),
            ]
        )
    return Table(
        "Checks passed",
        ["Model", "Predictive", "Residuals", "Theory", "Imposed", "Informed parameters"],
        rows,
        "These only warn. A sign that a prior forces is counted as imposed, never as passed. "
        "Where residuals are autocorrelated, a model's intervals are likely to be too narrow.",
    )


def _p_value(value: float, passed: bool) -> str | Flag:
    text = "<0.001" if value < 0.001 else number(value, 3)
    return text if passed else Flag(text)


def _equations(fit: LabelledModel, tables: Tables) -> Iterator[Block]:
    yield Table(
        "Residuals",
        ["Equation", "Inside 90% interval", "Autocorrelation", "Ljung-Box", "p-value"],
        [
            [
                *(row.equation, f"{row.coverage:.0%}", number(row.autocorrelation)),
                *(number(row.ljung_box, 1), _p_value(row.p_value, row.passed)),
            ]
            for row in tables["residual_checks"].itertuples()
        ],
        "Autocorrelation is at one lag, and the Ljung-Box statistic at four.",
    )
    rows: dict[str, dict[str, list[str | Flag]]] = {}
    for row in tables["predictive_checks"].itertuples():
        both = f"{number(row.observed)} ({number(row.replicated)})"
        rows.setdefault(row.equation, {})[row.statistic] = [both, _p_value(row.p_value, row.passed)]
    yield Table(
        "Posterior predictive checks",
        ["Equation", *(text for name in _STATISTICS for text in (words(name), "p-value"))],
        [
            [equation, *(cell for name in _STATISTICS for cell in cells.get(name, [MISSING] * 2))]
            for equation, cells in rows.items()
        ],
        "The data's statistic, with its mean over the model's replications in brackets.",
    )
    for equation, fitted in paths_in(tables["fitted_values"], "equation").items():
        unit = fitted.iloc[0].dropna().get("unit", "in the response's unit")
        fitted = fitted.reindex(pd.period_range(fitted.index[0], fitted.index[-1]))
        yield Chart(
            f"fit.{equation}.{fit.model}",
            f"Fit of {equation}",
            f"{fit.label}; {unit}",
            [
                Line("Observed", fitted["observed"], INK, width=1),
                Line("Fitted", fitted["fitted"], width=1.5),
                Band("90% predictive interval", fitted["hdi_low"], fitted["hdi_high"]),
            ],
            width="half",
            height=200,
            assets=[f"{fit.asset}_criticism"],
        )


def _priors(fit: LabelledModel, tables: Tables) -> Iterator[Block]:
    priors = tables["prior_posterior"].set_index("parameter")
    ranked = priors.sort_values("sd_ratio")
    yield Chart(
        "prior_posterior" if fit.model == "nairu" else f"prior_posterior.{fit.model}",
        "Posterior against prior",
        f"{fit.label}; prior standard deviations from the prior mean",
        [
            _prior_shifts(ranked, "Informed by the data", True, BLUE),
            _prior_shifts(ranked, "Mostly the prior", False, VERMILION),
            Level("The prior", -_NORMAL_90, _NORMAL_90),
        ],
        f"Means ± {_NORMAL_90} standard deviations. A parameter is informed if the data narrow it "
        f"to under {INFORMED_SD_RATIO:.0%} of its prior, or move it by over {INFORMED_SHIFT:g}.",
        height=60 + 19 * len(ranked),
        assets=[f"{fit.asset}_criticism"],
    )
    estimates = tables["parameters"].set_index("parameter")
    # After a refit that left the criticism stale, its own means are the ones that belong here.
    current = estimates if priors["stale"].any() == estimates["stale"].any() else estimates[:0]
    yield Table(
        "Parameters",
        ["Parameter", "Meaning", "Prior", "Posterior", "Sd ratio", "Informed"],
        [
            [
                *(name, row["meaning"], row["prior"]),
                with_interval(current.loc[name], 3)
                if name in current.index
                else number(row["posterior_mean"], 3),
                *(number(row["sd_ratio"]), "Yes" if row["informed"] else Flag("No")),
            ]
            for name, row in priors.iterrows()
        ],
        "Posterior medians with 90% intervals, or else means. The ratio is posterior over prior.",
    )
    if len(theory := tables["theory_checks"]):
        order = theory["status"].map({"failed": 0, "passed": 1, "imposed": 2})
        yield Table(
            "Theory checks",
            ["Parameter", "Expected", "Probability", "Outcome"],
            [
                [
                    *(
                        row.parameter,
                        _TESTS.get(row.test, row.test),
                        _probability_text(row.probability),
                    ),
                    Flag("Failed") if row.status == "failed" else row.status.capitalize(),
                ]
                for row in theory.iloc[order.argsort(kind="stable")].itertuples()
            ],
        )


def _probability_text(value: float) -> str:
    """Format a probability. A sign needs more than 99%, so 98.9% must not be rounded to it."""
    return f"{value:.1%}" if 0.01 <= value <= 0.99 else probability(value)


def _prior_shifts(rows: pd.DataFrame, name: str, informed: bool, colour: str) -> Intervals:
    rows = rows[rows["informed"] == informed]
    reach = _NORMAL_90 * rows["sd_ratio"]
    return Intervals(name, rows["shift"], rows["shift"] - reach, rows["shift"] + reach, colour)


SECTION = Section(
    "criticism",
    "Model criticism",
    _build,
    ("nairu_criticism", "*_criticism"),
    appendix="Where each model fits badly, and which estimates mostly repeat their priors.",
)
