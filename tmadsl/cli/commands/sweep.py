"""`tmadsl sweep`."""

import math
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import click
from click.core import ParameterSource

from tmadsl import language, solvers
from tmadsl.cli import options, sweep_output
from tmadsl.cli.exits import Exit
from tmadsl.cli.failures import errors_json
from tmadsl.cli.inputs import Inputs, Pairs, by_name, read_previous, spec_path
from tmadsl.cli.outputs import check_outputs, check_suffix
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.working import working
from tmadsl.ir import Budget, Diagnostic
from tmadsl.ir.text import counted
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.sweep.results import description, rows_of
from tmadsl.studies.sweep.runs import notes_of, runs_of
from tmadsl.studies.sweep.sweep import Sweep, Workers
from tmadsl.verifier.previous import handover


@click.command("sweep")
@click.option(
    "--vary",
    "varied",
    metavar="NAME=VALUES",
    multiple=True,
    required=True,
    callback=options.pairs,
    help="A list (1,2,auto) or a range (0..9, 0..1:0.25, 30..120:30s). Several are crossed.",
)
@options.outputs("Write the table as .csv or .nc, or a feasibility chart as .svg or .png.")
@click.option(
    "--method",
    "--model",
    type=click.Choice(["search", "m1", "m2"], case_sensitive=False),
    default="search",
    show_default=True,
    help="The exact search, or a model on a solver.",
)
@options.formulation
@options.presolve(default=True)
@options.solver
@click.option("--jobs", metavar="N", type=click.IntRange(1, 256), help="Run on N local Dask workers.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster.")
@click.option(
    "--run-limit", metavar="SECONDS", type=float, callback=options.seconds, help="A limit for each run."
)
@click.option("--fresh", is_flag=True, help="Do again the runs that an earlier sweep finished.")
@options.planning
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    /,
    file: Path | None,
    varied: Pairs,
    overrides: Pairs,
    previous: Path | None,
    outputs: Sequence[Path],
    jobs: int | None,
    scheduler: str | None,
    time_limit: float | None,
    run_limit: float | None,
    fresh: bool,
    **method_flags: Any,
) -> Exit:
    """Solve the spec for every combination of some options' values, and tabulate the results.

    Finished runs are kept: after an interruption, the same command does only the rest.
    With no SPEC, the folder's only .tma file is used.
    """
    if jobs and scheduler:
        raise click.UsageError("--jobs starts a cluster and --scheduler uses one: give only one of them")
    choice, path, fixed = _method_choice(**method_flags), spec_path(file), by_name(overrides)
    if both := by_name(varied).keys() & fixed.keys():
        raise click.UsageError(f"{min(both)} is given to both --set and --vary")
    with working(terminal, time_limit, "loading the runs") as work:
        runs = runs_of(varied, lambda texts: language.load(path, {**fixed, **texts}), work.budget)
    if not runs or work.budget.interrupted:
        terminal.say("Stopped before the first run.")
        terminal.document({"status": "unknown", "rows": []})
        return Exit.UNDECIDED
    terminal.diagnose(notes_of(runs))
    inputs = Inputs(path, fixed, runs[0].spec, previous, read_previous(previous))
    _check(inputs, outputs)
    sweep = Sweep(runs, inputs.previous, choice, outputs[0] if outputs else None)
    if kept := 0 if fresh else sweep.resume():
        terminal.note(f"{counted(kept, 'run')} of {len(runs):,} kept from an earlier sweep")
    workers = Workers(jobs or 1, scheduler, math.inf if run_limit is None else run_limit)
    _work(terminal, sweep, workers, time_limit, outputs)
    return _deliver(terminal, inputs, sweep, outputs)


def _method_choice(
    method: Literal["search", "m1", "m2"],
    formulation: Literal["tight", "paper"],
    presolve: bool,
    **flags: Any,
) -> MethodChoice:
    given, source = options.solver_fields(flags), click.get_current_context().get_parameter_source
    if method != "search":
        settings = solvers.Settings(**given)
        solvers.check(settings, Budget())
        return MethodChoice(method, formulation, presolve, settings)
    if given or ParameterSource.COMMANDLINE in (source("formulation"), source("presolve")):
        raise click.UsageError("the search takes no flags for a model or a solver: add --method m1 or m2")
    return MethodChoice()


def _check(inputs: Inputs, outputs: Sequence[Path]) -> None:
    if inputs.previous:
        handover(inputs.spec, inputs.previous)  # refuses a plan from elsewhere once, not in every run
    for path in outputs:
        check_suffix(path, sweep_output.SUFFIXES)
    check_outputs(outputs, inputs.files)


def _work(
    terminal: Terminal, sweep: Sweep, workers: Workers, time_limit: float | None, outputs: Sequence[Path]
) -> None:
    """CSV files grow as runs finish, but writing them never takes more than a tenth of the time."""
    tables, due = [path for path in outputs if path.suffix.lower() == ".csv"], 0.0
    with working(terminal, time_limit, "sweeping", len(sweep.runs) - len(sweep.outcomes)) as work:
        for _ in sweep.work(work.budget, workers):
            work.advance()
            if (now := time.monotonic()) >= due:
                for path in tables:
                    sweep_output.write(sweep, path)
                due = now + 10 * (time.monotonic() - now)


def _deliver(terminal: Terminal, inputs: Inputs, sweep: Sweep, outputs: Sequence[Path]) -> Exit:
    terminal.say(*sweep_output.table_lines(sweep))
    for path in outputs if sweep.outcomes else ():
        sweep_output.write(sweep, path)
    done = [(sweep.runs[index], outcome) for index, outcome in sorted(sweep.outcomes.items())]
    errors = [Diagnostic(f"{run}: {outcome.error}") for run, outcome in done if outcome.error]
    terminal.diagnose(errors)
    unanswered = len(sweep.runs) - sum(outcome.last_status != "unknown" for _, outcome in done)
    if unanswered:
        terminal.note(
            f"no answer yet for {counted(unanswered, 'run')}; the same command goes on with the rest"
        )
    status = "error" if errors else "unknown" if unanswered else "ok"
    terminal.document({"status": status, **description(sweep), "rows": rows_of(sweep), **errors_json(errors)})
    if infeasible := [run for run, outcome in done if outcome.last_status == "infeasible"]:
        terminal.last_word(inputs.pointer_to_explain(infeasible[-1].texts))
    if errors:
        return Exit.BAD_INPUT if all(outcome.refused for _, outcome in done if outcome.error) else Exit.BROKEN
    return Exit.UNDECIDED if unanswered else Exit.OK
