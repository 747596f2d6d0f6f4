"""The same problem as one direct model in OR-Tools CP-SAT: `python -m benchmarks.cp_sat SPEC MINUTES LIMIT`.

It covers what the Arlanda rows use: one period, no overtaking, and profiles whose time to go depends only on
the edges to go. Unlike `solve` it stops at the optimal tree, without the least deviation.
"""

import json
import sys
from collections import defaultdict
from itertools import combinations, pairwise
from typing import Any

from ortools.sat.python import cp_model

import tmadsl
from tmadsl.airspace.assemble import period_plan
from tmadsl.airspace.grid import crossing
from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.routes import route_space
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Edge, Flight, PeriodPlan, Problem
from tmadsl.verifier import period_violations

PER_NM = 100_000  # CP-SAT takes whole numbers
WORKERS = 8  # its portfolio needs as many, even on two cores


class DirectModel:
    """Each entry's route is a path over (edge, edges to go); each flight has a landing time."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.timing, self.model = problem, Timing(problem), cp_model.CpModel()
        space = route_space(problem.airspace, problem.options)
        self.graph, self.routes, (self.runway,) = space.graph, space.listed, space.graph.runways
        self.uses = {entry: self._path(entry) for entry in self.routes}
        self.tree = self._tree()
        self.enters = {f.id: self._time(self.timing.window(f)) for f in problem.flights}
        self.to_go = {f.id: self._steps_to_go(f) for f in problem.flights}
        self.lands = {f.id: self._landing(f) for f in problem.flights}
        self.shares = {pair: self._sharing(*pair) for pair in combinations(sorted(self.routes), 2)}
        self._separate()
        self._minimise_length()

    def _time(self, steps: range) -> Any:
        return self.model.new_int_var(steps[0], steps[-1], "")

    def _path(self, entry: str) -> dict[tuple[Edge, int], Any]:
        arcs = {(edge, len(r) - 1 - k) for r in self.routes[entry] for k, edge in enumerate(pairwise(r))}
        uses = {arc: self.model.new_bool_var("") for arc in sorted(arcs)}
        balance = defaultdict(list)
        for (edge, depth), used in uses.items():
            balance[edge[0], depth].append(-used)
            balance[edge[1], depth - 1].append(used)
            if onward := [uses[e, depth - 1] for e in self.graph.successors[edge] if (e, depth - 1) in uses]:
                self.model.add(used <= sum(onward))
        start = self.problem.airspace.entry(entry).node
        for (node, _), terms in balance.items():
            if node != start:
                self.model.add(sum(terms) == (node == self.runway))
        self.model.add_exactly_one(used for (edge, _), used in uses.items() if edge[0] == start)
        return uses

    def _tree(self) -> dict[Edge, Any]:
        tree: dict[Edge, Any] = defaultdict(lambda: self.model.new_bool_var(""))
        for uses in self.uses.values():
            on_edge = defaultdict(list)
            for (edge, _), used in uses.items():
                on_edge[edge].append(used)
            for edge, terms in on_edge.items():
                self.model.add(sum(terms) <= tree[edge])
        for node in self.graph.nodes:
            self.model.add_at_most_one(tree[e] for e in self.graph.edges_out[node] if e in tree)
            self.model.add(
                sum(tree[e] for e in self.graph.edges_in[node] if e in tree) <= 2 - (node == self.runway)
            )
        for edge in tree:
            self.model.add_at_most_one(tree[e] for e in (edge, *crossing(edge)) if e in tree)
        return dict(tree)

    def _steps_to_go(self, flight: Flight) -> list[int]:
        offsets = self.timing.offsets(flight.profile, max(self.routes[flight.entry], key=len)) or ()
        return [offsets[-1] - offset for offset in reversed(offsets)]

    def _starts(self, entry: str) -> list[tuple[int, Any]]:
        """Each first edge, with the route's edge count."""
        node = self.problem.airspace.entry(entry).node
        return [(depth, used) for (edge, depth), used in self.uses[entry].items() if edge[0] == node]

    def _landing(self, flight: Flight) -> Any:
        window, to_go, starts = self.timing.window(flight), self.to_go[flight.id], self._starts(flight.entry)
        lands = self._time(
            range(window.start + to_go[min(edges for edges, _ in starts)], window.stop + to_go[-1])
        )
        self.model.add(lands == self.enters[flight.id] + sum(to_go[edges] * used for edges, used in starts))
        return lands

    def _sharing(self, a: str, b: str) -> dict[int, Any]:
        """By depth: whether the two routes run together that far from the runway."""
        shares: dict[int, Any] = defaultdict(lambda: self.model.new_bool_var(""))
        for arc in sorted(self.uses[a].keys() & self.uses[b].keys()):
            self.model.add_bool_or(~self.uses[a][arc], ~self.uses[b][arc], shares[arc[1]])
        for nearer, further in pairwise(sorted(shares)):
            self.model.add_implication(shares[further], shares[nearer])
        self.model.add_bool_or(shares[1])
        return dict(shares)

    def _separate(self) -> None:
        flights = self.problem.flights
        for a, b in combinations(sorted(flights, key=lambda flight: flight.time), 2):
            a_first = self.model.new_bool_var("")
            if (a.entry, a.profile, a.wake) == (b.entry, b.profile, b.wake):
                self.model.add_bool_or(a_first)  # they could change places
            self._follow(a, b, a_first)
            self._follow(b, a, ~a_first)
        least = min(self.timing.separation(a.wake, b.wake) for a in flights for b in flights)
        self.model.add_no_overlap(
            self.model.new_fixed_size_interval_var(t, least, "") for t in self.lands.values()
        )

    def _follow(self, leader: Flight, follower: Flight, chosen: Any) -> None:
        gap, between = (
            self.timing.separation(leader.wake, follower.wake),
            self.lands[follower.id] - self.lands[leader.id],
        )
        leads = [
            theirs - mine
            for mine, theirs in zip(self.to_go[leader.id], self.to_go[follower.id], strict=False)
        ]
        self.model.add(between >= gap + max(leads[:2])).only_enforce_if(chosen)
        if leader.entry == follower.entry:
            self.model.add(self.enters[follower.id] - self.enters[leader.id] >= gap).only_enforce_if(chosen)
            deeper = [
                (depth, used)
                for depth, used in self._starts(leader.entry)
                if max(leads[:depth]) > max(leads[1], leads[depth], 0)
            ]
        else:
            shares = self.shares[min(leader.entry, follower.entry), max(leader.entry, follower.entry)]
            deeper = [
                (depth, shared) for depth, shared in shares.items() if leads[depth] > max(leads[:depth])
            ]
        for depth, condition in deeper:
            self.model.add(between >= gap + max(leads[: depth + 1])).only_enforce_if(chosen, condition)

    def _minimise_length(self) -> None:
        weight, spacing = self.problem.options.tree_weight, self.problem.airspace.spacing_nm
        terms = [(weight, edge, used) for edge, used in self.tree.items()]
        for entry, uses in self.uses.items():
            flights = sum(flight.entry == entry for flight in self.problem.flights)
            terms += [((1 - weight) * flights, edge, used) for (edge, _), used in uses.items()]
        self.model.minimize(
            sum(round(PER_NM * share * length_nm([edge], spacing)) * used for share, edge, used in terms)
        )

    def solve(self, limit: float) -> PeriodPlan:
        solver = self.solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, WORKERS
        status: Any = solver.status_name(solver.solve(self.model)).lower()
        if status not in ("optimal", "feasible"):
            return PeriodPlan(status)
        routes = {}
        for entry, uses in self.uses.items():
            arcs = sorted((arc for arc, used in uses.items() if solver.value(used)), key=lambda arc: -arc[1])
            routes[entry] = (*(edge[0] for edge, _ in arcs), self.runway)
        plan = period_plan(
            self.problem, status, routes, {id: solver.value(t) for id, t in self.enters.items()}
        )
        if broken := period_violations(self.problem, plan):
            raise SystemExit(f"CP-SAT's plan does not verify: {broken[0]}")
        return plan


def main(path: str, window: str, limit: str) -> None:
    spec = tmadsl.load(path, window=window)
    model = DirectModel(Problem(spec.airspace, spec.separation, spec.flights, spec.options))
    plan = model.solve(float(limit))
    periods = [{"objective": plan.objective}]
    print(json.dumps({"status": plan.status, "periods": periods, "solving_s": model.solver.wall_time}))


if __name__ == "__main__":
    main(*sys.argv[1:])
