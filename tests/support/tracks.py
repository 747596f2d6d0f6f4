"""Made-up tracks at Paris Charles de Gaulle, flown along known paths, and the glitches of real ones.

`python -m tests.support.tracks FILE` writes the sample that the docs use.
"""

import gzip
import math
import random
import sys
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import polars as pl
from pyproj import Geod

from tmadsl.inputs.airports.lookup import find_airport

EARTH = Geod(ellps="WGS84")
NOON = datetime(2024, 6, 3, 12, tzinfo=UTC).timestamp()
FINAL_KT = 140
COLUMNS = ("timestamp", "icao24", "callsign", "latitude", "longitude", "altitude", "typecode")
RUNWAY_HEADER = (
    "airport_ident,le_ident,he_ident,le_latitude_deg,le_longitude_deg,he_latitude_deg,he_longitude_deg"
)


def runway(name, airport="LFPG"):
    return find_airport(airport).named([name])[0]


@dataclass
class Flown:
    """`frame` has the `traffic` library's columns, with Unix times. The rest is true of a 40 NM ring."""

    frame: pl.DataFrame
    ring_time: float
    landing_time: float
    flown_nm: float


def fly(callsign, corners, threshold, landing=NOON, *, every=10, icao24=None, kind="A320", ground_ft=390):
    """Along corners (NM past the threshold, NM to its right), to pass the last one at `landing`."""
    path = np.array(corners, dtype=float)
    for _ in range(4):
        cut = np.stack([0.75 * path[:-1] + 0.25 * path[1:], 0.25 * path[:-1] + 0.75 * path[1:]], axis=1)
        path = np.vstack([path[0], cut.reshape(-1, 2), path[-1]])
    along = np.append(0, np.cumsum(np.hypot(*np.diff(path, axis=0).T)))
    fine = np.linspace(0, along[-1], 4000)
    x, y, to_go = np.interp(fine, along, path[:, 0]), np.interp(fine, along, path[:, 1]), along[-1] - fine
    seconds = np.cumsum(3600 * fine[1] / np.interp(to_go, [4, 12, 60], [FINAL_KT, 200, 300]))
    time = landing + seconds - seconds[-1]
    outside = np.flatnonzero(np.hypot(x, y) >= 40)
    ring = outside[-1] if len(outside) else 0
    sampled = np.arange(math.ceil(time[0]), landing, every)
    x, y, left = (np.interp(sampled, time, z) for z in (x, y, to_go))
    start = [np.full(len(x), angle) for angle in threshold.position[::-1]]
    lon, lat, _ = EARTH.fwd(*start, threshold.heading + np.degrees(np.arctan2(y, x)), np.hypot(x, y) * 1852)
    values = (
        sampled,
        icao24 or f"a{callsign}",
        callsign,
        lat.round(5),
        lon.round(5),
        (ground_ft + 318 * left).round(),
        kind,
    )
    return Flown(pl.DataFrame(dict(zip(COLUMNS, values, strict=True))), time[ring], landing, to_go[ring])


def from_bearing(degrees, final=14.0):
    """Corners from 55 NM out, at that angle from the landing direction; by a downwind leg if need be."""
    x, y = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    side = math.copysign(1, y)
    turn = [(2, 6 * side), (-final - 2, 6 * side), (-final - 2, 0)] if x > -0.3 else [(-final - 4, 0)]
    return [(55 * x, 55 * y), (38 * x, 38 * y), (30 * x, 30 * y), *turn, (-final + 4, 0), (0, 0)]


def arrival(callsign, name="26L", degrees=150, landing=NOON, airport="LFPG", **more):
    return fly(callsign, from_bearing(degrees), runway(name, airport), landing, **more)


def departure(callsign, name="26R", start=NOON, **more):
    """An arrival on the opposite runway, played backwards."""
    opposite = {"26R": "08L", "26L": "08R"}[name]
    frame = arrival(callsign, opposite, landing=start, **more).frame
    return frame.with_columns(timestamp=2 * start - pl.col("timestamp")).reverse()


def frozen(frame, seconds=300):
    """The receiver loses the aircraft, and repeats its last position with a wild altitude."""
    last = frame.tail(1)
    later = (last.with_columns(pl.col("timestamp") + s, altitude=36000.0) for s in range(10, seconds, 10))
    return pl.concat([frame, *later])


def displaced(frame, rows, nm):
    wrong = pl.int_range(pl.len()).is_in(list(rows))
    return frame.with_columns(pl.col("latitude") + wrong * nm / 60)


def without(frame, start, end):
    return frame.filter(~pl.col("timestamp").is_between(start, end))


def write(path, *frames):
    text = csv_of(pl.concat(frames).sort("timestamp", maintain_order=True))
    Path(path).write_bytes(gzip.compress(text, mtime=0) if str(path).endswith(".gz") else text)
    return Path(path)


def csv_of(frame):
    times = pl.from_epoch(pl.col("timestamp").cast(pl.Int64)).dt.strftime("%Y-%m-%d %H:%M:%S+00:00")
    return frame.with_columns(timestamp=times).write_csv().encode()


def traffic(count, name="26L", gap=(100, 300), seed=1, streams=(35, 150, 212, 335), prefix="DEMO"):
    """Arrivals in a few streams, each vectored to a final of its own length."""
    chance, threshold, landing, flights = random.Random(seed), runway(name), NOON, []
    for number in range(1, count + 1):
        landing += chance.randint(*gap)
        corners = from_bearing(chance.choice(streams) + chance.gauss(0, 2), chance.uniform(10, 20))
        kind = chance.choice(["A320", "A320", "B738", "A321", "E190", "B77W"])
        flights.append(fly(f"{prefix}{number}", corners, threshold, landing, kind=kind))
    return flights


def write_sample(path):
    landings = [frozen(each.frame.head(-2), 60) for each in traffic(14)]
    others = [
        arrival("DEMO15", "27R", 200, NOON + 900).frame,
        arrival("DEMO16", "27", 150, NOON + 1500, "LFPB").frame,
        departure("DEMO17", start=NOON + 600),
    ]
    return write(path, *landings, *others)


if __name__ == "__main__":
    write_sample(sys.argv[1])
