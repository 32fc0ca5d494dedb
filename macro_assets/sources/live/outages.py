"""An outage records what a publisher failed to supply, and how to do without it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from macro_assets.common.errors import OutageError
from macro_assets.sources.catalog import Release
from macro_assets.sources.live.downloads import Download
from macro_assets.sources.live.publishers import PublisherError


@dataclass(frozen=True)
class Outage:
    release: Release
    error: PublisherError
    addresses: tuple[str, ...]
    """A person can get what is lacking from these addresses."""
    consequence: str = ""
    """This follows if there is no fallback. It is empty if the run cannot go on."""

    @property
    def notice(self) -> str:
        return f"{self.error.cause}. {self.consequence}"


@dataclass
class DownloadResults:
    """These are the tables that came, beside the failures to get the rest."""

    tables: list[Download] = field(default_factory=list)
    outages: list[Outage] = field(default_factory=list)
    detours: list[PublisherError] = field(default_factory=list)
    """These usual routes failed, so that another was taken."""


class UnmetOutagesError(OutageError):
    """Needed tables did not come. The remedy is the failed `command` with a folder added."""

    def __init__(
        self, outages: Sequence[Outage], command: str = "macro run", remarks: Sequence[str] = ()
    ) -> None:
        self.outages, self.remarks = outages, remarks
        lines = []
        for source in dict.fromkeys(each.error.source for each in outages):
            own = [each for each in outages if each.error.source == source]
            lines.append(f"Could not download from {own[0].error.cause}. These are needed:")
            addresses = (address for each in own for address in each.addresses)
            lines += [f"  {address}" for address in dict.fromkeys(addresses)]
        settings = " and ".join(dict.fromkeys(each.error.source.setting for each in outages))
        lines += [
            *remarks,
            "Try again later, or save those tables from a browser into a folder and run:",
            f"  {command} --source FOLDER",
            f"A daemon takes them from drop_folder under [watch]. For a mirror, set {settings} "
            "under [live].",
        ]
        super().__init__("\n".join(lines))
