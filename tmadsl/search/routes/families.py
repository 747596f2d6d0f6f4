"""An entry's routes, in *families* that take about the same time to fly.

With profiles by edge, a family is the routes of one edge count to one runway, and their timing is exactly the
same. With profiles by distance it is those of one class of length. Where a class has many lengths, classes
overlap; in still air a family is then the routes on which the first profile takes the same steps.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.timing import ROUNDING_SLACK
from tmadsl.ir import DistanceProfile, EdgeProfile, Profile
from tmadsl.search.control import checkpoint
from tmadsl.search.jit import Ints
from tmadsl.search.landing.question import FROM_ENTRY, Approaches
from tmadsl.search.routes.edge_times import pace_of
from tmadsl.search.routes.flight_times import Bounds, Extent, bounds_of
from tmadsl.search.routes.lengths import NOISE_NM, Lengths, Size, lengths_of
from tmadsl.search.routes.slots import SlotGraph
from tmadsl.search.traffic import EntryTraffic, Stream, Traffic


class Family(NamedTuple):
    number: int  # among its entry's
    sizes: tuple[Size, ...]  # all to one runway
    shortest_nm: float
    longest_nm: float
    approaches: Approaches  # of the entry's streams, on any of their profiles
    flown: Ints  # [stream, profile, least or most]; the own profile stands in for one that is missing
    has_the_shortest: bool  # of the paths through its slots

    @property
    def runway(self) -> int:
        return self.sizes[0].runway

    def has(self, size: Size, nm: float) -> bool:
        """Of a route."""
        fits = self.shortest_nm - NOISE_NM <= nm <= self.longest_nm + NOISE_NM
        return fits and any(own[:2] == size[:2] and size.units[0] in own.units for own in self.sizes)


def goes_by_depth(entry: EntryTraffic, traffic: Traffic) -> bool:
    """Whether the entry's times to go depend on nothing but a route's count of edges, and the depth."""
    return all(isinstance(each, EdgeProfile) for s in traffic.streams[entry.streams] for each in s.profiles)


def families_of(entry: EntryTraffic, traffic: Traffic, slots: SlotGraph) -> list[Family]:
    """Shortest first, without those that one of the entry's profiles cannot fly."""
    lengths, families = lengths_of(slots)[entry.index], list[Family]()
    least = {size[:2]: lengths.shortest_walk_nm(size) for size in lengths.all_sizes}
    streams, radii = traffic.streams[entry.streams], traffic.radius[entry.streams].tolist()
    profiles = max((len(stream.profiles) for stream in streams), default=1)
    for extent in _extents(streams, goes_by_depth(entry, traffic), lengths, slots):
        checkpoint()
        rows = []
        for stream, radius in zip(streams, radii, strict=True):
            own, *others = (
                bounds_of(
                    stream,
                    each,
                    radius,
                    extent if _sets_the_steps(each, stream, streams) else extent._replace(steps=None),
                    slots,
                )
                for each in stream.profiles
            )
            if own is None:
                break
            rows.append([own, *filter(None, others), *[own] * profiles][:profiles])
        else:
            tables = _tables(
                rows, extent.sizes[0].runway, (len(rows), profiles, 1 + slots.final_depths.shape[1])
            )
            has_the_shortest = extent.shortest_nm <= min(least[size[:2]] for size in extent.sizes)
            families.append(Family(len(families), *extent[:3], *tables, has_the_shortest))
    return sorted(families, key=lambda family: family.shortest_nm)


def _sets_the_steps(profile: Profile, stream: Stream, streams: list[Stream]) -> bool:
    return profile is streams[0].profile and stream.timing.step == streams[0].timing.step


def _extents(streams: list[Stream], by_depth: bool, lengths: Lengths, slots: SlotGraph) -> Iterator[Extent]:
    sizes = lengths.sizes
    if not by_depth:
        sizes = [size._replace(units=(count,)) for size in sizes for count in size.units]
    in_still_air = all(stream.timing.problem.options.wind is None for stream in streams)
    by_distance = all(isinstance(each, DistanceProfile) for stream in streams for each in stream.profiles)
    if slots.edges.is_exact or by_depth or not (in_still_air and by_distance):
        yield from (Extent((size,), *lengths.span_nm(size)) for size in sizes)
        return
    pace, step = pace_of(streams[0].profile), streams[0].timing.step
    spans = np.array([lengths.span_nm(size) for size in sizes]).reshape(-1, 2)
    reached = np.floor(
        pace.seconds(spans + np.array([-NOISE_NM, NOISE_NM])) / step + 0.5 + ROUNDING_SLACK
    ).astype(int)
    members: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, (first, last) in enumerate(reached.tolist()):
        for steps in range(first, last + 1):
            members[sizes[number].runway, steps].append(number)
    for (_, steps), own in sorted(members.items()):
        low, high = (pace.nm((steps + half - ROUNDING_SLACK) * step) for half in (-0.5, 0.5))
        low, high = max(low, float(spans[own, 0].min())), min(high, float(spans[own, 1].max()))
        yield Extent(tuple(sizes[number] for number in own), min(low, high), max(low, high), steps)


def _tables(rows: list[list[Bounds]], runway: int, shape: tuple[int, int, int]) -> tuple[Approaches, Ints]:
    """From the bounds by stream and profile."""
    near = np.array([min(each.near for each in row) for row in rows], np.int32)
    steps = np.array([[(each.least, each.most) for each in row] for row in rows], np.int32)
    steps = steps.reshape(*shape[:2], 2, shape[2])
    hull = Approaches(0 * near + runway, near, steps[:, :, 0].min(axis=1), steps[:, :, 1].max(axis=1))
    return hull, steps[..., FROM_ENTRY]
