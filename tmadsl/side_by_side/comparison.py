"""The figures of both sides, in total and by entry."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from tmadsl.ir import Budget, Plan, Spec
from tmadsl.side_by_side.fairness import inequalities
from tmadsl.side_by_side.side import Key, Side, Totals
from tmadsl.side_by_side.traffic import check_same_traffic
from tmadsl.studies.method_choice import MethodChoice
from tmadsl.studies.time_shares import ending_after, titled


class Given(NamedTuple):
    """A spec, a plan, or a spec with a plan that is valid for it."""

    name: str
    spec: Spec | None
    plan: Plan | None


class Row(NamedTuple):
    flights: float  # in the mean over scenarios
    a: Totals
    b: Totals

    @property
    def difference(self) -> Totals:
        return self.b.less(self.a)

    def to_json(self) -> dict[str, Any]:
        sides = {"a": self.a, "b": self.b, "difference": self.difference}
        return {"flights": self.flights} | {name: totals._asdict() for name, totals in sides.items()}


@dataclass(frozen=True)
class Comparison:
    a: Side
    b: Side

    @cached_property
    def total(self) -> Row:
        return Row(self._count(list(self.a.arrivals)), self.a.totals(), self.b.totals())

    @cached_property
    def by_entry(self) -> dict[str, Row]:
        """A flight counts for its entry in A."""
        keys: dict[str, list[Key]] = defaultdict(list)
        for key, arrival in self.a.arrivals.items():
            keys[arrival.flight.entry].append(key)
        return {
            entry: Row(self._count(own), self.a.totals(own), self.b.totals(own))
            for entry, own in sorted(keys.items())
        }

    @cached_property
    def unequal(self) -> list[str]:
        return inequalities(self.a, self.b)

    def to_json(self) -> dict[str, Any]:
        proved = all(side.plan.status == "optimal" for side in (self.a, self.b))
        return {
            "status": "optimal" if proved else "feasible",
            **self.total.to_json(),
            "entries": [{"entry": entry, **row.to_json()} for entry, row in self.by_entry.items()],
            "unequal": self.unequal,
        }

    def _count(self, keys: list[Key]) -> float:
        count = round(sum(self.a.arrivals[key].weight for key in keys), 6)
        return int(count) if count == int(count) else count


def plans_for(a: Given, b: Given, budget: Budget) -> tuple[Plan, Plan]:
    """Solves what has no plan yet, once it is clear that the flights are the same."""
    check_same_traffic(_traffic(a), _traffic(b))
    first = _plan("A", a, 1.0 if b.plan else 0.5, budget)
    return first, _plan("B", b, 1.0, budget) if first.periods[-1].has_plan else first


def _traffic(given: Given) -> Spec | Plan:
    if given.spec is None and given.plan:
        return Side.of(given.name, given.plan, None).plan
    assert given.spec
    return given.spec


def _plan(letter: str, given: Given, share: float, budget: Budget) -> Plan:
    if given.plan:
        return given.plan
    assert given.spec
    with titled(f"solving {letter}", budget), ending_after(share * budget.remaining, budget):
        return MethodChoice().plan(given.spec, None, budget, own_bests=False)
