"""What the commands that read tracks share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tmadsl.cli import options
from tmadsl.cli.options import F
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.working import working

if TYPE_CHECKING:
    from tmadsl.inputs.airports.lookup import Airport
    from tmadsl.inputs.tracks.arrivals import TrackedTraffic

RING_NM = 40.0
_STEPS = 100


def ring(least: float, most: float, described: str) -> Callable[[F], F]:
    def checked(_context: click.Context, _option: click.Parameter, value: float) -> float:
        if not least <= value <= most:
            raise click.BadParameter(f"expected {least:g} to {most:g} NM, not {value:g}")
        return value

    return click.option(
        "--ring", metavar="NM", default=RING_NM, show_default=True, callback=checked, help=described
    )


def _keep(context: click.Context, option: click.Parameter, value: Any) -> None:
    context.meta[str(option.name)] = dict(options.pairs(context, option, value)) if option.multiple else value


data_options = options.together(
    click.option(
        "--column",
        "track_columns",
        metavar="NAME=HEADER",
        multiple=True,
        expose_value=False,
        callback=_keep,
        help="The tracks' own header for a column, such as time=recorded. May be repeated.",
    ),
    click.option(
        "--runway-data",
        metavar="FILE",
        type=options.PATH,
        expose_value=False,
        callback=_keep,
        help="Take the airport's runways from this runways.csv of OurAirports.",
    ),
)


def columns() -> dict[str, str]:
    """This and the next are the `data_options` of the command now running."""
    return dict(click.get_current_context().meta.get("track_columns", {}))


def runway_data() -> Path | None:
    path: Path | None = click.get_current_context().meta.get("runway_data")
    return path


def data_flags() -> list[str | Path]:
    """For the command to run next."""
    flags: list[str | Path] = [
        f for name, header in columns().items() for f in ("--column", f"{name}={header}")
    ]
    return [*flags, "--runway-data", path] if (path := runway_data()) else flags


def read(terminal: Terminal, files: Sequence[Path], airport: "Airport", ring_nm: float) -> "TrackedTraffic":
    from tmadsl.inputs.tracks.arrivals import read_traffic

    shown = 0
    with working(terminal, None, "reading the tracks", _STEPS) as work:

        def progress(done: float) -> None:
            nonlocal shown
            if work.budget.interrupted:
                raise KeyboardInterrupt  # a part of the arrivals would pass for all of them
            work.advance(int(done * _STEPS) - shown)
            shown = int(done * _STEPS)

        traffic = read_traffic(files, airport, ring_nm, progress, columns())
    terminal.diagnose(traffic.notes)
    return traffic
