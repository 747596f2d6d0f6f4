"""Reading raw tracks, and new projects for real airports."""

import gzip
import random
from collections.abc import Iterator
from functools import cache
from itertools import chain, zip_longest
from pathlib import Path

import polars as pl

from benchmarks.measure import Setting, table, tmadsl
from tests.support import tracks
from tmadsl.inputs.airports.lookup import large_airports

SIZES = (1_000_000, 3_000_000, 10_000_000)
AIRPORTS = 50
_FLIGHTS = 400  # in the day that is repeated


def write_days(path: Path, points: int) -> int:
    """In order of time, as OpenSky's files are. Every point is of an arrival: the most work for its size."""
    flights = [tracks.frozen(each.frame.head(-2), 60) for each in tracks.traffic(_FLIGHTS)]
    day = pl.concat(flights).sort("timestamp")
    days = [day.with_columns(pl.col("timestamp") + 86_400 * n) for n in range(-(-points // day.height))]
    if path.suffix == ".parquet":
        pl.concat(days).write_parquet(path)
    else:
        with gzip.open(path, "wb", compresslevel=1) if path.suffix == ".gz" else path.open("wb") as file:
            for number, each in enumerate(days):
                file.write(tracks.csv_of(each).split(b"\n", bool(number))[-1])
    return _FLIGHTS * len(days)


def _reading(setting: Setting) -> Iterator[tuple[object, ...]]:
    for suffix, points in [*(("csv", size) for size in SIZES), ("csv.gz", SIZES[-1]), ("parquet", SIZES[-1])]:
        path, output = setting.scratch / f"tracks.{suffix}", setting.scratch / "flights.csv"
        flown = write_days(path, points)
        run = tmadsl("arrivals", path, "--airport", "LFPG", "-o", output)
        found = len(output.read_text(encoding="utf-8").splitlines()) - 1
        yield suffix, f"{points:,}", f"{found:,} of {flown:,}", f"{run.seconds:.1f}", f"{run.megabytes:.0f}"
        path.unlink()


@cache
def picked_airports(count: int, seed: int = 1) -> list[str]:
    """At random, from each continent in turn."""
    chance = random.Random(seed)
    shuffled = [chance.sample(codes, len(codes)) for _, codes in sorted(large_airports().items())]
    return [code for code in chain.from_iterable(zip_longest(*shuffled)) if code][:count]


def _projects(setting: Setting) -> tuple[object, ...]:
    runs = []
    for code in picked_airports(AIRPORTS):
        tmadsl("new", setting.scratch / code, "--airport", code)
        runs.append(tmadsl("solve", setting.scratch / code, "--json", "--time-limit", 60))
    optimal = sum(run.json["status"] == "optimal" for run in runs)
    return len(runs), optimal, f"{max(run.seconds for run in runs):.1f}"


def run(setting: Setting) -> None:
    table(("format", "points", "arrivals found", "time, s", "peak, MB"), _reading(setting))
    table(
        ("large airports, `new --airport`", "solved to optimality", "slowest `solve`, s"),
        [_projects(setting)],
    )
