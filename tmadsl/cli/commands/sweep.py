"""`tmadsl sweep`."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import click
from click.core import ParameterSource

from tmadsl import language, solvers
from tmadsl.cli import options, sweep_output
from tmadsl.cli.exits import Exit
from tmadsl.cli.failures import errors_json
from tmadsl.cli.inputs import Inputs, Pairs, by_name, read_previous
from tmadsl.cli.outputs import check_outputs, check_suffix
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.working import working
from tmadsl.ir import Budget, Diagnostic, Spec
from tmadsl.ir.text import counted
from tmadsl.language.folders import spec_path
from tmadsl.studies.cluster import Workers
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.simulate import Trial
from tmadsl.studies.sweep.results import description, rows_of
from tmadsl.studies.sweep.runs import notes_of, runs_of
from tmadsl.studies.sweep.sweep import Sweep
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
@options.outputs("Write the table as .csv or .nc, or a chart as .svg or .png.")
@click.option("--report", "charts", metavar="FILE", type=options.PATH, multiple=True, help="The same as -o.")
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
@options.decompose
@options.solver
@options.trial
@options.workers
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
    charts: Sequence[Path],
    jobs: int | None,
    scheduler: str | None,
    time_limit: float | None,
    run_limit: float | None,
    fresh: bool,
    **flags: Any,
) -> Exit:
    """Solve the spec for every combination of some options' values, and tabulate the results.

    Any of --entry-sd, --speed-sd, --runs and --replan simulates each plan too, with the errors of --seed.
    Finished runs are kept: after an interruption, the same command does only the rest.
    With no SPEC, the folder's only .tma file is used.
    """
    workers, outputs, trial = options.workers_of(jobs, scheduler), [*outputs, *charts], _taken_trial(flags)
    choice, path, fixed = _method_choice(**flags), spec_path(file), by_name(overrides)
    if both := by_name(varied).keys() & fixed.keys():
        raise click.UsageError(f"{min(both)} is given to both --set and --vary")
    with working(terminal, time_limit, "loading the runs") as work:
        runs = runs_of(varied, _loader(path, fixed), work.budget, "--vary ")
    if not runs or work.budget.interrupted:
        terminal.say("Stopped before the first run.")
        terminal.document({"status": "unknown", "rows": []})
        return Exit.UNDECIDED
    terminal.diagnose(notes_of(runs))
    inputs = Inputs(path, fixed, runs[0].spec, previous, read_previous(previous, runs[0].spec))
    _check(inputs, outputs)
    sweep = Sweep(runs, inputs.previous, choice, trial)
    if kept := sweep.keep_runs(outputs[0] if outputs else None, fresh):
        terminal.note(f"{counted(kept, 'run')} of {len(runs):,} kept from an earlier sweep")
    if any(outcome.lacks_distances for outcome in sweep.outcomes.values()):
        terminal.note("runs kept from an earlier release have no distances or fuel; --fresh does them again")
    _work(terminal, sweep, workers, time_limit, math.inf if run_limit is None else run_limit, outputs)
    return _deliver(terminal, inputs, sweep, outputs)


def _loader(path: Path, fixed: Mapping[str, str]) -> Callable[[Mapping[str, str]], Spec]:
    """The files are read once, so that an edit meanwhile cannot make the runs differ."""
    last: Spec | None = None

    def load(texts: Mapping[str, str]) -> Spec:
        nonlocal last
        last = language.reloaded(last, texts) if last else language.load(path, {**fixed, **texts})
        return last

    return load


def _taken_trial(flags: dict[str, Any]) -> Trial | None:
    """Takes the simulation's flags out. A solver, if there is one, keeps the seed too."""
    given = {name: flags.pop(name) for name in ("entry_sd", "speed_sd", "runs", "replan")}
    if all(value is None or value is False for value in given.values()):
        return None
    has_solver = flags["method"] != "search" or flags["decompose"]
    return Trial.of(**given, seed=flags["seed"] if has_solver else flags.pop("seed"))


def _method_choice(
    method: Literal["search", "m1", "m2"],
    formulation: Literal["tight", "paper"],
    presolve: bool,
    decompose: bool,
    **flags: Any,
) -> MethodChoice:
    given, source = options.solver_fields(flags), click.get_current_context().get_parameter_source
    if decompose and source("method") != ParameterSource.COMMANDLINE:
        method = "m2"
    if method != "search" or decompose:
        settings = solvers.Settings(**given)
        solvers.check(settings, Budget())
        return MethodChoice(method, formulation, presolve and not decompose, settings, decompose)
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
    terminal: Terminal,
    sweep: Sweep,
    workers: Workers,
    time_limit: float | None,
    run_limit: float,
    outputs: Sequence[Path],
) -> None:
    """CSV files grow as runs finish, but writing them never takes more than a tenth of the time."""
    tables, due = [path for path in outputs if path.suffix.lower() == ".csv"], 0.0
    with working(terminal, time_limit, "sweeping", len(sweep.runs) - len(sweep.outcomes)) as work:
        for _ in sweep.work(work.budget, workers, run_limit):
            work.advance(1)
            if (now := time.monotonic()) >= due:
                for path in _replaceable(tables, sweep):
                    sweep_output.write(sweep, path)
                due = now + 10 * (time.monotonic() - now)


def _replaceable(outputs: Sequence[Path], sweep: Sweep) -> list[Path]:
    """Earlier results are worth more than a table without any answer."""
    answers = any(outcome.tells_something for outcome in sweep.outcomes.values())
    return [path for path in outputs if answers or (sweep.outcomes and not _holds_something(path))]


def _holds_something(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _deliver(terminal: Terminal, inputs: Inputs, sweep: Sweep, outputs: Sequence[Path]) -> Exit:
    terminal.say(*sweep_output.table_lines(sweep))
    written = _replaceable(outputs, sweep)
    for path in outputs:
        if path in written:
            sweep_output.write(sweep, path)
        elif path.exists():
            terminal.note(f'"{path}" is left as it was, as this sweep has no answer to put in its place')
    done = [(sweep.runs[index], outcome) for index, outcome in sorted(sweep.outcomes.items())]
    errors = [Diagnostic(f"{run}: {outcome.error}") for run, outcome in done if outcome.error]
    terminal.diagnose(errors)
    unanswered = len(sweep.runs) - sum(outcome.answered for _, outcome in done)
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
