"""`tmadsl compile`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

from tmadsl import solvers
from tmadsl.cli import options
from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Pairs, read_inputs
from tmadsl.cli.results import PlanFiles, deliver
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.working import working
from tmadsl.ir import Budget, Plan, SpecError

if TYPE_CHECKING:
    from tmadsl.studies.compiled import Compiled


@click.command("compile")
@click.option(
    "--model",
    type=click.Choice(["m1", "m2"], case_sensitive=False),
    default="m2",
    show_default=True,
    help="M1 has arcs and flows; M2 has whole routes.",
)
@options.formulation
@options.presolve(default=True)
@options.decompose
@click.option(
    "--emit",
    metavar="FILE",
    type=options.PATH,
    help="Write the full model as .lp, .mps or .nc, and solve only if --solver is given too.",
)
@options.solver
@options.planning
@options.plan_files
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    /,
    file: Path | None,
    model: Literal["m1", "m2"],
    formulation: Literal["tight", "paper"],
    presolve: bool,
    decompose: bool,
    emit: Path | None,
    overrides: Pairs,
    previous: Path | None,
    time_limit: float | None,
    output: Path | None,
    reports: Sequence[Path],
    **solver_flags: Any,
) -> Exit:
    """Build one of the paper's two models in linopy, solve it, verify the plan and print it.

    Ctrl-C stops with the best plan so far and its bound. With no SPEC, the folder's only .tma file is used.
    """
    given = options.solver_fields(solver_flags)
    solving = emit is None or "solver" in given
    if not solving and (given or output or reports):
        raise click.UsageError(
            "with --emit alone nothing is solved: add --solver, or drop the flags that need it"
        )
    settings = solvers.Settings(**given)
    inputs, files = read_inputs(terminal, file, overrides, previous), PlanFiles(output, reports)
    files.check(inputs, also=emit)
    if emit:
        solvers.check_suffix(emit)
    with working(terminal, time_limit, f"building {model.upper()}") as work:
        from tmadsl.studies.compiled import Compiled

        compiled = Compiled(inputs.spec, model, formulation, presolve, inputs.previous, decompose)
        if solving and emit:
            solvers.check(settings, work.budget)
        written = [emit] if emit and _emitted(compiled, emit, work.budget) else []
        plan = compiled.run(settings, work.budget) if solving else None
    terminal.say(*(f'Wrote {model.upper()} to "{path}".' for path in written))
    if plan:
        return deliver(terminal, inputs, plan, files, _who_worked(plan))
    terminal.document({"status": "ok" if written else "unknown", "files": [str(path) for path in written]})
    return Exit.OK if written else Exit.UNDECIDED


def _who_worked(plan: Plan) -> str:
    solver = f"{plan.timings['solver']:.1f} s for {str(plan.method).upper()} on {plan.solver}"
    if "presolve" not in plan.timings:
        return f"Time: {solver} alone, with no presolve."
    return f"Time: {plan.timings['presolve']:.1f} s for presolve by the exact search, then {solver}."


def _emitted(compiled: "Compiled", path: Path, budget: Budget) -> bool:
    try:
        compiled.emit(path, budget)
    except SpecError as error:
        if not budget.spent:
            raise
        budget.note(f'"{path}" was not written: {error}')
        return False
    return True
