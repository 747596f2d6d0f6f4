"""`tmadsl explain`."""

from pathlib import Path

import click

from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Pairs, read_inputs
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.working import working


@click.command("explain")
@options.planning
@click.option("--prices", is_flag=True, help="If there is a plan, tell what each rule costs.")
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    file: Path | None,
    overrides: Pairs,
    previous: Path | None,
    time_limit: float | None,
    prices: bool,
) -> Exit:
    """Say why no plan exists: the flights and rules in conflict, and the least change that gives a plan.

    With no SPEC, the folder's only .tma file is used.
    """
    inputs = read_inputs(terminal, file, overrides, previous)
    with working(terminal, time_limit, "explaining") as work:
        from tmadsl.studies.explain import explain

        explanation = explain(inputs.spec, inputs.previous, work.budget, prices)
    terminal.say(*explanation.lines())
    terminal.document(explanation.to_json())
    return Exit.UNDECIDED if explanation.is_undecided else Exit.OK
