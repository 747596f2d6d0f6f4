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
from tmadsl.designing.tree import DesignTree
from tmadsl.ir import Budget, Diagnostic, Plan, Problem, Spec, Status
from tmadsl.studies.periods import plan_periods
from tmadsl.studies.stages import Method, Plans
from tmadsl.studies.time_shares import showing_only, titled

GRID_SECONDS = 30.0
_IDLE_GRID_SECONDS = 10.0  # after so long without a better tree, more time mostly goes into the proof
_PLAN_SECONDS = 10.0  # for each period, on each tree that is tried
_IDLE_PLAN_SECONDS = 2.0
_MOST_DEARER_TREES = 8
_IDLE_SHARE = 0.002  # of the objective: a rule that costs less may as well be left out
_KEPT_APART = (
    "the new spec keeps the `min_distance` of std:procedure, which this one lacks: "
    "without it, the procedure would gain by letting flights come closer"
)
_LISTED = "the traffic is written into the new spec, as it would not be read the same from its tables"


@dataclass(frozen=True)
class Procedure:
    tree: DesignTree
    text: str
    spec: Spec  # as the text loads
    plan: Plan  # verified

    @property
    def objective(self) -> float:
        return sum((period.weight or 1.0) * (period.objective or 0.0) for period in self.plan.periods)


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
    trials = _Trials(Writer(source, grid, criteria, path), grid, grid_plan, budget)
    with showing_only("freeing the tree from the grid", budget):
        fitting = Fitting(lifted(grid_plan.periods[0].routes, grid, criteria), criteria, trials.fits, budget)
        if trials.delay_has_a_price and grid.options.min_distance:
            fitting.try_gentler_turns()
        fitting.run()
        procedure = min(trials.found, key=lambda each: each.objective, default=None)
        if procedure and grid.options.min_distance > source.strictest("min_distance"):
            alike = trials.planned(procedure.tree, own_min_distance=True)
            if alike and alike.objective >= (1 - _IDLE_SHARE) * procedure.objective:
                procedure = alike
            else:
                notes.append(Diagnostic(_KEPT_APART, severity="note"))
    if procedure and trials.writer.lists_traffic:
        notes.append(Diagnostic(_LISTED, severity="note"))
    return Design(spec, grid, grid_plan, tuple(notes), procedure, fitting.shortest is not None)


class _Trials:
    def __init__(self, writer: Writer, grid: Grid, grid_plan: Plan, budget: Budget) -> None:
        self.writer, self._grid_plan, self._budget = writer, grid_plan, budget
        self.delay_has_a_price = bool(grid.options.hold or grid.options.deviation_weight)
        self.found: list[Procedure] = []

    def planned(self, tree: DesignTree, own_min_distance: bool = False) -> Procedure | None:
        text, spec = self.writer.loaded(tree, own_min_distance)
        plan = plan_periods(
            spec, _briefly(search.solve_all), budget=self._budget, probe=_briefly(search.find_any)
        )
        return Procedure(tree, text, spec, plan) if plan.periods[-1].has_plan else None

    def fits(self, tree: DesignTree) -> bool:
        """Where delay has a price, a shorter tree may cost more than the grid's. Then others are tried."""
        if not (procedure := self.planned(tree)):
            return False
        self.found.append(procedure)
        plans = (self._grid_plan, *(each.plan for each in self.found))
        on_grid, *freed = (figure_of(plan, self._grid_plan, "objective") for plan in plans)
        return not self.delay_has_a_price or min(freed) <= on_grid or len(freed) >= _MOST_DEARER_TREES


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
