"""Kernel: a Lagrangian bound on what the landings after any landing will cost.

Each flight has a *price*. A *sequence* keeps the gap between neighbouring landings and no other rule: it may
land a flight often or never, and earns the price each time. Every schedule is a sequence that earns each
price once, so the cheapest sequence plus all prices is a lower bound, whatever the prices.
"""

import math
from typing import NamedTuple

from tmadsl.search.jit import Flags, Floats, Ints, helper, int64, kernel
from tmadsl.search.landing.task import Task

PATIENCE = 12  # rounds without a better bound, after which the steps are halved
MOMENTUM = 0.7


class Prices(NamedTuple):
    """By place, and then by time from the place's first."""

    price: Floats
    after: Floats  # the cheapest sequence after landing then
    follower: Ints  # the place that starts it, or -1
    onward: Floats  # the cheapest that starts with this flight, then or later
    onward_time: Ints  # when it does
    trial: Floats  # prices being tried
    direction: Floats  # in which they move


@helper
def _best_follower(
    task: Task, prices: Prices, place: int, time: int, others: range, best: int, cheapest: float
) -> tuple[int, float]:
    places, gaps = task.lineup.places, task.gaps.least[task.lineup.places[place].kind]
    for other in others:
        follower = places[other]
        soonest = max(time + gaps[follower.kind], follower.first)
        if soonest <= follower.last and prices.onward[other, soonest - follower.first] < cheapest:
            is_near = place - task.lineup.sizes.tracked < other < place
            if other != place and not (is_near and task.lineup.precedes_from[other, place] <= time):
                best, cheapest = other, prices.onward[other, soonest - follower.first]
    return best, cheapest


@helper
def _fill_tables(task: Task, prices: Prices, stop: Flags) -> None:
    """The flights from `unreleased` on cannot have landed by `time`, so not all of them may be skipped."""
    places, count, tracked = task.lineup.places, task.lineup.sizes.places, task.lineup.sizes.tracked
    time, unreleased, longest_gap = int64(places[task.lineup.by_deadline[count - 1]].last), count, 0
    for place in range(count):
        longest_gap = max(longest_gap, places[place].clear_after)
    while time >= places[0].first and not stop[0]:
        while places[unreleased - 1].first > time:
            unreleased -= 1
        oldest, distant = max(0, unreleased - tracked), min(count, unreleased + tracked)
        while oldest < unreleased and places[oldest].last < time:
            oldest += 1
        # Those that no gap delays are equally good followers for every flight.
        best_distant, distant_cost = -1, 0.0 if unreleased == count else math.inf
        while distant > unreleased and places[distant - 1].first >= time + longest_gap:
            distant -= 1
            if prices.onward[distant, 0] <= distant_cost and prices.onward[distant, 0] < math.inf:
                best_distant, distant_cost = distant, prices.onward[distant, 0]
        for place in range(oldest, unreleased):
            own = places[place]
            if time > own.last:
                continue
            cell, column, cost = (own.flight, time - task.origin[own.flight]), time - own.first, math.inf
            if task.open_times[cell]:
                follower, cost = _best_follower(
                    task, prices, place, time, range(oldest, distant), best_distant, distant_cost
                )
                prices.follower[place, column], prices.after[place, column] = follower, cost
                cost += task.costs[cell] - prices.trial[place]
            chosen = time
            if time < own.last and prices.onward[place, column + 1] < cost:
                cost, chosen = (
                    prices.onward[place, column + 1],
                    int64(prices.onward_time[place, column + 1]),
                )
            prices.onward[place, column], prices.onward_time[place, column] = cost, chosen
        time -= 1


@helper
def _follow_cheapest(task: Task, prices: Prices) -> float:
    """Returns the bound, and points the prices up for flights left out and down for those repeated."""
    places, place, total = task.lineup.places, 0, 0.0
    for other in range(task.lineup.sizes.places):
        prices.direction[other] = MOMENTUM * prices.direction[other] + 1
        total += prices.trial[other]
        if other < task.lineup.sizes.tracked and prices.onward[other, 0] < prices.onward[place, 0]:
            place = other
    bound, time = total + prices.onward[place, 0], int64(places[place].first)
    while place >= 0 and bound < math.inf:
        prices.direction[place] -= 1
        time = int64(prices.onward_time[place, max(time - places[place].first, 0)])
        follower = prices.follower[place, time - places[place].first]
        time += task.gaps.least[places[place].kind, places[follower].kind] if follower >= 0 else 0
        place = int(follower)
    return float(bound)


@kernel
def tune_prices(task: Task, prices: Prices, goal: float, rounds: int, stride: float, stop: Flags) -> float:
    """Subgradient steps from `prices.price` towards a bound of `goal`.

    Returns the best bound, and leaves its prices and their tables.
    """
    count, best, stale = task.lineup.sizes.places, -math.inf, 0
    for place in range(count):
        prices.trial[place], prices.direction[place] = prices.price[place], 0.0
    for done in range(rounds + 1):
        last = done == rounds
        for place in range(count if last else 0):
            prices.trial[place] = prices.price[place]
        _fill_tables(task, prices, stop)
        if stop[0]:
            break
        bound, norm = _follow_cheapest(task, prices), 1e-9
        if last or bound >= goal:
            for place in range(count):
                prices.price[place] = prices.trial[place]
            return bound
        stale = 0 if bound > best else stale + 1
        for place in range(count):
            prices.price[place] = prices.price[place] if stale else prices.trial[place]
            norm += prices.direction[place] ** 2
        best, stride = max(best, bound), stride / 2 if stale % PATIENCE == PATIENCE - 1 else stride
        for place in range(count):
            prices.trial[place] += stride * (goal - bound) / max(norm, 1.0) * prices.direction[place]
    return -math.inf
