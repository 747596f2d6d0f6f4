"""`tmadsl verify`."""

from collections.abc import Sequence
from pathlib import Path

import click

from tmadsl import planfile
from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Pairs, read_inputs, spec_and_plan
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.violations import completed, reject, violations_of
from tmadsl.ir.text import counted, printable


@click.command("verify")
@options.spec_and_plan
@options.overrides
@options.previous
@options.as_json
@click.pass_obj
def command(terminal: Terminal, files: Sequence[Path], overrides: Pairs, previous: Path | None) -> Exit:
    """Check any plan file against the spec, and list every violation.

    The spec's options count, and the plan's only where the spec says `auto`.
    With no SPEC, the folder's only .tma file is used.
    """
    file, plan_path = spec_and_plan(files)
    inputs = read_inputs(terminal, file, overrides, previous)
    plan = planfile.read(plan_path, inputs.spec.airspace)
    if found := violations_of(terminal, inputs, plan):
        return reject(terminal, inputs, plan, found)
    warnings = [warning for period in completed(inputs, plan).periods for warning in period.warnings]
    for warning in warnings:
        terminal.tell(f"warning: {printable(warning)}")
    flights = counted(sum(len(period.flights) for period in plan.periods), "flight")
    parts = counted(len(plan.periods), "scenario" if inputs.spec.has_scenarios else "period")
    terminal.say(f"The plan is valid: {flights} in {parts}, no violations.")
    terminal.document({"status": "feasible", "violations": []} | ({"warnings": warnings} if warnings else {}))
    return Exit.OK
