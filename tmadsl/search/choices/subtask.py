"""Easier tasks that say something of a given one."""

import numpy as np

from tmadsl.search.choices.records import Orders, Task, Ways, some_ways
from tmadsl.search.jit import Ints, Longs


def alone(task: Task, ways: Ways, movements: Ints | Longs) -> tuple[Task, Ints, int]:
    """The task of these movements, on those of the ways. With the ways' old numbers, and its step 0."""
    number = np.full(task.movements + 1, -1, np.int32)  # the last is for `waits_for`'s -1
    number[movements] = np.arange(len(movements))
    own = some_ways(ways, number[ways.movement] >= 0)
    origin = int(own.first.min()) - int(task.occupancy.to_go.max(initial=0))
    orders = task.orders._replace(first=number[task.orders.first], second=number[task.orders.second])
    part = task._replace(
        movements=len(movements),
        least_cost=task.least_cost * len(movements) / task.movements,  # only for the tolerance
        horizon=task.horizon - int(task.ways.stop.max() - own.stop.max()) - origin,
        ways=own._replace(
            movement=number[own.movement],
            number=np.arange(len(own.number), dtype=np.int32),
            first=own.first - origin,
            stop=own.stop - origin,
            costs_at=own.costs_at + origin,
        ),
        orders=Orders(*(each[(orders.first >= 0) & (orders.second >= 0)] for each in orders)),
        waits_for=number[task.waits_for[movements]],
    )
    return part, own.number, origin


def without_costs(task: Task) -> Task:
    step_costs = np.where(task.ways.step_costs < np.inf, 0.0, np.inf)
    ways = task.ways._replace(cost=np.zeros_like(task.ways.cost), step_costs=step_costs)
    return task._replace(least_cost=0.0, ways=ways)
