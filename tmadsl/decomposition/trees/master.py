"""The tree part of M2 on some of its routes, with the cuts so far."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import sparse

from tmadsl.decomposition.choices import Choices
from tmadsl.decomposition.cuts import Cut
from tmadsl.decomposition.facts import Meeting, Tree
from tmadsl.decomposition.pieces import Sheet, Solver
from tmadsl.models.m2 import M2
from tmadsl.solvers import Program, Result
from tmadsl.solvers.job import Floats, Indices


class Master:
    """`whole` has M2's labels for `x` and `rho`. Any further columns are the user's."""

    def __init__(self, model: M2, whole: Program, choices: list[Choices], prices: Sequence[float]) -> None:
        self.whole, self.choices, self.prices = whole, choices, np.array(prices)
        self._by_column, self._tight = sparse.csc_array(whole.matrix), model.tight
        self._edge_count = len(model.x.labels)
        self._others = np.setdiff1d(np.arange(len(whole.cost)), model.rho.labels_of(model.rho.labels))
        self.edges_of = [_edges_of(model, own) for own in choices]
        self.costs = [
            np.where(whole.upper[own.labels] < 1, np.inf, whole.cost[own.labels]) for own in choices
        ]
        # The tree holds each route's edges, and at best every other column takes its cheaper bound.
        paid = whole.cost[: self._edge_count].clip(min=0) * (whole.lower[: self._edge_count] <= 0)
        self.with_edges = [cost + edges @ paid for cost, edges in zip(self.costs, self.edges_of, strict=True)]
        costed = self._others[whole.cost[self._others] != 0]
        ends = whole.cost[costed] * np.array([whole.lower[costed], whole.upper[costed]])
        self.least_rest = float(ends.min(axis=0).sum())

    def route_bounds(self, routes: Sequence[Indices]) -> list[Floats]:
        """For each of these routes, what a tree of them costs at least if it takes that one."""
        cheapest = [costs[own].min(initial=np.inf) for costs, own in zip(self.costs, routes, strict=True)]
        if math.inf in cheapest:
            return [np.full(len(own), np.inf) for own in routes]
        with_edges = [
            costs[own] - least for costs, own, least in zip(self.with_edges, routes, cheapest, strict=True)
        ]
        rest, longest = sum(cheapest) + self.least_rest, [extra.min() for extra in with_edges]
        return [
            rest
            + np.maximum(
                with_edges[b],
                self.costs[b][own] - cheapest[b] + max(longest[:b] + longest[b + 1 :], default=0),
            )
            for b, own in enumerate(routes)
        ]

    def piece(self, routes: Sequence[Indices], cuts: Sequence[Cut], floors: Sequence[float]) -> "TreePiece":
        """`floors` bound each scenario's deviation."""
        whole, sheet = self.whole, Sheet()
        labels = np.concatenate(
            [*(c.labels[own] for c, own in zip(self.choices, routes, strict=True)), self._others]
        )
        upper = whole.upper.copy()
        if self._tight:  # then no edge idles
            used = sum(edges[own].sum(axis=0) for edges, own in zip(self.edges_of, routes, strict=True))
            upper[np.flatnonzero(used == 0)] = 0
        columns = sheet.variables(
            len(labels), upper[labels], whole.cost[labels], whole.integer[labels], whole.lower[labels]
        )
        sheet.rows(self._by_column[:, labels], columns, whole.row_lower, whole.row_upper)
        piece = TreePiece(
            sheet,
            self.choices,
            routes,
            sheet.variables(len(floors), np.inf, self.prices, lower=floors),
            self._tight,
        )
        for cut in cuts:
            piece.add(cut)
        return piece


class TreePiece:
    def __init__(
        self,
        sheet: Sheet,
        choices: list[Choices],
        routes: Sequence[Indices],
        deviations: Indices,
        tight: bool,
    ) -> None:
        self._tight = tight
        self._sheet, self._choices, self._routes, self.deviations = sheet, choices, routes, deviations
        starts = np.cumsum([0, *map(len, routes)])
        self._columns = [np.arange(start, stop) for start, stop in pairwise(starts)]
        self._met = cache(self._meeting_variable)

    def solved(self, solver: Solver, ceiling: float, exactly: bool) -> Result:
        """Infeasible also if no tree is under the ceiling. The LP mostly settles it, and far sooner."""
        program = self._sheet.program()
        relaxed = solver.decide("tree's LP", program.relaxed())
        if relaxed.values is None or relaxed.objective is None or relaxed.objective > ceiling:
            return Result("infeasible")
        if program.accepts(relaxed.values):
            values = np.where(program.integer, relaxed.values.round(), relaxed.values)
            return Result("optimal", values, program.objective(values))
        if not exactly:
            return replace(relaxed, values=None)
        if self._tight:  # whole edges then make whole routes, and solvers spend long on many binaries
            program = replace(
                program, integer=program.integer & (np.arange(len(program.cost)) > self._columns[-1][-1])
            )
        return solver.decide("tree", program.costing(-np.inf, ceiling) if ceiling < math.inf else program)

    def tree(self, values: Floats) -> Tree:
        return tuple(
            int(own[values[at].argmax()]) for own, at in zip(self._routes, self._columns, strict=True)
        )

    def add(self, cut: Cut) -> None:
        """Unless a route or a meeting escapes it, the deviation is at least the cut's."""
        inside = {b: np.isin(self._routes[b], routes) for b, routes in cut.routes.items()}
        if not all(own.any() for own in inside.values()):
            return
        escapes = [column for b, own in inside.items() for column in self._columns[b][~own].tolist()]
        if cut.least == math.inf and len(cut.meetings) == 1 and not escapes:
            for both in self._at_one_node(cut.meetings[0]):
                self._sheet.row(both, most=1)
            return
        met = [self._met(meeting) for meeting in cut.meetings]
        columns, weights = [*escapes, *met], [1.0] * len(escapes) + [-1.0] * len(met)
        if cut.least < math.inf:
            columns, weights = (
                [*columns, self.deviations[cut.scenario]],
                [*(cut.least * w for w in weights), 1],
            )
        self._sheet.weighted_row(
            columns, weights, (1 - len(met)) * (cut.least if cut.least < math.inf else 1), np.inf
        )

    def _meeting_variable(self, meeting: Meeting) -> int:
        (met,) = self._sheet.variables(1, whole=True).tolist()
        for both in self._at_one_node(meeting):
            self._sheet.row(both, [met], most=1)
        return int(met)

    def _at_one_node(self, meeting: Meeting) -> list[list[int]]:
        """For each node that both entries can pass that far out: the routes that do, and so meet there."""
        *entries, depth = meeting
        far = [self._choices[b].nodes[self._routes[b], depth:] for b in entries]
        return [
            [
                column
                for b, nodes in zip(entries, far, strict=True)
                for column in self._columns[b][(nodes == node).any(axis=1)].tolist()
            ]
            for node in np.intersect1d(far[0], far[1]).tolist()
            if node >= 0
        ]


def _edges_of(model: M2, own: Choices) -> sparse.csr_array:
    """[route, label of `x`]"""
    labels = model.x.labels_of(edge for route in model.polled(own.routes) for edge in pairwise(route))
    starts = np.cumsum([0, *(len(route) - 1 for route in own.routes)])
    return sparse.csr_array(
        (np.ones(len(labels)), labels, starts), shape=(len(own.routes), len(model.x.labels))
    )
