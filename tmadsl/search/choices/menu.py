"""Gathers what each movement may do, and turns it into a `Task`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.conflicts import Passage
from tmadsl.airspace.timing import Timing
from tmadsl.search.choices.capacity import occupancy_of, runways_of
from tmadsl.search.choices.pieces import pieces_of
from tmadsl.search.choices.records import Orders, Task, Ways
from tmadsl.search.choices.symmetry import waits_for
from tmadsl.search.control import reserve
from tmadsl.search.jit import Floats, Ints, Longs


class StepCosts(NamedTuple):
    """Of starting at each step from the first. Infinite where one is closed, but not at either end."""

    first: int
    costs: Floats


class Offer(NamedTuple):
    """A way, before it is numbered."""

    passage: Passage
    cost: float
    starts: StepCosts


def step_costs(steps: Sequence[int], costs: Sequence[float] | Floats) -> StepCosts:
    """The steps are in order, and not none."""
    row = np.full(steps[-1] - steps[0] + 1, np.inf)
    row[np.asarray(steps) - steps[0]] = costs
    return StepCosts(steps[0], row)


class Menu:
    """`offers` go by movement, and each has some. The first movements are these flights."""

    def __init__(self, timing: Timing, flights: Sequence[str], offers: Sequence[Sequence[Offer]]) -> None:
        flat = [offer for own in offers for offer in own]
        movement = np.repeat(np.arange(len(offers), dtype=np.int32), [len(own) for own in offers])
        numbers: dict[Passage, int] = {}
        passage = np.array([numbers.setdefault(offer.passage, len(numbers)) for offer in flat], np.int32)
        passages, users = list(numbers), [set[int]() for _ in numbers]
        for its_passage, its_movement in zip(passage.tolist(), movement.tolist(), strict=True):
            users[its_passage].add(its_movement)
        runways, kinds = runways_of(timing, passages, users)
        occupancy = occupancy_of(timing, passages, users)
        flown = np.array([each.offsets[-1] for each in passages], np.int32)
        pieces, orders = pieces_of(timing, passages), _orders(timing, flights)
        self._first_way = np.searchsorted(movement, np.arange(len(offers)))

        start, steps = np.array([(offer.starts.first, len(offer.starts.costs)) for offer in flat]).T
        self._origin = _origins(
            np.minimum.reduceat(start, self._first_way),
            np.maximum.reduceat(start + flown[passage] + steps, self._first_way),
            lull=int(pieces.most.max()) + 1,
        ) - int(occupancy.to_go.max(initial=0))
        first = (start + flown[passage] - self._origin[movement]).astype(np.int32)
        stop = first + steps.astype(np.int32)
        all_costs, row_begins, row_least = _shared_rows([offer.starts.costs for offer in flat])

        # Each movement's cheapest column is made free, so that what is left shows in every digit.
        cost, least = np.array([offer.cost for offer in flat]), np.full(len(offers), np.inf)
        np.minimum.at(least, movement, cost + row_least)
        ways = Ways(
            movement,
            np.arange(len(flat), dtype=np.int32),
            passage,
            kinds[passage],
            first,
            stop,
            cost - least[movement],
            row_begins - first,
            all_costs,
        )
        horizon = int(stop.max() + (occupancy.steps - occupancy.to_go).max(initial=0)) + 1
        self.task = Task(
            len(offers),
            float(least.sum()),
            horizon,
            ways,
            runways,
            occupancy,
            pieces,
            orders,
            flown,
            waits_for(ways, orders),
        )

    def chosen(self, way: Ints, step: Ints) -> list[tuple[int, int]]:
        """By movement, from its column: the place among its offers, and the start in steps from midnight."""
        flown = self.task.flown[self.task.ways.passage[way]]
        starts = (self._origin + step - flown).tolist()
        return list(zip((way - self._first_way).tolist(), starts, strict=True))


def _origins(first: Longs, stop: Longs, lull: int) -> Longs:
    """By movement, from the steps for which it may be in the air: its step 0. Longer lulls shrink to this."""
    order, origins = np.argsort(first, kind="stable"), np.empty_like(first)
    idle = first[order][1:] - np.maximum.accumulate(stop[order])[:-1]
    origins[order] = first.min() + np.append(0, np.maximum(idle - lull, 0)).cumsum()
    return origins


def _shared_rows(rows: Sequence[Floats]) -> tuple[Floats, Longs, Floats]:
    """Each distinct row once, end to end; and for each given row, where it begins there, and its least."""
    distinct = {id(row): row for row in rows}
    sizes = np.array([len(row) for row in distinct.values()])
    reserve(8 * int(sizes.sum()))
    joined, begins = np.concatenate(list(distinct.values())), np.cumsum(sizes) - sizes
    number = {key: number for number, key in enumerate(distinct)}
    of_row = np.array([number[id(row)] for row in rows])
    return joined, begins[of_row], np.minimum.reduceat(joined, begins)[of_row]


def _orders(timing: Timing, flights: Sequence[str]) -> Orders:
    number = {flight: number for number, flight in enumerate(flights)}
    rows = [
        (number[order.first], number[order.second], order.at == "entry", order.steps)
        for order in timing.rules.orders
        if order.first in number and order.second in number
    ]
    return Orders(*np.array(rows, np.int32).reshape(-1, 4).T.copy())
