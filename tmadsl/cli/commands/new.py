"""`tmadsl new`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from tmadsl.cli import options, tracks
from tmadsl.cli.exits import Exit
from tmadsl.cli.shell import command_line
from tmadsl.cli.terminal import Terminal
from tmadsl.projects.start import FILES, RINGS_NM, Request, start

if TYPE_CHECKING:
    from tmadsl.inputs.airports.lookup import Airport
    from tmadsl.inputs.tracks.arrivals import TrackedTraffic


@click.command("new")
@click.argument("folder", metavar="DIR", type=options.PATH)
@click.option("--airport", "code", metavar="CODE", help="A real airport, by its ICAO or IATA code.")
@click.option(
    "--runway",
    "runways",
    metavar="NAME",
    multiple=True,
    help="Its landing runway. May be repeated.  [default: the busiest in the tracks, or else the longest]",
)
@click.option(
    "--procedures",
    metavar="FILE",
    type=options.PATH,
    help="Write its published arrivals as a network, from this ARINC 424 or openScope file.",
)
@click.option(
    "--tracks",
    "paths",
    metavar="FILE",
    type=options.PATH,
    multiple=True,
    help="Take the entries and the flights from these recorded positions. May be a folder, and repeated.",
)
@tracks.ring(*RINGS_NM, "How far from the threshold the entries lie.")
@tracks.data_options
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    folder: Path,
    code: str | None,
    runways: Sequence[str],
    procedures: Path | None,
    paths: Sequence[Path],
    ring: float,
) -> Exit:
    """Write a commented spec and a flight list into DIR. No file is ever overwritten."""
    ring_given = click.get_current_context().get_parameter_source("ring") != ParameterSource.DEFAULT
    if code is None and (runways or paths or ring_given or procedures or tracks.runway_data()):
        raise click.UsageError("--runway, --runway-data, --procedures, --tracks and --ring need --airport")
    if tracks.columns() and not paths:
        raise click.UsageError("--column needs --tracks")
    if procedures and tracks.runway_data() and not paths:
        raise click.UsageError("with --procedures, the runways come from that file; drop --runway-data")
    request = None
    if code is not None:
        reader = partial(_traffic, terminal, paths, ring) if paths else None
        request = Request(code, runways, ring, procedures, reader, tracks.runway_data(), terminal.diagnose)
    project, files = start(folder, request), [folder / name for name in FILES]
    for line in project.summary.splitlines():
        terminal.say(line)
    for path in files:
        terminal.say(f'Wrote "{path}".')
    for lead, words in zip(("Next, run:", "and then: "), _next(files[0], paths, procedures), strict=False):
        terminal.say(f"{lead} {command_line(['tmadsl', *words])}")
    legs = {"published_legs": project.published_legs, "unpublished_legs": project.unpublished_legs}
    terminal.document(
        {"status": "ok", "files": [str(path) for path in files], **(legs if procedures else {})}
    )
    return Exit.OK


def _traffic(terminal: Terminal, paths: Sequence[Path], ring: float, airport: "Airport") -> "TrackedTraffic":
    from tmadsl.inputs.tracks.files import track_files

    return tracks.read(terminal, track_files(paths), airport, ring)


def _next(spec: Path, paths: Sequence[Path], procedures: Path | None) -> list[list[str | Path]]:
    plan, picture = spec.with_name("plan.json"), spec.with_name("compare.html")
    if procedures:
        return [["solve", spec, "--report", spec.with_name("plan.html")]]
    if paths:
        return [
            ["solve", spec, "-o", plan],
            ["compare", spec, plan, *paths, *tracks.data_flags(), "--report", picture],
        ]
    return [["solve", spec]]
