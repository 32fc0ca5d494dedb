"""The whole job takes minutes, so one run of pytest keeps its warehouse for the next."""

import hashlib
import shutil
import sys
from datetime import date
from importlib import metadata

from filelock import FileLock

from macro_assets_tests.support import PROJECT, macro

OUTPUT = "run-output.txt"
_ITS_PLACE = "<warehouse>"


def checksum(*folders):
    """Of all that a run's results could depend on."""
    installed = sorted(f"{each.name} {each.version}" for each in metadata.distributions())
    found = hashlib.sha256(repr([sys.version, installed, date.today(), folders]).encode())
    for path in sorted(path for folder in folders for path in folder.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            found.update(f"{path}\0".encode() + path.read_bytes())
    return found.hexdigest()


def kept_or_built(shelf, key, build, folder):
    """Fill `folder` from the shelf if that was stocked under the same key, or else by `build`."""
    kept, label = shelf / "warehouse", shelf / "key"
    with FileLock(shelf / "lock"):
        if label.exists() and label.read_text() == key():
            shutil.copytree(kept, folder)
            return
        before = key()
        label.unlink(missing_ok=True)
        shutil.rmtree(kept, ignore_errors=True)
        build(folder)
        if key() == before:  # nobody edited the code meanwhile
            shutil.copytree(folder, kept)
            label.write_text(before)


def whole_run(config, source, folder):
    """`macro run` on the demo or on a folder of files, with what it printed saved beside it."""

    def build(folder):
        done = macro("run", "--source", source, "--warehouse", folder)
        (folder / OUTPUT).write_text(done.stdout.replace(str(folder), _ITS_PLACE))

    if cache := getattr(config, "cache", None):
        name, files = ("demo", []) if source == "demo" else ("real", [source])
        shelf = cache.mkdir(f"{name}-{sys.implementation.cache_tag}")
        kept_or_built(shelf, lambda: checksum(PROJECT / "macro_assets", *files), build, folder)
    else:
        build(folder)
    (folder / OUTPUT).write_text((folder / OUTPUT).read_text().replace(_ITS_PLACE, str(folder)))
