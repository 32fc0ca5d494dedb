"""What the Dagster UI shows about a result."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

import dagster as dg
import pandas as pd

from macro_assets.orchestration.installed import REGISTRY
from macro_assets.orchestration.key_charts import result_charts
from macro_assets.report.wording import with_interval
from macro_assets.warehouse.records import Record
from macro_assets.warehouse.store import Store

_SHOWN = ["variable", "period", "median", "hdi_low", "hdi_high"]
_FIRST = ("NAIRU", "Inflation")
_NOT_TODAYS = "These see nothing after the vintage. For today's forecast, see the asset brief."


def describe(store: Store, record: Record) -> dict[str, Any]:
    """Return metadata in the page's order: the result, and only then how it was sampled."""
    tables = {name: store.table(record, name) for name in record.tables}
    metadata: dict[str, Any] = {"data": "SIMULATED"} if store.folder.is_simulated() else {}
    estimates = _headline_estimates(tables)
    metadata |= dict(islice(estimates.items(), 1)) | result_charts(store, record) | estimates
    if "forecasts" in tables:
        metadata["about"] = _NOT_TODAYS
    if record.notices:
        metadata["notices"] = dg.MetadataValue.text("\n".join(record.notices))
    for name in sorted(tables, key=lambda name: name not in ("estimates", "forecasts")):
        if tables[name] is not None:
            metadata |= _describe_table(name, tables[name])
    if "follows" in record.details:
        metadata = {"edition": record.details["follows"] + 1, **metadata}
    metadata |= record.details
    if record.seed is not None:
        metadata["seed"] = record.seed
    if record.posterior:
        metadata["posterior"] = dg.MetadataValue.path(store.folder.root / record.posterior.path)
        metadata |= {each.name: each.value for each in record.checks if each.value is not None}
    return metadata


def _headline_estimates(tables: Mapping[str, pd.DataFrame | None]) -> dict[str, dg.MetadataValue]:
    """Describe the newest estimates, or the forecasts a year ahead, for a result of one model."""
    rows, ahead = tables.get("estimates"), tables.get("forecasts")
    if ahead is not None and len(ahead):
        rows = ahead.query("path == 'model' and horizon == 4")
    if rows is None or rows.empty or rows["model"].nunique() > 1:
        return {}
    descriptions = {}
    for name, variable in REGISTRY.variables.items():
        own = rows[rows["variable"] == name]
        if len(own) and "log" not in variable.unit:
            last = own.loc[own["period"].idxmax()].reindex(_SHOWN)
            text = f"{with_interval(last)} {variable.unit} in {last['period']}"
            descriptions[variable.label] = dg.MetadataValue.text(text)
    return dict(sorted(descriptions.items(), key=lambda each: each[0] not in _FIRST))


def _describe_table(name: str, rows: pd.DataFrame) -> dict[str, Any]:
    if name in ("series", "_inputs"):
        last = {"last_value": float(rows["value"].iloc[-1])} if name == "series" else {}
        return {
            "coverage": f"{rows['period'].iloc[0]} to {rows['period'].iloc[-1]}",
            "dagster/partition_row_count": len(rows),
            "last_values": _table(rows.drop(columns="name", errors="ignore").tail(4)),
            **last,
        }
    if name == "model_inputs":
        return {"sample": f"{rows['period'].min()} to {rows['period'].max()}"}
    if name == "estimates":
        last = rows.groupby(["model", "variable"]).tail(1)
        numbers = {f"{row.model}.{row.variable}": float(row.median) for row in last.itertuples()}
        return {"last_estimates": _table(last[["model", *_SHOWN]]), **numbers}
    if name == "forecasts":
        central = rows[rows["path"] == "model"].pivot_table("median", "period", "variable")
        return {"forecasts": _table(central.reset_index())}
    if name == "scenarios":
        end = rows[rows["period"] == rows["period"].max()]
        wide = end.pivot_table("median", ["scenario", "period"], "variable", sort=False)
        return {"medians_at_the_horizon": _table(wide.reset_index())}
    if "period" in rows:
        rows = rows[rows["period"] == rows["period"].max()]
    return {name.lstrip("_"): _table(rows.head(60))}


def _table(rows: pd.DataFrame) -> dg.MetadataValue:
    """Return a table value, not Markdown, so a file's name cannot become a link or an image."""
    decimals = dict.fromkeys(rows.select_dtypes("number").columns, 3)
    cells = rows.round(decimals).astype(object).where(rows.notna(), None)
    records = [
        dg.TableRecord({str(key): _plain(value) for key, value in row.items()})
        for row in cells.to_dict("records")
    ]
    columns = [dg.TableColumn(str(name)) for name in rows.columns]
    return dg.MetadataValue.table(records, dg.TableSchema(columns))


def _plain(value: Any) -> Any:
    return value if value is None or isinstance(value, bool | int | float) else str(value)
