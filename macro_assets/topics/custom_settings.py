"""The column by which a view says that its numbers come from settings of the user's own."""

from macro_assets.warehouse.origins import SEPARATOR
from macro_assets.warehouse.schema import literal

COMMENT = "Settings behind these numbers that are not the defaults; null if none"


def custom_settings_of(*assets: str) -> str:
    """Return a query for `vintage` and `custom_settings`."""
    return f"""
        SELECT vintage,
               string_agg(DISTINCT setting, '{SEPARATOR}' ORDER BY setting) AS custom_settings
        FROM (SELECT vintage, unnest(string_split(custom_settings, '{SEPARATOR}')) AS setting
              FROM results WHERE asset IN ({", ".join(map(literal, assets))}))
        GROUP BY vintage
    """
