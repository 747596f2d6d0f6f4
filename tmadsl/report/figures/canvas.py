"""One style for all figures, and files that come out the same on every run."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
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


def panels(
    count: int, width: float, height: float, strips: Sequence[float] = ()
) -> tuple[Figure, list[Axes]]:
    """Panels of about that many inches, in rows of up to four; below them, strips of these heights."""
    columns = count if count <= 3 else min(math.ceil(math.sqrt(count)), 4)
    rows = math.ceil(count / columns)
    inches = columns * (width + 0.6), rows * (height + 0.9) + sum(strip + 0.5 for strip in strips) + 0.4
    figure = Figure(figsize=inches, layout="constrained")
    grid = figure.add_gridspec(rows + len(strips), columns, height_ratios=[*[height] * rows, *strips])
    spots = [*(grid[number] for number in range(count)), *(grid[rows + k, :] for k in range(len(strips)))]
    return figure, [figure.add_subplot(spot) for spot in spots]
