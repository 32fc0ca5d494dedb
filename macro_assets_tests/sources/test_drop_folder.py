import time
from types import SimpleNamespace

import pytest

from macro_assets.common.errors import InputError
from macro_assets.sources import drop_folder

DAY = 86_400


@pytest.mark.parametrize(
    ("modified", "changed"),
    [(-5, -DAY), (-DAY, -5), (400 * DAY, -5)],
    ids=["overwritten on Windows", "copied with its old time", "dated by a wrong clock"],
)
def test_the_last_change_is_the_last_write(tmp_path, monkeypatch, modified, changed):
    now = time.time()
    stat = SimpleNamespace(st_mtime=now + modified, st_ctime=now + changed)
    monkeypatch.setattr(drop_folder, "list_folder", lambda _: [SimpleNamespace(stat=lambda: stat)])
    assert drop_folder.last_change(tmp_path) == now - 5


def test_an_absent_folder_has_never_changed(tmp_path):
    assert drop_folder.last_change(tmp_path / "absent") == 0


def test_a_file_that_is_still_growing_is_not_read(tmp_path, monkeypatch):
    table = tmp_path / "table.csv"
    table.write_text("series_id,period,value\nFIRMMCRT,2025-12,3")
    monkeypatch.setattr(drop_folder.time, "sleep", lambda _: table.write_text("the whole table"))
    with pytest.raises(InputError, match="still changing"):
        drop_folder.settled_sources(tmp_path, 60)
    [source] = drop_folder.settled_sources(tmp_path, 60)
    assert [file.content for file in source.files] == [b"the whole table"]
