"""Groups the entries that lie too close together for a grid to tell them apart."""

import math
from collections import Counter
from itertools import combinations

from tmadsl.designing.source import Source
from tmadsl.ir import Entry, SpecError
from tmadsl.ir.limits import MAX_ENTRIES

Stream = tuple[Entry, ...]  # the first stands for them all on the grid
STREAM_WIDTH_NM = 10.0
ROUTE_RULES = ("via", "avoids", "at_most", "at_least", "to")


def streams_of(source: Source) -> list[Stream]:
    streams: list[Stream] = [(entry,) for entry in source.spec.airspace.entries]
    while source.is_network:
        pairs = [(a, b) for a, b in combinations(streams, 2) if _rules(source, a) == _rules(source, b)]
        pair = min(pairs, key=lambda pair: _width(pair[0] + pair[1]), default=None)
        if pair is None or _width(pair[0] + pair[1]) > STREAM_WIDTH_NM:
            break
        streams = [
            pair[0] + pair[1] if stream is pair[0] else stream for stream in streams if stream is not pair[1]
        ]
    if len(streams) > MAX_ENTRIES:
        raise SpecError.of(
            f"the entries form {len(streams)} streams, and a grid takes {MAX_ENTRIES}",
            hint="start further in, where more routes have joined: run `tmadsl new` with a smaller --ring",
        )
    flights = Counter(flight.entry for flight in source.spec.flights)
    return [
        tuple(sorted(stream, key=lambda e: (-flights[e.name], math.hypot(*e.node)))) for stream in streams
    ]


def _width(stream: Stream) -> float:
    return max(math.dist(one.node, other.node) for one, other in combinations(stream, 2))


def _rules(source: Source, stream: Stream) -> set[object]:
    own = (rule for rule in source.rules if rule.name in ROUTE_RULES and rule.values[0] == stream[0].name)
    return {(rule.name, rule.values[1:]) for rule in own}
