"""The ABS Data API is a second route to the latest issue of GDP and the quarterly CPI."""

from macro_assets.sources.catalog import BY_ID
from macro_assets.sources.data_api import API_SERIES
from macro_assets.sources.live.client import Client
from macro_assets.sources.live.downloads import Download, download
from macro_assets.sources.live.publishers import DATA_API, publisher

IN_API = {each.series_id: each for each in API_SERIES}


def api_series(client: Client, series_id: str) -> Download:
    source, series = publisher(DATA_API, client.settings), IN_API[series_id]
    # With no version named, the API answers from the dataflow's newest.
    url = f"{source.base}/rest/data/ABS,{series.dataflow}/{series.key}?format=csv"
    name = f"abs-data-api-{series.dataflow}-{series.key}.csv"
    return download(client, source, url, BY_ID[series_id].table.release, name=name, only=series_id)
