"""A download is conditional, bounded in time and size, retried, and never a stale copy."""

import math
import re
import socket
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import partial
from pathlib import Path
from typing import TypeVar
from urllib.parse import unquote, urlsplit

import requests
import urllib3

from macro_assets import __version__
from macro_assets.sources.files import SourceFile
from macro_assets.sources.live import cache
from macro_assets.sources.live.deadline import within
from macro_assets.sources.live.publishers import Failure, NotFoundError, Publisher, PublisherError
from macro_assets.sources.live.settings import LiveSettings

USER_AGENT = f"macro_assets/{__version__} (automated download of published statistics)"
MAX_BYTES = 100 * 2**20
_WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
_TOO_SLOW = "did not finish arriving in the time allowed"
_SILENT_FILES = 2
"""After so many files in a row with no reply at all, a publisher is taken to be out of reach."""
_CONDITIONS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
_MAINTENANCE_HEADING = re.compile(rb"<(title|h1|h2)\b[^<]*(maintenance|unavailable|outage)", re.I)

Parsed = TypeVar("Parsed")


class BadReplyError(Exception):
    """Another try may cure this failure. The message completes "<address> ..."."""

    def __init__(
        self, problem: str, kind: Failure = Failure.UNREADABLE, retry_after: float = 0.0
    ) -> None:
        super().__init__(problem)
        self.kind, self.retry_after = kind, retry_after


@dataclass(frozen=True)
class Client:
    settings: LiveSettings
    folder: Path
    session: requests.Session
    deadline: float = math.inf
    """Every download must have ended by this value of `time.monotonic()`."""
    _unanswered: Counter[Publisher] = field(default_factory=Counter)
    _given_up: dict[Publisher, PublisherError] = field(default_factory=dict)

    def get(self, source: Publisher, url: str, parse: Callable[[SourceFile], Parsed]) -> Parsed:
        """Download and parse an address. A body that `parse` refuses is retried, and never kept."""
        if source in self._given_up:
            raise self._given_up[source]
        name = unquote(urlsplit(url).path.rstrip("/").rpartition("/")[2])
        kept = cache.load(self.folder, url)
        tries = 0
        while True:
            tries += 1
            try:
                copy = self._request(source, url, kept)
                parsed = _parsed(parse, SourceFile(name, copy.content, url))
            except BadReplyError as failure:
                self._wait_or_give_up(source, url, failure, tries)
                continue
            if copy is not kept and copy.conditions:
                cache.store(self.folder, url, copy)
            return parsed

    def _wait_or_give_up(
        self, source: Publisher, url: str, failure: BadReplyError, tries: int
    ) -> None:
        longest = self.settings.max_wait_seconds
        backoff = min(self.settings.backoff_seconds * 2 ** (tries - 1), longest)
        wait = max(backoff, failure.retry_after)
        if tries > self.settings.retries or wait > min(longest, self._time_left()):
            asked = f" and asked for a wait of {failure.retry_after:.0f} s"
            count = f" ({tries} tries)" if tries > 1 else ""
            problem = f"{url} {failure}{asked if failure.retry_after else ''}{count}"
            error = PublisherError(source, problem, failure.kind, failure.retry_after)
            is_silent = self._unanswered[source] >= _SILENT_FILES * (self.settings.retries + 1)
            if failure.retry_after or is_silent:
                self._given_up[source] = error
            raise error from failure
        time.sleep(wait)

    def _time_left(self) -> float:
        return self.deadline - time.monotonic()

    def _request(
        self, source: Publisher, url: str, kept: cache.CachedCopy | None
    ) -> cache.CachedCopy:
        allowed = min(self.settings.download_seconds, self._time_left())
        if allowed <= 0:
            raise BadReplyError("was not reached in the time allowed", Failure.TIMED_OUT)
        finish_by = time.monotonic() + allowed
        timeout = min(self.settings.timeout_seconds, allowed)
        try:
            self._unanswered[source] += 1
            reply = within(timeout, partial(self._ask, url, kept, timeout))
            self._unanswered[source] = 0
            receive = partial(_receive, source, url, reply, kept, finish_by)
            try:
                return within(finish_by - time.monotonic(), receive)
            except TimeoutError:
                raise BadReplyError(_TOO_SLOW, Failure.TIMED_OUT) from None
        except (TimeoutError, requests.Timeout, urllib3.exceptions.TimeoutError) as error:
            problem = f"stalled: nothing came for {timeout:.3g} s"
            raise BadReplyError(problem, Failure.TIMED_OUT) from error
        except requests.exceptions.SSLError as error:
            raise PublisherError(
                source,
                f"no secure connection to {url} could be made; if your network inspects "
                "traffic, point REQUESTS_CA_BUNDLE at its certificate",
                Failure.INSECURE,
            ) from error
        except urllib3.exceptions.HTTPError as error:
            raise BadReplyError("was cut off before its end") from error
        except requests.TooManyRedirects as error:
            raise PublisherError(source, f"{url} redirects without end") from error
        except requests.RequestException as error:
            raise BadReplyError("could not be reached", Failure.NO_NETWORK) from error

    def _ask(self, url: str, kept: cache.CachedCopy | None, timeout: float) -> requests.Response:
        # Each of the host's addresses gets its share, so that a silent one hides no other.
        to_connect = timeout / _count_addresses(url)
        headers = kept.conditions if kept else {}
        return self.session.get(url, headers=headers, timeout=(to_connect, timeout), stream=True)


