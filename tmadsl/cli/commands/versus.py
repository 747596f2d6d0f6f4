"""`tmadsl versus`."""

from collections.abc import Sequence
from pathlib import Path

import click

from tmadsl import planfile, report
from tmadsl.cli import options
from tmadsl.cli.exits import EXIT_OF_STATUS, Exit
from tmadsl.cli.inputs import Inputs, Pairs, read_inputs
from tmadsl.cli.outputs import check_outputs, check_suffix
from tmadsl.cli.results import warn
from tmadsl.cli.terminal import Terminal
from tmadsl.cli.violations import reject, violations_of
from tmadsl.cli.working import working
from tmadsl.side_by_side import wording
from tmadsl.side_by_side.comparison import Comparison, Given, plans_for
from tmadsl.side_by_side.side import Side

Files = tuple[Path | None, Path | None]  # a spec and its plan


@click.command("versus")
@click.argument("files", metavar="A B", type=options.PATH, nargs=-1)
@options.reports("Draw both, as a web page or a figure.")
@options.overrides
@options.limits
@options.as_json
@click.pass_obj
def command(
    terminal: Terminal,
    files: Sequence[Path],
    reports: Sequence[Path],
    overrides: Pairs,
    time_limit: float | None,
) -> Exit:
    """Set two plans for the same flights side by side: distance, time, holding, delay, fuel and CO2.

    A and B are each a spec, which is solved; a plan file; or a spec followed by its plan file, which is
    verified. SPEC PLAN PLAN compares two plans for one spec. --set holds for both.
    """
    pairs = _paired(files)
    if overrides and not all(spec for spec, _ in pairs):
        raise click.UsageError("--set needs a spec on both sides")
    inputs = [read_inputs(terminal, spec, overrides) if spec else None for spec, _ in pairs]
    for path in reports:
        check_suffix(path, (".html", *report.FIGURE_SUFFIXES))
    check_outputs(reports, {*files, *(file for each in inputs if each for file in each.files)})
    a, b = (_given(own, read) for own, read in zip(pairs, inputs, strict=True))
    for given, read in zip((a, b), inputs, strict=True):
        if read and given.plan and (found := violations_of(terminal, read, given.plan)):
            terminal.note(f"in {given.name}:")
            return reject(terminal, read, given.plan, found)
    with working(terminal, time_limit, "solving") as work:
        plans = plans_for(a, b, work.budget)
    for letter, plan, read in zip("AB", plans, inputs, strict=True):
        if read and not plan.periods[-1].has_plan:
            why = "has no plan" if plan.status == "infeasible" else "got no plan within the limits"
            terminal.document({"status": plan.status, "side": letter.lower()})
            terminal.last_word(f"{read.path} {why}. {read.pointer_to_explain()}")
            return EXIT_OF_STATUS[plan.status]
        warn(terminal, plan, f"in {letter}, ")
    comparison = Comparison(Side.of(a.name, plans[0], a.spec), Side.of(b.name, plans[1], b.spec))
    terminal.say(*wording.lines(comparison))
    for path in reports:
        from tmadsl.side_by_side.page import write

        write(comparison, path)
        terminal.say(f'Wrote "{path}".')
    terminal.document({**comparison.to_json(), "files": list(map(str, reports))})
    return Exit.OK


def _paired(files: Sequence[Path]) -> list[Files]:
    kinds = "".join("p" if path.suffix.lower() == ".json" else "s" for path in files)
    specs, plans = ([path for path, own in zip(files, kinds, strict=True) if own == kind] for kind in "sp")
    if len(files) == 2:
        return [
            (path, None) if kind == "s" else (None, path) for path, kind in zip(files, kinds, strict=True)
        ]
    match kinds:
        case "spp":
            return [(specs[0], plan) for plan in plans]
        case "spsp" | "sspp":
            return list(zip(specs, plans, strict=True))
        case "sps":
            return [(specs[0], plans[0]), (specs[1], None)]
        case "ssp":
            return [(specs[0], None), (specs[1], plans[0])]
    raise click.UsageError("name two specs, two plan files (.json), or each spec followed by its plan file")


def _given(files: Files, inputs: Inputs | None) -> Given:
    spec, path = inputs.spec if inputs else None, files[1]
    plan = planfile.read(path, spec.airspace if spec else None) if path else None
    return Given(" with ".join(str(each) for each in files if each), spec, plan)
