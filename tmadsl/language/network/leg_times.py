"""How quickly a network's legs can be flown, which the time step must allow for."""

import math
from collections import defaultdict
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise

from tmadsl.airspace.descent import seconds_in_wind, time_to_go, wind_components
from tmadsl.airspace.graph import Graph, graph_of
from tmadsl.airspace.plane import course
from tmadsl.ir import Airspace, DistanceProfile, Node, Wind


def quickest_leg_s(profile: DistanceProfile, airspace: Airspace, wind: Wind | None) -> float:
    """Each leg is flown at the distances to go that its end can have, the rules on routes aside."""
    graph, quickest = graph_of(airspace, 0.0), math.inf
    least, most = _least_to_go(graph), _most_to_go(graph)
    parts = pairwise([(0.0, 0.0), *profile.points])
    top_kt = max(3600 * (far - near) / (far_s - near_s) for (near, near_s), (far, far_s) in parts)
    top_kt += wind.speed_kt if wind else 0
    for edge, nm in sorted(graph.nm.items(), key=lambda item: item[1]):
        if 3600 * nm / top_kt >= quickest - 1e-9:
            break
        if (head := edge[1]) in least:
            corners = (corner - back for corner, _ in profile.points for back in (0, nm))
            ends = {least[head], *(min(max(end, least[head]), most[head]) for end in corners)}
            still_air = min(time_to_go(profile, end + nm) - time_to_go(profile, end) for end in ends)
            seconds = seconds_in_wind(nm, still_air, *wind_components(airspace, wind, course(edge)))
            quickest = min(quickest, seconds)
    return quickest


def _least_to_go(graph: Graph) -> dict[Node, float]:
    found: dict[Node, float] = {}
    queue = sorted((0.0, runway) for runway in graph.runways)
    while queue:
        nm, node = heappop(queue)
        if node not in found:
            found[node] = nm
            for edge in graph.edges_in.get(node, ()):
                heappush(queue, (nm + graph.nm[edge], edge[0]))
    return found


def _most_to_go(graph: Graph) -> dict[Node, float]:
    """Without limit where a loop lies ahead."""
    found: dict[Node, float] = defaultdict(lambda: math.inf)
    order = TopologicalSorter({node: [head for _, head in edges] for node, edges in graph.edges_out.items()})
    with suppress(CycleError):  # the sorter still gives all that lies behind the loops
        order.prepare()
    while ready := order.get_ready():
        for node in ready:
            found[node] = max(
                (graph.nm[edge] + found[edge[1]] for edge in graph.edges_out[node]), default=0.0
            )
        order.done(*ready)
    return found
