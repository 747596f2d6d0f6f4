"""Proves a schedule best by cutting it where the traffic lulls.

A pass may spend on each busy spell the gap that the relaxation leaves on all the later ones. A part has only
its own. Leaving movements out makes no other dearer, so if each part is best alone, the whole is best.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from tmadsl.search.choices.records import Task, column_costs, some_ways
from tmadsl.search.choices.search import Best, Search
from tmadsl.search.choices.subtask import alone
from tmadsl.search.jit import Ints

SMALLEST_PART = 6  # movements
CUTS_TRIED, NARROWED_GAP = 4, 0.6  # a cut serves if it leaves the earlier part this share of the gap
TRIAL_PASSES = 1  # for every part, before any is proved


def prove_in_parts(search: Search) -> Iterator[None]:
    """Yields as it improves the search's schedule. It gives up if the parts grow into one."""
    assert search.best
    parts = _parts(search.task, search.best)
    for passes in (TRIAL_PASSES, None):
        place = 0
        while place < len(parts) > 1:
            if neighbour := _settle(search, parts, place, passes):
                place = min(place, place + neighbour)
                parts[place : place + 2] = [np.sort(np.concatenate(parts[place : place + 2]))]
            else:
                place += 1
            yield
    if len(parts) > 1:
        search.bound = math.inf
        yield


def _parts(task: Task, best: Best) -> list[Ints]:
    """Cuts the landing order wherever no later movement would rather land before the cut."""
    ways, wished = task.ways, np.zeros(task.movements, np.int64)
    by_cost = np.lexsort((ways.cost, ways.movement))
    for way in by_cost[np.unique(ways.movement, return_index=True)[1]].tolist():
        steps = np.arange(ways.first[way], ways.stop[way])
        wished[ways.movement[way]] = steps[ways.step_costs[ways.costs_at[way] + steps].argmin()]
    order, cuts = np.argsort(best.step, kind="stable"), [0]
    soonest_wished = np.minimum.accumulate(wished[order][::-1])[::-1]
    for cut in (np.flatnonzero(soonest_wished[1:] > best.step[order][:-1]) + 1).tolist():
        if cuts[-1] + SMALLEST_PART <= cut <= task.movements - SMALLEST_PART:
            cuts.append(cut)
    return [np.sort(part) for part in np.split(order, cuts[1:])]


def _settle(search: Search, parts: list[Ints], place: int, passes: int | None) -> int:
    """Makes a part as cheap as it can be alone. Returns 0, or -1 or 1 if that neighbour is in the way."""
    assert search.best
    part, (way, step, _) = parts[place], search.best
    task, numbers, origin = alone(search.task, search.ways, part)
    own = Search(task, math.fsum(column_costs(search.task.ways, way[part], step[part])), search.control)
    for _ in count() if passes is None else range(passes):
        if own.is_done:
            break
        known = own.best
        own.advance()
        if own.best and own.best is not known:
            way, step = way.copy(), step.copy()
            way[part], step[part] = numbers[own.best.way], own.best.step + origin
            near = _near(search.task, step, part)
            if not _fit(search, way, step, near):
                return (
                    1 if _fit(search, way, step, np.intersect1d(near, np.hstack(parts[: place + 1]))) else -1
                )
            search.best = Best(way, step, math.fsum(column_costs(search.task.ways, way, step)))
    return 0


def narrow_early_part(search: Search) -> None:
    """Where parts meet, what the later ones cost alone still caps the earlier, whose own prices then bite."""
    assert search.best
    parts, (way, step, _) = _parts(search.task, search.best), search.best
    for cut in range(len(parts) - 1, 0, -1)[:CUTS_TRIED]:
        earlier, later = np.sort(np.hstack(parts[:cut])), np.sort(np.hstack(parts[cut:]))
        known = math.fsum(column_costs(search.task.ways, way[later], step[later]))
        rest = Search(alone(search.task, search.ways, later)[0], known, search.control)
        rest.advance()
        task, numbers, origin = alone(search.task, search.ways, earlier)
        own = Search(task, search.cap - rest.cap, search.control)
        own.tighten()
        if own.cap - own.bound < NARROWED_GAP * (search.cap - search.bound):
            while not rest.is_done:
                rest.advance()
            kept = Search(task, search.cap - rest.cap, search.control).useful_ways()
            ways, places = search.ways, np.searchsorted(search.ways.number, numbers[kept.number])
            first, stop = ways.first.copy(), np.where(np.isin(ways.movement, earlier), ways.first, ways.stop)
            first[places], stop[places] = kept.first + origin, kept.stop + origin
            search.ways = some_ways(ways._replace(first=first, stop=stop), first < stop)
            if len(np.unique(kept.movement)) < len(earlier):
                search.bound = math.inf
            return


def _near(task: Task, step: Ints, part: Ints) -> Ints:
    """The part's movements, and all that could conflict with them at these steps."""
    reach = int(task.flown.max()) + int(task.pieces.most.max())
    near = (step >= step[part].min() - reach) & (step <= step[part].max() + reach)
    near[task.orders.first] = near[task.orders.second] = True
    return np.flatnonzero(near).astype(np.int32)


def _fit(search: Search, way: Ints, step: Ints, movements: Ints) -> bool:
    """Whether these movements' columns break no rule together."""
    first = step.astype(np.int32)
    fixed = some_ways(search.task.ways, way)._replace(first=first, stop=first + 1)
    task = alone(search.task, fixed, movements)[0]
    check = Search(task._replace(waits_for=np.full(len(movements), -1, np.int32)), math.inf, search.control)
    while not (check.is_done or check.best):
        check.advance()
    return check.best is not None