@contextmanager
def connect(settings: LiveSettings, folder: Path, seconds: float = math.inf) -> Iterator[Client]:
    """Yield a client whose downloads must all end within `seconds`."""
    with requests.Session() as session:
        # max-age=0 makes a proxy ask the publisher, rather than answer from its own cache.
        session.headers["Cache-Control"] = "max-age=0"
        session.headers["User-Agent"] = settings.user_agent or USER_AGENT
        yield Client(settings, folder, session, time.monotonic() + seconds)


def _parsed(parse: Callable[[SourceFile], Parsed], file: SourceFile) -> Parsed:
    try:
        return parse(file)
    except BadReplyError as failure:
        if _MAINTENANCE_HEADING.search(file.content):
            problem = f"{failure}: a maintenance page came instead"
            raise BadReplyError(problem, Failure.MAINTENANCE) from failure
        raise


def _count_addresses(url: str) -> int:
    try:
        proxy = requests.utils.select_proxy(url, requests.utils.get_environ_proxies(url))
        host = urlsplit(requests.utils.prepend_scheme_if_needed(proxy or url, "http")).hostname
        return len(socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)) or 1
    except (OSError, ValueError):  # the request itself will say what is wrong
        return 1


def _receive(
    source: Publisher,
    url: str,
    reply: requests.Response,
    kept: cache.CachedCopy | None,
    finish_by: float,
) -> cache.CachedCopy:
    with reply:
        if reply.status_code == 304 and kept:
            return kept
        _check_status(source, url, reply)
        conditions = {
            condition: reply.headers[header]
            for header, condition in _CONDITIONS.items()
            if header in reply.headers
        }
        return cache.CachedCopy(_body(source, url, reply, finish_by), conditions)


def _check_status(source: Publisher, url: str, reply: requests.Response) -> None:
    code = reply.status_code
    answered = f"answered {code} {reply.reason or ''}".rstrip()
    if code in _WORTH_RETRYING:
        kind = Failure.MAINTENANCE if code == 503 else Failure.SERVER_ERROR
        raise BadReplyError(answered, kind, retry_after(reply.headers.get("Retry-After", "")))
    if code in (404, 410):
        raise NotFoundError(source, f"{url} {answered}")
    if code in (401, 403):
        problem = f"{url} {answered}, as it does to networks and user agents that it blocks"
        raise PublisherError(source, problem, Failure.REFUSED)
    if code != 200:
        raise PublisherError(source, f"{url} {answered}", Failure.SERVER_ERROR)


def retry_after(header: str) -> float:
    """Return the seconds that a Retry-After header asks for, as a count or as a date."""
    if header.strip().isdecimal():
        return float(header)
    try:
        until = parsedate_to_datetime(header)
    except ValueError:
        return 0.0
    until = until.replace(tzinfo=until.tzinfo or UTC)
    return max((until - datetime.now(UTC)).total_seconds(), 0.0)


def _body(source: Publisher, url: str, reply: requests.Response, finish_by: float) -> bytes:
    body = bytearray()
    declared = reply.raw.length_remaining
    # read1 returns whatever has come, so a trickle cannot outlast the deadline.
    while chunk := reply.raw.read1(2**16, decode_content=True):
        body += chunk
        if max(len(body), declared or 0) > MAX_BYTES:
            raise PublisherError(source, f"{url} is over {MAX_BYTES // 2**20} MB, unlike any table")
        if time.monotonic() > finish_by:
            raise BadReplyError(_TOO_SLOW, Failure.TIMED_OUT)
    if not body:
        raise BadReplyError("was empty")
    # With no stated length, a CSV cut inside its last number would read as a wrong value.
    unframed = declared is None and not reply.raw.chunked
    if unframed and url.lower().endswith((".csv", "format=csv")) and not body.endswith(b"\n"):
        raise BadReplyError("was cut off before its end")
    return bytes(body)
