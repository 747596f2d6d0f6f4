"""`tmadsl solve`."""

from collections.abc import Sequence
from pathlib import Path

import click

from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Pairs, read_inputs
from tmadsl.cli.results import PlanFiles, deliver
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.working import working
from tmadsl.studies.method_choice import MethodChoice


@click.command("solve")
@options.planning
@options.plan_files
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    file: Path | None,
    overrides: Pairs,
    previous: Path | None,
    time_limit: float | None,
    output: Path | None,
    reports: Sequence[Path],
) -> Exit:
    """Find the optimal plan by the exact search, verify it and print it.

    Ctrl-C stops with the best plan so far and its bound. With no SPEC, the folder's only .tma file is used.
    """
    inputs, files = read_inputs(terminal, file, overrides, previous), PlanFiles(output, reports)
    files.check(inputs)
    with working(terminal, time_limit, "searching") as work:
        plan = MethodChoice().plan(inputs.spec, inputs.previous, work.budget)
    return deliver(terminal, inputs, plan, files)
