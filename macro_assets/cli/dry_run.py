"""`macro update --dry-run` makes the edition in a copy of the warehouse, which is thrown away."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from macro_assets.common.errors import MacroError
from macro_assets.engine.intake import kept_listing
from macro_assets.engine.publishing import publish_vintage
from macro_assets.engine.runner import run_step
from macro_assets.topics import registry
from macro_assets.topics.edition.latest_step import saw_more
from macro_assets.topics.edition.standing import EDITION_STEPS
from macro_assets.topics.settings import Settings
from macro_assets.topics.update.files import UpdateRequest, save_request
from macro_assets.warehouse.editions import withdraw_editions
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.store import Store

_NEEDED = ("raw", "published", "editions", "tables", "posteriors", "watch")


@contextmanager
def scratch_copy(folder: Folder) -> Iterator[Folder]:
    """Links serve for copies, since every stored file is replaced and never written into."""

    def link(source: str, target: str) -> None:
        try:
            os.link(source, target)
        except OSError:
            shutil.copy2(source, target)

    with tempfile.TemporaryDirectory(prefix="macro-dry-run-") as root:
        for path in (folder.root / name for name in _NEEDED):
            if path.is_dir():
                shutil.copytree(path, Path(root) / path.name, copy_function=link)
        for path in (folder.marker, folder.database):
            if path.is_file():
                shutil.copy2(path, root)
        yield Folder(Path(root))


def make_edition(
    folder: Folder, settings: Settings, vintage: str, listing: str, force: bool, withdraw: list[int]
) -> None:
    """Run an update's steps without Dagster, whose history would record them."""
    request = UpdateRequest(listing, force, kept_listing(folder, vintage) or "")
    withdraw_editions(folder, [*withdraw, *(saw_more(folder, vintage, request) if force else ())])
    save_request(folder, vintage, request)
    for name in EDITION_STEPS:
        record = run_step(
            registry().steps[name], Store(folder, vintage), settings, registry()
        ).record
        if not record.passed:
            raise MacroError(
                f"On these data {name} fails its checks, so no edition would come of it."
            )
    publish_vintage(folder, vintage, registry())
