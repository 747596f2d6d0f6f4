"""An entry's routes, in *families* that take about the same time to fly.

With profiles by edge, a family is the routes of one edge count to one runway, and their timing is exactly the
same. With profiles by distance it is those of one class of length.
"""

from typing import NamedTuple

import numpy as np

from tmadsl.ir import EdgeProfile
from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Ints
from tmadsl.search.landing.question import FROM_ENTRY, Approaches
from tmadsl.search.routes.flight_times import Bounds, bounds_of
from tmadsl.search.routes.lengths import Size, lengths_of
from tmadsl.search.routes.slots import SlotGraph
from tmadsl.search.traffic import EntryTraffic, Traffic


class Family(NamedTuple):
    size: Size
    shortest_nm: float
    longest_nm: float
    approaches: Approaches  # of the entry's streams, on any of their profiles
    flown: Ints  # [stream, profile, least or most]; the own profile stands in for one that is missing
    has_the_shortest: bool  # of the walks with as many edges


def goes_by_depth(entry: EntryTraffic, traffic: Traffic) -> bool:
    """Whether the entry's times to go depend on nothing but a route's count of edges, and the depth."""
    profiles = (each for s in traffic.streams[entry.streams] for each in (s.profile, *s.other_profiles))
    return all(isinstance(profile, EdgeProfile) for profile in profiles)


def families_of(entry: EntryTraffic, traffic: Traffic, slots: SlotGraph) -> list[Family]:
    """Shortest first, without those that one of the entry's profiles cannot fly."""
    lengths, families = lengths_of(slots)[entry.index], []
    sizes = lengths.sizes
    if not goes_by_depth(entry, traffic):
        sizes = [size._replace(units=(count,)) for size in sizes for count in size.units]
    least = {size[:2]: lengths.shortest_walk_nm(size) for size in lengths.all_sizes}
    streams = list(zip(traffic.streams[entry.streams], traffic.radius[entry.streams].tolist(), strict=True))
    profiles = 1 + max((len(stream.other_profiles) for stream, _ in streams), default=0)
    for size in sizes:
        checkpoint()
        span, rows = lengths.span_nm(size), []
        for stream, radius in streams:
            own, *others = (
                bounds_of(stream, each, radius, size, span, slots)
                for each in (stream.profile, *stream.other_profiles)
            )
            if own is None:
                break
            rows.append([own, *filter(None, others), *[own] * profiles][:profiles])
        else:
            tables = _tables(rows, size.runway, (len(rows), profiles, 1 + slots.final_depths.shape[1]))
            families.append(Family(size, *span, *tables, span[0] <= least[size[:2]]))
    return sorted(families, key=lambda family: family.shortest_nm)


def _tables(rows: list[list[Bounds]], runway: int, shape: tuple[int, int, int]) -> tuple[Approaches, Ints]:
    """From the bounds by stream and profile."""
    near = np.array([min(each.near for each in row) for row in rows], np.int32)
    steps = np.array([[(each.least, each.most) for each in row] for row in rows], np.int32)
    steps = steps.reshape(*shape[:2], 2, shape[2])
    hull = Approaches(0 * near + runway, near, steps[:, :, 0].min(axis=1), steps[:, :, 1].max(axis=1))
    return hull, steps[..., FROM_ENTRY]
