"""Proof that a worker has the same warehouse, settings and code as the machine that sent its run.

A worker loads the definitions for itself, so without this it would use its own and say nothing.
"""

import json
import os
from pathlib import Path

from macro_assets.common.errors import InputError
from macro_assets.common.files import write_bytes
from macro_assets.engine.code.version import release_version
from macro_assets.registry import load_settings
from macro_assets.warehouse.layout import Folder
from macro_assets.warehouse.records import digest

TICKET_TAG = "macro/on_worker"


def _path(folder: Folder, run_id: str) -> Path:
    return folder.cache / "tickets" / f"{run_id}.json"


def _installation(folder: Folder) -> dict[str, str]:
    settings = load_settings(warehouse=folder.root)
    return {"release of macro_assets": release_version(), "--config": digest(settings.model_dump())}


def issue_ticket(run_id: str) -> None:
    folder = Folder(Path(os.environ.get("MACRO_WAREHOUSE") or "data_warehouse"))
    write_bytes(_path(folder, run_id), json.dumps(_installation(folder)).encode())


def redeem_ticket(folder: Folder, run_id: str) -> None:
    try:
        sent = json.loads(_path(folder, run_id).read_bytes())
    except FileNotFoundError:
        raise InputError(
            f"This worker's warehouse, {folder.root}, is not the folder that `macro ui` uses. "
            "Mount the shared folder, and give it to `macro worker --warehouse`."
        ) from None
    _path(folder, run_id).unlink()
    for name, value in _installation(folder).items():
        if sent.get(name) != value:
            raise InputError(
                f"This worker has a different {name} from `macro ui`, so its results would "
                "differ. Start both with the same one."
            )
