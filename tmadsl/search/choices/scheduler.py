"""Picks each flight's route, profile, start and holding, and each departure's time, among given routes."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.choices import Choice, Costs, Schedule
from tmadsl.airspace.closed_times import ClosedTimes
from tmadsl.airspace.conflicts import Passage
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Departure, Flight, Problem, Profile, Route
from tmadsl.search.choices.menu import Menu, Offer, StepCosts, step_costs
from tmadsl.search.choices.search import TOLERANCE, Best, Search
from tmadsl.search.choices.strategy import advances
from tmadsl.search.control import Control

CACHED_ROUTES = 1 << 14
DEVIATION_TOLERANCE = 1e-6
Offers = list[tuple[Offer, Profile]]


class Outcome(NamedTuple):
    """Costs are the problem's objective, without the tree's length."""

    schedule: Schedule | None = None
    cost: float = math.inf
    bound: float = 0.0  # the cost, once that is proved; infinite if there is no schedule


class _Timing(Timing):
    """Many flights ask for the same times."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._offsets = lru_cache(CACHED_ROUTES)(super().offsets)

    def offsets(self, profile: Profile, route: Route) -> tuple[int, ...] | None:
        return self._offsets(profile, route)


class ChoiceScheduler:
    """Runs on the thread of its `Control`, and raises `Stopped` when the budget is spent."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self._problem, self._control, self._timing = problem, control, _Timing(problem)
        self._costs, self._closed = Costs(self._timing), ClosedTimes(self._timing)
        self._starts = cache(self._costs.starts)
        self._start_costs = cache(self._find_start_costs)
        self._offers = lru_cache(CACHED_ROUTES)(self._find_offers)
        self._take_offs = cache(self._find_take_offs)
        self.outcome = Outcome()  # of the last `solve`, as far as it has come

    def solve(
        self,
        routes: Mapping[str, Sequence[Route]],
        cutoff: float = math.inf,
        any_plan: bool = False,
        quick: bool = False,
    ) -> Outcome:
        """The cheapest schedule, if it costs less than the cutoff; if none does, the bound reaches that.

        The flights of an entry that `routes` lacks are left out. With `quick` the search is short, so it
        may prove nothing.
        """
        self.outcome = Outcome()
        flights = [flight for flight in self._problem.flights if flight.entry in routes]
        offers = [[o for route in routes[f.entry] for o in self._offers(f, route)] for f in flights]

        def held(flight: Flight, start: int) -> int:
            return self._starts(flight)[start].held

        weight = self._costs.deviation_weight
        for outcome in self._outcomes(flights, offers, weight, held, cutoff, any_plan, quick):
            self.outcome = outcome
        return self.outcome

    def better_deviations(self, schedule: Schedule) -> Iterator[Schedule]:
        """Of ever less deviation, with the routes and holding kept. If it ends, the last has the least."""
        flights = [flight for flight in self._problem.flights if flight.id in schedule.flights]
        deviation = sum(self._costs.deviation(flight, schedule.flights[flight.id]) for flight in flights)
        deviation += sum(
            self._timing.deviation_cost(each, schedule.departures[each.id])
            for each in self._problem.departures
        )
        # A proved objective that weighs the deviation has made it least, unless rounding hides the weight.
        last, unseen = self.outcome, DEVIATION_TOLERANCE * max(1.0, deviation) * self._costs.deviation_weight
        if schedule is last.schedule and last.bound >= last.cost and unseen > TOLERANCE * last.cost:
            return

        def held(flight: Flight, _start: int) -> int:
            return schedule.flights[flight.id].held

        offers = [list(self._offers_like(flight, schedule.flights[flight.id])) for flight in flights]
        for outcome in self._outcomes(flights, offers, 1.0, held, deviation, any_plan=False, quick=False):
            if outcome.schedule and outcome.cost < deviation:
                deviation = outcome.cost
                yield outcome.schedule

    def _outcomes(
        self,
        flights: Sequence[Flight],
        offers: Sequence[Offers],
        departures_weight: float,
        held: Callable[[Flight, int], int],
        cutoff: float,
        any_plan: bool,
        quick: bool,
    ) -> Iterator[Outcome]:
        departures = self._problem.departures
        everyone = [[offer for offer, _ in own] for own in offers]
        everyone += [self._take_offs(departure, departures_weight) for departure in departures]
        if not all(everyone):
            yield Outcome(bound=math.inf)
            return
        if not everyone:
            yield Outcome(Schedule({}), 0.0) if cutoff > 0 else Outcome()
            return
        menu = Menu(self._timing, [flight.id for flight in flights], everyone)
        least = menu.task.least_cost
        search = Search(menu.task, cutoff - least, self._control)

        def schedule_of(best: Best) -> Schedule:
            chosen, choices = menu.chosen(best.way, best.step), {}
            for flight, own, (place, start) in zip(flights, offers, chosen, strict=False):
                offer, profile = own[place]
                choices[flight.id] = Choice(offer.passage.route, profile, start, held(flight, start))
            take_offs = zip(departures, chosen[len(flights) :], strict=True)
            return Schedule(choices, {departure.id: step for departure, (_, step) in take_offs})

        for _ in advances(search, any_plan, quick):
            found = Outcome(schedule_of(search.best), search.best.cost + least) if search.best else Outcome()
            proved = found.cost if search.best or search.seeks_any else cutoff
            yield found._replace(bound=proved if search.is_done else search.bound + least)

    def _find_start_costs(self, flight: Flight) -> StepCosts | None:
        starts = self._starts(flight)
        return step_costs(list(starts), [start.cost for start in starts.values()]) if starts else None

    def _find_offers(self, flight: Flight, route: Route) -> Offers:
        self._control.check()
        offers, every_start = [], self._start_costs(flight)
        for profile in flight.profiles:
            cost, offsets = self._costs.flying(flight, route, profile), self._timing.offsets(profile, route)
            if cost is None or offsets is None or every_start is None:
                continue
            starts = every_start
            if self._is_restricted(flight):
                if not (steps := self._closed.open_steps(flight, route, offsets)):
                    continue
                if len(steps) < len(self._starts(flight)):
                    starts = step_costs(steps, starts.costs[np.array(steps) - starts.first])
            offers.append((Offer(Passage(flight.wake, route, offsets), cost, starts), profile))
        return offers

    def _is_restricted(self, flight: Flight) -> bool:
        rules = self._timing.rules
        is_named = any(
            flight.id in by for by in (rules.flight_runways, rules.lands_after, rules.lands_before)
        )
        return is_named or self._closed.can_meet(flight)

    def _offers_like(self, flight: Flight, choice: Choice) -> Iterator[tuple[Offer, Profile]]:
        """With the choice's route and holding, at the cost of their deviation."""
        window = self._timing.window(flight)
        for (passage, _, (first, costs)), profile in self._offers(flight, choice.route):
            open_steps = (np.flatnonzero(costs < np.inf) + first).tolist()
            if steps := [step for step in open_steps if step - choice.held in window]:
                shifts = [self._timing.deviation_cost(flight, step - choice.held) for step in steps]
                slower = self._costs.profile_deviation(flight, choice.route, profile) or 0.0
                yield Offer(passage, slower, step_costs(steps, shifts)), profile

    def _find_take_offs(self, departure: Departure, weight: float) -> list[Offer]:
        steps = self._closed.open_take_offs(departure)
        passage = Passage(departure.wake, (self._problem.airspace.runway_named(departure.runway).node,), (0,))
        costs = [weight * self._timing.deviation_cost(departure, step) for step in steps]
        return [Offer(passage, 0.0, step_costs(steps, costs))] if steps else []
