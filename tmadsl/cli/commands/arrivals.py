"""`tmadsl arrivals`."""

from collections.abc import Sequence
from pathlib import Path

import click

from tmadsl.cli import options, tracks
from tmadsl.cli.exits import Exit
from tmadsl.cli.outputs import check_outputs, check_suffix
from tmadsl.cli.terminal import Terminal
from tmadsl.files import atomic
from tmadsl.ir.text import counted


@click.command("arrivals")
@click.argument("paths", metavar="TRACKS...", type=options.PATH, nargs=-1, required=True)
@click.option("--airport", "code", metavar="CODE", required=True, help="Its ICAO or IATA code.")
@click.option("--runway", "runways", metavar="NAME", multiple=True, help="Only this one. May be repeated.")
@tracks.ring(10, 250, "The distance from the threshold at which an arrival starts.")
@tracks.data_options
@click.option("-o", "--output", metavar="FILE", type=options.PATH, help="Write this CSV file; else print it.")
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    paths: Sequence[Path],
    code: str,
    runways: Sequence[str],
    ring: float,
    output: Path | None,
) -> Exit:
    """Find an airport's arrivals in recorded positions, and list them as a fleet.

    TRACKS are tables of positions (CSV, Parquet or JSON), as from OpenSky or readsb, or folders of them.
    """
    from tmadsl.inputs.airports.lookup import find_airport
    from tmadsl.inputs.tracks.files import track_files
    from tmadsl.tracks.flight_list import csv_text, iso, records
    from tmadsl.tracks.selection import arrivals_on, by_runway

    airport, files = find_airport(code, tracks.runway_data()), track_files(paths)
    wanted = airport.named(runways)
    if output and output.suffix:
        check_suffix(output, (".csv", ".txt"))
    check_outputs([output], [*files, *filter(None, [tracks.runway_data()])])
    traffic = tracks.read(terminal, files, airport, ring)
    found = arrivals_on(traffic, ring, wanted, terminal.diagnose)
    rows = records(found)
    summary = (
        f"{counted(len(found), 'arrival')} at {airport.code} in {counted(traffic.rows, 'position')}: "
        f"{by_runway([each.landing.threshold.name for each in found])}."
    )
    if output:
        atomic.write_text(output, csv_text(rows))
        terminal.say(summary, f'Wrote "{output}".')
    else:
        terminal.say(*csv_text(rows).splitlines())
        terminal.tell(summary)
    written = [str(output)] if output else []
    left_out = [
        {"id": each.id, "time": iso(each.time), "reason": each.reason.name.lower()}
        for each in traffic.all_left_out(found, wanted)
    ]
    listed = {"arrivals": rows, "left_out": left_out}
    terminal.document({"status": "ok", "airport": airport.code, "ring_nm": ring, "files": written, **listed})
    return Exit.OK
