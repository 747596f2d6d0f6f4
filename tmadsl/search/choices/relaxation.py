"""Kernel: a Lagrangian bound on a schedule's cost.

A *sequence* on a runway keeps the gap between neighbouring movements and no other rule. It may take a
movement often or never, and earns its *price* each time. It may crowd the nodes upstream, but pays a *toll*
for each step that it occupies one. A schedule earns each price once and pays each toll at most once, so the
cheapest sequences, plus all prices, less all tolls, cost no more than any schedule.
"""

from typing import NamedTuple

import numpy as np

from tmadsl.search.choices.records import Occupancy, Runways, Ways
from tmadsl.search.jit import Flags, Floats, Ints, helper, kernel

TOLL_SCALE = 0.3  # tolls move less than prices, as one conflict shows in many of them
GROW, SHRINK, PATIENCE = 1.1, 0.9, 5  # the stride, after a better bound and after this many rounds without


class Multipliers(NamedTuple):
    price: Floats  # by movement
    toll: Floats  # [resource, step]


class Tables(NamedTuple):
    """What some multipliers lead to. The first four go by kind and step."""

    cheapest: Floats  # the least reduced cost of a column
    way: Ints  # which has it
    after: Floats  # the cheapest sequence after such a movement
    onward: Floats  # the cheapest that starts with such a movement, then or later
    tolls_before: Floats  # [resource, step]: summed over the earlier steps
    reduced: Floats  # scratch: by step, for one way


class Ascent(NamedTuple):
    """The state of the volume algorithm (Barahona and Anbil, 2000)."""

    best: Multipliers
    trial: Multipliers
    direction: Multipliers  # a running mean of subgradients
    stride: Floats  # one number: the gain that a step aims for


@helper
def _reduce(ways: Ways, way: int, occupancy: Occupancy, price: Floats, tables: Tables) -> None:
    """Writes the reduced costs of the way's columns."""
    first, count, passage = ways.first[way], ways.stop[way] - ways.first[way], ways.passage[way]
    reduced, costs = tables.reduced[:count], ways.step_costs[ways.costs_at[way] + first :]
    fixed = ways.cost[way] - price[ways.movement[way]]
    for step in range(count):
        reduced[step] = costs[step] + fixed
    for use in range(occupancy.begin[passage], occupancy.begin[passage + 1]):
        tolls, enters = tables.tolls_before[occupancy.resource[use]], first - occupancy.to_go[use]
        before, through = tolls[enters:], tolls[enters + occupancy.steps[use] :]
        if through[count - 1] > before[0]:
            for step in range(count):
                reduced[step] += through[step] - before[step]


@kernel
def reduce_ways(
    ways: Ways, way: int, occupancy: Occupancy, price: Floats, tables: Tables, step: int, into: Floats
) -> None:
    """Writes reduced costs by way and step, from this way and step on. The tables hold the tolls."""
    for row in range(len(into)):
        _reduce(ways, way + row, occupancy, price, tables)
        for place in range(ways.stop[way + row] - ways.first[way + row]):
            into[row, ways.first[way + row] - step + place] = tables.reduced[place]


@helper
def _find_cheapest(ways: Ways, occupancy: Occupancy, multipliers: Multipliers, tables: Tables) -> float:
    """Returns all prices, less all tolls."""
    constant, horizon = 0.0, tables.cheapest.shape[1]
    for movement in range(len(multipliers.price)):
        constant += multipliers.price[movement]
    for resource in range(len(multipliers.toll)):
        total = 0.0
        for step in range(horizon):
            tables.tolls_before[resource, step] = total
            total += multipliers.toll[resource, step]
        constant -= total
    for kind in range(len(tables.cheapest)):
        for step in range(horizon):
            tables.cheapest[kind, step] = np.inf
    for way in range(len(ways.first)):
        _reduce(ways, way, occupancy, multipliers.price, tables)
        reduced = tables.reduced[: ways.stop[way] - ways.first[way]]
        cheapest = tables.cheapest[ways.kind[way], ways.first[way] :]
        holder = tables.way[ways.kind[way], ways.first[way] :]
        for step in range(len(reduced)):
            if reduced[step] < cheapest[step]:
                cheapest[step], holder[step] = reduced[step], way
    return constant


