"""`tmadsl design`."""

from pathlib import Path

import click

from tmadsl.cli import options
from tmadsl.cli.exits import EXIT_OF_STATUS, Exit
from tmadsl.cli.inputs import Pairs, read_inputs
from tmadsl.cli.outputs import check_outputs, check_suffix
from tmadsl.cli.shell import command_line
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.working import working
from tmadsl.files.atomic import write_text


@click.command("design")
@options.spec
@click.option("-o", "--output", metavar="FILE", type=options.PATH, required=True, help="The spec to write.")
@options.overrides
@options.limits
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal, file: Path | None, output: Path, overrides: Pairs, time_limit: float | None
) -> Exit:
    """Design a procedure of named waypoints for a spec's traffic, and write it as a network spec.

    It finds the optimal tree on a grid, and then frees it from the grid. --time-limit is for the search on
    the grid, which gets 30 s by default; Ctrl-C ends that search too. With no plan, nothing is written.
    """
    from tmadsl.designing import wording
    from tmadsl.designing.procedure import design

    inputs = read_inputs(terminal, file, overrides)
    check_suffix(output, (".tma",))
    check_outputs([output], inputs.files)
    with working(terminal, None, "designing") as work:
        found = design(inputs.spec, output, work.budget, time_limit)
    terminal.diagnose(found.notes)
    if found.procedure:
        write_text(output, found.procedure.text)
        versus = command_line(["tmadsl", "versus", str(inputs.path), str(output)])
        terminal.say(*wording.lines(found), "", f'Wrote "{output}". To see what it saves, run: {versus}')
    terminal.document({**wording.to_json(found), "file": str(output) if found.procedure else None})
    if not found.procedure:
        is_own_grid = found.status == "infeasible" and not inputs.spec.airspace.is_network
        terminal.last_word(" ".join([*wording.lines(found), *[inputs.pointer_to_explain()] * is_own_grid]))
    return EXIT_OF_STATUS[found.status]
