"""One of the two plans, flight by flight."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile
from typing import NamedTuple, Self

from tmadsl.airspace.extra import flown_nm
from tmadsl.airspace.plane import is_turn, length_nm
from tmadsl.ir import Airspace, PeriodPlan, Plan, ScheduledDeparture, ScheduledFlight, Spec, SpecError
from tmadsl.ir.units import CO2_PER_KG_FUEL, HOLDING_NM_PER_MIN
from tmadsl.report.complete import completed

Key = tuple[str, str]  # the scenario, if any, and the id, both in lower case


class Totals(NamedTuple):
    """Summed over periods, and in the mean over scenarios. Those in kg need every flight's burn."""

    flown_nm: float  # with holding, as is the next
    flown_s: float
    held_s: float
    shift_s: float  # at the entry, early and late alike
    late_s: float
    departure_delay_s: float
    fuel_kg: float | None
    co2_kg: float | None
    fuel_with_delay_kg: float | None  # with `late_s` priced as holding

    @property
    def nm_with_delay(self) -> float:
        return self.flown_nm + _as_holding_nm(self.late_s)

    def less(self, other: Self) -> "Totals":
        pairs = zip(self, other, strict=True)
        return Totals._make(None if x is None or y is None else round(x - y, 6) + 0.0 for x, y in pairs)


class SideArrival(NamedTuple):
    flight: ScheduledFlight
    period: PeriodPlan

    @property
    def weight(self) -> float:
        return _weight(self.period)

    @property
    def shift_s(self) -> int:
        return self.flight.times[0] - self.flight.held_s - (self.flight.planned or 0)


class SideTakeOff(NamedTuple):
    departure: ScheduledDeparture
    period: PeriodPlan


@dataclass(frozen=True)
class Side:
    name: str
    plan: Plan
    airspace: Airspace
    spec: Spec | None = None  # with it, the plan is verified

    @classmethod
    def of(cls, name: str, plan: Plan, spec: Spec | None) -> Self:
        if spec:
            return cls(name, completed(spec, plan), spec.airspace, spec)
        if not (plan.periods and all(period.has_plan for period in plan.periods)):
            raise SpecError.of(f'"{name}" does not hold a plan for all its flights: it is {plan.status}')
        planned = [each.planned for period in plan.periods for each in period.flights]
        planned += [each.planned for period in plan.periods for each in period.departures]
        if plan.airspace is None or None in planned:
            raise SpecError.of(
                f'"{name}" lacks its airspace or planned times', hint="name its spec before it"
            )
        return cls(name, plan, plan.airspace)

    @cached_property
    def arrivals(self) -> dict[Key, SideArrival]:
        return {key_of(p.scenario, f.id): SideArrival(f, p) for p in self.plan.periods for f in p.flights}

    @cached_property
    def take_offs(self) -> dict[Key, SideTakeOff]:
        return {key_of(p.scenario, d.id): SideTakeOff(d, p) for p in self.plan.periods for d in p.departures}

    def totals(self, keys: Iterable[Key] | None = None) -> Totals:
        """Of these arrivals, or of all movements."""
        arrivals = [self.arrivals[key] for key in (self.arrivals if keys is None else keys)]
        take_offs = self.take_offs.values() if keys is None else ()

        def total(values: Iterable[float]) -> float:
            return math.fsum(each.weight * value for each, value in zip(arrivals, values, strict=True))

        flights, late = [each.flight for each in arrivals], [max(0, each.shift_s) for each in arrivals]
        flown, burns = [flown_nm(self.airspace, f) for f in flights], [f.burn or 0.0 for f in flights]
        fuel = total(burn * nm for burn, nm in zip(burns, flown, strict=True))
        waiting = total(burn * _as_holding_nm(seconds) for burn, seconds in zip(burns, late, strict=True))
        in_kg = (fuel, CO2_PER_KG_FUEL * fuel, fuel + waiting) if all(burns) else (None, None, None)
        return Totals(
            total(flown),
            total(f.times[-1] - f.times[0] + f.held_s for f in flights),
            total(f.held_s for f in flights),
            total(abs(each.shift_s) for each in arrivals),
            total(late),
            math.fsum(_weight(period) * max(0, d.time - (d.planned or 0)) for d, period in take_offs),
            *in_kg,
        )

    @cached_property
    def shortest_finals(self) -> dict[str, float]:
        """That are flown, by runway."""
        names, found = {runway.node: runway.name for runway in self.airspace.runways}, dict[str, float]()
        for flight, _ in self.arrivals.values():
            name = names[flight.route[-1]]
            found[name] = min(self._final_nm(flight), found.get(name, math.inf))
        return found

    @property
    def unpublished_share(self) -> float:
        """Of the distance along its routes."""
        made_up = {leg.edge for leg in self.airspace.legs if not leg.published}
        flown = [
            (e, x.weight * math.dist(*e)) for x in self.arrivals.values() for e in pairwise(x.flight.route)
        ]
        return sum(nm for edge, nm in flown if edge in made_up) / (sum(nm for _, nm in flown) or 1.0)

    def _final_nm(self, flight: ScheduledFlight) -> float:
        """Its last straight run."""
        edges = list(pairwise(flight.route))[::-1]
        in_line = takewhile(lambda pair: not is_turn(*pair), pairwise(edges))
        return length_nm([edges[0], *(edge for _, edge in in_line)], self.airspace.spacing_nm)

    def straight_nm(self, flight: ScheduledFlight) -> float:
        """From its entry to the nearest runway."""
        nearest = min(math.dist(flight.route[0], runway.node) for runway in self.airspace.runways)
        return self.airspace.spacing_nm * nearest


def key_of(scenario: str | None, name: str) -> Key:
    return (scenario or "").casefold(), name.casefold()


def _weight(period: PeriodPlan) -> float:
    return 1.0 if period.weight is None else period.weight


def _as_holding_nm(seconds: float) -> float:
    return HOLDING_NM_PER_MIN * seconds / 60
