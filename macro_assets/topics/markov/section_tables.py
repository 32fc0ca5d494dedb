"""The tables of the section on inflation regimes."""

from collections.abc import Iterator

import pandas as pd

from macro_assets.report.blocks import Block, Flag, Table
from macro_assets.report.wording import MISSING, number, words
from macro_assets.warehouse.snapshot import Snapshot


def regime_table(regimes: pd.DataFrame, labels: dict[str, str], title: str) -> Table:
    rows = []
    for model, label in labels.items():
        own = regimes[regimes["model"] == model]
        inverted = own["average_inflation"].diff().iloc[-1] > 0
        for row in own.itertuples():
            average = number(row.average_inflation, 1)
            rows.append(
                [
                    *(label, words(row.regime), number(row.steady_state_inflation, 1)),
                    Flag(average) if inverted else average,
                    *(number(row.expected_duration / 4, 0), row.spells or MISSING),
                ]
            )
    headings = ["Model", "Regime", "Steady state", "Average", "Expected years", "Likelier in"]
    return Table(
        title, headings, rows, "Inflation is per cent a year. A random walk has no steady state."
    )


def _parameter_table(published: Snapshot, fits: pd.DataFrame, title: str) -> Table:
    estimates = published.rows("parameters").set_index(["model", "parameter"])
    cells = {
        model: {
            name: f"{number(row['mean'], 3)} ({number(row['sd'], 3)})"
            for name, row in estimates.loc[model].iterrows()
        }
        | {"log likelihood": number(fit["log_likelihood"])}
        for model, fit in fits.iterrows()
    }
    names = sorted({name for each in cells.values() for name in each} - {"log likelihood"})
    return Table(
        title,
        ["Parameter", *fits["label"]],
        [
            [name, *(each.get(name, MISSING) for each in cells.values())]
            for name in (*names, "log likelihood")
        ],
        "Standard errors are in brackets; a parameter on its bound has none.",
    )


def details(published: Snapshot, regimes: pd.DataFrame, sample: str) -> Iterator[Block]:
    fits = published.rows("markov_fits", sample=sample).set_index("model")
    fits = fits.assign(label=fits["title"] + fits["peak"].map({"best": "", "local": ", local"}))
    fits = fits.sort_values(["peak", "free_parameters", "title"])
    if sample != "whole":
        yield "A local peak is the one reached by climbing from the paper's own estimates."
        yield regime_table(regimes, fits["label"].to_dict(), "Regimes")
    for peak, group in fits.groupby("peak"):
        yield _parameter_table(published, group, f"Parameters at the {peak} peaks")
    ratios = published.rows("markov_likelihood_ratios")
    yield Table(
        "Likelihood ratios",
        ["Model", "Against", "Statistic", "Extra parameters", "Nominal p-value"],
        [
            [
                *(fits.loc[row.model, "title"], fits.loc[row.against, "title"]),
                *(number(row.statistic, 1), str(row.degrees_of_freedom)),
                "<0.001" if row.nominal_p_value < 0.001 else number(row.nominal_p_value, 3),
            ]
            for row in ratios[ratios["model"].isin(fits.index)].itertuples()
        ],
        "As the paper warns, these need not be chi-squared: read them as a summary of fit.",
    )
