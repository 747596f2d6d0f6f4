"""From a spec to a procedure: the best tree on a grid, freed from it, written out, and planned again."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tmadsl import search
from tmadsl.designing.criteria import criteria_of
from tmadsl.designing.fitting import Fitting
from tmadsl.designing.grid import Grid, grid_of
from tmadsl.designing.lifting import lifted
from tmadsl.designing.patience import searching_for
from tmadsl.designing.source import Source
from tmadsl.designing.text import Writer
from tmadsl.designing.tree import Tree
from tmadsl.ir import Budget, Diagnostic, Plan, Problem, Spec, Status
from tmadsl.studies.periods import plan_periods
from tmadsl.studies.stages import Method, Plans
from tmadsl.studies.time_shares import showing_only, titled

GRID_SECONDS = 30.0
_IDLE_GRID_SECONDS = 10.0  # after so long without a better tree, more time mostly goes into the proof
_PLAN_SECONDS = 10.0  # for each period, on each tree that is tried
_IDLE_PLAN_SECONDS = 2.0
_MOST_DEARER_TREES = 6
_LISTED = "the traffic is written into the new spec, as it would not be read the same from its tables"


@dataclass(frozen=True)
class Procedure:
    text: str
    spec: Spec  # as the text loads
    plan: Plan  # verified


@dataclass(frozen=True)
class Design:
    source: Spec
    grid: Grid
    grid_plan: Plan
    notes: tuple[Diagnostic, ...]
    procedure: Procedure | None = None
    has_shape: bool = False  # whether some tree met all rules on routes, with or without a plan

    @property
    def status(self) -> Status:
        """Never `optimal`. Only the grid can prove that it has no plan."""
        if self.procedure:
            return "feasible"
        return "infeasible" if self.grid_plan.status == "infeasible" else "unknown"


def design(spec: Spec, path: Path, budget: Budget, grid_seconds: float | None = None) -> Design:
    """`path` is where the text is meant to go. Nothing is written."""
    source = Source(spec)
    grid, notes = grid_of(source), source.notes()
    seconds, idle = (GRID_SECONDS, _IDLE_GRID_SECONDS) if grid_seconds is None else (grid_seconds, math.inf)
    with titled("on the grid", budget), searching_for(seconds, budget, idle):
        grid_plan = plan_periods(grid.spec, search.solve_all, budget=budget, probe=search.find_any)
    if not grid_plan.periods[0].has_plan:
        return Design(spec, grid, grid_plan, tuple(notes))
    budget.interrupted = False  # Ctrl-C ends the search as its limit does
    criteria = criteria_of(source, grid)
    writer, found = Writer(source, grid, criteria, path), list[Procedure]()

    def fits(tree: Tree) -> bool:
        """Where delay has a price, a shorter tree may cost more than the grid's. Then others are tried."""
        text, network = writer.loaded(tree)
        plan = plan_periods(
            network, _briefly(search.solve_all), budget=budget, probe=_briefly(search.find_any)
        )
        if not plan.periods[-1].has_plan:
            return False
        found.append(Procedure(text, network, plan))
        is_priced = grid.options.hold or grid.options.deviation_weight
        is_dearer = figure_of(plan, grid_plan, "objective") > figure_of(grid_plan, grid_plan, "objective")
        return not (is_priced and is_dearer and len(found) < _MOST_DEARER_TREES)

    with showing_only("freeing the tree from the grid", budget):
        fitting = Fitting(lifted(grid_plan.periods[0].routes, grid, criteria), criteria, fits, budget)
        fitting.run()
    procedure = min(found, key=lambda each: sum(p.objective or 0.0 for p in each.plan.periods), default=None)
    if procedure and writer.lists_traffic:
        notes.append(Diagnostic(_LISTED, severity="note"))
    return Design(spec, grid, grid_plan, tuple(notes), procedure, fitting.shortest is not None)


def _briefly(method: Method) -> Method:
    """A freed tree needs a plan, and no proof that it is the best."""

    def limited(problems: Sequence[Problem], budget: Budget) -> Plans:
        with searching_for(_PLAN_SECONDS, budget, _IDLE_PLAN_SECONDS):
            return method(problems, budget)

    return limited


def figure_of(plan: Plan, grid_plan: Plan, figure: str) -> float:
    """A figure of the period that the grid was for, or its mean over the scenarios."""
    periods = (period for period in plan.periods if period.start == grid_plan.periods[0].start)
    return float(sum((period.weight or 1.0) * (getattr(period, figure) or 0.0) for period in periods))
