"""`tmadsl report`."""

from collections.abc import Sequence
from pathlib import Path

import click

from tmadsl import planfile, report
from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Pairs, read_inputs, spec_and_plan
from tmadsl.cli.outputs import check_outputs, check_suffix
from tmadsl.cli.results import has_routes, warn
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.violations import completed, reject, violations_of
from tmadsl.verifier import measured


@click.command("report")
@options.spec_and_plan
@options.outputs(f"One of {', '.join(report.SUFFIXES)}.")
@click.option(
    "--legs",
    metavar="FILE",
    type=options.PATH,
    help="Write each route's waypoints, with course, distance, turn and altitude, as a .csv file.",
)
@options.overrides
@options.previous
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    files: Sequence[Path],
    outputs: Sequence[Path],
    legs: Path | None,
    overrides: Pairs,
    previous: Path | None,
) -> Exit:
    """Verify a plan, then write it as a web page, a figure, CSV, GeoJSON, a BlueSky scenario or a leg table.

    With no SPEC, the folder's only .tma file is used.
    """
    if not outputs and legs is None:
        raise click.UsageError("Missing option '-o' / '--output', or '--legs'.")
    file, plan_path = spec_and_plan(files)
    inputs = read_inputs(terminal, file, overrides, previous)
    plan = planfile.read(plan_path, inputs.spec.airspace)
    check_outputs([*outputs, legs], {*inputs.files, plan_path})
    if legs:
        check_suffix(legs, (".csv",))
    for path in outputs:
        report.check_target(inputs.spec, path)
    found = violations_of(terminal, inputs, plan)
    if found and not (has_routes(plan) and all(each.rule == "unplanned" for each in found)):
        return reject(terminal, inputs, plan, found)
    for unplanned in found:
        terminal.note(str(unplanned))
    plan = measured(inputs.spec, completed(inputs, plan))
    warn(terminal, plan)
    writers = dict.fromkeys(outputs, report.write) | ({legs: report.write_legs} if legs else {})
    for path, write in writers.items():
        write(inputs.spec, plan, path)
        terminal.say(f'Wrote "{path}".')
    terminal.document({"status": "ok", "files": [str(path) for path in writers]})
    return Exit.OK
