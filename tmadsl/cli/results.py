"""How `solve` and `compile` print and write their plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tmadsl import planfile, report
from tmadsl.cli.exits import EXIT_OF_STATUS, Exit
from tmadsl.cli.inputs import Inputs
from tmadsl.cli.outputs import check_outputs
from tmadsl.cli.terminal import Terminal
from tmadsl.ir import Plan, SpecError
from tmadsl.report.remarks import warnings

_NOT_PLAN_SUFFIXES = (*report.SUFFIXES, ".tma", ".tsv", ".xlsx", ".lp", ".mps", ".nc")


@dataclass(frozen=True)
class PlanFiles:
    output: Path | None
    reports: Sequence[Path]

    def check(self, inputs: Inputs, also: Path | None = None) -> None:
        check_outputs([self.output, *self.reports, also], inputs.files)
        if self.output and (self.output.suffix.lower() in _NOT_PLAN_SUFFIXES or str(self.output) == "-"):
            raise SpecError.of(
                f'-o writes a plan file, which is JSON, and "{self.output}" is no name for one',
                hint="end it in .json; --report writes other formats, and --json prints the plan",
            )
        for path in self.reports:
            report.check_target(inputs.spec, path)


def deliver(terminal: Terminal, inputs: Inputs, plan: Plan, files: PlanFiles, *closing: str) -> Exit:
    """A person sees the plan even if a file then fails; JSON waits, as it would have to tell of that."""
    if not terminal.as_json:
        _show(terminal, inputs, plan)
        terminal.say(*closing)
    else:
        warn(terminal, plan)
        if any(period.has_plan and period.extra_fuel_kg is None for period in plan.periods):
            terminal.note("extra_fuel_kg and extra_co2_kg are left out, as a flight has no `type` or `burn`")
    if files.output:
        _write_plan(terminal, plan, files.output)
    for path in files.reports:
        if has_routes(plan):
            report.write(inputs.spec, plan, path)
        else:
            terminal.note(f'"{path}" was not written: there is no plan to report')
    if terminal.as_json:
        terminal.document(planfile.dumps(plan))
    if plan.status == "infeasible":
        terminal.last_word(inputs.pointer_to_explain())
    return EXIT_OF_STATUS[plan.status]


def warn(terminal: Terminal, plan: Plan, where: str = "") -> None:
    """For where the plan, which has its warnings in it, is not printed."""
    for warning in warnings(plan.airspace, plan):
        terminal.tell(f"warning: {where}{warning}")


def has_routes(plan: Plan) -> bool:
    return any(period.has_plan for period in plan.periods)


def _show(terminal: Terminal, inputs: Inputs, plan: Plan) -> None:
    from tmadsl.report.terminal import plan_view

    terminal.show(plan_view(inputs.spec, plan))
    terminal.say("")
    method = "the exact search" if plan.method == "search" else str(plan.method).upper()
    solver = f" on {plan.solver}" if plan.solver else ""
    terminal.say(f"Method: {method}{solver}." + (" The plan is verified." if has_routes(plan) else ""))


def _write_plan(terminal: Terminal, plan: Plan, path: Path) -> None:
    if has_routes(plan) or not _worth_keeping(path):
        planfile.write(path, plan)
    else:
        terminal.note(f'"{path}" is left as it was, as this run has no plan to put in its place')


def _worth_keeping(path: Path) -> bool:
    if not path.is_file() or not path.stat().st_size:
        return False
    try:
        return has_routes(planfile.read(path))
    except SpecError:
        return True
