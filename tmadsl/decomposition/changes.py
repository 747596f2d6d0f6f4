"""Deals out what a user has changed in M2: rows on `tau` go to the schedules, and all else to the trees."""

from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from tmadsl.decomposition.facts import Fact, Tree
from tmadsl.decomposition.landing.question import OwnRows
from tmadsl.decomposition.scope import beyond_scope
from tmadsl.decomposition.traffic import Traffic
from tmadsl.models import objective
from tmadsl.models.m2 import M2
from tmadsl.models.scenario import ModelScenario
from tmadsl.solvers import Program
from tmadsl.solvers.job import Flags, Indices
from tmadsl.solvers.program import TOLERANCE


class Inseparable(Exception):
    """The changed model does not fall into trees and schedules. The argument says why."""


class RowsOnTimes:
    """Of one scenario. The program's columns are labels."""

    def __init__(self, model: M2, scenario: ModelScenario, rows: Program, first_own: int) -> None:
        self._model, self._terms = model, sparse.csc_array(rows.matrix)
        self._named = named = np.diff(self._terms.indptr) > 0
        self._own = rows.with_columns(first_own + np.flatnonzero(named[first_own:]))
        self._edges = {edge: label for edge, (label,) in model.x.labels.items() if named[label]}
        self._flights = {
            number: arrival
            for number, arrival in enumerate(scenario.arrivals)
            if any(named[labels.start : labels.stop].any() for labels in model.starts(arrival))
        }
        if self._edges and not model.tight:
            raise Inseparable("a row ties `tau` to `x`, whose edges may idle in the paper's formulation")
        if self._own.cost.any():
            raise Inseparable("a variable in the objective is tied to `tau`")
        self._kinds = cache(self._kinds_of_route)

    def fact(self, traffic: Traffic, tree: Tree) -> Fact:
        """The rows read the same in every tree whose routes have the same coefficients in them."""
        model, terms = self._model, {}
        routes = {own.name: own.routes[route] for own, route in zip(traffic.choices, tree, strict=True)}
        edges = {edge for route in routes.values() for edge in pairwise(route)} & self._edges.keys()
        taken = self._terms[:, model.x.labels_of(edges) + model.rho.labels_of(routes.items())].sum(axis=1)
        for number, arrival in self._flights.items():
            b, profile, _ = traffic.streams[traffic.stream_of[number]]
            first = (
                traffic.scenario.timing.window(arrival.flight).start
                - traffic.zero
                + traffic.choices[b].pace(tree[b])[profile][-1]
            )
            terms[number] = first, self._terms[:, model.tau.labels[arrival, routes[arrival.flight.entry], 0]]
        own = replace(self._own, row_lower=self._own.row_lower - taken, row_upper=self._own.row_upper - taken)
        kinds = [self._kinds(entry) for entry in routes]
        alike = {b: partial(np.flatnonzero, k == k[tree[b]]) for b, k in enumerate(kinds) if k.any()}
        return Fact(0, alike, own_rows=OwnRows(own, terms))

    def _kinds_of_route(self, entry: str) -> Indices:
        model, kinds = self._model, dict[object, int]()
        flights = [arrival for arrival in self._flights.values() if arrival.flight.entry == entry]
        found = []
        for route in model.polled(model.routes[entry]):
            labels = [model.rho.labels[entry, route], *(model.tau.labels[a, route, 0] for a in flights)]
            edges = frozenset(self._edges.keys() & pairwise(route))
            found.append(kinds.setdefault((edges, *map(self._coefficients, labels)), len(kinds)))
        return np.array(found, dtype=int)

    def _coefficients(self, labels: range) -> tuple[bytes, ...]:
        starts = self._terms.indptr[labels.start : labels.stop + 1]
        entries = slice(starts[0], starts[-1])
        return tuple(
            a.tobytes() for a in (np.diff(starts), self._terms.indices[entries], self._terms.data[entries])
        )


@dataclass(frozen=True)
class Parts:
    model: M2
    trees: Program  # on `x` and `rho`, by their labels, and then any other variables
    prices: list[float]  # of each scenario's deviation cost
    rows_on_times: list[RowsOnTimes | None]


