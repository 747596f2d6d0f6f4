"""From a spec to a procedure: the best tree on a grid, freed from it, written out, and planned again."""

from dataclasses import dataclass
from pathlib import Path

from tmadsl.designing.criteria import criteria_of
from tmadsl.designing.fitting import Fitting
from tmadsl.designing.grid import Grid, grid_of
from tmadsl.designing.lifting import lifted
from tmadsl.designing.source import Source
from tmadsl.designing.text import Writer
from tmadsl.designing.tree import Tree
from tmadsl.ir import Budget, Diagnostic, Plan, Spec, Status
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.time_shares import ending_after, showing_only, titled

GRID_SECONDS = 30.0
_PLAN_SECONDS = 5.0  # for each tree that is tried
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
    with (
        ending_after(GRID_SECONDS if grid_seconds is None else grid_seconds, budget),
        titled("on the grid", budget),
    ):
        grid_plan = MethodChoice().plan(grid.spec, None, budget, own_bests=False)
    if not grid_plan.periods[0].has_plan:
        return Design(spec, grid, grid_plan, tuple(notes))
    budget.interrupted = False  # Ctrl-C ends the search as its limit does
    criteria = criteria_of(source, grid)
    writer = Writer(source, grid, criteria, path)

    def planned(tree: Tree) -> Procedure | None:
        text, network = writer.loaded(tree)
        with ending_after(_PLAN_SECONDS, budget):
            plan = MethodChoice().plan(network, None, budget, own_bests=False)
        return Procedure(text, network, plan) if plan.periods[-1].has_plan else None

    with showing_only("freeing the tree from the grid", budget):
        fitting = Fitting(lifted(grid_plan.periods[0].routes, grid, criteria), criteria, planned, budget)
        procedure = fitting.best()
    if procedure and writer.lists_traffic:
        notes.append(Diagnostic(_LISTED, severity="note"))
    return Design(spec, grid, grid_plan, tuple(notes), procedure, fitting.shortest is not None)
