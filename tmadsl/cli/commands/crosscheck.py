"""`tmadsl crosscheck`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

from tmadsl import solvers
from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Pairs, read_inputs
from tmadsl.cli.tables import aligned, cell
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.working import working

if TYPE_CHECKING:
    from tmadsl.studies.crosscheck import Crosscheck

_ENDINGS = {
    "equal": (Exit.OK, "Equal: the methods agree."),
    "disagree": (Exit.FAILED, "The methods DISAGREE."),
    "undecided": (Exit.UNDECIDED, "Undecided: not every method reached a proof."),
}
_COLUMNS = {
    "period": ("Period", "d"),
    "method": ("Method", ""),
    "status": ("Status", ""),
    "rows": ("Rows", ","),
    "columns": ("Columns", ","),
    "nonzeros": ("Nonzeros", ","),
    "objective": ("Objective", ".4f"),
    "lp_bound": ("LP bound", ".4f"),
    "seconds": ("Time (s)", ".2f"),
}


@click.command("crosscheck")
@options.formulation
@options.presolve(default=False)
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
    overrides: Pairs,
    previous: Path | None,
    time_limit: float | None,
    **solver_flags: Any,
) -> Exit:
    """Solve with M1, M2 and the search, and fail if they disagree.

    The models keep every route, so that their answers are independent; a large spec needs --presolve.
    With no SPEC, the folder's only .tma file is used.
    """
    settings = solvers.Settings(**options.solver_fields(solver_flags))
    inputs = read_inputs(terminal, file, overrides, previous)
    with working(terminal, time_limit, "crosschecking") as work:
        from tmadsl.studies.crosscheck import crosscheck

        found = crosscheck(inputs.spec, settings, work.budget, formulation, presolve, inputs.previous)
    code, verdict = _ENDINGS[found.verdict]
    terminal.say(*_table(found, len(inputs.spec.periods) > 1), "", *found.notes, *found.findings, verdict)
    terminal.document(found.to_json())
    if found.verdict == "equal" and any(row.status == "infeasible" for row in found.rows):
        terminal.last_word(inputs.pointer_to_explain())
    return code


def _table(found: "Crosscheck", with_periods: bool) -> list[str]:
    columns = {name: column for name, column in _COLUMNS.items() if with_periods or name != "period"}
    rows = [[cell(getattr(row, name), style) for name, (_, style) in columns.items()] for row in found.rows]
    words = [index for index, (_, style) in enumerate(columns.values()) if not style]
    return aligned([[head for head, _ in columns.values()], *rows], left=words)
