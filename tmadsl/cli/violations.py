"""How `verify` and `report` accept a plan, or turn it down."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields, replace
from typing import Any

from tmadsl.cli.exits import Exit
from tmadsl.cli.inputs import Inputs
from tmadsl.cli.shell import command_line
from tmadsl.cli.terminal import Terminal
from tmadsl.ir import AUTO, OpenWindow, Options, Plan, Spec, Window
from tmadsl.ir.text import counted, duration
from tmadsl.studies.unheeded import with_unheeded_closures
from tmadsl.verifier import Violation, violations
from tmadsl.verifier.identity import Spelling
from tmadsl.verifier.previous import handover


def violations_of(terminal: Terminal, inputs: Inputs, plan: Plan) -> list[Violation]:
    """With the notes that planning gives on the previous plan, such as the day that it is taken for."""
    if inputs.previous:
        from tmadsl.studies.history import History

        for note in History(inputs.spec, inputs.previous).notes():
            terminal.note(note)
    return violations(inputs.spec, plan, inputs.previous)


def completed(inputs: Inputs, plan: Plan) -> Plan:
    """A valid plan from a file, with the names, the past and the warnings that `solve` would give it."""
    spelling = Spelling(inputs.spec, plan.airspace)
    plan = replace(
        plan,
        periods=tuple(map(spelling.period, plan.periods)),
        carried_departures=tuple(map(spelling.departure, plan.carried_departures)),
    )
    if inputs.previous:
        handed = handover(inputs.spec, inputs.previous)
        plan = replace(
            plan, carried=handed.flights, previous_routes=handed.routes, carried_departures=handed.departures
        )
    return with_unheeded_closures(inputs.spec, replace(plan, airspace=inputs.spec.airspace))


def reject(terminal: Terminal, inputs: Inputs, plan: Plan, found: Sequence[Violation]) -> Exit:
    terminal.say(*map(str, found), f"The plan is not valid: {counted(len(found), 'violation')}.")
    terminal.document({"status": "infeasible", "violations": [asdict(each) for each in found]})
    if flags := command_line(list(_flags_for_its_options(inputs.spec, plan))):
        terminal.note(f"the plan was made with other options; to go by those, add {flags}")
    return Exit.FAILED


def _flags_for_its_options(spec: Spec, plan: Plan) -> Iterator[str]:
    """The usual cause of violations is a `--set` that `solve` was given and this command was not."""
    from tmadsl.airspace.routes import max_edges_of
    from tmadsl.api.arguments import option_text

    airspace, names = spec.airspace, [field.name for field in fields(Options) if field.name != "rules"]
    if plan.airspace and plan.airspace.is_network != airspace.is_network:
        return  # no option makes up for that
    if airspace.frame and plan.airspace and plan.airspace.spacing_nm != airspace.spacing_nm:
        yield from ("--set", f"spacing={plan.airspace.spacing_nm:.10g}")
        names.remove("max_edges")  # its default follows the grid
    if not spec.departures:
        names.remove("departure_window")
    declared = [period.options for period in spec.periods]
    if not airspace.is_network:
        names.remove("crossings")
        declared = [replace(options, max_edges=max_edges_of(airspace, options)) for options in declared]
    pairs = [(ours, p.options) for ours, p in zip(declared, plan.periods, strict=False) if p.options]
    for name in names:
        stated = {getattr(theirs, name) for _, theirs in pairs}
        if len(stated) == 1 and any(_differs(getattr(ours, name), *stated) for ours, _ in pairs):
            yield from ("--set", f"{name}={option_text(name, _with_unit(name, stated.pop()))}")


def _with_unit(name: str, value: Any) -> object:
    """A bare number is not read in the unit in which these are stored."""
    if name in ("time_step", "entry_error"):
        return duration(value)
    return f"{100 * value:.10g}%" if name == "speed_error" else value


def _differs(ours: object, stated: object) -> bool:
    if isinstance(ours, OpenWindow) and isinstance(stated, Window):
        return ours.earliest != stated.earliest
    return ours not in (AUTO, stated)
