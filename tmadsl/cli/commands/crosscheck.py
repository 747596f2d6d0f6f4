"""`tmadsl crosscheck`."""

from pathlib import Path
from typing import Any, Literal

import click

from tmadsl import solvers
from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Pairs, read_inputs
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.working import working

_EXITS = {"equal": Exit.OK, "disagree": Exit.FAILED, "undecided": Exit.UNDECIDED}


@click.command("crosscheck")
@options.formulation
@options.presolve(default=False)
@options.decompose
@options.solver
@options.planning
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    /,
    file: Path | None,
    formulation: Literal["tight", "paper"],
    presolve: bool,
    decompose: bool,
    overrides: Pairs,
    previous: Path | None,
    time_limit: float | None,
    **solver_flags: Any,
) -> Exit:
    """Solve with M1, M2 and the search, and fail if they disagree.

    The models keep every route, so that their answers are independent. At real size use --decompose, which
    compares the search with M2 solved in pieces.
    With no SPEC, the folder's only .tma file is used.
    """
    settings = solvers.Settings(**options.solver_fields(solver_flags))
    inputs = read_inputs(terminal, file, overrides, previous)
    with working(terminal, time_limit, "crosschecking") as work:
        from tmadsl.studies.crosscheck import crosscheck

        found = crosscheck(
            inputs.spec, settings, work.budget, formulation, presolve, inputs.previous, decompose
        )
    terminal.say(*found.lines())
    terminal.document(found.to_json())
    if found.verdict == "equal" and any(row.status == "infeasible" for row in found.rows):
        terminal.last_word(inputs.pointer_to_explain())
    return _EXITS[found.verdict]
