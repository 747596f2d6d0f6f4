"""Flies a plan many times with random timing errors, and counts the losses of separation.

All but `replan` stands on the verifier alone, and so shares no code with the methods that made the plan.
"""

from collections.abc import Callable
from dataclasses import replace

from tmadsl import verifier
from tmadsl.ir import Budget, Diagnostic, Plan, Spec, SpecError
from tmadsl.studies.cluster import Workers
from tmadsl.studies.simulate.result import Simulation, summed_up
from tmadsl.studies.simulate.tally import tally_of
from tmadsl.studies.simulate.traffic import days_of
from tmadsl.studies.simulate.trial import Trial
from tmadsl.verifier.previous import handover

__all__ = ["Simulation", "Trial", "simulate", "steps_of"]


def simulate(
    spec: Spec,
    plan: Plan,
    trial: Trial,
    budget: Budget,
    previous: Plan | None = None,
    workers: Workers | None = None,
    advance: Callable[[int], None] = lambda _runs: None,
) -> Simulation:
    """Of the periods that have a plan. If the budget ends first, of the runs that were done by then."""
    if broken := [each for each in verifier.violations(spec, plan, previous) if each.rule != "unplanned"]:
        raise SpecError(Diagnostic(f"the plan is not valid for this spec: {each}") for each in broken)
    if not (plan.periods and plan.periods[0].has_plan):
        raise SpecError.of(f"there is nothing to simulate: the plan is {plan.status}, and has no routes")
    if previous:
        handed = handover(spec, previous)
        plan = replace(
            plan, carried=handed.flights, previous_routes=handed.routes, carried_departures=handed.departures
        )
    days = days_of(spec, plan)
    # Each scenario may take its share of the time, so that a limit leaves none without runs.
    tallies = [tally_of(day, trial, budget, 1 / (len(days) - day.number), advance) for day in days]
    if not trial.replan:
        return summed_up(spec, trial, days, tallies)
    from tmadsl.studies.simulate.replan import replanned

    reached = replanned(spec, plan, days, trial, budget, workers or Workers(), advance)
    return summed_up(spec, trial, days, tallies, reached)


def steps_of(spec: Spec, trial: Trial) -> int:
    """What the calls of `advance` add up to."""
    return trial.runs * (len(spec.periods) if spec.has_scenarios else 1) * (2 if trial.replan else 1)
