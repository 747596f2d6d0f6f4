"""What is wrong, or looks wrong, with a network as a whole."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from tmadsl.airspace.plane import angle_between, course
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Edge, Leg, Node
from tmadsl.language.places import Place, called, declared
from tmadsl.rules.primitives import SLACK

MOST_OFF_HEADING_DEG = 30
NEAR_NM = 0.1
MOST_WARNINGS = 10  # of one kind
_LEGS_AT_ONCE = 64


def check_network(airspace: Airspace, log: Log) -> None:
    _check_landings(airspace, log)
    edges = [leg.edge for leg in airspace.legs]
    landing = _reached((runway.node for runway in airspace.runways), ((head, tail) for tail, head in edges))
    for entry in (entry for entry in airspace.entries if entry.node not in landing):
        hint = "legs are one way, from each name to the next"
        log.error(f"{called(entry)} has no way to a runway along the legs", entry.location, hint)
    entered = _reached((entry.node for entry in airspace.entries), edges)
    places: list[Place] = [*airspace.runways, *airspace.fixes]
    unused = [place for place in places if place.node not in landing or place.node not in entered]
    for index, place in enumerate(unused[:MOST_WARNINGS], 1):
        more = f", nor are {len(unused) - index:,} more" if index == MOST_WARNINGS < len(unused) else ""
        hint = "no legs lead " + ("to it from an entry" if place.node in landing else "from it to a runway")
        log.warning(f"{called(place)} is on no route{more}", place.location, hint)
    passes = list(islice(_near_misses(airspace), MOST_WARNINGS + 1))
    for index, (leg, node) in enumerate(passes[:MOST_WARNINGS], 1):
        more = ", and more legs pass nodes" if index == MOST_WARNINGS < len(passes) else ""
        message = f'{_called(leg, airspace)} passes within {NEAR_NM:g} NM of "{airspace.label(node)}"{more}'
        log.warning(message, leg.location, "flights are separated at a node only if their legs name it")


def _called(leg: Leg, airspace: Airspace) -> str:
    return f'the leg from "{airspace.label(leg.edge[0])}" to "{airspace.label(leg.edge[1])}"'


def _check_landings(airspace: Airspace, log: Log) -> None:
    runways = {runway.node: runway for runway in airspace.runways}
    for leg in airspace.legs:
        if (runway := runways.get(leg.edge[1])) and runway.heading is not None:
            off = angle_between(course(leg.edge), runway.heading)
            if off > MOST_OFF_HEADING_DEG + SLACK:
                shown = math.ceil(off * 10 - SLACK) / 10  # upward, so that it never reads as the limit
                message = (
                    f"{_called(leg, airspace)} is {shown:g}° off the runway's heading, "
                    f"and the limit is {MOST_OFF_HEADING_DEG}°"
                )
                log.error(message, leg.location, "lead it through a fix on the final", declared(runway))


def _reached(starts: Iterable[Node], edges: Iterable[Edge]) -> set[Node]:
    onward = defaultdict(list)
    for tail, head in edges:
        onward[tail].append(head)
    reached = set(frontier := list(starts))
    while frontier:
        new = [node for node in onward[frontier.pop()] if node not in reached]
        reached.update(new)
        frontier += new
    return reached


def _near_misses(airspace: Airspace) -> Iterator[tuple[Leg, Node]]:
    """In the order of the legs. Only nodes near a leg's whole line are measured."""
    import numpy as np

    nodes = list(airspace.node_names)
    points = np.array(nodes)
    homogeneous = np.vstack([points.T, np.ones(len(nodes))])
    for first in range(0, len(airspace.legs), _LEGS_AT_ONCE):
        legs = airspace.legs[first : first + _LEGS_AT_ONCE]
        tails, heads = np.array([leg.edge for leg in legs]).transpose(1, 0, 2)
        lengths = np.hypot(*(heads - tails).T)
        along = (heads - tails) / lengths[:, None]
        across = along[:, ::-1] * (1, -1)
        lines = np.column_stack([across, -(across * tails).sum(axis=1)])
        leg, node = np.divmod(np.flatnonzero(abs(lines @ homogeneous) <= NEAR_NM + SLACK), len(nodes))
        offsets = points[node] - tails[leg]
        flown = np.clip((offsets * along[leg]).sum(axis=1), 0, lengths[leg])
        near = np.hypot(*(offsets - flown[:, None] * along[leg]).T) <= NEAR_NM + SLACK
        for each, other in zip(leg[near].tolist(), node[near].tolist(), strict=True):
            if nodes[other] not in legs[each].edge:
                yield legs[each], nodes[other]
