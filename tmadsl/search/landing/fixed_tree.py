"""The schedule of least deviation on a given tree."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, product

import numpy as np

from tmadsl.ir import Route
from tmadsl.search.control import Control
from tmadsl.search.jit import Ints
from tmadsl.search.landing.rules import Costs, Question
from tmadsl.search.landing.scheduler import Scheduler
from tmadsl.search.traffic import Traffic


def improving_schedules(
    traffic: Traffic, routes: Mapping[str, Route], control: Control, known: Mapping[str, int] | None = None
) -> Iterator[dict[str, int]]:
    """Entry steps by flight, of ever less deviation. If it ends without Stopped, the last is the least."""
    entry_routes = [routes[entry.name] for entry in traffic.problem.airspace.entries]
    stream_routes = [entry_routes[entry] for entry in traffic.stream_entry]
    profiles = [profile for entry in traffic.entries for profile in entry.profiles]
    offsets = [traffic.timing.offsets(*pair) or () for pair in zip(profiles, stream_routes, strict=True)]
    if not all(offsets):
        return
    flown = [offsets[stream][-1] for stream in traffic.stream]
    origins = [window.start + steps for window, steps in zip(traffic.windows, flown, strict=True)]
    question = _question(traffic, stream_routes, offsets)
    scheduler = Scheduler(traffic, origins, question.open_times.shape[1], max(flown, default=0), control)

    def landing_of(entry_steps: Iterable[int]) -> Ints:
        steps = zip(entry_steps, flown, scheduler.zeros, strict=True)
        return np.array([entry + in_the_air - zero for entry, in_the_air, zero in steps], np.int32)

    landing = landing_of(known[f.id] for f in traffic.flights) if known else scheduler.any_schedule(question)
    if landing is None:
        return
    # A planned time outside the window adds the same cost to every schedule.
    planned = zip(map(traffic.timing.planned, traffic.flights), traffic.windows, strict=True)
    costs = Costs(
        landing_of(min(max(step, window[0]), window[-1]) for step, window in planned),
        np.array([flight.early_cost for flight in traffic.flights], float),
        np.array([flight.late_cost for flight in traffic.flights], float),
    )
    for better in chain([landing], scheduler.better_schedules(question, costs, landing)):
        yield traffic.by_id(better - np.array(flown, np.int32), scheduler.zeros)


def _question(traffic: Traffic, routes: Sequence[Route], offsets: Sequence[tuple[int, ...]]) -> Question:
    open_times = np.zeros((len(traffic.flights), max(map(len, traffic.windows), default=0)), np.bool_)
    for row, (flight, stream) in enumerate(zip(traffic.flights, traffic.stream, strict=True)):
        steps = traffic.carry_over.open_steps(flight, routes[stream], offsets[stream])
        open_times[row, [step - traffic.windows[row].start for step in steps]] = True
    to_go = [
        {node: steps[-1] - step for node, step in zip(route, steps, strict=True)}
        for route, steps in zip(routes, offsets, strict=True)
    ]
    meetings = {
        (u, v, to_go[v][node] - to_go[u][node])
        for u, v in product(range(len(routes)), repeat=2)
        for node in to_go[u].keys() & to_go[v].keys()
    }
    last_edge = [[steps[-1] - steps[-2]] * 2 for steps in offsets]
    return Question(
        open_times,
        np.array(last_edge, np.int32).reshape(-1, 2),
        np.array(sorted(meetings), np.int32).reshape(-1, 3),
    )
