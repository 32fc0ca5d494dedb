"""A logo is drawn as it looks, whatever kind of PNG or JPEG it is."""

import io

import numpy as np
import pytest
from PIL import Image

from macro_assets.registry import load_settings
from macro_assets.report.document import Document

GREYS = np.repeat([[64, 192]], 16, axis=1).repeat(16, axis=0).astype(np.uint8)
DEEP = Image.fromarray(GREYS.astype(np.uint16) * 257)


def drawn(path):
    return Image.open(io.BytesIO(Document(logo=str(path)).logo_png()))


@pytest.mark.parametrize(
    ("mode", "name"),
    [*((x, "a.png") for x in ("I;16", "L", "LA", "P", "RGBA")), ("L", "a.jpg"), ("CMYK", "a.jpg")],
)
def test_each_mode_keeps_its_shades(tmp_path, mode, name):
    (DEEP if mode == "I;16" else Image.fromarray(GREYS).convert(mode)).save(tmp_path / name)
    pixels = np.asarray(drawn(tmp_path / name))[8, [4, 28]]
    np.testing.assert_allclose(pixels, [[64, 64, 64, 255], [192, 192, 192, 255]], atol=1)


def test_a_transparent_shade_of_16_bit_grey_stays_transparent(tmp_path):
    DEEP.save(tmp_path / "a.png", transparency=192 * 257)
    assert np.asarray(drawn(tmp_path / "a.png"))[8, [4, 28], 3].tolist() == [255, 0]


def test_a_profile_of_other_inks_is_dropped(tmp_path):
    Image.new("CMYK", (8, 8)).save(tmp_path / "a.jpg", icc_profile=b"four inks")
    assert "icc_profile" not in drawn(tmp_path / "a.jpg").info


def test_a_logo_is_sought_in_the_working_folder_and_then_beside_the_settings(tmp_path, monkeypatch):
    (folder := tmp_path / "settings").mkdir()
    (folder / "my.toml").write_text('brief.logo = "a.png"')
    monkeypatch.chdir(tmp_path)
    Image.new("L", (3, 3)).save(folder / "a.png")
    assert drawn(load_settings(folder / "my.toml").brief.logo).size == (3, 3)
    Image.new("L", (5, 5)).save("a.png")
    assert drawn(load_settings(folder / "my.toml").brief.logo).size == (5, 5)
