"""The rows that keep each flight out of a place at times that are known beforehand, in both models."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from tmadsl.models.algebra import Ints, Rows, Sum, at_most, equal
from tmadsl.models.draft import Draft
from tmadsl.models.family import per_scenario
from tmadsl.models.scenario import Scenario
from tmadsl.models.straight import final_of
from tmadsl.models.tracks import Track


@per_scenario
def closed_nodes(m: Draft, s: Scenario) -> Iterator[Rows]:
    """No flight is at a node while it is closed."""
    for node, track in m.at_node(s).items():
        if node in s.rules.closed_nodes:
            yield _absent(track, s.closures.barred_steps(node, next(iter(s.wakes))), node=node)


@per_scenario
def closed_edges(m: Draft, s: Scenario) -> Iterator[Rows]:
    """No flight is on an edge while it is closed."""
    for edge, by_duration in m.on_edge(s).items():
        for duration, flights in by_duration.items() if edge in s.rules.closed_edges else ():
            yield _absent(flights, s.closures.barred_entering(edge, duration), edge=edge, steps=duration)


@per_scenario
def clear_of_fixed_at_nodes(m: Draft, s: Scenario) -> Iterator[Rows]:
    """M2.23, M2.24: a new flight keeps its separation from a carried-over one, with margins and node gaps."""
    for node, track in m.at_node(s).items() if s.problem.fixed else ():
        for (wake, flown), flights in s.alike(track).items():
            every = s.closed_times.barred_steps(node, wake, flown)
            if barred := _but(every, s.closures.barred_steps(node, wake, flown)):
                yield _absent(flights, barred, node=node, wake=wake)


@per_scenario
def clear_of_fixed_on_edges(m: Draft, s: Scenario) -> Iterator[Rows]:
    """M2.25 to M2.27: a new flight does not meet, pass or come too near a carried-over one."""
    for edge, by_duration in m.on_edge(s).items() if s.problem.fixed else ():
        final = final_of(m, edge)
        for duration, flights in by_duration.items():
            every = s.closed_times.barred_entering(edge, duration, final.runway if final else None)
            if barred := _but(every, s.closures.barred_entering(edge, duration)):
                yield _absent(flights, barred, edge=edge, steps=duration)


@per_scenario
def clear_of_fixed_off_final(m: Draft, s: Scenario) -> Iterator[Rows]:
    """Only while it is on final may a new flight come near a carried-over one on another final."""
    for edge, by_duration in m.on_edge(s).items() if s.problem.fixed and s.rules.min_distance_nm else ():
        if (final := final_of(m, edge)) and final.in_use is not None:
            for duration, flights in by_duration.items():
                always = s.closed_times.barred_entering(edge, duration, final.runway)
                if barred := _but(s.closed_times.barred_entering(edge, duration), always):
                    t, present = _present(flights, barred)
                    yield at_most(
                        present, len(flights.visits) * final.in_use, edge=edge, steps=duration, time=t
                    )


def _but(barred: Iterable[range], known: Sequence[range]) -> list[range]:
    return [steps for steps in barred if steps not in known]


def _present(flights: Track, barred: Sequence[range]) -> tuple[Ints, Sum]:
    start, stop = np.array([(steps.start, steps.stop) for steps in barred]).T
    return start, flights.during(start, stop)


def _absent(flights: Track, barred: Sequence[range], **coordinates: object) -> Rows:
    t, present = _present(flights, barred)
    return equal(present, 0, **coordinates, time=t)


FAMILIES = (
    closed_nodes,
    closed_edges,
    clear_of_fixed_at_nodes,
    clear_of_fixed_on_edges,
    clear_of_fixed_off_final,
)
