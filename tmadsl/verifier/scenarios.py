"""What a plan's scenarios must have in common, and their mean."""

from collections.abc import Iterator
from dataclasses import replace

from tmadsl.ir import Plan, Spec
from tmadsl.verifier.figures import above_objective, figures_of, misstated
from tmadsl.verifier.posing import Posed
from tmadsl.verifier.violation import Violation


def scenario_violations(spec: Spec, plan: Plan, posed: Posed) -> Iterator[Violation]:
    for number, (period, planned) in enumerate(zip(spec.periods, plan.periods, strict=False), 1):
        if planned.scenario is not None and planned.scenario.casefold() != (period.scenario or "").casefold():
            ours = f"the spec's is {period.scenario}" if spec.has_scenarios else "the spec has no scenarios"
            yield Violation("periods", f"this is the scenario {planned.scenario}, but {ours}", period=number)
    if spec.has_scenarios and posed:
        yield from _other_trees(spec, posed)
        yield from _wrong_means(spec, plan, posed)


def _other_trees(spec: Spec, posed: Posed) -> Iterator[Violation]:
    first = min(posed)
    shared, name = posed[first][1].routes, spec.periods[first - 1].scenario
    for number, (_, planned) in posed.items():
        if entries := [e for e, route in planned.routes.items() if route != shared.get(e, route)]:
            differs = f"scenario {spec.periods[number - 1].scenario} gives {entries[0]} another route"
            yield Violation("tree", f"{differs} than {name}, but scenarios share one tree", period=number)


def _wrong_means(spec: Spec, plan: Plan, posed: Posed) -> Iterator[Violation]:
    shares = []
    for number, (problem, planned) in posed.items():
        yield from (replace(found, period=number) for found in misstated(planned, {"weight": problem.weight}))
        if figures := figures_of(problem, planned):
            shares.append(problem.weight * figures["objective"])
    if len(shares) == len(spec.periods):
        yield from misstated(plan, {"objective": sum(shares)})
        yield from above_objective(plan, ("bound",), sum(shares))
