"""A web server for a dictionary of files, with conditional requests and switchable faults."""

import hashlib
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

ERROR_PAGE = b"<!DOCTYPE html><html><body><h1>Down for maintenance</h1></body></html>"


@dataclass
class Fault:
    path_part: str
    kind: int | str
    """A status code, or one of the names in `_Handler._misbehave`."""
    times: float = float("inf")
    headers: dict = field(default_factory=dict)


@dataclass(frozen=True)
class Request:
    path: str
    headers: dict
    outcome: int | str


class Server(ThreadingHTTPServer):
    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files: dict[str, bytes | Callable[[], bytes]] = {}
        self.redirects: dict[str, str] = {}
        self.validator = "ETag"
        self.faults: list[Fault] = []
        self.requests: list[Request] = []
        self.closing = threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """Clients hang up on the faults, as they should."""

    def fail(self, path_part, kind, times=float("inf"), **headers):
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        self.faults.append(Fault(path_part, kind, times, named))

    def content(self, address):
        body = self.files.get(address.removeprefix(self.url))
        return body() if callable(body) else body

    def outcomes(self, path_part=""):
        return [request.outcome for request in self.requests if path_part in request.path]


class _Handler(BaseHTTPRequestHandler):
    server: Server

    def log_message(self, *_):
        """Requests are kept in `Server.requests` instead."""

    def do_GET(self):
        body = self.server.content(self.path)
        for fault in self.server.faults:
            if fault.path_part in self.path and fault.times > 0:
                fault.times -= 1
                return self._misbehave(fault, body or ERROR_PAGE)
        if self.path in self.server.redirects:
            return self._send(302, b"", {"Location": self.server.redirects[self.path]})
        if body is None:
            return self._send(404, ERROR_PAGE)
        digest = hashlib.sha256(body).hexdigest()
        modified = formatdate(int(digest[:7], 16), usegmt=True)
        validators = {
            "ETag": ("If-None-Match", f'"{digest[:16]}"'),
            "Last-Modified": ("If-Modified-Since", modified),
        }
        if self.server.validator not in validators:
            return self._send(200, body)
        condition, value = validators[self.server.validator]
        if self.headers.get(condition) == value:
            return self._send(304, b"")
        return self._send(200, body, {self.server.validator: value})

    def _misbehave(self, fault, body):
        kind = fault.kind
        if isinstance(kind, int):
            self._send(kind, ERROR_PAGE, fault.headers)
        elif kind == "error_page":
            self._send(200, ERROR_PAGE, {"ETag": '"error"'}, kind)
        elif kind == "hang_up":
            self.server.requests.append(Request(self.path, dict(self.headers), kind))
        elif kind == "endless_headers":
            self.server.requests.append(Request(self.path, dict(self.headers), kind))
            self.wfile.write(b"HTTP/1.0 200 OK\r\nX-Wait: ")
            while not self.server.closing.wait(0.02):
                self.wfile.write(b".")
        elif kind == "empty":
            self._send(200, b"", outcome=kind)
        elif kind == "huge":
            self._send(200, body, {"Content-Length": 390 * 2**20}, kind)
        elif kind == "cut_off":
            self._send(200, body[: len(body) // 2], {"Content-Length": len(body)}, kind)
        elif kind == "cut_off_unframed":
            half = body[: len(body) // 2].rstrip(b"\r\n")
            self._send(200, half, {"Content-Length": None}, kind)
        elif kind == "stall":
            self._send(200, body[:10], {"Content-Length": len(body)}, kind)
            self.server.closing.wait()
        elif kind == "trickle":
            self._send(200, b"", {"Content-Length": len(body)}, kind)
            while not self.server.closing.wait(0.02):
                self.wfile.write(b" ")
        else:
            raise ValueError(kind)

    def _send(self, status, body, headers=None, outcome=None):
        self.server.requests.append(Request(self.path, dict(self.headers), outcome or status))
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | (headers or {})).items():
            if value is not None:
                self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)
