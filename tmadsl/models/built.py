"""A finished model, and the way from its variables to a plan and back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tmadsl.ir import Route, SolverError
from tmadsl.models.algebra import Floats, Ints
from tmadsl.models.draft import Draft, Routes
from tmadsl.models.family import Family, Model, drafted_rows

if TYPE_CHECKING:
    import linopy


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
        drafted = drafted_rows(draft, families)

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

    def read(self, values: Floats) -> tuple[dict[str, Route], list[dict[str, int]]]:
        """The routes and, by problem, the flights' entry steps. It never reads `x`, which may idle."""
        draft = self.draft
        routes = draft.read_routes(values)
        entry_steps = [
            {
                arrival.flight.id: arrival.window[delay]
                for arrival in s.arrivals
                for labels in draft.starts(arrival)
                for delay in np.flatnonzero(values[labels.start : labels.stop] > 0.5)
            }
            for s in draft.scenarios
        ]
        if len(routes) < len(draft.entries) or sum(map(len, entry_steps)) < len(draft.arrivals):
            raise SolverError.of("the solution leaves an entry without a route or a flight without a time")
        return routes, entry_steps

    def values(self, routes: Mapping[str, Route], entry_steps: Sequence[Mapping[str, int]]) -> Floats:
        """A plan as a value for every variable. The rows reject a plan that the variables cannot express."""
        draft, values = self.draft, np.zeros(self.size.columns)
        for edge in (edge for route in routes.values() for edge in pairwise(route)):
            draft.x.assign(values, edge)
        delays = {
            arrival: steps[arrival.flight.id] - arrival.window.start
            for s, steps in zip(draft.scenarios, entry_steps, strict=True)
            for arrival in s.arrivals
        }
        draft.assign(values, routes, delays)
        return values

    def deviation(self) -> tuple[Ints, Floats]:
        """The weighted mean of the deviation costs, as labels and their coefficients. A label may recur."""
        return self.draft.deviation(self.draft.scenarios)
