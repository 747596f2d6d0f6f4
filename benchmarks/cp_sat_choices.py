"""Routes per flight as one model in OR-Tools CP-SAT: `python -m benchmarks.cp_sat_choices SPEC LIMIT`.

It covers what the peak hours use: one period with routes, profiles, holding, fuel and departures, where
crossing legs are on different levels and there are no rules. Unlike `solve` it stops at the least objective.
"""

import json
import sys
from collections import defaultdict
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

import tmadsl
from benchmarks.cp_sat import WORKERS
from tmadsl.airspace.assemble import plans_of
from tmadsl.airspace.choices import Choice, Costs, Schedule
from tmadsl.airspace.routes import route_space
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Departure, Edge, Flight, Node, PeriodPlan, Problem
from tmadsl.verifier import period_violations

SCALE = 60_000  # CP-SAT takes whole numbers


class Visit(NamedTuple):
    movement: Flight | Departure
    present: Any
    time: Any
    earliest: int
    latest: int


class ChoiceModel:
    """A flight has a Boolean for each route and profile, and a time at each node. Pairs have an order."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.timing, self.model = problem, Timing(problem), cp_model.CpModel()
        self.costs, self.space = Costs(self.timing), route_space(problem.airspace, problem.options)
        self.visits: dict[Node, list[Visit]] = defaultdict(list)
        self.on_leg: dict[Edge, dict[Flight, Any]] = defaultdict(dict)
        self.terms: list[Any] = []
        self.flights = {flight.id: self._flight(flight) for flight in problem.flights}
        self.take_offs = {departure.id: self._departure(departure) for departure in problem.departures}
        self._separate()
        self.model.minimize(sum(self.terms))

    def _shifted(self, movement: Flight | Departure) -> Any:
        """A time in its window, whose deviation is charged."""
        window, planned = self.timing.window(movement), self.timing.planned(movement)
        time = self.model.new_int_var(window[0], window[-1], "")
        for sign in (1, -1):
            steps = self.model.new_int_var(0, max(0, *(sign * (end - planned) for end in window)), "")
            self.model.add(steps >= sign * (time - planned))
            price = self.costs.deviation_weight * self.timing.lateness_cost(movement, sign)
            self.terms.append(round(SCALE * price) * steps)
        return time

    def _any_of(self, literals: list[Any]) -> Any:
        some = self.model.new_bool_var("")
        self.model.add(some == sum(literals))
        return some

    def _flight(self, flight: Flight) -> tuple[list[tuple[Any, Choice]], Any, Any]:
        holds, starts = [0, *self.timing.holds], self.timing.starts(flight)
        held = self.model.new_int_var_from_domain(cp_model.Domain.from_values(holds), "")
        start = self._shifted(flight) + held
        self.terms.append(round(SCALE * self.costs.rate(flight) * self.costs.held_nm(1)) * held)
        ways, passing, flying = [], defaultdict(list), defaultdict(list)
        for route in self.space.choices(flight.entry):
            for profile in flight.profiles:
                if (cost := self.costs.flying(flight, route, profile)) is None:
                    continue
                taken = self.model.new_bool_var("")
                ways.append((taken, Choice(route, profile, 0)))
                self.terms.append(round(SCALE * cost) * taken)
                for node, offset in zip(route, self.timing.offsets(profile, route) or (), strict=True):
                    passing[node].append((taken, offset))
                for leg in pairwise(route):
                    flying[leg].append(taken)
        self.model.add_exactly_one(taken for taken, _ in ways)
        for node, own in passing.items():
            soonest, longest = min(offset for _, offset in own), max(offset for _, offset in own)
            time = self.model.new_int_var(starts[0] + soonest, starts[-1] + longest, "")
            self.model.add(time == start + soonest + sum((offset - soonest) * taken for taken, offset in own))
            present = self._any_of([taken for taken, _ in own])
            self.visits[node].append(Visit(flight, present, time, starts[0] + soonest, starts[-1] + longest))
        for leg, literals in flying.items():
            self.on_leg[leg][flight] = self._any_of(literals)
        return ways, start, held

    def _departure(self, departure: Departure) -> Any:
        time, window = self._shifted(departure), self.timing.window(departure)
        node = self.problem.airspace.runway_named(departure.runway).node
        self.visits[node].append(Visit(departure, self.model.new_constant(1), time, window[0], window[-1]))
        return time

    def _apart(self, leader: Visit, follower: Visit) -> int:
        tables = (
            (self.timing.separation, self.timing.departure_after_arrival),
            (self.timing.arrival_after_departure, self.timing.departure_after_departure),
        )
        one, other = leader.movement, follower.movement
        return tables[isinstance(one, Departure)][isinstance(other, Departure)](one.wake, other.wake)

    def _separate(self) -> None:
        leads = {}
        for node, visits in self.visits.items():
            for a, b in combinations(visits, 2):
                if a.latest + self._apart(a, b) > b.earliest and b.latest + self._apart(b, a) > a.earliest:
                    first = leads[node, a.movement, b.movement] = self.model.new_bool_var("")
                    both = a.present, b.present
                    self.model.add(b.time >= a.time + self._apart(a, b)).only_enforce_if(first, *both)
                    self.model.add(a.time >= b.time + self._apart(b, a)).only_enforce_if(~first, *both)
                else:
                    leads[node, a.movement, b.movement] = self.model.new_constant(
                        int(a.earliest < b.earliest)
                    )
            # Implied, but it lets the solver reason about a whole queue.
            self.model.add_no_overlap(
                self.model.new_optional_fixed_size_interval_var(
                    a.time, min((self._apart(a, b) for b in visits if b is not a), default=1), a.present, ""
                )
                for a in visits
            )
        for (tail, head), flights in () if self.problem.options.overtaking else self.on_leg.items():
            for a, b in combinations(flights, 2):
                self.model.add(leads[tail, a, b] == leads[head, a, b]).only_enforce_if(flights[a], flights[b])

    def solve(self, limit: float) -> PeriodPlan:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, WORKERS
        status: Any = solver.status_name(solver.solve(self.model)).lower()
        if status not in ("optimal", "feasible"):
            return PeriodPlan(status)
        choices = {
            name: choice._replace(start=solver.value(start), held=solver.value(held))
            for name, (ways, start, held) in self.flights.items()
            for taken, choice in ways
            if solver.value(taken)
        }
        schedule = Schedule(choices, {name: solver.value(time) for name, time in self.take_offs.items()})
        (plan,) = plans_of([self.problem], status, {}, [schedule], solver.best_objective_bound / SCALE)
        if broken := period_violations(self.problem, plan):
            raise SystemExit(f"CP-SAT's plan does not verify: {broken[0]}")
        return plan


def main(path: str, limit: str) -> None:
    spec = tmadsl.load(path)
    problem = Problem(spec.airspace, spec.separation, spec.flights, spec.options, departures=spec.departures)
    plan = ChoiceModel(problem).solve(float(limit))
    print(
        json.dumps({"status": plan.status, "periods": [{"objective": plan.objective, "bound": plan.bound}]})
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
