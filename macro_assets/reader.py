"""The public Python reader. Its names and signatures are stable; docs/python.md describes them."""

import os
import warnings
import weakref
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import duckdb
import pandas as pd

from macro_assets.common.errors import InputError, MacroError
from macro_assets.common.periods import by_period
from macro_assets.common.text import suggest
from macro_assets.editions.snapshot import EditionSnapshot, edition_snapshot
from macro_assets.forecasting.variables import ESTIMATES

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from macro_assets.editions.draws import DrawsRequest
    from macro_assets.editions.trial import Trial
    from macro_assets.editions.what_if import WhatIfResult
    from macro_assets.report.charts import Chart

__all__ = ["MacroError", "Warehouse", "open_warehouse"]


def open_warehouse(
    path: str | os.PathLike[str] | None = None, vintage: str | None = None
) -> "Warehouse":
    """Open one vintage to read: by default the newest, in MACRO_WAREHOUSE or ./data_warehouse."""
    folder = Path(path or os.environ.get("MACRO_WAREHOUSE") or "data_warehouse").expanduser()
    opened = Warehouse(folder.resolve(), vintage)
    if opened.kind == "simulated":
        warnings.warn("SIMULATED DATA: these results describe a made-up economy.", stacklevel=2)
    return opened


class Warehouse:
    """This reads one vintage as it stood when opened: a later run changes nothing it returns.

    Get one from `open_warehouse`. Reading a stale result gives a UserWarning.
    """

    def __init__(self, path: Path, vintage: str | None) -> None:
        stack = ExitStack()
        self._snapshot = stack.enter_context(edition_snapshot(path, vintage))
        self._release = weakref.finalize(self, stack.close)

    @property
    def vintage(self) -> str:
        """Return the vintage, such as 2025Q4."""
        return self._snapshot.vintage

    @property
    def kind(self) -> str:
        """Return the kind of data: as_published, truncated or simulated."""
        return self._snapshot.kind

    def current(self) -> pd.DataFrame:
        """Today's outlook: the newest edition's history and forecast, one row a quarter."""
        published = self._open
        rows = (
            published.sql("FROM current_outlook") if published.current_edition else pd.DataFrame()
        )
        if rows.empty:
            raise InputError("There is no edition yet. `macro run` or `macro update` makes one.")
        from macro_assets.editions.edition_status import why_behind

        if standing := why_behind(published.folder):
            warnings.warn(standing, stacklevel=2)
        edition = published.sql("FROM editions WHERE edition = ?", [published.current_edition])
        rows = self._labelled(by_period(rows).drop(columns=["edition", "date"]))
        rows.attrs |= edition.iloc[0][["edition", "vintage", "published_at", "fitted_to"]].to_dict()
        return rows

    def headline(self) -> pd.DataFrame:
        """Return the NAIRU model's main numbers, a cross-check on `current`, one row a quarter."""
        rows = self._require_rows("headline", self._newest("nairu").rows("headline"))
        if "custom_settings" in rows and pd.notna(custom := rows.pop("custom_settings").iloc[0]):
            warnings.warn(f"These were not made with the default settings: {custom}.", stacklevel=2)
        return self._labelled(by_period(rows).drop(columns=["vintage", "kind", "date"]), "nairu")

    def estimate(self, variable: str, model: str | None = None) -> pd.DataFrame:
        """Return an estimated path's mean, sd, median and 90% interval, one row a quarter.

        With no model named it is the NAIRU model's, which is a cross-check, and a warning says so.
        """
        is_named, model = model is not None, model or "nairu"
        rows = _filtered(self._newest(model).rows("estimates"), model=model, variable=variable)
        rows = by_period(self._require_rows(f"{model}'s {variable}", rows))
        if not is_named:
            _warn_of_cross_check(variable)
        return self._labelled(rows.drop(columns=["vintage", "model", "variable", "date"]), model)

    def series(self, name: str) -> pd.Series:
        """Return a source series or a transform, by its name in the `catalog` table."""
        published = self._newest(name)
        values = published.series(name)
        self._require_rows(name, published.rows("series", name=name))
        return self._labelled(values, name)

    def table(self, name: str, /, **where: str) -> pd.DataFrame:
        """Return this vintage's rows of a table or view, as `table("scenarios", scenario="hold")`.

        Rows have a PeriodIndex if they have periods that are all quarters or all months.
        """
        rows = self._open.newest_rows(name)
        for column in where:
            if column not in rows:
                raise InputError(f"{name} has no column {column!r}. {suggest(column, rows)}")
        rows = _filtered(rows, **where).reset_index(drop=True)
        _warn_if_stale(name, rows, stacklevel=3)
        if self._open.waiting and "vintage" in rows and (rows["vintage"] < self.vintage).any():
            message = f"Some rows of {name} are of an earlier vintage, since they wait for data."
            warnings.warn(message, stacklevel=2)
        if "period" in rows and rows["period"].str.contains("Q").nunique() <= 1:
            rows = by_period(rows)
        return self._labelled(rows)

    def forecast(
        self,
        path: str | Sequence[float] | None = None,
        move: str | None = None,
        shocks: Mapping[str, float] | None = None,
        model: str = "pooled",
        baseline: str = "model",
        updated: bool = True,
        assume: Mapping[str, float] | None = None,
        productivity: float | None = None,
        case: str | None = None,
    ) -> pd.DataFrame:
        """Return what `macro forecast` gives, one row a variable and quarter. Nothing is refitted.

        Figures are in per cent: `forecast([3.85, 4.1], shocks={"oil": 20})`, or
        `forecast(assume={"inflation_qq:2026Q2": 1.1})`. It starts from the edition, whose newest
        data are dated in `as_of`, unless `updated` is false.
        """
        asked = path, move, shocks, model, baseline, updated, assume, productivity, case
        answer, labels = self._what_if(*asked)
        rows = by_period(answer.rows.assign(as_of=answer.as_of) if answer.as_of else answer.rows)
        rows.attrs = labels
        return rows

    def draws(
        self,
        n: int,
        path: str | Sequence[float] | None = None,
        move: str | None = None,
        shocks: Mapping[str, float] | None = None,
        model: str = "pooled",
        baseline: str = "model",
        updated: bool = True,
        assume: Mapping[str, float] | None = None,
        productivity: float | None = None,
        case: str | None = None,
        seed: int = 0,
    ) -> pd.DataFrame:
        """Return `n` joint paths of what `forecast` summarises, one row a draw and quarter.

        The columns are draw, period and one for each variable. With the same seed, a draw meets
        the same random shocks in every scenario.
        """
        from macro_assets.editions.draws import DrawsRequest

        asked = path, move, shocks, model, baseline, updated, assume, productivity, case
        answer, labels = self._what_if(*asked, DrawsRequest(n, seed))
        assert answer.draws is not None
        answer.draws.attrs = labels
        return answer.draws

    def _what_if(
        self,
        path: str | Sequence[float] | None,
        move: str | None,
        shocks: Mapping[str, float] | None,
        model: str,
        baseline: str,
        updated: bool,
        assume: Mapping[str, float] | None,
        productivity: float | None,
        case: str | None,
        draws: "DrawsRequest | None" = None,
    ) -> tuple["WhatIfResult", dict[str, object]]:
        """Return the answer, and the labels for a frame of it."""
        from macro_assets.compat.reading import newest_update
        from macro_assets.editions.forecast_request import WhatIf
        from macro_assets.editions.what_if import what_if, with_case

        typed = path if path is None or isinstance(path, str) else ",".join(map(str, path))
        named = [f"{name}={size}%" for name, size in (shocks or {}).items()]
        published = self._open.for_outlook()
        moved = None if move is None else str(move)
        figures = [f"{name}={value:.12f}" for name, value in (assume or {}).items()]
        asked = WhatIf(typed, moved, named, model, baseline, None, updated, figures, productivity)
        asked = asked if case is None else with_case(published, case, asked)
        answer = what_if(published, asked, newest_update(published), draws)
        for warning in answer.warnings:
            warnings.warn(warning, stacklevel=3)
        labels: dict[str, object] = {"vintage": published.vintage, "kind": published.kind}
        return answer, labels | ({"edition": answer.edition} if answer.edition else {})

    def sql(self, query: str, parameters: Sequence[Any] = ()) -> pd.DataFrame:
        """Run any DuckDB query, over all vintages. Each `?` in it takes one of the parameters."""
        try:
            return self._open.sql(query, parameters)
        except duckdb.Error as error:
            raise InputError(f"{error}\ndocs/warehouse.md describes the tables.") from None

    def posterior(self, model: str = "nairu", all_groups: bool = False) -> Any:
        """Load the draws: an InferenceData under ArviZ 0.23, and a DataTree under ArviZ 1.

        `all_groups` adds the prior, observed data, posterior predictive and log likelihood.
        """
        import arviz
        import xarray

        from macro_assets.topics.arviz_groups import further_groups

        published = self._newest(model)
        path = published.posterior_path(model)
        _warn_if_stale(model, published.result(model).to_frame().T, stacklevel=3)
        with xarray.open_datatree(path, engine="h5netcdf") as tree:
            groups = {name: group.to_dataset() for name, group in tree.load().children.items()}
        if all_groups:
            groups |= further_groups(published, model)
        if arviz.__version__.startswith("0."):
            return arviz.InferenceData(**groups)
        return xarray.DataTree.from_dict(groups)

    def try_settings(self, config: str | os.PathLike[str] | Mapping[str, Any]) -> "Trial":
        """Refit today's edition with other settings, from a TOML file or a dict. Nothing is stored.

        It takes a fit's time: `try_settings({"outlook": {"fixed": {"nairu_step": 0.2}}})`.
        """
        from macro_assets.editions.trial import sections_not_tried, try_on_edition
        from macro_assets.registry import load_settings, parse_settings

        if isinstance(config, Mapping):
            settings = parse_settings(config)
        else:
            settings = load_settings(Path(config).expanduser())
        published = self._open.for_outlook()
        trial = try_on_edition(published.folder, published.edition, settings)
        for warning in (*sections_not_tried(settings), *trial.warnings):
            warnings.warn(warning, stacklevel=2)
        return trial

    def figure_names(self) -> list[str]:
        """Return the names of the report's charts for this vintage."""
        return list(dict.fromkeys(chart.key for chart, *_ in self._charts()))

    def figure(self, name: str) -> "Figure":
        """Return one of the report's charts, with its title, sources and any stamp."""
        from plotly.graph_objects import Figure

        from macro_assets.report.figures import framed_figure

        others = []
        for chart, stamp, vintage in self._charts():
            if chart.key == name:
                return Figure(framed_figure(chart, stamp, vintage))
            others.append(chart.key)
        raise InputError(f"Vintage {self.vintage} has no figure {name!r}. {suggest(name, others)}")

    def close(self) -> None:
        """Let go of the file. This also happens when the object is discarded."""
        self._release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Warehouse {self.vintage} ({self.kind}) in {self._snapshot.folder.root}>"

    @property
    def _open(self) -> EditionSnapshot:
        if not self._release.alive:
            raise InputError("This warehouse is closed. Call open_warehouse again.")
        return self._snapshot

    def _require_rows(self, what: str, rows: pd.DataFrame) -> pd.DataFrame:
        if rows.empty:
            raise InputError(
                f"Vintage {self.vintage} has no rows for {what}. `macro status` shows what failed, "
                "and `macro run` builds what is missing."
            )
        _warn_if_stale(what, rows, stacklevel=4)
        return rows

    def _newest(self, name: str) -> EditionSnapshot:
        """Return the vintage with a model's or asset's newest results, warning if it is older."""
        published = self._open.newest_with(name)
        if published.vintage != self.vintage:
            message = (
                f"{name} is of vintage {published.vintage}: it waits for {self.vintage}'s data."
            )
            warnings.warn(message, stacklevel=3)
        return published

    def _labelled(self, data: Any, name: str | None = None) -> Any:
        published = self._open.newest_with(name) if name else self._open
        data.attrs = {"vintage": published.vintage, "kind": published.kind}
        return data

    def _charts(self) -> Iterator[tuple["Chart", str, str]]:
        from macro_assets.registry import registry
        from macro_assets.report.contents import stamped_charts
        from macro_assets.report.states import read_states

        newest = self._open.fill_in(registry().schema)
        earlier = {x.vintage: x for x in map(newest.newest_with, newest.waiting) if x is not newest}
        for published in (newest, *earlier.values()):
            for each in stamped_charts(published, read_states(published), registry().sections):
                yield *each, published.vintage


def _filtered(rows: pd.DataFrame, /, **equal_to: str) -> pd.DataFrame:
    """Filter rows. A misspelt value is an error, since an empty frame would pass for an answer."""
    for column, value in equal_to.items():
        matching = rows[rows[column] == value]
        if matching.empty and len(rows):
            choices = [str(each) for each in rows[column].dropna().unique()]
            raise InputError(f"No row has {column} {value!r}. {suggest(str(value), choices)}")
        rows = matching
    return rows


def _warn_of_cross_check(variable: str) -> None:
    figure = f'estimate("{variable}", "outlook")'
    if variable in ESTIMATES:
        figure = f'current()["{variable}"] for today, or {figure} for the vintage'
    message = (
        f'estimate("{variable}") is the NAIRU model\'s, which is a cross-check. The published '
        f'figure is {figure}. Name model="nairu" to have the cross-check with no warning.'
    )
    warnings.warn(message, stacklevel=3)


def _warn_if_stale(what: str, rows: pd.DataFrame, stacklevel: int) -> None:
    if "stale" in rows and rows["stale"].any():
        message = f"{what} is stale: its inputs have changed since, or its newest refit failed."
        warnings.warn(message, stacklevel=stacklevel)
