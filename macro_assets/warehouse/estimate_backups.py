"""A second copy of every estimate ever published.

Other tables can be computed again. A number that was quoted, from settings or code that are
gone, cannot; so `published/` keeps it too, and either copy mends the other.
"""

from pathlib import PurePosixPath

from macro_assets.common.files import write_bytes
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.manifest import Manifest
from macro_assets.warehouse.records import StoredFile
from macro_assets.warehouse.store import is_intact


def backup_of(file: StoredFile) -> StoredFile:
    _, *rest = PurePosixPath(file.path).parts
    return StoredFile(path="/".join(["published", "estimates", *rest]), sha256=file.sha256)


def mend_estimates(folder: Folder, manifest: Manifest) -> list[StoredFile]:
    """Restore damaged copies and return those written. The caller holds the vintage's lock."""
    written = []
    for file in manifest.estimates:
        for good, bad in ((file, backup_of(file)), (backup_of(file), file)):
            if not is_intact(folder, bad) and is_intact(folder, good):
                write_bytes(folder.root / bad.path, (folder.root / good.path).read_bytes())
                written.append(bad)
    return written
