"""Text that is meant for a bug report loses whatever could identify the user or let others in."""

import getpass
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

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
