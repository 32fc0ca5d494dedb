import os
from pathlib import Path

import pytest

from macro_assets.common.errors import InputError
from macro_assets.sources import limits
from macro_assets.sources.folder import gather_path, is_candidate


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


def test_a_folder_is_walked_in_order_without_its_clutter(tmp_path):
    fill(tmp_path, {"rba/b.csv": "b", "a.xlsx": "a", "a (1).xlsx": "a", "a (2).xlsx": "revised"})
    fill(tmp_path, {"~$a.xlsx": "1", ".git/config": "2", "c.xlsx.crdownload": "3"})
    files, notices = gather_path(tmp_path)
    assert [(file.name, file.content) for file in files] == [
        ("a (2).xlsx", b"revised"),
        ("a.xlsx", b"a"),
        ("rba/b.csv", b"b"),
    ]
    assert notices == [
        "Skipped c.xlsx.crdownload: it is an unfinished download.",
        "Skipped a (1).xlsx: it is a copy of a.xlsx.",
    ]


def test_one_file(tmp_path):
    fill(tmp_path, {"a.csv": "a"})
    [file], notices = gather_path(tmp_path / "a.csv")
    assert (file.name, file.origin, notices) == ("a.csv", str(tmp_path.resolve() / "a.csv"), [])


@pytest.mark.skipif(os.name == "nt", reason="needs links and pipes")
def test_loops_broken_links_and_pipes_do_not_stop_the_walk(tmp_path):
    fill(tmp_path, {"a.csv": "a"})
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "broken.csv").symlink_to(tmp_path / "gone")
    os.mkfifo(tmp_path / "pipe")
    files, notices = gather_path(tmp_path)
    assert [file.name for file in files] == ["a.csv"]
    assert len(notices) == 2


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("absent", "does not exist"),
        ("", "holds no files"),
        ("~$a.xlsx", "lock file"),
        ("a.xlsx.part", "unfinished download"),
        ("x" * 300, "cannot be read|does not exist"),
    ],
    ids=["absent", "empty", "lock", "partial", "unreadable"],
)
def test_unusable_paths(tmp_path, name, cause):
    fill(tmp_path, {"~$a.xlsx": "", "a.xlsx.part": ""})
    with pytest.raises(InputError, match=cause):
        gather_path(tmp_path / name)


def test_too_many_files(tmp_path):
    fill(tmp_path, {f"{number}.csv": "" for number in range(limits.FOLDER_FILES + 1)})
    with pytest.raises(InputError, match="2,000 files in a folder"):
        gather_path(tmp_path)


@pytest.mark.parametrize(("limit", "what"), [("FILE_BYTES", "file"), ("FOLDER_BYTES", "folder")])
def test_too_large(tmp_path, monkeypatch, limit, what):
    fill(tmp_path, {"a.csv": "1234"})
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match=f"MB for a {what}"):
        gather_path(tmp_path)


def test_candidates_are_told_by_their_own_name_only():
    assert is_candidate(Path(".cache/drop/5206001 (1).XLSX"))
    assert not any(map(is_candidate, map(Path, ["Thumbs.db", ".~lock.a.csv#", "a.zip.PART"])))
