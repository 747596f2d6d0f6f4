"""`tmadsl new`."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click
from click.core import ParameterSource

from tmadsl.cli import options, tracks
from tmadsl.cli.exits import Exit
from tmadsl.cli.shell import command_line
from tmadsl.cli.terminal import Terminal
from tmadsl.files import atomic
from tmadsl.ir import SpecError
from tmadsl.ir.resources import shipped
from tmadsl.ir.text import counted

_FILES = ("airport.tma", "flights.csv")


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
    "--tracks",
    "paths",
    metavar="FILE",
    type=options.PATH,
    multiple=True,
    help="Take the entries and the flights from these recorded positions. May be a folder, and repeated.",
)
@tracks.ring(20, 100, "How far from the threshold the entries lie.")
@tracks.data_options
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    folder: Path,
    code: str | None,
    runways: Sequence[str],
    paths: Sequence[Path],
    ring: float,
) -> Exit:
    """Write a commented spec and a flight list into DIR. No file is ever overwritten."""
    ring_given = click.get_current_context().get_parameter_source("ring") != ParameterSource.DEFAULT
    if code is None and (runways or paths or ring_given or tracks.runway_data()):
        raise click.UsageError("--runway, --runway-data, --tracks and --ring need --airport")
    if tracks.columns() and not paths:
        raise click.UsageError("--column needs --tracks")
    files = [folder / name for name in _FILES]
    spec = files[0]
    if taken := [path for path in files if os.path.lexists(path)]:
        raise SpecError.of(f'"{taken[0]}" already exists', hint="name a new or empty folder")
    if code is None:
        texts = [(shipped("specs") / "starter" / name).read_text(encoding="utf-8") for name in _FILES]
    else:
        texts = list(_for_airport(terminal, code, runways, paths, ring))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SpecError.of(f'cannot make the folder "{folder}": {error.strerror}') from error
    for path, text in zip(files, texts, strict=True):
        atomic.write_text(path, text)
        terminal.say(f'Wrote "{path}".')
    if paths:
        plan, picture = folder / "plan.json", folder / "compare.html"
        terminal.say(f"Next, run: {command_line(['tmadsl', 'solve', spec, '-o', plan])}")
        compared = [spec, plan, *paths, *tracks.data_flags()]
        terminal.say(f"and then:  {command_line(['tmadsl', 'compare', *compared, '--report', picture])}")
    else:
        terminal.say(f"Next, run: {command_line(['tmadsl', 'solve', spec])}")
    terminal.document({"status": "ok", "files": [str(path) for path in files]})
    return Exit.OK


def _for_airport(
    terminal: Terminal, code: str, names: Sequence[str], paths: Sequence[Path], ring: float
) -> tuple[str, str]:
    from tmadsl.inputs.airports.lookup import doubts, find_airport
    from tmadsl.inputs.tracks.files import track_files
    from tmadsl.tracks import project

    airport = find_airport(code, tracks.runway_data())
    runways = airport.named(names)
    project.check_together(runways)
    if not paths:
        if not runways:
            runways = [airport.longest]
            others = ", ".join(each.name for each in airport.thresholds)
            terminal.note(f"took runway {runways[0].name}, the longest; --runway chooses among {others}")
        terminal.diagnose(doubts(runways))
        terminal.say(f"{airport.name}: the runway is real; the entries and the flights are made up.")
        return project.with_sample_traffic(airport, runways, ring)
    traffic = tracks.read(terminal, track_files(paths), airport, ring)
    if not runways and (used := [each.landing.threshold for each in traffic.arrivals(ring, ())]):
        runways = [Counter(used).most_common(1)[0][0]]
        counts = tracks.by_runway([each.name for each in used])
        terminal.note(f"took runway {runways[0].name}, the busiest ({counts}); --runway chooses another")
    arrivals = tracks.arrivals_on(terminal, traffic, ring, runways)
    if untyped := sum(not each.landing.type for each in arrivals):
        terminal.note(
            f"the tracks give no type for {counted(untyped, 'flight')}, so the spec has `default wake = M`"
        )
    landed = tracks.by_runway([each.landing.threshold.name for each in arrivals])
    terminal.say(f"{airport.name}: {counted(len(arrivals), 'recorded arrival')}, {landed}.")
    return project.with_recorded_traffic(airport, runways, ring, arrivals)
