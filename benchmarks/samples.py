"""Seeded, made-up airports and traffic, as the text of specs."""

import math
import random
import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.measure import Setting

DAY = datetime(2018, 5, 16)
ARLANDA_RULES = """
separation in min {
  leader M L
  M 2 3
  L 2 2
}
profile fast in min {
  any: 1 ...
}
profile slow1 in min {
  any: 1 ... 2
}
profile slow2 in min {
  any: 1 ... 2 2
}
"""
PROFILES = "fast", "fast", "slow1", "slow1", "slow2"
ARLANDA_ENTRIES = {"HMR": (8, 14), "ELTOK": (0, 10), "XILAN": (10, 9), "NILUG": (5, 0)}
SIX_ENTRIES = dict(zip("ABCDEF", [(7, 14), (14, 12), (14, 3), (8, 0), (0, 2), (0, 11)], strict=True))
# Arrivals in each hour of a day of 600. The runway takes about 27 an hour, so the second builds a queue.
EVEN_DAY = (25,) * 24
PEAKED_DAY = (4, 2, 2, 4, 12, 28, 34, 35, 33, 31, 30, 30, 31, 30, 31, 33, 35, 35, 34, 32, 30, 28, 22, 14)


def _block(head: str, lines: Iterable[str]) -> str:
    return head + " {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _grid(size: str, runway: tuple[int, int], entries: dict[str, tuple[int, int]]) -> str:
    fixes = [f"entry {name} at {node}" for name, node in entries.items()]
    return _block("airspace", [f"grid {size}", "spacing 6 NM", f"runway RWY at {runway} heading 360", *fixes])


def _flights(rng: random.Random, entries: list[str], hours: Iterable[int]) -> list[str]:
    """A flight in each of these hours, at a random minute and entry; a fifth are light."""
    rows = []
    for number, hour in enumerate(hours):
        entry, time = rng.choice(entries), DAY + timedelta(hours=hour, minutes=rng.randrange(60))
        wake = "L" if rng.random() < 0.2 else "M"
        rows.append(f"F{number} {entry} {time:%Y-%m-%dT%H:%M} {wake} {rng.choice(PROFILES)}")
    return rows


def _on_a_grid(airspace: str, flights: list[str], window: str) -> str:
    fleet = _block("fleet", ["id entry time wake profile", *flights])
    return airspace + ARLANDA_RULES + fleet + _block("options", [f"window = {window}", "max_edges = 14"])


def six_entries(seed: int) -> str:
    flights = _flights(random.Random(seed), list(SIX_ENTRIES), [5] * 35)
    return _on_a_grid(_grid("15 x 15", (7, 7), SIX_ENTRIES), flights, "auto")


def days(hourly: tuple[int, ...]) -> str:
    hours = [hour for hour, flights in enumerate(hourly) for _ in range(flights)]
    flights = _flights(random.Random(0), list(ARLANDA_ENTRIES), hours)
    return _on_a_grid(_grid("11 x 15", (5, 8), ARLANDA_ENTRIES), flights, "auto") + "periods every 30 min\n"


