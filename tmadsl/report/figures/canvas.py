"""One style for all figures, and files that come out the same on every run."""

import io
import math
import warnings
from collections.abc import Callable
from pathlib import Path

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tmadsl.files.atomic import replacing
from tmadsl.report.palette import FAINT, INK, MUTED

FONT_POINTS = 8

_STYLE = {
    "font.size": FONT_POINTS,
    "text.color": INK,
    "text.parse_math": False,  # a name with $ in it stays as written
    "axes.edgecolor": FAINT,
    "axes.labelcolor": MUTED,
    "axes.titlesize": FONT_POINTS + 1,
    "axes.unicode_minus": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "lines.solid_capstyle": "round",
    "hatch.linewidth": 0.5,
    "savefig.dpi": 300,
    "savefig.bbox": "tight",
    "svg.fonttype": "none",  # text that can be searched and edited
    "svg.hashsalt": "tmadsl",
    "pdf.fonttype": 42,  # TrueType, as publishers refuse Type 3 fonts
}
_NO_STAMPS = {
    "svg": {"Date": None, "Creator": None, "Type": None},
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


def rendered(draw: Callable[[], Figure], file_format: str) -> bytes:
    """Leaves pyplot alone and ignores the user's own matplotlib settings."""
    data = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # an SVG's viewer supplies it
        draw().savefig(data, format=file_format, metadata=_NO_STAMPS[file_format])
    return data.getvalue()


def save(draw: Callable[[], Figure], path: Path) -> None:
    data = rendered(draw, path.suffix[1:].lower())
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def panels(count: int, width: float, height: float) -> tuple[Figure, list[Axes]]:
    """Panels of about that many inches, in rows of up to four."""
    columns = count if count <= 3 else min(math.ceil(math.sqrt(count)), 4)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(columns * (width + 0.6), rows * (height + 0.9) + 0.4), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
