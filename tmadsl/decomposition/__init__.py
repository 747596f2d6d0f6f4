"""Solves M2 in pieces, each on the chosen solver. docs/decomposition.md explains the method and its cuts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tmadsl import solvers
from tmadsl.airspace.assemble import no_plans, plans_of
from tmadsl.decomposition.branching import Branching
from tmadsl.decomposition.changes import Inseparable, Parts, parts_of_changed
from tmadsl.decomposition.choices import box_of
from tmadsl.decomposition.deviation import improve
from tmadsl.decomposition.pieces import Solver, Undecided
from tmadsl.decomposition.scope import check_scope
from tmadsl.ir import Budget, PeriodPlan, Problem, Route, Status
from tmadsl.ir.text import counted
from tmadsl.models import Stopped, m2, objective
from tmadsl.models.matrix import rows_of
from tmadsl.solvers import Program, Settings
from tmadsl.solvers.solve import stopper

__all__ = ["Inseparable", "Outcome", "check_scope", "find_any", "parts_of_changed", "solve", "solve_parts"]

Plans = tuple[PeriodPlan, ...]


@dataclass(frozen=True)
class Outcome:
    plans: Plans
    objective: float | None = None  # in the model's own terms, which minimise


def solve(problems: Sequence[Problem], settings: Settings, budget: Budget) -> Plans:
    """The cheapest tree that can be scheduled in all the problems, with its schedules of least deviation."""
    return _unchanged(problems, settings, budget, any_plan=False)


def find_any(problems: Sequence[Problem], settings: Settings, budget: Budget) -> Plans:
    """Any plan, or the proof that there is none."""
    return tuple(replace(plan, notes=()) for plan in _unchanged(problems, settings, budget, any_plan=True))


def _unchanged(problems: Sequence[Problem], settings: Settings, budget: Budget, any_plan: bool) -> Plans:
    check_scope(problems)
    try:
        budget.progress("listing the routes")
        model = m2.M2(problems, True, (), budget, timed=False)
        cost, ones = objective.costs(model), np.ones(model.columns)
        trees = Program(cost, 0 * ones, ones, ones > 0, *rows_of(model, m2.tree_families(model)))
    except Stopped:
        return _unbuilt(problems, budget)
    prices = [0.0 if any_plan else s.weight * s.rules.deviation_weight for s in model.scenarios]
    return solve_parts(Parts(model, trees, prices, [None] * len(problems)), settings, budget, any_plan).plans


def solve_parts(
    parts: Parts,
    settings: Settings,
    budget: Budget,
    any_plan: bool = False,
    bound: float = -math.inf,
    first_try: Mapping[str, Route] | None = None,
) -> Outcome:
    """The caller may know a bound on the cost, and a tree that is worth trying first."""
    problems = [scenario.problem for scenario in parts.model.scenarios]
    with solvers.session(replace(settings, gap=0.0), budget) as session:
        solver = Solver(session)
        try:
            branching = Branching(parts, solver, bound, first_try)
        except Stopped:
            return Outcome(_unbuilt(problems, budget))
        solver.standing = lambda: f"{session.backend.title}: {_standing(branching, parts.trees.sense)}"
        status, notes = _run(branching, parts, solver, math.inf if any_plan else settings.gap)
    proved = branching.bound if math.isfinite(branching.bound) else None
    if best := branching.best:
        routes = {
            own.name: own.routes[route] for own, route in zip(branching.choices, best.tree, strict=True)
        }
        box, traffics = box_of(branching.choices, best.tree), branching.examiner.traffics
        landed = zip(traffics, best.schedules, strict=True)
        schedules = [traffic.schedule(routes, box, landings) for traffic, (_, landings) in landed]
        plans = plans_of(problems, status, routes, schedules, proved)
    else:
        plans = no_plans(problems, status, proved)
    work = f"the decomposition gave {session.backend.title} {counted(solver.solved.total(), 'piece')} of M2"
    return Outcome(tuple(replace(plan, notes=(work, *notes)) for plan in plans), best.cost if best else None)


def _run(branching: Branching, parts: Parts, solver: Solver, gap: float) -> tuple[Status, list[str]]:
    aim = "proved the plan optimal"
    try:
        branching.run(gap)
        if (best := branching.best) is None:
            return "infeasible", []
        if gap == math.inf:
            return "feasible", []
        proved = branching.beaten(branching.bound)
        aim = "proved the deviation least" if proved else aim
        for question, landings in best.schedules:
            improve(question, landings, solver, parts.model)
        if proved:
            return "optimal", []
        cause = "the allowed gap"
    except Stopped as stop:
        cause = stop.args[0] if isinstance(stop, Undecided) else stopper(solver.session.budget)
    if branching.best is None:
        return "unknown", [f"{cause} stopped the solver before it had a plan"]
    return "feasible", [f"{cause} stopped the solver before it {aim}"]


def _standing(branching: Branching, sense: int) -> str:
    best = f"best {sense * branching.best.cost:.4f}" if branching.best else "no plan yet"
    return best + (f", bound {sense * branching.bound:.4f}" if math.isfinite(branching.bound) else "")


def _unbuilt(problems: Sequence[Problem], budget: Budget) -> Plans:
    note = f"{stopper(budget)} came before the model was built"
    return tuple(replace(plan, notes=(note,)) for plan in no_plans(problems, "unknown"))
