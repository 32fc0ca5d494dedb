"""Every catalogue series, from its publisher."""

from pathlib import Path

import pandas as pd

from macro_assets.common.errors import OutageError
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live.settings import LiveSettings


def fetch_live(
    settings: LiveSettings, cache: Path, vintage: pd.Period | None = None
) -> tuple[list[SourceFile], list[str]]:
    """The files that make up one source, and notices for the user."""
    raise OutageError("Downloads are not available. Use --source FOLDER.")
