"""The objective, and the deviation cost alone, by label."""

from collections.abc import Iterable, Mapping

import numpy as np

from tmadsl.models.algebra import Floats
from tmadsl.models.draft import Draft
from tmadsl.models.scenario import Arrival, ModelScenario


def costs(m: Draft) -> Floats:
    """The weighted mean of the scenarios' objectives."""
    found = np.zeros(m.columns)
    tree = np.array([m.graph.nm[edge] for edge in m.x.labels])
    for s in m.polled(m.scenarios):
        beta = s.problem.options.tree_weight
        found[m.x.first : m.x.end] += s.weight * beta * tree
        for labels, nm in m.flown_distance(s):
            found[labels.start : labels.stop] += s.weight * (1 - beta) * nm
        for arrival in s.arrivals if m.holds else ():
            holding = s.weight * s.costs.rate(arrival.flight) * s.costs.held_nm(1) * arrival.held
            for labels in m.starts(arrival):
                found[labels.start : labels.stop] += holding
        if s.rules.deviation_weight:
            _add_deviation(found, m, s, s.rules.deviation_weight, {})
    return found


def deviation(
    m: Draft, scenarios: Iterable[ModelScenario], held: Mapping[Arrival, int] | None = None
) -> Floats:
    """Weighted by scenario. A flight in `held` holds for just so many steps, whenever it starts."""
    found = np.zeros(m.columns)
    for s in m.polled(scenarios):
        _add_deviation(found, m, s, 1.0, held or {})
    return found


def _add_deviation(
    costs: Floats, m: Draft, s: ModelScenario, price: float, held: Mapping[Arrival, int]
) -> None:
    price *= s.weight
    for arrival in s.arrivals:
        reached = (arrival.steps - held.get(arrival, arrival.held)).tolist()
        shifts = price * np.array([s.timing.deviation_cost(arrival.flight, step) for step in reached])
        for labels in m.starts(arrival):
            costs[labels.start : labels.stop] += shifts
        for labels, steps in m.time_added(arrival):
            costs[labels.start : labels.stop] += price * s.timing.lateness_cost(arrival.flight, steps)
    for take_off in s.take_offs:
        for label, step in zip(m.take_off.labels[take_off], take_off.window, strict=True):
            costs[label] += price * s.timing.deviation_cost(take_off.flight, step)
