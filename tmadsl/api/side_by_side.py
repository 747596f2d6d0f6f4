"""The command versus, as a function."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from tmadsl import ir, verifier
from tmadsl.api.arguments import budget_of, checked_spec, plan_from
from tmadsl.api.plan import FilePath, Plan
from tmadsl.api.result import Result
from tmadsl.api.specs import load

if TYPE_CHECKING:
    from tmadsl.side_by_side.comparison import Given

Source = ir.Spec | Plan | FilePath | tuple[ir.Spec, Plan | FilePath]


def versus(
    a: Source,
    b: Source,
    *,
    report: FilePath | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
) -> Result:
    """Two plans for the same flights, side by side. Print the result to read it.

    Each side is a spec, which is solved; a plan; the path of either; or a pair of a spec and its plan, which
    is verified. The attributes are the keys of `tmadsl versus --json`: the totals `a` and `b`, their
    `difference`, `entries`, and what is `unequal`. `report` names a web page or a figure to draw both in.
    A side without a valid plan is a SpecError.
    """
    from tmadsl.report import FIGURE_SUFFIXES
    from tmadsl.side_by_side import wording
    from tmadsl.side_by_side.comparison import Comparison, plans_for
    from tmadsl.side_by_side.side import Side

    if report is not None and Path(report).suffix.lower() not in (known := (".html", *FIGURE_SUFFIXES)):
        raise ir.SpecError.of(
            f'"{report}" is no name for a report', hint=f"end it in one of {', '.join(known)}"
        )
    sides = _given(a), _given(b)
    plans = plans_for(*sides, budget_of(time_limit, memory_limit))
    for letter, plan in zip("AB", plans, strict=True):
        if not plan.periods[-1].has_plan:
            raise ir.SpecError.of(f"{letter} has no plan: it is {plan.status}", hint="`explain` tells why")
    found = Comparison(
        *(Side.of(given.name, plan, given.spec) for given, plan in zip(sides, plans, strict=True))
    )
    if report is not None:
        from tmadsl.side_by_side.page import write

        write(found, Path(report))
    return Result(wording.verdict(found)[0].rstrip("."), found.to_json(), wording.lines(found))


def _given(source: Source) -> "Given":
    from tmadsl.side_by_side.comparison import Given

    if isinstance(source, tuple):
        spec, plan = checked_spec(source[0]), plan_from(source[1], source[0])
        if broken := verifier.violations(spec, plan, None):
            raise ir.SpecError(
                ir.Diagnostic(f"the plan is not valid for its spec: {each}") for each in broken
            )
        return Given(spec.file or "a spec", spec, plan)
    if isinstance(source, ir.Spec):
        return Given(source.file or "a spec", source, None)
    if not isinstance(source, str | os.PathLike):
        return Given("a plan", None, plan_from(source))
    if Path(source).suffix.lower() == ".json":
        return Given(os.fspath(source), None, plan_from(source))
    return Given(os.fspath(source), load(source), None)
