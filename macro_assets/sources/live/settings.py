"""The `[live]` settings govern downloads, and the `[watch]` settings govern the sensors."""

from pathlib import Path
from urllib.parse import urlsplit

from pydantic import Field, field_validator

from macro_assets.common.settings import Section


class LiveSettings(Section):
    abs_url: str = Field("https://www.abs.gov.au", description="The ABS site, or a mirror of it.")
    abs_api_url: str = Field(
        "https://data.api.abs.gov.au",
        description="The ABS Data API, or a mirror of it. If only `abs_url` is changed, the API "
        "is looked for on that mirror.",
    )
    rba_url: str = Field("https://www.rba.gov.au", description="The RBA site, or a mirror of it.")
    world_bank_url: str = Field(
        "https://www.worldbank.org", description="The World Bank site, or a mirror of it."
    )
    new_york_fed_url: str = Field(
        "https://www.newyorkfed.org", description="The New York Fed site, or a mirror of it."
    )
    github_url: str = Field(
        "https://raw.githubusercontent.com",
        description="Where GitHub serves raw files (for PIE_RBAQ.CSV), or a mirror of it.",
    )
    user_agent: str = Field(
        "",
        description="How requests identify themselves, perhaps with an address at which the "
        "publisher can reach you. Empty means macro_assets and its version.",
    )
    timeout_seconds: float = Field(
        30.0, gt=0, le=3600, description="How long a publisher may stay silent."
    )
    download_seconds: float = Field(
        300.0, gt=0, le=86400, description="How long one file may take to arrive."
    )
    retries: int = Field(
        3, ge=0, le=10, description="Further tries after a stall, a cut-off body, a 429 or a 5xx."
    )
    backoff_seconds: float = Field(
        2.0, ge=0, le=3600, description="The wait before the first retry; it doubles each time."
    )
    max_wait_seconds: float = Field(
        120.0,
        ge=0,
        le=3600,
        description="The longest wait between tries. A longer Retry-After ends the download.",
    )
    search_limit: int = Field(
        30,
        ge=0,
        description="How many of a release's other workbooks to open when a table is renamed.",
    )

    @field_validator(
        "abs_url", "abs_api_url", "rba_url", "world_bank_url", "new_york_fed_url", "github_url"
    )
    @classmethod
    def _web_address(cls, text: str) -> str:
        parts = urlsplit(text.strip())
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
            raise ValueError(f"{text!r} is not a web address; write one like https://host/path")
        if parts.query or parts.fragment or parts.username:
            # Addresses are stored with each file and shown in messages.
            raise ValueError("give the address alone, with no login, query or fragment")
        return text.strip().rstrip("/")

    @field_validator("user_agent")
    @classmethod
    def _header_value(cls, text: str) -> str:
        if not (text.isascii() and text.isprintable()):
            raise ValueError("write it on one line, in unaccented letters, digits and punctuation")
        return text.strip()


class WatchSettings(Section):
    releases: bool = Field(
        True, description="Watch the ABS for releases. Turn off where it cannot be reached."
    )
    poll_seconds: int = Field(
        60, ge=1, description="How often each sensor wakes. A change needs a restart."
    )
    retry_minutes: float = Field(
        15.0, ge=0, description="The wait before a late release or a failed run is tried again."
    )
    calendar_hours: float = Field(6.0, ge=0, description="How often to read the ABS calendar.")
    grace_hours: float = Field(
        24.0, ge=0, description="How late a release may be before its freshness check warns."
    )
    run_attempts: int = Field(
        4, ge=1, description="Tries of a failing run at the retry interval; then one a day."
    )
    updates: bool = Field(
        True, description="Update the newest vintage's outlook as later figures arrive."
    )
    drop_folder: str = Field(
        "", description="A folder to watch for downloaded files. Empty means none."
    )
    settle_seconds: float = Field(
        60.0, ge=0, description="How long the drop folder must stay unchanged before a run."
    )

    @property
    def drop_path(self) -> Path | None:
        return Path(self.drop_folder).expanduser().resolve() if self.drop_folder else None
