"""`tmadsl check`."""

from collections.abc import Sequence
from pathlib import Path

import click

from tmadsl import report
from tmadsl.cli import options
from tmadsl.cli.airspace_summary import misfits
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Pairs, read_inputs
from tmadsl.cli.outputs import check_outputs
from tmadsl.cli.summary import Summary
from tmadsl.cli.terminal import Terminal


@click.command("check")
@options.spec
@options.overrides
@options.outputs("Draw the airspace and the area that each entry's routes can cover, as .svg or .png.")
@options.as_json
@click.pass_obj
def command(terminal: Terminal, file: Path | None, overrides: Pairs, outputs: Sequence[Path]) -> Exit:
    """List all of a spec's errors, or summarise its airspace, flights, routes and rules.

    With no SPEC, the folder's only .tma file is used.
    """
    inputs = read_inputs(terminal, file, overrides)
    check_outputs(outputs, inputs.files)
    for path in outputs:
        report.airspace_figure(inputs.spec, path)
    summary = Summary(inputs.spec)
    terminal.say(f'"{inputs.path}" has no errors.', "", *summary.lines())
    terminal.document(summary.to_json())
    terminal.diagnose(list(misfits(inputs.spec.airspace)))
    if dead_ends := summary.dead_ends():
        terminal.diagnose(dead_ends)
        terminal.last_word(inputs.pointer_to_explain())
    return Exit.OK
