"""Colours and type. The palette is Okabe and Ito's, which colour-blind readers can tell apart."""

from pathlib import Path

import font_source_sans_pro

BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
INK = "#1F2933"
"""Observed data are drawn in this colour."""
GREY = "#8A94A0"
"""Residuals, benchmarks and whatever else should recede are drawn in this colour."""
GRID = "#E4E8EC"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY)

TYPEFACE = "Source Sans Pro"
FONT = f"'{TYPEFACE}', system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif"
BAND_OPACITY = 0.18


def font_file(weight: str) -> Path:
    """Find the Regular or Bold font, which the page and brief carry to look alike anywhere."""
    return Path(font_source_sans_pro.font_directory) / f"SourceSansPro-{weight}.otf"


def colour_and_dash(number: int) -> tuple[str, str]:
    """Style the nth of any number of lines. When the colours run out, the dash changes."""
    cycle, position = divmod(number, len(PALETTE))
    return PALETTE[position], ("solid", "dash", "dot")[cycle % 3]


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"
