"""A made-up busy hour, the same on every run."""

import random
from collections.abc import Sequence

from tmadsl.ir.text import clock
from tmadsl.projects.published.chart import Point, turn

FIRST_RUNWAY, EACH_MORE = 36, 12  # flights in the hour
_START_S, _HOUR_S, _STEP_S = 8 * 3600, 3600, 10
_IN_TRAIL_S = 90  # en-route control hands a stream over spaced
_SECTOR_DEG = 30
_TYPES = {"A320": 30, "B738": 28, "A321": 12, "A20N": 10, "E190": 10, "B789": 6, "B77W": 4}


def peak_hour(entries: Sequence[Point], runways: int) -> list[dict[str, str | float]]:
    """Times are at random, so they bunch. Entries in one direction share its traffic."""
    draw = random.Random(1)
    shares = [1 / sum(turn(entry.at, other.at) <= _SECTOR_DEG for other in entries) for entry in entries]
    count = FIRST_RUNWAY + EACH_MORE * (runways - 1)
    first = draw.sample(entries, min(len(entries), count))  # so that each route is flown
    names = [entry.name for entry in (*first, *draw.choices(entries, shares, k=count - len(first)))]
    draw.shuffle(names)
    last: dict[str, int] = {}
    flights = []
    for name, time in zip(names, sorted(draw.randrange(0, _HOUR_S, _STEP_S) for _ in names), strict=True):
        last[name] = max(time, last.get(name, -_IN_TRAIL_S) + _IN_TRAIL_S)
        flights.append((last[name], name, draw.choices(list(_TYPES), list(_TYPES.values()))[0]))
    return [
        {"id": f"DEMO{number}", "entry": name, "time": clock(_START_S + time, True), "type": aircraft}
        for number, (time, name, aircraft) in enumerate(sorted(flights), 1)
    ]