@helper
def _best_follower(
    runways: Runways, tables: Tables, runway: int, leader: int, step: int
) -> tuple[float, int]:
    """The cheapest sequence after a leader at this step, and its first kind. -1 is no leader, or no kind."""
    cost, follower, last = 0.0, -1, tables.onward.shape[1] - 1
    for kind in range(runways.kinds_begin[runway], runways.kinds_begin[runway + 1]):
        soonest = min(step + runways.gap[leader, kind], last) if leader >= 0 else step
        if tables.onward[kind, soonest] < cost:
            cost, follower = tables.onward[kind, soonest], kind
    return cost, follower


@helper
def _fill_sequences(runways: Runways, tables: Tables, everywhere: bool) -> None:
    """Fills `onward` from `cheapest`, and `after` where there is a column, or else everywhere."""
    last = tables.onward.shape[1] - 1  # no column has this step
    for runway in range(len(runways.kinds_begin) - 1):
        for step in range(last, -1, -1):
            for kind in range(runways.kinds_begin[runway], runways.kinds_begin[runway + 1]):
                cost = tables.cheapest[kind, step]
                if step < last and (everywhere or cost < np.inf):
                    tables.after[kind, step] = _best_follower(runways, tables, runway, kind, step)[0]
                    cost += tables.after[kind, step]
                tables.onward[kind, step] = min(cost, tables.onward[kind, step + 1]) if step < last else cost


@kernel
def fill_sequences(runways: Runways, tables: Tables) -> None:
    _fill_sequences(runways, tables, True)


@helper
def _follow_cheapest(
    ways: Ways, occupancy: Occupancy, runways: Runways, tables: Tables, direction: Multipliers, share: float
) -> float:
    """Returns what the cheapest sequences cost, and adds a share of what they use to the direction."""
    total = 0.0
    for runway in range(len(runways.kinds_begin) - 1):
        cost, kind = _best_follower(runways, tables, runway, -1, 0)
        total, step = total + cost, 0
        while kind >= 0:
            while tables.onward[kind, step] == tables.onward[kind, step + 1]:
                step += 1
            way = tables.way[kind, step]
            direction.price[ways.movement[way]] -= share
            for use in range(occupancy.begin[ways.passage[way]], occupancy.begin[ways.passage[way] + 1]):
                enters = step - occupancy.to_go[use]
                for occupied in range(enters, enters + occupancy.steps[use]):
                    direction.toll[occupancy.resource[use], occupied] += share
            follower = _best_follower(runways, tables, runway, kind, step)[1]
            step, kind = step + runways.gap[kind, follower], follower
    return total


@kernel
def ascend(
    ways: Ways,
    occupancy: Occupancy,
    runways: Runways,
    tables: Tables,
    ascent: Ascent,
    rounds: int,
    goal: float,
    stop: Flags,
    share: float,
) -> float:
    """Improves `ascent.best`, and returns its bound. Each subgradient gets this share of the direction."""
    best, trial, direction = ascent.best, ascent.trial, ascent.direction
    bound, stale, size = -np.inf, 0, 0.0
    for _ in range(rounds):
        for movement in range(len(best.price)):
            trial.price[movement] = best.price[movement] + size * direction.price[movement]
            direction.price[movement] += share * (1 - direction.price[movement])
        for resource in range(len(best.toll)):
            tried, tolls, pull = trial.toll[resource], best.toll[resource], direction.toll[resource]
            for step in range(len(tolls)):
                tried[step] = max(tolls[step] + TOLL_SCALE * size * pull[step], 0.0)
                pull[step] -= share * (1 + pull[step])
        value = _find_cheapest(ways, occupancy, trial, tables)
        _fill_sequences(runways, tables, False)
        value += _follow_cheapest(ways, occupancy, runways, tables, direction, share)
        improved, norm = value > bound, 0.0
        for movement in range(len(best.price)):
            best.price[movement] = trial.price[movement] if improved else best.price[movement]
            norm += direction.price[movement] ** 2
        for resource in range(len(best.toll)):
            tried, tolls, pull = trial.toll[resource], best.toll[resource], direction.toll[resource]
            for step in range(len(tolls)):
                tolls[step] = tried[step] if improved else tolls[step]
                if tolls[step] > 0 or pull[step] > 0:
                    norm += TOLL_SCALE * pull[step] ** 2
        bound, stale = max(bound, value), 0 if improved else stale + 1
        ascent.stride[0] *= GROW if improved else SHRINK if stale % PATIENCE == 0 else 1.0
        if bound >= goal or stop[0]:
            break
        size = ascent.stride[0] / max(norm, 1e-6)
    return bound
