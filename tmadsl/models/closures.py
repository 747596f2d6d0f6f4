"""The rows that keep each flight out of a place at times that are known beforehand, in both models."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from tmadsl.ir import Edge
from tmadsl.models.algebra import Rows, equal
from tmadsl.models.draft import Draft, Passing
from tmadsl.models.family import per_scenario
from tmadsl.models.scenario import ModelScenario
from tmadsl.models.tracks import Track


@per_scenario
def closed_nodes(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """No flight is at a node while it is closed."""
    for node, track in m.at_node(s).items():
        if node in s.rules.closed_nodes:
            yield _absent(track, s.closures.barred_steps(node, next(iter(s.wakes))), node=node)


@per_scenario
def closed_edges(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """No flight is on an edge while it is closed."""
    for edge, passings in m.on_edge(s).items():
        for (duration, _), flights in passings.items() if edge in s.rules.closed_edges else ():
            yield _absent(flights, s.closures.barred_entering(edge, duration), edge=edge, steps=duration)


@per_scenario
def clear_of_fixed_at_nodes(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """M2.23, M2.24: a new flight keeps its separation from a carried-over one, with margins and node gaps."""
    for node, track in m.at_node(s).items() if s.problem.fixed or s.problem.fixed_departures else ():
        for (wake, flown), flights in s.alike(track).items():
            every = s.closed_times.barred_steps(node, wake, flown)
            if barred := _but(every, s.closures.barred_steps(node, wake, flown)):
                yield _absent(flights, barred, node=node, wake=wake)


@per_scenario
def clear_of_fixed_on_edges(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """M2.25 to M2.27: a new flight does not meet, pass or come too near a carried-over one."""
    for edge, passings in m.on_edge(s).items() if s.problem.fixed else ():
        for passing, flights in passings.items():
            if not _is_off_final(passing, passings):
                yield from _clear_of_fixed(s, edge, passing, flights)


@per_scenario
def clear_of_fixed_off_final(m: Draft, s: ModelScenario) -> Iterator[Rows]:
    """Likewise off final, on an edge of a final: only on final may it come near one on another final."""
    for edge, passings in m.on_edge(s).items() if s.problem.fixed else ():
        for passing, flights in passings.items():
            if _is_off_final(passing, passings):
                yield from _clear_of_fixed(s, edge, passing, flights)


def _is_off_final(passing: Passing, on_its_edge: Iterable[Passing]) -> bool:
    return passing.final is None and any(other.final for other in on_its_edge)


def _clear_of_fixed(s: ModelScenario, edge: Edge, passing: Passing, flights: Track) -> Iterator[Rows]:
    every = s.closed_times.barred_entering(edge, *passing)
    if barred := _but(every, s.closures.barred_entering(edge, passing.steps)):
        yield _absent(flights, barred, edge=edge, steps=passing.steps)


def _but(barred: Iterable[range], known: Sequence[range]) -> list[range]:
    return [steps for steps in barred if steps not in known]


def _absent(flights: Track, barred: Sequence[range], **coordinates: object) -> Rows:
    start, stop = np.array([(steps.start, steps.stop) for steps in barred]).T
    return equal(flights.during(start, stop), 0, **coordinates, time=start)


FAMILIES = (
    closed_nodes,
    closed_edges,
    clear_of_fixed_at_nodes,
    clear_of_fixed_on_edges,
    clear_of_fixed_off_final,
)
