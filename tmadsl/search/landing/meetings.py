"""What sharing nodes, or passing near each other, means for a schedule."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tmadsl.airspace.finals import finals_of
from tmadsl.airspace.proximity import exempt, may_be_near, near_delays
from tmadsl.airspace.timing import ROUNDING_SLACK
from tmadsl.ir import Route
from tmadsl.search.jit import Ints, ints
from tmadsl.search.traffic import Traffic

Pairs = tuple[Ints, Ints]  # of streams


def shared_depths(routes: Sequence[Route]) -> Ints:
    """[entry, entry]: the greatest depth at which the two routes are together, or -1."""
    return np.array([[len(set(one) & set(other)) - 1 for other in routes] for one in routes], np.int32)


def meetings_of(
    traffic: Traffic, to_go: Ints, pairs: Pairs, shared: Ints, each_lead: bool = False
) -> tuple[Ints, Ints]:
    """The meetings beyond the runway as rows, and the depth at which each first holds, in that order.

    `to_go` is [depth, stream], and holds its last value to the end. `shared` goes by pair. More meetings are
    never easier to schedule, and fewer never harder, which is all that the search needs to know of them.
    Without overtaking a margin counts as lead, and a lead implies every smaller one; `each_lead` lists them.
    """
    (u, v), flown = pairs, to_go[-1] - to_go
    together = np.arange(len(to_go))[:, None] <= shared
    lead = to_go[:, v] - to_go[:, u]
    margin = traffic.margin[u, 0] + traffic.margin[u, 1] * (flown[:, u] + flown[:, v])
    margin, overtaking = np.ceil(margin - ROUNDING_SLACK).astype(np.int32), traffic.overtaking[u]

    depth, pair = np.nonzero(together & overtaking & (u < v) & (lead != 0))
    passing = np.column_stack((depth, u[pair], v[pair], lead[depth, pair], margin[depth, pair]))
    if len(passing):  # of equal leads, the first has the greatest margin
        passing = passing[np.unique(passing[:, 1:4], axis=0, return_index=True)[1]]

    greatest = np.maximum.accumulate(np.where(together & ~overtaking, lead + margin, 0))
    gained = np.diff(greatest, axis=0, prepend=greatest[:1])
    depth, pair = np.nonzero(gained if each_lead else gained * (greatest == greatest[-1]))
    in_trail = np.column_stack((depth, u[pair], v[pair], greatest[depth, pair], 0 * depth)).astype(np.int64)
    if each_lead:
        counts = gained[depth, pair]
        in_trail[:, 3] -= np.cumsum(counts)
        in_trail = np.repeat(in_trail, counts, axis=0)
        in_trail[:, 3] += np.arange(1, len(in_trail) + 1)
    rows = np.concatenate((passing, in_trail))
    rows = rows[np.argsort(rows[:, 0], kind="stable")].astype(np.int32)
    return np.ascontiguousarray(rows[:, 1:]), rows[:, 0]


def bars_of(traffic: Traffic, routes: Sequence[Route], to_go: Ints, pairs: Pairs) -> tuple[Ints, Ints]:
    """What `min_distance` bars beyond the least separation, and the depths of the two edges behind each."""
    u, v = (streams[(pairs[0] <= pairs[1]) & (traffic.radius[pairs[0]] > 0)] for streams in pairs)
    if not len(u):
        return ints(0, 4), ints(0, 2)
    edges = np.zeros((len(routes), len(to_go), 2, 2))  # by depth
    for own, route in zip(edges, routes, strict=True):
        own[1 : len(route)] = list(pairwise(route))[::-1]
    u, v, i, j = _edges_in_reach(traffic, routes, edges, u, v)
    first, second = edges[traffic.stream_entry[u], i], edges[traffic.stream_entry[v], j]
    times = to_go[i, u] - to_go[i - 1, u], to_go[j, v] - to_go[j - 1, v]
    low, high = near_delays(first, times[0], second, times[1], traffic.radius[u]) + (
        to_go[j, v] - to_go[i, u]
    )
    low, high = np.ceil(low - ROUNDING_SLACK), np.floor(high + ROUNDING_SLACK)
    wakes = len(traffic.problem.separation.wakes)
    ends = np.array([route[-1] for route in routes])[traffic.stream_entry]
    known = min(int(table[:wakes, :wakes].min()) for table in traffic.separations) * (ends[u] == ends[v]).all(
        axis=1
    )
    rows = np.column_stack((u, v, low, high, i, j))[(low <= high) & (np.maximum(-low, high) >= known)]
    rows = rows[np.argsort(rows[:, 4:].sum(axis=1), kind="stable")].astype(np.int32)
    rows = rows[np.sort(np.unique(rows[:, :4], axis=0, return_index=True)[1])]
    return np.ascontiguousarray(rows[:, :4]), rows[:, 4:]


def _edges_in_reach(traffic: Traffic, routes: Sequence[Route], edges: np.ndarray, u: Ints, v: Ints) -> Ints:
    """Rows of two streams and the depths of an edge of each, transposed."""
    finals = [finals_of(traffic.problem, r)[::-1] for r in routes]
    entries, found = traffic.stream_entry[u] * len(routes) + traffic.stream_entry[v], []
    for both in np.unique(entries).tolist():
        (one, other), pair = divmod(both, len(routes)), np.flatnonzero(entries == both)
        near = may_be_near(
            edges[one, 1 : len(routes[one])], edges[other, 1 : len(routes[other])], traffic.radius.max()
        )
        i, j = np.nonzero(near & ~exempt(finals[one], finals[other]))
        found.append(np.stack(np.broadcast_arrays(u[pair, None], v[pair, None], i + 1, j + 1)).reshape(4, -1))
    return np.hstack(found)
