"""The settings of the brief and the report."""

import io
import re
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import Field

from macro_assets.common.settings import Section
from macro_assets.common.text import shortened
from macro_assets.warehouse.locks import progress

if TYPE_CHECKING:
    from PIL.Image import Image as Picture

_LOGO_PIXELS, _LARGEST_PICTURE = (900, 240), 50_000_000


class Document(Section):
    title: str = Field(
        "The Australian outlook", min_length=1, max_length=60, description="The title."
    )
    organisation: str = Field("", max_length=80, description="Whose view it is.")
    logo: str = Field("", description="A PNG or JPEG file.")
    commentary: str = Field(
        "", max_length=900, description="Your paragraphs under the headline, for one edition."
    )
    commentary_edition: int | None = Field(
        None, ge=1, description="That edition. Default: the first that is drawn with these words."
    )

    @property
    def paragraphs(self) -> list[str]:
        """A blank line in the commentary starts a paragraph."""
        parts = (" ".join(each.split()) for each in re.split(r"\n\s*\n", self.commentary))
        return [each for each in parts if each]

    def logo_png(self) -> bytes | None:
        """Return the logo, drawn afresh. A bad one only warns, since the numbers cannot wait."""
        from PIL import Image, ImageOps

        if not self.logo:
            return None
        try:
            with Image.open(Path(self.logo).expanduser(), formats=("PNG", "JPEG")) as picture:
                if picture.width * picture.height > _LARGEST_PICTURE:
                    raise ValueError("it is too large")
                drawn = _in_colour(ImageOps.exif_transpose(picture))
        except (OSError, ValueError, Image.DecompressionBombError) as error:
            cause = getattr(error, "strerror", None) or "it is not a usable PNG or JPEG"
            progress.warning("Warning: brief.logo %s is left out: %s.", shortened(self.logo), cause)
            return None
        drawn.thumbnail(_LOGO_PIXELS)
        drawn.save(file := io.BytesIO(), "PNG")
        return file.getvalue()


def _in_colour(picture: "Picture") -> "Picture":
    """Convert to RGBA. Pillow would clip 16-bit grey to white, so that is scaled first."""
    import numpy as np
    from PIL import Image

    if picture.mode not in ("RGB", "RGBA", "P"):
        picture.info.pop("icc_profile", None)  # a grey or CMYK profile is invalid in the result
    if not picture.mode.startswith("I"):
        return picture.convert("RGBA")
    levels = np.asarray(picture)
    opacity = np.where(levels == picture.info.get("transparency", -1), 0, 255)
    return Image.fromarray(np.dstack([levels >> 8, opacity]).astype(np.uint8)).convert("RGBA")


PLAIN = Document()


class ReportSettings(Section):
    overlays: list[str] = Field(
        [], description="Files of series to draw over the estimates. They enter no model."
    )
