"""`tmadsl compare`."""

import os
import textwrap
from collections.abc import Sequence
from pathlib import Path

import click

from tmadsl import planfile, report
from tmadsl.cli import options, tracks
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Pairs, read_inputs
from tmadsl.cli.outputs import check_outputs, check_suffix
from tmadsl.cli.results import has_routes
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.violations import reject, violations_of
from tmadsl.report.plain_table import aligned

_WIDTH = 100


@click.command("compare")
@click.argument("files", metavar="[SPEC] PLAN TRACKS...", type=options.PATH, nargs=-1)
@options.reports("Draw the plan over the tracks, as a web page or a figure.")
@tracks.data_options
@options.overrides
@options.previous
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    files: Sequence[Path],
    reports: Sequence[Path],
    overrides: Pairs,
    previous: Path | None,
) -> Exit:
    """Verify a plan, then set it beside what its flights really flew: distance, time, fuel and landing gaps.

    With no SPEC, the folder's only .tma file is used. TRACKS are read as `tmadsl arrivals` reads them.
    """
    from tmadsl.inputs.tracks.arrivals import estimates
    from tmadsl.inputs.tracks.files import track_files
    from tmadsl.report.complete import completed
    from tmadsl.tracks.compare import comparison, matching, wording

    spec_path, plan_path, track_paths = _parted(files)
    inputs = read_inputs(terminal, spec_path, overrides, previous)
    plan = planfile.read(plan_path, inputs.spec.airspace)
    airspace, recorded = inputs.spec.airspace, track_files(track_paths)
    airport = matching.airport_of(airspace, tracks.runway_data())
    for path in reports:
        check_suffix(path, (".html", *report.FIGURE_SUFFIXES))
    check_outputs(reports, {*inputs.files, plan_path, *recorded, tracks.runway_data() or plan_path})
    found = violations_of(terminal, inputs, plan)
    if found and not (has_routes(plan) and all(each.rule == "unplanned" for each in found)):
        return reject(terminal, inputs, plan, found)
    for unplanned in found:
        terminal.note(str(unplanned))
    traffic = tracks.read(terminal, recorded, airport, max(matching.rings(airspace).values()))
    result = comparison.compare(inputs.spec, completed(inputs.spec, plan), traffic)
    terminal.diagnose(estimates([pair.flown for pair in result.matching.pairs]))
    caveats = wording.caveats(result)
    terminal.say(wording.TITLE, "", *aligned(wording.table(result)), "")
    for finding in wording.findings(result):
        terminal.say(*textwrap.wrap(finding, _WIDTH, subsequent_indent="  "))
    terminal.say("", wording.CAUTION)
    for caveat in caveats:
        terminal.say(*textwrap.wrap(caveat, _WIDTH, initial_indent="- ", subsequent_indent="  "))
    for path in reports:
        from tmadsl.tracks.compare.writing import write

        write(result, path)
        terminal.say(f'Wrote "{path}".')
    terminal.document(
        {"status": "ok", **result.as_json(), "caveats": caveats, "files": list(map(str, reports))}
    )
    return Exit.OK


def _parted(files: Sequence[Path]) -> tuple[Path | None, Path, Sequence[Path]]:
    has_spec = bool(files) and (files[0].suffix.lower() == ".tma" or os.path.isdir(files[0]))  # noqa: PTH112 (never raises)
    rest = files[has_spec:]
    if len(rest) < 2 or any(path.suffix.lower() == ".tma" for path in rest):
        raise click.UsageError("name the spec, then the plan file, then the tracks")
    return (files[0] if has_spec else None), rest[0], rest[1:]
