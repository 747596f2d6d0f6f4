"""What a method chooses for each flight, and what each choice adds to the objective."""

from collections.abc import Mapping
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Flight, Profile, Route, SpecError
from tmadsl.ir.units import HOLDING_NM_PER_MIN
from tmadsl.rules.primitives import Primitives


class Choice(NamedTuple):
    route: Route
    profile: Profile
    start: int  # the step at which it leaves its entry
    held: int = 0  # steps before that


class Schedule(NamedTuple):
    """One problem's, by id."""

    flights: Mapping[str, Choice]
    departures: Mapping[str, int] = MappingProxyType({})  # steps


class Start(NamedTuple):
    """The cheapest way to leave the entry at some step."""

    held: int
    cost: float  # in the objective: the holding, and the weighted deviation of the shift


def charged_nm(rules: Primitives, route: Route) -> float:
    """What one flight on the route adds to the distance flown."""
    spacing, factors = rules.airspace.spacing_nm, rules.edge_factor
    extra = sum(
        (factors[edge] - 1) * length_nm([edge], spacing) for edge in pairwise(route) if edge in factors
    )
    return length_nm(pairwise(route), spacing) + extra


class Costs:
    """A flight adds `rate` × (`charged_nm` + `held_nm`) + `deviation_weight` × `deviation`."""

    def __init__(self, timing: Timing) -> None:
        self.timing, self._options = timing, timing.problem.options
        self.deviation_weight = timing.rules.deviation_weight

    def weight(self, flight: Flight) -> float:
        """How many times its distance counts."""
        if self._options.minimize == "distance":
            return 1.0
        if flight.burn is None:
            raise SpecError.of(
                f'flight "{flight.id}" has no burn, which `minimize = fuel` needs', flight.location
            )
        return flight.burn

    def rate(self, flight: Flight) -> float:
        """What one NM of it adds to the objective."""
        return (1 - self._options.tree_weight) * self.weight(flight)

    def held_nm(self, steps: int) -> float:
        return HOLDING_NM_PER_MIN * steps * self.timing.step / 60

    def profile_deviation(self, flight: Flight, route: Route, profile: Profile) -> float | None:
        """Of flying this in place of its own; None unless both serve the route."""
        own, flown = (self.timing.offsets(each, route) for each in (flight.profile, profile))
        return (
            None if own is None or flown is None else self.timing.lateness_cost(flight, flown[-1] - own[-1])
        )

    def deviation(self, flight: Flight, choice: Choice) -> float:
        shift = self.timing.deviation_cost(flight, choice.start - choice.held)
        if choice.profile == flight.profile:
            return shift
        return shift + (self.profile_deviation(flight, choice.route, choice.profile) or 0.0)

    def flying(self, flight: Flight, route: Route, profile: Profile) -> float | None:
        """What the route and the profile add to the objective; None if the flight cannot fly them."""
        deviation = self.profile_deviation(flight, route, profile)
        if deviation is None:
            return None
        return self.rate(flight) * charged_nm(self.timing.rules, route) + self.deviation_weight * deviation

    def starts(self, flight: Flight) -> dict[int, Start]:
        """By step, in order. Of equally cheap splits into shift and holding, the one that holds least."""
        timing, rate = self.timing, self.rate(flight)
        window, holds, planned = timing.window(flight), timing.holds, timing.planned(flight)

        def cheapest(start: int) -> Start:
            fitting = range(max(holds.start, start - window[-1]), min(holds.stop, start - window[0] + 1))
            # The cost is linear in the holding on either side of the planned time.
            tried = [fitting[0], fitting[-1], start - planned] if fitting else []
            splits = [0] * (start in window) + [held for held in tried if held in fitting]
            cost, held = min(
                (
                    rate * self.held_nm(held)
                    + self.deviation_weight * timing.deviation_cost(flight, start - held),
                    held,
                )
                for held in splits
            )
            return Start(held, cost)

        return {start: cheapest(start) for start in timing.starts(flight)}
