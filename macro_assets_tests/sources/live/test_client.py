import os
import socket
import threading
import time
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest
from pydantic import ValidationError

from macro_assets.common.errors import OutageError, StorageError
from macro_assets.sources.live import cache, client
from macro_assets.sources.live.publishers import Publisher, publisher
from macro_assets.sources.live.settings import LiveSettings
from macro_assets_tests.publishers.server import Server

TABLE = b"period,value\n" + b"2025Q4,1.234\n" * 50


@pytest.fixture
def server():
    with Server() as server:
        server.files["/table.csv"] = TABLE
        yield server


@pytest.fixture
def waits(monkeypatch):
    asked = []
    monkeypatch.setattr(client.time, "sleep", asked.append)
    return asked


@pytest.fixture
def get(server, tmp_path, waits):
    def whole_table(file):
        if file.content.startswith(b"<"):
            raise client.BadReplyError("is a web page")
        return file.content

    def get(seconds=60, **changes):
        addresses = {name: server.url for name in LiveSettings.model_fields if "_url" in name}
        settings = LiveSettings(**addresses | changes)
        with client.connect(settings, tmp_path / "cache", seconds) as session:
            return session.get(publisher("RBA", settings), f"{server.url}/table.csv", whole_table)

    return get


@pytest.mark.parametrize(
    ("validator", "outcomes"),
    [("ETag", [200, 304, 200]), ("Last-Modified", [200, 304, 200]), (None, [200, 200, 200])],
)
def test_the_publisher_is_asked_every_time(server, get, validator, outcomes):
    server.validator = validator
    assert get() == get() == TABLE
    server.files["/table.csv"] = TABLE + b"2026Q1,5\n"
    assert get().endswith(b"2026Q1,5\n")
    assert server.outcomes() == outcomes


def test_requests_say_who_is_asking(server, get):
    get()
    assert server.requests[0].headers["User-Agent"].startswith("macro_assets/")
    get(user_agent=" macro_assets (research desk) ")
    assert server.requests[1].headers["User-Agent"] == "macro_assets (research desk)"


@pytest.mark.parametrize("agent", ["two\nlines", "Zürich desk"])
def test_a_user_agent_that_cannot_be_sent_is_refused(agent):
    with pytest.raises(ValidationError, match="user_agent"):
        LiveSettings(user_agent=agent)


@pytest.mark.parametrize(
    ("fault", "tries", "cause"),
    [
        (403, 1, "403 Forbidden"),
        (404, 1, "404 Not Found"),
        (400, 1, "400 Bad Request"),
        (429, 3, "429 Too Many Requests"),
        (500, 3, "500 Internal Server Error"),
        ("stall", 3, "stalled"),
        ("cut_off", 3, "cut off"),
        ("cut_off_unframed", 3, "cut off"),
        ("error_page", 3, "is a web page"),
        ("empty", 3, "was empty"),
        ("huge", 1, "over 100 MB"),
    ],
)
def test_a_failure_is_never_answered_from_the_cache(server, get, fault, tries, cause):
    get()
    server.fail("table", fault)
    with pytest.raises(OutageError, match=f"from RBA: .*{cause}.*--source FOLDER.*rba_url"):
        get(retries=2, timeout_seconds=0.3 if fault == "stall" else 30)
    assert server.outcomes() == [200] + [fault] * tries
    server.faults.clear()
    assert get() == TABLE
    assert server.outcomes()[-1] == 304


def test_a_trickle_ends_at_the_deadline(server, get):
    server.fail("table", "trickle")
    with pytest.raises(OutageError, match=r"time allowed|stalled"):
        get(download_seconds=0.3, retries=0)


@pytest.fixture
def silent_addresses(server, monkeypatch):
    """The server's host gets three more loopback addresses, ahead of its own, that never answer.

    Returns the timeout that each of those connections was given.
    """
    look_up, connect, timeouts = socket.getaddrinfo, socket.socket.connect, []

    def four_addresses(host, port, *args, **kwargs):
        hosts = ("127.0.0.2", "127.0.0.3", "127.0.0.4", host)
        return [each for name in hosts for each in look_up(name, port, *args, **kwargs)]

    def connect_or_wait(self, address):
        if address[0] == "127.0.0.1":
            return connect(self, address)
        timeouts.append(self.gettimeout())
        server.closing.wait(self.gettimeout())
        raise TimeoutError

    monkeypatch.setattr(socket, "getaddrinfo", four_addresses)
    monkeypatch.setattr(socket.socket, "connect", connect_or_wait)
    return timeouts


def test_a_hosts_addresses_share_the_time_allowed(get, silent_addresses):
    assert get(timeout_seconds=2, retries=2) == TABLE
    assert silent_addresses[:3] == [0.5, 0.5, 0.5]


