"""`tmadsl report`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from tmadsl import planfile, report
from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Pairs, read_inputs, spec_and_plan
from tmadsl.cli.outputs import check_outputs
from tmadsl.cli.results import has_routes, warn
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.violations import reject, violations_of
from tmadsl.verifier import measured
from tmadsl.verifier.previous import handover


@click.command("report")
@options.spec_and_plan
@options.outputs(f"One of {', '.join(report.SUFFIXES)}.", required=True)
@options.overrides
@options.previous
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    files: Sequence[Path],
    outputs: Sequence[Path],
    overrides: Pairs,
    previous: Path | None,
) -> Exit:
    """Verify a plan, then write it as a web page, a figure, CSV, GeoJSON or a BlueSky scenario.

    With no SPEC, the folder's only .tma file is used.
    """
    file, plan_path = spec_and_plan(files)
    inputs, plan = read_inputs(terminal, file, overrides, previous), planfile.read(plan_path)
    check_outputs(outputs, {*inputs.files, plan_path})
    for path in outputs:
        report.check_target(inputs.spec, path)
    found = violations_of(terminal, inputs, plan)
    if found and not (has_routes(plan) and all(each.rule == "unplanned" for each in found)):
        return reject(terminal, inputs, plan, found)
    for unplanned in found:
        terminal.note(str(unplanned))
    if inputs.previous:
        handed = handover(inputs.spec, inputs.previous)
        plan = replace(plan, carried=handed.flights, previous_routes=handed.routes)
    plan = measured(inputs.spec, replace(plan, airspace=inputs.spec.airspace))
    warn(terminal, plan)
    for path in outputs:
        report.write(inputs.spec, plan, path)
        terminal.say(f'Wrote "{path}".')
    terminal.document({"status": "ok", "files": [str(path) for path in outputs]})
    return Exit.OK
