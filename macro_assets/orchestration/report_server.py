"""The warehouse's reports are served on loopback, because a web page cannot link to a file.

`macro ui` runs this module as a process, which prints its address and lasts until its input closes.
"""

import io
import re
import sys
import threading
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import quote

LOOPBACK = "127.0.0.1"
URL_VARIABLE = "MACRO_REPORTS_URL"
# Markdown cannot size an image, and at its own width this one would overflow a laptop's page.
_CHART_FRAME = """<svg xmlns="http://www.w3.org/2000/svg" width="440" height="220">
<image width="440" height="220" href="{}"/></svg>"""


class _Reports(SimpleHTTPRequestHandler):
    def send_head(self) -> Any:
        # Another site could otherwise read the reports, by giving its own name this address.
        if self.headers.get("Host", "").partition(":")[0] not in (LOOPBACK, "localhost"):
            return self.send_error(HTTPStatus.FORBIDDEN, f"Use the address {LOOPBACK}")
        if self.path == "/chart":
            return self._send_chart()
        if self.path in ("/brief", "/report"):
            return self._redirect_to_file(self.path.removeprefix("/"))
        return super().send_head()

    def _send_chart(self) -> Any:
        """Send the brief's first chart, which is too long for Dagster to show in the page."""
        if not (found := re.search(r"data:image/png[^)]+", _shown("brief", "charts"))):
            return self.send_error(HTTPStatus.NOT_FOUND)
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "image/svg+xml")
        self.end_headers()
        return io.BytesIO(_CHART_FRAME.format(found[0]).encode())

    def _redirect_to_file(self, asset: str) -> None:
        name = Path(_shown(asset, asset)).name
        if not Path(self.directory, name).is_file():
            remedy = "`macro status` says why, and `macro run --only publish` draws it"
            return self.send_error(HTTPStatus.NOT_FOUND, f"There is no {asset}", remedy)
        self.send_response(HTTPStatus.FOUND)
        self.send_header("Location", f"/{quote(name)}")
        return self.end_headers()

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-store")  # a file may be drawn again under its name
        super().end_headers()

    def log_message(self, *_: Any) -> None:
        """Keep requests off the console, which belongs to Dagster."""


def _shown(asset: str, key: str) -> str:
    """Return an entry of an asset's overview, so that a link leads to the edition on the page."""
    import dagster as dg  # slow to import, and `macro ui` waits for the address

    with dg.DagsterInstance.get() as instance:
        event = instance.get_latest_materialization_event(dg.AssetKey(asset))
    made = event.asset_materialization if event else None
    return str(made.metadata[key].value) if made and key in made.metadata else ""


def serve(reports: Path) -> None:
    server = ThreadingHTTPServer((LOOPBACK, 0), partial(_Reports, directory=str(reports)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(f"http://{LOOPBACK}:{server.server_port}", flush=True)
    with suppress(KeyboardInterrupt):
        sys.stdin.read()


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