def test_a_look_up_that_hangs_ends_at_the_deadline(get, monkeypatch):
    released, ended = threading.Event(), threading.Event()

    def hang(*_, **__):
        released.wait(20)
        ended.set()
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", hang)
    with pytest.raises(OutageError, match="stalled"):
        get(seconds=0.2)
    assert not ended.is_set()
    released.set()


@pytest.mark.parametrize(
    ("fault", "headers", "asked"),
    [("hang_up", {}, 4), (429, {"Retry_After": 900}, 1), (500, {}, 10)],
)
def test_a_publisher_that_is_silent_or_asks_for_a_pause_is_left_alone(
    server, tmp_path, waits, fault, headers, asked
):
    server.fail("table", fault, **headers)
    settings = LiveSettings(rba_url=server.url, retries=1)
    with client.connect(settings, tmp_path) as session:
        for number in range(5):
            with pytest.raises(OutageError):
                session.get(publisher("RBA", settings), f"{server.url}/table{number}.csv", bool)
    assert server.outcomes() == [fault] * asked


def test_no_request_is_made_once_the_time_is_spent(server, get):
    with pytest.raises(OutageError, match="time allowed"):
        get(seconds=0)
    assert server.requests == []


def test_a_closed_port_is_an_outage(server, get):
    server.__exit__()
    with pytest.raises(OutageError, match="could not be reached"):
        get(retries=0)


def test_a_redirect_loop_is_an_outage(server, get):
    server.redirects["/table.csv"] = f"{server.url}/table.csv"
    with pytest.raises(OutageError, match="redirects without end"):
        get()


def test_waits_double_up_to_the_limit(server, get, waits):
    server.fail("table", 503, times=4)
    assert get(retries=4, backoff_seconds=2, max_wait_seconds=10) == TABLE
    assert waits == [2, 4, 8, 10]


def test_retry_after_is_obeyed(server, get, waits):
    server.fail("table", 429, times=1, Retry_After=45)
    assert get() == TABLE
    assert waits == [45]


def test_a_retry_after_beyond_the_limit_ends_the_download(server, get, waits):
    server.fail("table", 429, Retry_After=3600)
    with pytest.raises(OutageError, match="asked for a wait of 3600 s"):
        get()
    assert (waits, server.outcomes()) == ([], [429])


def test_retry_after_may_be_a_date_or_nonsense():
    tomorrow = format_datetime(datetime.now(UTC) + timedelta(days=1), usegmt=True)
    assert client.retry_after(tomorrow) == pytest.approx(86_400, abs=600)
    for header in ("", "soon", "-5", "Wed, 21 Oct 2015 07:28:00 GMT"):
        assert client.retry_after(header) == 0


@pytest.mark.parametrize("damage", [lambda b: b[:-4] + b"999\n", lambda b: b[:20], lambda b: b""])
def test_a_damaged_copy_is_downloaded_again(server, get, tmp_path, damage):
    get()
    [copy] = (tmp_path / "cache").iterdir()
    copy.write_bytes(damage(copy.read_bytes()))
    assert get() == TABLE
    assert server.outcomes() == [200, 200]


def test_an_unwritable_cache_is_named(get, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    with pytest.raises(StorageError, match="download cache"):
        get()


def test_only_unused_copies_are_pruned(tmp_path):
    for name in ("used", "unused"):
        cache.store(tmp_path, name, cache.CachedCopy(b"x", {}))
    for path in tmp_path.iterdir():
        os.utime(path, (time.time() - 200 * 86_400,) * 2)
    cache.load(tmp_path, "used")
    cache.prune(tmp_path)
    assert (cache.load(tmp_path, "used").content, cache.load(tmp_path, "unused")) == (b"x", None)


@pytest.mark.parametrize(
    "link",
    [
        "/statistics/a.xlsx",
        "/abs/statistics/a.xlsx",
        "a.xlsx",
        "http://127.0.0.1:2/statistics/a.xlsx",
        "//127.0.0.1:3/statistics/a.xlsx",
        "http://127.0.0.1:1/abs/statistics/a.xlsx",
    ],
)
def test_links_stay_on_the_mirror(link):
    mirror = Publisher("ABS", "abs_url", "http://127.0.0.1:1/abs", "http://127.0.0.1:2")
    located = mirror.locate(link, "http://127.0.0.1:1/abs/statistics/latest-release")
    assert located == "http://127.0.0.1:1/abs/statistics/a.xlsx"


def test_without_a_mirror_links_may_lead_to_another_host():
    official = Publisher("World Bank", "world_bank_url", "http://127.0.0.1:2", "http://127.0.0.1:2")
    assert official.locate("http://127.0.0.1:3/a.xlsx") == "http://127.0.0.1:3/a.xlsx"


@pytest.mark.parametrize(
    "address", ["", "127.0.0.1", "ftp://127.0.0.1", "http://127.0.0.1:x", "http://a:b@127.0.0.1"]
)
def test_bad_addresses_are_refused(address):
    with pytest.raises(ValidationError, match="abs_url"):
        LiveSettings(abs_url=address)
