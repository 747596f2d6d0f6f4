"""The schedule as columns of plain values, which the data frame, the dataset and the CSV file share."""

from collections.abc import Iterator
from typing import Any

from tmadsl.ir import Node, Plan, ScheduledFlight
from tmadsl.report.fuel import extra_of
from tmadsl.report.movements import Movement, runway_order
from tmadsl.report.periods import has_scenarios
from tmadsl.report.routes import route_nm, spelled_route
from tmadsl.report.schedule import deviation, in_table_order, reached, runway_of, time_at
from tmadsl.report.tree import merge_points

Row = dict[str, Any]

_EXTRAS = ("extra_nm", "extra_fuel_kg", "extra_co2_kg")
_AMOUNTS = ("distance_nm", *_EXTRAS, *(f"period_{name}" for name in _EXTRAS))
_NAMES, _CHOICES = ("period", "flight", "entry", "wake"), ("movement", "runway_order", "route", "profile")
_TIMES = ("planned", "scheduled", "deviation", "runway", "held")
_TAKEN = {
    *_NAMES,
    *_CHOICES,
    *_AMOUNTS,
    *_TIMES,
    *(f"{name}_s" for name in _TIMES),
    "runway_name",
    "scenario",
}


class ScheduleColumns:
    """A row for each flight, and then for each departure, period by period. What a row lacks is None."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        rows = [row for index in range(len(plan.periods)) for row in self._rows(index)]
        each = [list(self._merges(index)) for index in range(len(plan.periods))]
        merges = list(dict.fromkeys(name for names in each for name in names))
        # Programs read a grid's MP1_s, MP2_s, ... as M1_s, M2_s, ...
        on_grid = not (plan.airspace and plan.airspace.is_network)
        self.aliases = {f"M{number}_s": name for number, name in enumerate(merges, 1) if on_grid}
        self.moments = ("planned_s", "scheduled_s", *merges, "runway_s")
        self.seconds = (*self.moments, "deviation_s", "held_s", *self.aliases)
        self.amounts = _AMOUNTS
        order = (*_NAMES, "planned_s", "scheduled_s", "deviation_s", *merges, "runway_s", "runway")
        order += (*["scenario"] * has_scenarios(plan), *_CHOICES, "held_s", *_AMOUNTS)
        self.all: dict[str, list[Any]] = {name: [row.get(name) for row in rows] for name in order}
        self.all |= {alias: self.all[name] for alias, name in self.aliases.items()}

    def _merges(self, index: int) -> dict[str, Node]:
        """By column. A fix that is named like another column gets `at_` before its name."""
        merges = merge_points(self._plan.periods[index].routes, self._plan.airspace)
        return {f"{'at_' * (name.casefold() in _TAKEN)}{name}_s": node for name, node in merges.items()}

    def _rows(self, index: int) -> Iterator[Row]:
        period, airspace = self._plan.periods[index], self._plan.airspace
        order = runway_order(period, airspace)
        merges = self._merges(index)
        shared = {"period": index + 1, "scenario": period.scenario}
        shared |= {f"period_{name}": getattr(period, name) for name in _EXTRAS}
        listed: list[Movement] = [*in_table_order(period), *sorted(period.departures, key=lambda d: d.time)]
        for each in listed:
            row: Row = shared | {"flight": each.id, "wake": each.wake, "runway_order": order[each]}
            row |= {"planned_s": each.planned, "deviation_s": deviation(each)}
            if not isinstance(each, ScheduledFlight):
                times = dict.fromkeys(("scheduled_s", "runway_s"), each.time)
                yield row | times | {"movement": "departure", "runway": each.runway}
                continue
            row |= {"movement": "arrival", "entry": each.entry, "runway": runway_of(each, airspace)}
            row |= {"scheduled_s": reached(each), "held_s": each.held_s, "runway_s": each.times[-1]}
            row |= {name: time_at(each, node) for name, node in merges.items()}
            row["profile"] = each.profile
            if airspace:
                row["route"] = spelled_route(each.route, airspace)
                row["distance_nm"] = route_nm(each.route, airspace)
                row |= zip(_EXTRAS, extra_of(each, airspace), strict=True)
            yield row
