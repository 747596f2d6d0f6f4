"""A finished model, and the way from its variables to a plan and back."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from tmadsl.ir import Route, SolverError
from tmadsl.models.algebra import Floats, Ints, Rows
from tmadsl.models.draft import Draft, Routes

if TYPE_CHECKING:
    import linopy

Model = TypeVar("Model", bound=Draft)
Family = Callable[[Model], Iterator[Rows]]  # its function's name is its name in the linopy model


class Size(NamedTuple):
    rows: int
    columns: int
    nonzeros: int


@dataclass(frozen=True)
class Built:
    """All arrays of values go by linopy's variable labels."""

    model: "linopy.Model"  # its objective is the plan's, in NM
    size: Size  # as built, without what a user adds
    draft: Draft

    @staticmethod
    def of(draft: Model, families: Iterable[Family[Model]]) -> "Built":
        """Counts every row before it writes any out."""
        drafted: dict[str, list[Rows]] = {}
        nonzeros = 0
        for family in families:
            drafted[family.__name__] = runs = []
            for run in draft.polled(family(draft)):
                if run.height:
                    runs.append(run)
                    nonzeros += run.nonzeros
                    draft.check_size(nonzeros)

        from tmadsl.models.assembly import assemble

        model, nonzeros = assemble(draft, drafted)
        return Built(model, Size(model.ncons, model.nvars, nonzeros), draft)

    @property
    def tree_labels(self) -> Ints:
        """Fixing these variables fixes the tree."""
        return np.array(self.draft.route_labels(), dtype=int)

    def labels_outside(self, routes: Routes) -> Ints:
        """Variables that are 0 if only these routes are allowed: for M1, only their edges."""
        return np.array(self.draft.labels_outside(routes), dtype=int)

    def read(self, values: Floats) -> tuple[dict[str, Route], dict[str, int]]:
        """The route of each entry and the entry step of each flight. It never reads `x`, which may idle."""
        routes = self.draft.read_routes(values)
        entry_steps = {
            arrival.flight.id: arrival.window[delay]
            for arrival in self.draft.arrivals
            for labels in self.draft.starts(arrival)
            for delay in np.flatnonzero(values[labels.start : labels.stop] > 0.5)
        }
        if len(routes) < len(self.draft.entries) or len(entry_steps) < len(self.draft.arrivals):
            raise SolverError.of("the solution leaves an entry without a route or a flight without a time")
        return routes, entry_steps

    def values(self, routes: Mapping[str, Route], entry_steps: Mapping[str, int]) -> Floats:
        """A plan as a value for every variable. The rows reject a plan that the variables cannot express."""
        draft, values = self.draft, np.zeros(self.size.columns)
        for edge in (edge for route in routes.values() for edge in pairwise(route)):
            draft.x.assign(values, edge)
        draft.assign(values, routes, {a: entry_steps[a.flight.id] - a.window.start for a in draft.arrivals})
        return values

    def deviation(self) -> tuple[Ints, Floats]:
        """The plan's deviation cost, as labels and their coefficients. A label may recur."""
        labels: list[int] = []
        costs: list[float] = []
        for arrival in self.draft.arrivals:
            by_step = [self.draft.timing.deviation_cost(arrival.flight, step) for step in arrival.window]
            for start in self.draft.starts(arrival):
                labels += start
                costs += by_step
        return np.array(labels, dtype=int), np.array(costs)
