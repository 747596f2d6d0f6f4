"""Whether flights can so much as pass their entries, which no route changes."""

import numpy as np

from tmadsl.search.control import Control
from tmadsl.search.jit import ints
from tmadsl.search.landing.question import FIRST_OPEN_RUNWAY, Approaches, Question
from tmadsl.search.landing.scheduler import Scheduler
from tmadsl.search.traffic import Traffic


def fit_at_entries(traffic: Traffic, control: Control) -> bool:
    """Each entry stands for a runway. Flights that keep an order are left out: it may be of landings."""
    at_once, entry = ints(len(traffic.streams), 1), traffic.stream_entry
    approaches = Approaches(FIRST_OPEN_RUNWAY + entry, 0 * entry - 1, at_once, at_once)
    question = Question(np.isfinite(traffic.start_costs), approaches, ints(0, 4), ints(0, 4))
    free = [
        not any(flight.id in (order.first, order.second) for order in home.timing.rules.orders)
        for flight, home in zip(traffic.flights, traffic.homes, strict=True)
    ]
    scheduler = Scheduler(traffic, [window.start for window in traffic.windows], traffic.width, 0, control)
    return scheduler.any_schedule(question, np.array(free, np.bool_)) is not None
