"""A kept warehouse is never stale, and never one that a test has changed."""

from macro_assets_tests.whole_runs import checksum, kept_or_built


def test_it_is_built_again_only_when_its_code_changes(tmp_path):
    code, built = tmp_path / "code", []
    code.mkdir()

    def build(folder):
        built.append(folder.name)
        folder.mkdir()
        (folder / "result").write_text((code / "model.py").read_text())

    for name, text in (("first", "1"), ("same", "1"), ("edited", "2")):
        (code / "model.py").write_text(text)
        kept_or_built(tmp_path, lambda: checksum(code), build, tmp_path / name)
        assert (tmp_path / name / "result").read_text() == text
        (tmp_path / name / "result").write_text("spoiled by a test")
    assert built == ["first", "edited"]
