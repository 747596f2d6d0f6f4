"""Kernel: a Lagrangian bound on what the landings after any landing will cost.

Each flight has a *price*. A *sequence* keeps the gap between neighbouring landings and no other rule: it may
land a flight often or never, and earns the price each time. Every schedule is a sequence that earns each
price once, so the cheapest sequence plus all prices is a lower bound, whatever the prices.
"""

from typing import NamedTuple

import numpy as np

from tmadsl.search.jit import Flags, Floats, Ints, helper, kernel
from tmadsl.search.landing.rules import BAND, COUNT, Task

FOLLOWER, TIME = range(2)  # the last axis of `Prices.choice`
PATIENCE = 12  # rounds without a better bound, after which the steps are halved
MOMENTUM = 0.7


class Prices(NamedTuple):
    """By place, and then by time from the place's first."""

    price: Floats
    after: Floats  # the cheapest sequence after landing then
    onward: Floats  # the cheapest that starts with this flight, then or later
    choice: Ints  # the follower that gives `after`, or -1, and the time that gives `onward`
    trial: Floats  # prices being tried
    direction: Floats  # in which they move


@helper
def _best_follower(task: Task, prices: Prices, place: int, time: int, unreleased: int) -> tuple[int, float]:
    """The flights from `unreleased` on cannot have landed by `time`, so none of them may be skipped."""
    rules, band, count = task.rules, task.rules.size[BAND], task.rules.size[COUNT]
    gaps, best, cheapest = task.gaps.least[rules.kind[place]], -1, 0.0 if unreleased == count else np.inf
    for other in range(max(0, unreleased - band), min(count, unreleased + band)):
        soonest = max(time + gaps[rules.kind[other]], rules.first[other])
        goes_first = place - band < other < place and rules.precedes[other, place]
        if soonest <= rules.last[other] and other != place and not goes_first:
            cost = prices.onward[other, soonest - rules.first[other]]
            if cost < cheapest:
                best, cheapest = other, cost
    return best, cheapest


@helper
def _fill_tables(task: Task, prices: Prices, stop: Flags) -> None:
    rules, unreleased = task.rules, task.rules.size[COUNT]
    time = rules.last[rules.by_deadline[unreleased - 1]] + 0
    while time >= rules.first[0] and not stop[0]:
        while rules.first[unreleased - 1] > time:
            unreleased -= 1
        for place in range(max(0, unreleased - rules.size[BAND]), unreleased):
            if time > rules.last[place]:
                continue
            flight, column, cost = rules.flight[place], time - rules.first[place], np.inf
            if task.open_times[flight, time - task.origin[flight]]:
                follower, cost = _best_follower(task, prices, place, time, unreleased)
                prices.choice[place, column, FOLLOWER], prices.after[place, column] = follower, cost
                late, early = time - task.costs.late_after[flight], task.costs.target[flight] - time
                own = max(late * task.costs.late[flight], early * task.costs.early[flight], 0.0)
                cost += own - prices.trial[place]
            chosen = time
            if time < rules.last[place] and prices.onward[place, column + 1] < cost:
                cost, chosen = prices.onward[place, column + 1], prices.choice[place, column + 1, TIME]
            prices.onward[place, column], prices.choice[place, column, TIME] = cost, chosen
        time -= 1


@helper
def _follow_cheapest(task: Task, prices: Prices) -> float:
    """Returns the bound, and points the prices up for flights left out and down for those repeated."""
    rules, place, total = task.rules, 0, 0.0
    for other in range(rules.size[COUNT]):
        prices.direction[other] = MOMENTUM * prices.direction[other] + 1
        total += prices.trial[other]
        if other < rules.size[BAND] and prices.onward[other, 0] < prices.onward[place, 0]:
            place = other
    bound, time = total + prices.onward[place, 0], rules.first[place] + 0
    while place >= 0 and bound < np.inf:
        prices.direction[place] -= 1
        time = prices.choice[place, max(time - rules.first[place], 0), TIME]
        follower = prices.choice[place, time - rules.first[place], FOLLOWER]
        time += task.gaps.least[rules.kind[place], rules.kind[follower]] if follower >= 0 else 0
        place = follower
    return float(bound)


@kernel
def tune_prices(task: Task, prices: Prices, goal: float, rounds: int, stop: Flags) -> None:
    """Subgradient steps from `prices.price` towards a bound of `goal`. Leaves the tables of the best."""
    count, best, stride, stale = task.rules.size[COUNT], -np.inf, 1.0, 0
    for place in range(count):
        prices.trial[place], prices.direction[place] = prices.price[place], 0.0
    for done in range(rounds + 1):
        last = done == rounds or best >= goal
        for place in range(count if last else 0):
            prices.trial[place] = prices.price[place]
        _fill_tables(task, prices, stop)
        if last or stop[0]:
            return
        bound, norm = _follow_cheapest(task, prices), 1e-9
        stale = 0 if bound > best else stale + 1
        for place in range(count):
            prices.price[place] = prices.price[place] if stale else prices.trial[place]
            norm += prices.direction[place] ** 2
        best, stride = max(best, bound), stride / 2 if stale % PATIENCE == PATIENCE - 1 else stride
        for place in range(count):
            prices.trial[place] += stride * (goal - bound) / max(norm, 1.0) * prices.direction[place]
