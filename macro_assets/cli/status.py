"""`macro status`"""

from macro_assets.cli.options import DEFAULT_WAREHOUSE, WarehouseOption
from macro_assets.cli.output import SIMULATED, print_table, say
from macro_assets.warehouse.layout import Folder

_VINTAGES = """
    SELECT vintage, kind, strftime(v.published_at, '%Y-%m-%d %H:%M'), count(*), count_if(stale),
           (SELECT count(DISTINCT asset) FROM checks c
            WHERE c.vintage = v.vintage AND blocking AND NOT passed)
    FROM vintages v JOIN results USING (vintage) GROUP BY 1, 2, 3 ORDER BY 1
"""
_PROBLEMS = """
    SELECT vintage, asset, 'failed',
           string_agg(name || coalesce(': ' || nullif(detail, ''), ''), '; ')
    FROM checks WHERE blocking AND NOT passed GROUP BY 1, 2
    UNION ALL SELECT vintage, asset, 'stale', stale_reason FROM results WHERE stale
    ORDER BY 1, 3, 2
"""


def status(warehouse: WarehouseOption = DEFAULT_WAREHOUSE) -> None:
    """Show what is published, and what is stale or failed."""
    from macro_assets.warehouse.connection import reading

    folder = Folder(warehouse)
    with reading(folder) as connection:
        vintages, problems = (connection.execute(q).fetchall() for q in (_VINTAGES, _PROBLEMS))
    if folder.is_simulated():
        say(SIMULATED, "yellow")
    print_table(["Vintage", "Kind", "Published (UTC)", "Results", "Stale", "Failed"], vintages)
    if problems:
        say()
        print_table(["Vintage", "Asset", "State", "Why"], problems)
