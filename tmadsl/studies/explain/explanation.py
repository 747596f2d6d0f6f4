"""The answer, and how a program gets it."""

from typing import Any

from tmadsl.ir import Flight, Location
from tmadsl.studies.explain import wording
from tmadsl.studies.explain.findings import Cause, Findings, Price

Json = dict[str, Any]
_KEYS = {
    "window": "min_window_s",
    "late_window": "min_late_window_s",
    "hold": "min_hold_s",
    "departure_window": "min_departure_window_s",
    "max_tree_changes": "min_tree_changes",
    "max_edges": "min_max_edges",
    "max_detour": "min_max_detour_nm",
}


class Explanation(Findings):
    def lines(self) -> list[str]:
        return wording.lines(self)

    def to_json(self) -> Json:
        conflict = self.conflict
        least = {_KEYS[remedy.option]: remedy.works for remedy in self.remedies if remedy.decided}
        undecided = {
            _KEYS[r.option]: {"fails": r.fails, "works": r.works} for r in self.remedies if not r.decided
        }
        rules = (Cause("rule", rule.name, str(rule), rule.location) for rule in conflict.rules)
        return {
            "status": self.status,
            "period": None if self.index is None or self.spec.has_scenarios else self.index + 1,
            "scenarios": [*conflict.scenarios, *conflict.also_failing],
            **{key: least.get(key) for key in _KEYS.values()},
            "undecided": undecided,
            "conflict": [flight.id for flight in conflict.flights],
            "carried_over": [flight.id for flight in conflict.carried],
            "departures": [departure.id for departure in conflict.departures],
            "carried_departures": [departure.id for departure in conflict.carried_departures],
            "rules": [{"rule": str(rule), **_place_json(rule.location)} for rule in conflict.rules],
            "conflict_is_minimal": conflict.minimal if self.status == "infeasible" else None,
            "flights": [_flight_json(flight) for flight in conflict.flights],
            "causes": [_cause_json(cause) for cause in (*conflict.causes, *rules)],
            "would_give_a_tree": [str(rule) for rule in conflict.milder],
            "objective": self.optimum,
            "prices": [_price_json(price) for price in self.prices or ()],
        }


def _flight_json(flight: Flight) -> Json:
    described = {"id": flight.id, "entry": flight.entry, "wake": flight.wake, "time": flight.time}
    scenario = {} if flight.scenario is None else {"scenario": flight.scenario}
    return described | scenario | _place_json(flight.location)


def _cause_json(cause: Cause) -> Json:
    return {"kind": cause.kind, "name": cause.name, "message": cause.message, **_place_json(cause.location)}


def _price_json(price: Price) -> Json:
    return {
        "rule": str(price.rule),
        "nm": price.nm,
        "status": price.status,
        **_place_json(price.rule.location),
    }


def _place_json(location: Location | None) -> Json:
    return {"file": location and location.file, "line": location and location.line}
