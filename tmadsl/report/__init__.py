"""Tables, pictures and exports of a plan. Each format loads its libraries only when it is asked for."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from tmadsl.ir import Plan, Spec, SpecError

if TYPE_CHECKING:
    import xarray as xr

# Each of these modules has a `write(spec, plan, path)`.
_WRITERS = {
    ".html": "page",
    ".svg": "figures.tree",
    ".png": "figures.tree",
    ".pdf": "figures.tree",
    ".csv": "exports.schedule_csv",
    ".geojson": "exports.geojson",
    ".scn": "exports.bluesky",
}
SUFFIXES = tuple(_WRITERS)
FIGURE_SUFFIXES = (".svg", ".png", ".pdf")
_NEED_COORDINATES = (".geojson", ".scn")


def check_target(spec: Spec, path: Path) -> None:
    """Refuses a file that `write` would refuse, so that a caller can ask before it solves."""
    _check_suffix(path, SUFFIXES)
    if path.suffix.lower() in _NEED_COORDINATES and spec.airspace.frame is None:
        kind = "network" if spec.airspace.is_network else "grid"
        raise SpecError.of(
            f'cannot write "{path}": this airspace is a plain {kind}, with no latitude and longitude',
            spec.airspace.runway.location,
            hint="give the runway and the entries coordinates, or write .html, .svg, .png, .pdf or .csv",
        )


def write(spec: Spec, plan: Plan, path: Path) -> None:
    """Writes the format that the file's suffix names."""
    from tmadsl.report.complete import completed

    check_target(spec, path)
    writer = import_module(f"{__name__}.{_WRITERS[path.suffix.lower()]}")
    writer.write(spec, completed(spec, plan), path)


def write_legs(spec: Spec, plan: Plan, path: Path) -> None:
    from tmadsl.report.complete import completed
    from tmadsl.report.exports import legs_csv

    legs_csv.write(spec, completed(spec, plan), path)


def airspace_figure(spec: Spec, path: Path) -> None:
    _check_suffix(path, FIGURE_SUFFIXES)
    from tmadsl.report.figures import airspace

    airspace.write(spec, path)


def sweep_figure(dataset: "xr.Dataset", path: Path) -> None:
    _check_suffix(path, FIGURE_SUFFIXES)
    from tmadsl.report.figures import sweep

    sweep.write(dataset, path)


def _check_suffix(path: Path, known: tuple[str, ...]) -> None:
    if path.suffix.lower() not in known:
        raise SpecError.of(
            f'cannot tell from its name what to write to "{path}"',
            hint=f"end the name in {', '.join(known[:-1])} or {known[-1]}",
        )
