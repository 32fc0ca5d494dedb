"""`macro doctor` tries each live source, the settings and the warehouse, and changes nothing."""

import getpass
import os
import platform
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from macro_assets import __version__
from macro_assets.cli.options import DEFAULT_WAREHOUSE, ConfigOption, WarehouseOption
from macro_assets.cli.output import print_table, say, showing_progress
from macro_assets.common.errors import InputError

if TYPE_CHECKING:
    from macro_assets.cli.doctor_checks import LocalCheck
    from macro_assets.sources.diagnosis.probes import Finding
    from macro_assets.sources.live.settings import LiveSettings

_LIBRARIES = ("dagster", "duckdb", "numba", "pandas", "readabs", "requests")
_VARIABLES = ("HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY", "REQUESTS_CA_BUNDLE", "DAGSTER_HOME")
_REMEDIES = {
    "refused": "Try another network, or set user_agent under [live].",
    "maintenance": "The site is down for now. Try again later.",
    "moved": "If a newer macro_assets does not find it either, please report this output.",
    "frozen": "The release is late, or a mirror, a proxy or the publisher serves an old copy.",
    "no network": "Check the connection, and set HTTPS_PROXY if your network needs it.",
    "timed out": "A run waits longer than this does. If it fails too, check the firewall.",
    "server error": "Try again later.",
    "unreadable": "If a browser shows the table there, please report this output.",
}


def doctor(config: ConfigOption = None, warehouse: WarehouseOption = DEFAULT_WAREHOUSE) -> None:
    """Try every live source, and check the settings and the warehouse. Nothing is stored."""
    from macro_assets.cli.doctor_checks import check_drop_folder, check_warehouse
    from macro_assets.engine.settings_file import find_settings
    from macro_assets.registry import load_settings
    from macro_assets.sources.diagnosis.probes import examine

    now = datetime.now(UTC)
    _print_environment(now)
    problems = _print_checks(check_warehouse(warehouse))
    config = find_settings(config, warehouse)
    try:
        settings = load_settings(config)
    except InputError as error:
        say(without_values(redact(f"Settings: FAILED. {error}", {})), "red")
        # The default addresses may be just what these settings were written to avoid.
        say("No source is tried until the settings can be read.")
        raise typer.Exit(error.exit_code) from None
    changed = [name for name, value in settings.live if value != _default(name)]
    read = f"{config} is valid" if config else "the defaults"
    say(redact(f"Settings: {read}. Changed under [live]: {', '.join(changed) or 'none'}.", {}))
    problems += _print_checks(check_drop_folder(settings.watch))
    with showing_progress("Asking the publishers"):
        findings = examine(settings.live, now)
    print_findings(findings, settings.live)
    problems += sum(each.has_failed or each.is_overdue for each in findings)
    say(f"\nProblems found: {problems or 'none'}.", "bold")
    raise typer.Exit(1 if problems else 0)


def print_findings(findings: Sequence["Finding"], live: "LiveSettings") -> None:
    mirrors = {name: url for name, url in live if name.endswith("_url") and url != _default(name)}
    placeholders = {url: f"<{name}>" for name, url in mirrors.items()}
    say()
    print_table(
        ["Source", "Result", "Newest", "Route"],
        [(each.source, each.result, each.newest, each.route) for each in findings],
    )
    for finding in (each for each in findings if each.faults):
        say(f"\n{finding.source} ({finding.result})", "bold")
        for fault in finding.faults:
            say(redact(f"  {fault.cause}.", placeholders))
        if remedy := _remedy(finding):
            say(f"  {remedy}")
        # A person is sent to the publisher's own site, since it is the mirror that has failed.
        official = {each.source.base: each.source.official for each in finding.faults[:1]}
        for address in finding.by_hand:
            say(redact(f"  Download by hand: {address}", placeholders | official))
    if any(each.by_hand for each in findings):
        say("\nSave those files in a folder, and add `--source live --source FOLDER` to a run.")


def _remedy(finding: "Finding") -> str | None:
    if finding.has_failed:
        return _REMEDIES.get(finding.faults[0].kind)
    if finding.is_overdue:
        return _REMEDIES["frozen"]
    return "A run goes on without those." if finding.is_partial else "A run takes the route shown."


def _print_checks(checks: Iterable["LocalCheck"]) -> int:
    """Print the checks, and return how many failed."""
    failed = 0
    for check in checks:
        line = f"{check.subject}: {'' if check.passed else 'FAILED. '}{check.text}"
        say(redact(line, {}), None if check.passed else "red")
        failed += not check.passed
    return failed


def _default(name: str) -> object:
    from macro_assets.sources.live.settings import LiveSettings

    return LiveSettings.model_fields[name].default


def _print_environment(now: datetime) -> None:
    system = f"{platform.system()} {platform.machine()}"
    say(f"macro_assets {__version__}, Python {platform.python_version()}, {system}", "bold")
    say(f"Libraries: {', '.join(f'{name} {version(name)}' for name in _LIBRARIES)}.")
    in_use = [name for name in _VARIABLES if os.environ.get(name) or os.environ.get(name.lower())]
    say(f"Clock: {now:%Y-%m-%d %H:%M} UTC. Variables set: {', '.join(in_use) or 'none'}.")


_LOGIN = re.compile(r"(?<=://)[^/\s]*@")
_EMAIL = re.compile(r"[\w.+-]+@[\w-]+(\.[\w-]+)+")
_QUOTED = re.compile(r"""(?<!\w)(["']).*\1""")


def redact(text: str, mirrors: Mapping[str, str]) -> str:
    """Hide the home folder, the user's name, logins and the addresses in `mirrors`."""
    for address in sorted(mirrors, key=len, reverse=True):  # its path may hold a token
        text = text.replace(address, mirrors[address])
    text = _EMAIL.sub("<email>", _LOGIN.sub("", text))
    with suppress(RuntimeError):  # there is no home folder
        homes = {Path.home(), Path.home().resolve()}
        for home in sorted((str(each) for each in homes if each.name), key=len, reverse=True):
            text = re.sub(rf"(?<![\w.-]){re.escape(home)}(?![\w-])", "~", text)
    with suppress(OSError, KeyError):  # the user has no name
        text = re.sub(rf"(?<=[/\\]){re.escape(getpass.getuser())}(?![\w-])", "<user>", text)
    return text


def without_values(message: str) -> str:
    """Hide what a message about the settings quotes from them, which could be a secret."""
    return _QUOTED.sub("<value>", message)
