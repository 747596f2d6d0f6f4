"""An entry's routes, in *families* that take about the same time to fly.

With profiles by edge, a family is the routes of one edge count to one runway, and their timing is exactly the
same. With profiles by distance it is those of one class of length.
"""

from typing import NamedTuple

import numpy as np

from tmadsl.ir import EdgeProfile
from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Ints
from tmadsl.search.landing.rules import TO_GO
from tmadsl.search.routes.flight_times import bounds_of
from tmadsl.search.routes.lengths import Size, lengths_of
from tmadsl.search.routes.slots import SlotGraph
from tmadsl.search.traffic import EntryTraffic, Traffic


class Family(NamedTuple):
    size: Size
    shortest_nm: float
    longest_nm: float
    streams: Ints  # the entry's rows of `Question.streams`
    has_the_shortest: bool  # of the walks with as many edges


def goes_by_depth(entry: EntryTraffic, traffic: Traffic) -> bool:
    """Whether the entry's times to go depend on nothing but a route's count of edges, and the depth."""
    return all(isinstance(stream.profile, EdgeProfile) for stream in traffic.streams[entry.streams])


def families_of(entry: EntryTraffic, traffic: Traffic, slots: SlotGraph) -> list[Family]:
    """Shortest first, without those that one of the entry's profiles cannot fly."""
    lengths, families = lengths_of(slots)[entry.index], []
    sizes = lengths.sizes
    if not goes_by_depth(entry, traffic):
        sizes = [size._replace(units=(count,)) for size in sizes for count in size.units]
    least = {size[:2]: lengths.shortest_walk_nm(size) for size in lengths.all_sizes}
    streams = list(zip(traffic.streams[entry.streams], traffic.radius[entry.streams].tolist(), strict=True))
    for size in sizes:
        checkpoint()
        span = lengths.span_nm(size)
        rows = [bounds_of(stream, radius, size, span, slots) for stream, radius in streams]
        if all(rows):
            table = np.array(rows, np.int32).reshape(-1, TO_GO + 2 * slots.final_depths.shape[1])
            families.append(Family(size, *span, table, span[0] <= least[size[:2]]))
    return sorted(families, key=lambda family: family.shortest_nm)
