"""An edition's stages have these names, in Dagster and in the tables `results` and `checks`."""

from macro_assets.topics import POOL

LATEST_DATA, CPI_CLASSES, CPI_NOWCAST = "latest_data", "cpi_classes", "cpi_nowcast"
EDITION_ASSET = "edition"


def refit_asset(model: str) -> str:
    return f"edition_{model}"


EDITION_STEPS = (
    LATEST_DATA,
    CPI_CLASSES,
    CPI_NOWCAST,
    *(refit_asset(name) + part for name in POOL for part in ("_inputs", "")),
    EDITION_ASSET,
)
