"""Each publisher has an address that a mirror may replace, and errors that name its setting."""

from dataclasses import dataclass
from enum import StrEnum
from urllib.parse import urljoin, urlsplit

from macro_assets.common.errors import OutageError
from macro_assets.sources.live.settings import LiveSettings

DATA_API = "ABS Data API"
_ADDRESS_SETTING = {
    "ABS": "abs_url",
    DATA_API: "abs_api_url",
    "RBA": "rba_url",
    "World Bank": "world_bank_url",
    "New York Fed": "new_york_fed_url",
    "MacroDave/NAIRU": "github_url",
}


@dataclass(frozen=True)
class Publisher:
    name: str
    setting: str
    base: str
    official: str

    def locate(self, link: str, page: str = "") -> str:
        """Return the address of a page's link. With a mirror set, no link leads away from it."""
        url = urljoin(page or f"{self.base}/", link.strip())
        if self.base == self.official or url.startswith(f"{self.base}/"):
            return url
        parts = urlsplit(url)
        path = parts.path.removeprefix(f"{urlsplit(self.base).path}/").lstrip("/")
        return f"{self.base}/{path}" + (f"?{parts.query}" if parts.query else "")


def publisher(name: str, settings: LiveSettings) -> Publisher:
    setting = _ADDRESS_SETTING[name]
    official = LiveSettings.model_fields[setting].default
    base = getattr(settings, setting)
    if name == DATA_API and base == official:
        site = publisher("ABS", settings)
        # Whoever mirrors the ABS does not expect us to go to another of its hosts.
        base = base if site.base == site.official else site.base
    return Publisher(name, setting, base, official)


class Failure(StrEnum):
    """These are the kinds of failure that call for different remedies."""

    REFUSED = "refused"
    MAINTENANCE = "maintenance"
    MOVED = "moved"
    FROZEN = "frozen"
    NO_NETWORK = "no network"
    TIMED_OUT = "timed out"
    INSECURE = "no secure connection"
    SERVER_ERROR = "server error"
    UNREADABLE = "unreadable"


class PublisherError(OutageError):
    """One download failed. `cause` is for use in a notice, or in the run's one error."""

    def __init__(
        self,
        source: Publisher,
        problem: str,
        kind: Failure = Failure.UNREADABLE,
        retry_after: float = 0.0,
    ) -> None:
        self.source, self.kind, self.retry_after = source, kind, retry_after
        self.cause = f"{source.name}: {problem}"
        super().__init__(
            f"Could not download from {self.cause}. Try again later, or download the tables in a "
            f"browser and run `macro run --source FOLDER`, or set {source.setting} under [live] "
            "to a mirror."
        )


class NotFoundError(PublisherError):
    """The publisher answered that it has no such page or file."""

    def __init__(self, source: Publisher, problem: str) -> None:
        super().__init__(source, problem, Failure.MOVED)
