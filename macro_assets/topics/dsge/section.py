"""The New Keynesian model: what it says, how well it fits, and what the data identify."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.models.analysis.theory import INFORMED_SD_RATIO
from macro_assets.report.blocks import Block, Flag, Folded, Heading, Section, Table
from macro_assets.report.charts import Bars, Chart, Line, estimate
from macro_assets.report.lookup import path, paths_in
from macro_assets.report.style import BLUE, GREEN, GREY, INK, ORANGE, VERMILION
from macro_assets.report.wording import interval, listed, number, signed, with_interval, words
from macro_assets.warehouse.snapshot import Snapshot

_VARIABLES = {"output_gap": "Output gap", "inflation": "Inflation", "cash_rate": "Cash rate"}
_OBSERVED = _VARIABLES | {"output_gap": "Detrended GDP"}
_SHOCKS = {
    "demand": ("Demand", BLUE),
    "cost_push": ("Cost-push", ORANGE),
    "policy": ("Policy", GREEN),
}
_IN_A_SENTENCE = {"output_gap": "GDP", "inflation": "inflation", "cash_rate": "the cash rate"}
_SIGNIFICANT = 0.01


def _variable_list(variables: pd.Series) -> str:
    return listed(_IN_A_SENTENCE[name] for name in variables)


def _summary_text(published: Snapshot) -> Iterator[str]:
    gap, rate = (path(published, "dsge", name) for name in ("output_gap", "natural_rate"))
    inflation = paths_in(published.rows("dsge_history"))["inflation"].loc["2022Q1":"2023Q4"]
    text = (
        f"The three-equation model puts the output gap at {signed(gap['median'].iloc[-1])}% in "
        f"{gap.index[-1]} (90% interval {interval(gap.iloc[-1])}, taking the trend in GDP as "
        f"known), and the natural real rate at {number(rate['median'].iloc[-1], 1)}% "
        f"({interval(rate.iloc[-1], 1)})."
    )
    if inflation["observed"].count():
        top = inflation.loc[inflation["observed"].idxmax()]
        parts = [f"{label.lower()} {signed(top[name], 1)}" for name, (label, _) in _SHOCKS.items()]
        text += (
            f" At its highest in 2022–23, in {top.name}, annualised inflation was "
            f"{number(top['observed'], 1)}% against a steady state of "
            f"{number(top['steady_state'], 1)}%. The shocks' contributions, in points, were "
            f"{listed(parts)}."
        )
    yield text
    fit, moments = published.rows("dsge_fit"), published.rows("dsge_moments")
    matched = moments["data"].between(moments["hdi_low"], moments["hdi_high"])
    correlated = _variable_list(fit.loc[fit["ljung_box_p"] < _SIGNIFICANT, "variable"])
    yield (
        f"One quarter ahead, it beats a random walk for "
        f"{(fit['rmse'] < fit['random_walk_rmse']).sum()} of its {len(fit)} series and a VAR for "
        f"{(fit['rmse'] < fit['var_rmse']).sum() or 'none'}. It reproduces {matched.sum()} of "
        f"{len(matched)} moments of the data. "
        + (
            f"Its errors for {correlated} are autocorrelated, so it misses some of their dynamics."
            if correlated
            else "Its errors show no significant autocorrelation."
        )
    )


def _paths(published: Snapshot) -> Iterator[Chart]:
    history = paths_in(published.rows("dsge_history"))
    yield Chart(
        "dsge_output_gap",
        "Output gap in the DSGE",
        "Per cent of trend",
        [
            *estimate("Median", path(published, "dsge", "output_gap")),
            Line("Detrended GDP", history["output_gap"]["observed"], INK, width=1),
        ],
        "Where detrended GDP breaks, all three series are treated as missing.",
        width="half",
    )
    yield Chart(
        "dsge_natural_rate",
        "Natural real rate in the DSGE",
        "Per cent a year",
        estimate("Median", path(published, "dsge", "natural_rate")),
        "The rate that would offset that quarter's demand: not a long-run r*.",
        width="half",
    )
    for variable in ("inflation", "output_gap", "cash_rate"):
        rows = history[variable]
        yield Chart(
            f"dsge_history.{variable}",
            f"{_VARIABLES[variable]}: contributions of shocks",
            f"Points from the steady state of {number(rows['steady_state'].iloc[0], 1)}%",
            [
                Line("Total", rows["smoothed"] - rows["steady_state"], INK, width=1.2),
                *(Bars(label, rows[name], colour) for name, (label, colour) in _SHOCKS.items()),
                Bars("Initial", rows["initial_conditions"], GREY),
            ],
            width="full" if variable == "inflation" else "half",
            height=290,
        )


def _responses(published: Snapshot) -> Iterator[Chart]:
    responses = published.rows("dsge_responses").set_index("quarters_after")
    for shock, (label, colour) in _SHOCKS.items():
        for variable, name in _VARIABLES.items():
            rows = responses[(responses["shock"] == shock) & (responses["variable"] == variable)]
            yield Chart(
                f"dsge_response.{shock}.{variable}",
                f"{label}: {name.lower()}",
                "Points, after a shock of one sd",
                estimate("Median", rows, colour),
                width="third",
                x_title="Quarters after",
            )


def _variance(published: Snapshot) -> Table:
    shares = published.rows("dsge_variance").set_index(["variable", "horizon", "shock"])
    horizons = {"1": "1 quarter", "8": "8 quarters", "long_run": "Long run"}
    return Table(
        "Share of forecast error variance, per cent",
        ["Variable", "Horizon", *(label for label, _ in _SHOCKS.values())],
        [
            [name, label, *(with_interval(shares.loc[variable, horizon, s], 0) for s in _SHOCKS)]
            for variable, name in _VARIABLES.items()
            for horizon, label in horizons.items()
        ],
        "Medians, which need not sum to 100, with 90% intervals.",
    )


def _fit(published: Snapshot) -> Iterator[Table]:
    yield Table(
        "One-step errors within the sample",
        ["Variable", "DSGE", "Random walk", "VAR(2)", "Autocorrelation", "Ljung-Box p-value"],
        [
            [
                _OBSERVED[row.variable],
                *map(number, (row.rmse, row.random_walk_rmse, row.var_rmse)),
                number(row.error_autocorrelation),
                Flag(f"<{_SIGNIFICANT}")
                if row.ljung_box_p < _SIGNIFICANT
                else number(row.ljung_box_p),
            ]
            for row in published.rows("dsge_fit").itertuples()
        ],
        "Root mean squared errors, in points. The VAR has more parameters, which flatters it.",
    )
    rows = []
    for row in published.rows("dsge_moments").to_dict("records"):
        data, inside = number(row["data"]), row["hdi_low"] <= row["data"] <= row["hdi_high"]
        moment = words(row["moment"].replace("sd", "standard deviation"))
        label = _OBSERVED[row["variable"]]
        rows.append([label, moment, data if inside else Flag(data), with_interval(row)])
    yield Table(
        "Moments",
        ["Variable", "Moment", "Data", "Model"],
        rows,
        "The model's median and 90% interval are over simulated histories of the same length.",
    )


def _identification(published: Snapshot) -> Iterator[Block]:
    priors = published.rows("prior_posterior", model="dsge").set_index("parameter")
    estimates = published.rows("parameters", model="dsge").set_index("parameter")
    wide = priors["sd_ratio"] >= INFORMED_SD_RATIO
    yield (
        f"The data narrow {(~wide).sum()} of the {len(priors)} parameters to under "
        f"{INFORMED_SD_RATIO:.0%} of their prior's width."
        + (f" They do not pin down {listed(priors.index[wide])}." if wide.any() else "")
    )
    yield Table(
        "Parameters",
        ["Parameter", "Meaning", "Prior", "Posterior", "Sd ratio"],
        [
            [
                *(name, row["meaning"], row["prior"], with_interval(estimates.loc[name], 3)),
                Flag(number(row["sd_ratio"])) if wide[name] else number(row["sd_ratio"]),
            ]
            for name, row in priors.iterrows()
        ],
        "Posterior medians with 90% intervals. The ratio is posterior over prior.",
    )
    charts = [
        Chart(
            f"dsge_density.{name}",
            str(name),
            "Density",
            [Line("Posterior", rows["posterior"], VERMILION), Line("Prior", rows["prior"], GREY)],
            width="third",
        )
        for name, rows in published.rows("dsge_densities").set_index("value").groupby("parameter")
    ]
    yield Folded("Priors against posteriors", charts)


def _build(published: Snapshot) -> Iterator[Block]:
    yield from _summary_text(published)
    yield from _paths(published)
    yield Folded("Impulse responses", list(_responses(published)))
    yield Folded("Variance decomposition", [_variance(published)])
    yield Folded("Fit", list(_fit(published)))
    yield Heading("What the data identify")
    yield from _identification(published)


SECTION = Section(
    "dsge",
    "A New Keynesian model",
    _build,
    ("dsge",),
    appendix="Good for the shape of responses to shocks, not for the level of the gap or of rates.",
)
