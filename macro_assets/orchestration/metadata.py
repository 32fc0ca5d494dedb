"""What the Dagster UI shows about a result."""

from typing import Any

import dagster as dg
import pandas as pd

from macro_assets.orchestration.key_charts import result_charts
from macro_assets.warehouse.records import Record
from macro_assets.warehouse.store import Store

_SHOWN = ["variable", "period", "median", "hdi_low", "hdi_high"]


def describe(store: Store, record: Record) -> dict[str, Any]:
    metadata: dict[str, Any] = {**record.details, **result_charts(store, record)}
    if store.folder.is_simulated():
        metadata["data"] = "SIMULATED"
    if record.notices:
        metadata["notices"] = dg.MetadataValue.text("\n".join(record.notices))
    if record.seed is not None:
        metadata["seed"] = record.seed
    if record.posterior:
        metadata["posterior"] = dg.MetadataValue.path(store.folder.root / record.posterior.path)
        metadata |= {each.name: each.value for each in record.checks if each.value is not None}
    for name in record.tables:
        rows = store.table(record, name)
        if rows is not None:
            metadata |= _describe_table(name, rows)
    return metadata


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
    if name == "scenarios":
        end = rows[rows["period"] == rows["period"].max()]
        wide = end.pivot_table("median", ["scenario", "period"], "variable", sort=False)
        return {"medians_at_the_horizon": _table(wide.reset_index())}
    if "period" in rows:
        rows = rows[rows["period"] == rows["period"].max()]
    return {name.lstrip("_"): _table(rows.head(60))}


def _table(rows: pd.DataFrame) -> dg.MetadataValue:
    """A table value and not Markdown, so that a file's name cannot become a link or an image."""
    decimals = dict.fromkeys(rows.select_dtypes("number").columns, 3)
    cells = rows.round(decimals).astype(object).where(rows.notna(), None)
    records = [
        dg.TableRecord({str(key): _plain(value) for key, value in row.items()})
        for row in cells.to_dict("records")
    ]
    return dg.MetadataValue.table(
        records, dg.TableSchema([dg.TableColumn(str(name)) for name in rows.columns])
    )


def _plain(value: Any) -> Any:
    return value if value is None or isinstance(value, bool | int | float) else str(value)
