"""`tmadsl simulate`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from tmadsl import planfile
from tmadsl.cli import options
from tmadsl.cli.exits import EXIT_OF_STATUS, Exit
from tmadsl.cli.inputs import Inputs, Pairs, read_inputs, spec_and_any_plan
from tmadsl.cli.outputs import check_outputs, check_suffix
from tmadsl.cli.results import has_routes
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.violations import reject, violations_of
from tmadsl.cli.working import working
from tmadsl.ir import Plan
from tmadsl.report import risk
from tmadsl.studies.simulate import Simulation, Trial, simulate, steps_of
from tmadsl.verifier import violations


@click.command("simulate")
@click.argument("files", metavar="[SPEC] [PLAN]", type=options.PATH, nargs=-1)
@options.trial
@click.option("--seed", metavar="N", type=int, help="The seed of the random errors.  [default: 1]")
@options.workers
@options.reports("Draw the places and pairs at risk, as .html, .svg or .png.")
@options.overrides
@options.previous
@options.limits
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    /,
    files: Sequence[Path],
    jobs: int | None,
    scheduler: str | None,
    reports: Sequence[Path],
    overrides: Pairs,
    previous: Path | None,
    time_limit: float | None,
    **trial_flags: Any,
) -> Exit:
    """Fly a plan many times with random timing errors, and count the losses of separation.

    With no PLAN, the spec is solved first. With no SPEC, the folder's only .tma file is used.
    """
    trial, workers = Trial.of(**trial_flags), options.workers_of(jobs, scheduler)
    if (workers.jobs > 1 or workers.scheduler) and not trial.replan:
        terminal.note("--jobs and --scheduler serve only --replan; the runs themselves need no workers")
    file, plan_path = spec_and_any_plan(files)
    inputs = read_inputs(terminal, file, overrides, previous)
    for path in reports:
        check_suffix(path, risk.SUFFIXES)
    check_outputs(reports, {*inputs.files, *filter(None, [plan_path])})
    airspace = inputs.spec.airspace
    plan = planfile.read(plan_path, airspace) if plan_path else _solved(terminal, inputs, time_limit)
    if not plan_path and not has_routes(plan):
        return _no_plan(terminal, inputs, plan)
    found = violations_of(terminal, inputs, plan) if plan_path else violations(inputs.spec, plan)
    if found and not (has_routes(plan) and all(each.rule == "unplanned" for each in found)):
        return reject(terminal, inputs, plan, found)
    for unplanned in found:
        terminal.note(f"{unplanned}, and is left out")
    with working(terminal, time_limit, "simulating", steps_of(inputs.spec, trial)) as work:
        result = simulate(inputs.spec, plan, trial, work.budget, inputs.previous, workers, work.advance)
    return _deliver(terminal, risk.Risk(inputs.spec, plan, result.to_json()), result, trial, reports)


def _solved(terminal: Terminal, inputs: Inputs, time_limit: float | None) -> Plan:
    """Leaves a fifth of the time for the runs."""
    from tmadsl.studies.method_choice import MethodChoice

    with working(terminal, time_limit and 0.8 * time_limit, "searching") as work:
        plan = MethodChoice().plan(inputs.spec, inputs.previous, work.budget, own_bests=False)
    if plan.status == "feasible":
        terminal.note("a limit stopped the search, so the plan that is flown is not proved optimal")
    return plan


def _no_plan(terminal: Terminal, inputs: Inputs, plan: Plan) -> Exit:
    terminal.document({"status": plan.status})
    if plan.status == "infeasible":
        terminal.last_word(f"There is no plan to simulate. {inputs.pointer_to_explain()}")
    else:
        terminal.last_word("Stopped before there was a plan to simulate.")
    return EXIT_OF_STATUS[plan.status]


def _deliver(
    terminal: Terminal, findings: risk.Risk, result: Simulation, trial: Trial, reports: Sequence[Path]
) -> Exit:
    terminal.say(*findings.lines())
    for done, verb in ((result.runs, "flown"), (result.replan_runs, "replanned")):
        if done is not None and done < trial.runs:
            terminal.note(f"only {done:,} of the {trial.runs:,} runs were {verb} before the stop")
    for path in reports:
        if result.runs:
            findings.write(path)
        else:
            terminal.note(f'"{path}" was not written: there are no runs to report')
    terminal.document(findings.found)
    return Exit.OK if result.status == "ok" else Exit.UNDECIDED