def parts_of_changed(model: M2, program: Program, original: Program) -> Parts:
    """Raises Inseparable."""
    if features := beyond_scope([s.problem for s in model.scenarios]):
        raise Inseparable(f"it has {features.replace(' or ', ' and ')}")
    if not program.narrows(original):
        raise Inseparable("it drops or loosens some of M2's own rows or bounds")
    if not model.has_tau:
        raise Inseparable("it has no `tau`")
    scenario_of = np.full(len(program.cost), -1)
    for number, scenario in enumerate(model.scenarios):
        for labels in (labels for arrival in scenario.arrivals for labels in model.starts(arrival)):
            scenario_of[labels.start : labels.stop] = number
    is_tau, built = scenario_of >= 0, original.matrix.shape[0]
    timed = abs(program.matrix) @ is_tau > 0
    tightened = (program.row_lower[:built] != original.row_lower) | (
        program.row_upper[:built] != original.row_upper
    )
    added = _with_bounds_as_rows(
        _rows(program, np.r_[tightened, np.ones(len(timed) - built, bool)]), scenario_of
    )
    owners = _scenarios_of_rows(added, scenario_of, len(original.cost))
    return Parts(
        model,
        _rows(program, ~timed).with_columns(np.flatnonzero(~is_tau)),
        [_price(model, s, program, scenario_of == number) for number, s in enumerate(model.scenarios)],
        [
            RowsOnTimes(model, s, _rows(added, owners == number), len(original.cost))
            if number in owners
            else None
            for number, s in enumerate(model.scenarios)
        ],
    )


def _rows(program: Program, kept: Flags) -> Program:
    rows = program.matrix[np.flatnonzero(kept)]
    rows.eliminate_zeros()
    return replace(program, matrix=rows, row_lower=program.row_lower[kept], row_upper=program.row_upper[kept])


def _with_bounds_as_rows(program: Program, scenario_of: Indices) -> Program:
    """For each scenario, one row for the `tau` that must be 0, and one for those that must be 1."""
    off, on = (
        np.flatnonzero((scenario_of >= 0) & held)
        for held in (program.upper < 1 - TOLERANCE, program.lower > TOLERANCE)
    )
    row_of = np.r_[2 * scenario_of[off], 2 * scenario_of[on] + 1]
    shape = row_of.max(initial=-1) + 1, len(scenario_of)
    rows = sparse.csr_array((np.ones(len(row_of)), (row_of, np.r_[off, on])), shape=shape)
    totals = np.bincount(2 * scenario_of[on] + 1, minlength=shape[0])
    return replace(
        program,
        matrix=sparse.vstack([program.matrix, rows], format="csr"),
        row_lower=np.r_[program.row_lower, totals],
        row_upper=np.r_[program.row_upper, totals],
    )


def _scenarios_of_rows(rows: Program, scenario_of: Indices, first_own: int) -> Indices:
    """-1 for a row that is not tied to `tau`, not even by way of the user's variables."""
    terms, height, scenarios = rows.matrix.tocoo(), rows.matrix.shape[0], scenario_of.max(initial=0) + 1
    ends = np.where(terms.col >= first_own, scenarios + terms.col - first_own, scenario_of[terms.col])
    size = height + scenarios + len(rows.cost) - first_own
    links = np.ones((ends >= 0).sum()), (terms.row[ends >= 0], height + ends[ends >= 0])
    component = connected_components(sparse.csr_array(links, shape=(size, size)), directed=False)[1]
    owner = {part: number for number, part in enumerate(component[height : height + scenarios])}
    if len(owner) < scenarios:
        raise Inseparable("its rows tie the times of several scenarios together")
    return np.array([owner.get(part, -1) for part in component[:height]], dtype=int)


def _price(model: M2, scenario: ModelScenario, program: Program, own: Flags) -> float:
    deviation = np.pad(objective.deviation(model, [scenario]), (0, len(program.cost) - model.columns))
    dearest = deviation.argmax()
    factor = program.cost[dearest] / deviation[dearest] if deviation[dearest] else 0.0
    if factor < 0 or not np.allclose(program.cost[own], factor * deviation[own], rtol=1e-9, atol=0):
        raise Inseparable("its objective puts costs of its own on `tau`")
    return float(factor * scenario.weight)
