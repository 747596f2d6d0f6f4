"""A finished model, and the way from its variables to a plan and back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tmadsl.airspace.assemble import plans_of
from tmadsl.airspace.choices import Choice, Schedule
from tmadsl.ir import PeriodPlan, Route, SolverError, Status
from tmadsl.models import objective
from tmadsl.models.algebra import Floats, Ints
from tmadsl.models.draft import Draft
from tmadsl.models.family import Family, Model
from tmadsl.models.matrix import Block, blocks_of
from tmadsl.models.scenario import Arrival

if TYPE_CHECKING:
    import linopy

Plans = Sequence[PeriodPlan]  # one for each scenario


class Size(NamedTuple):
    rows: int
    columns: int
    nonzeros: int


@dataclass(frozen=True)
class Built:
    """All arrays of values go by linopy's variable labels."""

    draft: Draft
    blocks: Sequence[Block]
    costs: Floats  # the plan's objective

    @staticmethod
    def of(draft: Model, families: Iterable[Family[Model]]) -> "Built":
        return Built(draft, list(blocks_of(draft, families)), objective.costs(draft))

    @cached_property
    def size(self) -> Size:
        """As built, without what a user adds. A last column, fixed at 0, may have to be added."""
        shapes = [block.matrix.shape for block in self.blocks]
        columns = max([1, self.draft.columns, *(width for _, width in shapes)])
        return Size(sum(height for height, _ in shapes), columns, sum(b.matrix.nnz for b in self.blocks))

    @cached_property
    def model(self) -> "linopy.Model":
        from tmadsl.models.assembly import assemble

        return assemble(self.draft, self.blocks, self.costs, self.size.columns > self.draft.columns)

    def plans(
        self, values: Floats, status: Status, bound: float | None = None, holding_of: Plans = ()
    ) -> tuple[PeriodPlan, ...]:
        """It never reads `x`, which may idle. A flight holds as in `holding_of`, or else most cheaply."""
        draft, held = self.draft, self._held(holding_of)
        routes = draft.read_routes(values)
        if len(routes) < len(draft.owners):
            raise SolverError.of("the solution leaves an entry or a flight without a route")
        schedules = [
            Schedule(
                {a.flight.id: self._choice(values, a, routes[draft.owner_of(a)], held) for a in s.arrivals},
                {t.flight.id: t.window[_chosen(values, [draft.take_off.labels[t]])[1]] for t in s.take_offs},
            )
            for s in draft.scenarios
        ]
        tree = {entry: route for entry, route in routes.items() if isinstance(entry, str)}
        return plans_of([s.problem for s in draft.scenarios], status, tree, schedules, bound)

    def _choice(self, values: Floats, arrival: Arrival, route: Route, held: dict[Arrival, int]) -> Choice:
        ways = self.draft.ways(arrival)
        way, index = _chosen(values, [labels for _, labels in ways])
        profile = arrival.flight.profiles[ways[way][0]]
        return Choice(route, profile, arrival.window[index], held.get(arrival, int(arrival.held[index])))

    def values(self, plans: Plans) -> Floats:
        """A value for every variable. The rows reject a plan that the variables cannot express."""
        draft, values = self.draft, np.zeros(self.size.columns)
        routes, choices = draft.routes_of(plans), dict[Arrival, Choice]()
        for edge in (edge for route in routes.values() for edge in pairwise(route)):
            draft.x.assign(values, edge)
        for s, plan in zip(draft.scenarios, plans, strict=True):
            schedule = s.schedule_of(plan)
            choices |= {arrival: schedule.flights[arrival.flight.id] for arrival in s.arrivals}
            for each in s.take_offs:
                draft.take_off.assign(values, each, index=each.index(schedule.departures[each.flight.id]))
        draft.assign(values, routes, choices)
        return values

    def labels_outside(self, plans: Plans, keep_holding: bool = True) -> Ints:
        """Variables that are 0 if the plans' routes, and their holding, are kept."""
        labels = self.draft.labels_outside(self.draft.routes_of(plans))
        for arrival, held in self._held(plans if keep_holding else ()).items():
            window = arrival.scenario.timing.window(arrival.flight)
            barred = [index for index, step in enumerate(arrival.window) if step - held not in window]
            labels += [start[index] for start in self.draft.starts(arrival) for index in barred]
        return np.array(labels, dtype=int)

    def deviation(self, holding_of: Plans = ()) -> Floats:
        """The weighted mean of the deviation costs, for each of the draft's columns."""
        return objective.deviation(self.draft, self.draft.scenarios, self._held(holding_of))

    def _held(self, plans: Plans) -> dict[Arrival, int]:
        held: dict[Arrival, int] = {}
        for s, plan in zip(self.draft.scenarios, plans if self.draft.holds else (), strict=False):
            choices = s.schedule_of(plan).flights
            held |= {a: choices[a.flight.id].held for a in s.arrivals if a.flight.id in choices}
        return held


def _chosen(values: Floats, runs: Sequence[range]) -> tuple[int, int]:
    """Which run of labels has a 1, and where."""
    for number, labels in enumerate(runs):
        if len(ones := np.flatnonzero(values[labels.start : labels.stop] > 0.5)):
            return number, int(ones[0])
    raise SolverError.of("the solution leaves a flight without a time")