def long_fleet(setting: Setting, flights: int) -> Path:
    rows = _flights(random.Random(0), list(ARLANDA_ENTRIES), (number // 25 for number in range(flights)))
    (setting.scratch / "long.csv").write_text(
        "\n".join(["id entry time wake profile", *rows]).replace(" ", ",")
    )
    fleet = 'fleet from "long.csv"\nperiods every 1 h\n'
    return setting.spec("long", _grid("11 x 15", (5, 8), ARLANDA_ENTRIES) + ARLANDA_RULES + fleet)


def real_airport(seed: int) -> str:
    """Four entries 38 to 52 NM out, and 30 flights in an hour on three profiles by distance."""
    from pyproj import Geod

    rng, earth = random.Random(seed), Geod(ellps="WGS84")
    lines = ["spacing 6 NM", f"runway RWY at 49.0N 2.5E heading {rng.randrange(1, 361)}"]
    for quarter, name in enumerate("ABCD"):
        lon, lat, _ = earth.fwd(2.5, 49.0, 90 * quarter + rng.uniform(15, 75), 1852 * rng.uniform(38, 52))
        lines.append(f"entry {name} at {lat:.4f}N {lon:.4f}E")
    kinds = rng.choices(["H heavy", "M jet", "L prop"], (20, 75, 5), k=30)
    times = [DAY + timedelta(hours=5, seconds=rng.randrange(3600)) for _ in kinds]
    rows = [f"F{n} {rng.choice('ABCD')} {times[n]:%H:%M:%S} {kind}" for n, kind in enumerate(kinds)]
    return (
        'include "std:icao"\ninclude "std:jet"\n'
        + _block("airspace", lines)
        + _block("profile heavy by distance in s", ["6 NM: 140", "12 NM: 250", "30 NM: 512", "60 NM: 886"])
        + _block("profile prop by distance in s", ["6 NM: 170", "12 NM: 310", "30 NM: 640", "60 NM: 1120"])
        + _block("fleet", ["id entry time wake profile", *rows])
        + _block("options", ["window = 3 min", "time_step = 15 s"])
    )


def season(airport: str, days: int) -> str:
    """A real airport's spec under `std:procedure`, with that many days of 30 flights in an hour."""
    rng, entries, rows = random.Random(0), re.findall(r"entry (\w+) at", airport), []
    for number in range(30 * days):
        time = DAY + timedelta(days=number // 30, hours=9, seconds=rng.randrange(3600))
        rows.append(f"F{number} {rng.choice(entries)} {time:%Y-%m-%dT%H:%M:%S} {rng.choice('MMMMH')}")
    head = airport[: airport.index("fleet {")] + 'include "std:procedure"\nscenarios by date\n'
    return head + _block("fleet", ["id entry time wake", *rows])


def ring(seed: int, entries: int) -> str:
    """Entries all round, 37 to 45 NM out on a 3 NM grid, and 30 flights at random in an hour."""
    rng, lines = random.Random(seed), ["spacing 3 NM", "runway 27 at 50N 10E heading 270"]
    for number in range(entries):
        angle, degrees = math.tau * (number + rng.uniform(-0.25, 0.25)) / entries, rng.uniform(37, 45) / 60
        north, east = degrees * math.cos(angle), degrees * math.sin(angle) / math.cos(math.radians(50))
        lines.append(f"entry E{number} at {50 + north:.4f}N {10 + east:.4f}E")
    rows = [
        f"F{n} E{rng.randrange(entries)} 08:{rng.randrange(60):02}:{rng.randrange(60):02} "
        + rng.choice("MMMMH")
        for n in range(30)
    ]
    return (
        'include "std:icao"\ninclude "std:jet"\n'
        + _block("airspace", lines)
        + _block("fleet", ["id entry time wake", *rows])
        + _block("options", ["window = 3 min", "time_step = 10 s"])
    )


def own_profiles(flights: int) -> str:
    """One period in which each flight has a profile by edge of its own."""
    rng, profiles, rows = random.Random(0), [], []
    for number in range(flights):
        times = " ".join(str(rng.randint(70, 110)) for _ in range(6))
        profiles.append(_block(f"profile p{number} in s", [f"any: 80 ... {times}"]))
        time = DAY + timedelta(minutes=6 * number + rng.randrange(4))
        rows.append(f"F{number} {rng.choice(list(ARLANDA_ENTRIES))} {time:%Y-%m-%dT%H:%M} M p{number}")
    return (
        _grid("11 x 15", (5, 8), ARLANDA_ENTRIES)
        + 'include "std:icao"\n'
        + "".join(profiles)
        + _block("fleet", ["id entry time wake profile", *rows])
        + _block("options", ["window = 5 min", "max_edges = 14", "time_step = 10 s"])
    )


def landing_problem(text: str) -> str:
    """An OR-Library `airland` file: one entry beside the runway, and a wake category for each plane."""
    numbers = text.split()
    count = int(numbers[0])
    planes = [numbers[start : start + 6 + count] for start in range(2, len(numbers), 6 + count)]
    wakes, gaps, rows = [f"W{number}" for number in range(count)], [], []
    for number, (_, *times, early, late) in enumerate(plane[:6] for plane in planes):
        own = ["1" if other == number else gap for other, gap in enumerate(planes[number][6:])]
        gaps.append(" ".join([wakes[number], *own]))
        clock = " ".join(f"{DAY + timedelta(seconds=int(time)):%H:%M:%S}" for time in times)
        rows.append(f"P{number} E {clock} {wakes[number]} {60 * float(early):g} {60 * float(late):g}")
    return (
        _grid("2 x 2", (0, 1), {"E": (0, 0)})
        + _block("separation in s", [" ".join(["leader", *wakes]), *gaps])
        + _block("profile p in s", ["any: 1 ..."])
        + _block("fleet", ["id entry earliest time latest wake early_cost late_cost", *rows])
        + _block("options", ["time_step = 1 s", "max_edges = 1"])
    )
