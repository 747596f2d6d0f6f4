"""Beyond the paper: a finer grid, more entries, whole days, and real descents in wind."""

from collections import Counter
from collections.abc import Iterator
from statistics import median

from benchmarks import samples
from benchmarks.measure import CASES, RESULT, Measured, Setting, table, tmadsl

LIMIT = 120


def _solve(*arguments: object, limit: int = LIMIT) -> Measured:
    return tmadsl("solve", *arguments, "--time-limit", limit, "--json")


def _large(setting: Setting) -> Iterator[tuple[object, ...]]:
    yield "the hour at 3 NM", *_solve(CASES / "arlanda" / "hour-3nm.tma").cells
    days = {
        "a day, 25 flights an hour": samples.EVEN_DAY,
        "ten such days": samples.EVEN_DAY * 10,
        "a day of 600 that overloads the runway": samples.PEAKED_DAY,
    }
    for name, hourly in days.items():
        yield name, *_solve(setting.spec("days", samples.days(hourly)), limit=10 * LIMIT).cells


def _six_entries(setting: Setting) -> Iterator[tuple[object, ...]]:
    """Each sample at its hardest: the least window that has a plan, and a minute less."""
    for seed in range(10):
        spec = setting.spec("six", samples.six_entries(seed))
        least = _solve(spec, limit=10 * LIMIT).json["periods"][0]["options"]["window"][1] // 60
        for minutes in (least, least - 1):
            yield seed, minutes, *_solve(spec, "--set", f"window={minutes}").cells


def _real_airports(setting: Setting) -> Iterator[tuple[object, ...]]:
    for wind in ("none", "270/35"):
        runs = [
            _solve(setting.spec("real", samples.real_airport(seed)), "--set", f"wind={wind}")
            for seed in range(20)
        ]
        statuses = Counter(run.json["status"] for run in runs).most_common()
        seconds = [run.seconds for run in runs]
        peak = max(run.megabytes for run in runs)
        yield (
            wind,
            ", ".join(f"{n} {name}" for name, n in statuses),
            f"{median(seconds):.1f}",
            f"{max(seconds):.1f}",
            f"{peak:.0f}",
        )


def _cores(setting: Setting) -> Iterator[tuple[object, ...]]:
    """The same runs in one process and on two workers."""
    day = setting.spec("days", samples.days(samples.EVEN_DAY))
    sweeps = {
        "the hour at 10 windows": (CASES / "arlanda" / "hour.tma", "--vary", "window=0..9"),
        "a day at 4 tree weights": (day, "--vary", "tree_weight=0,0.1,0.2,0.3"),
    }
    for name, arguments in sweeps.items():
        one, two = (tmadsl("sweep", *arguments, "--jobs", jobs, "--json") for jobs in (1, 2))
        first, second = ([row | {"time_s": 0} for row in run.json["rows"]] for run in (one, two))
        if first != second:
            raise SystemExit(f"two workers changed the results of {name}")
        yield name, f"{one.seconds:.1f}", f"{two.seconds:.1f}"


def run(setting: Setting) -> None:
    table(("case", *RESULT), _large(setting))
    table(("six entries, seed", "window, min", *RESULT), _six_entries(setting))
    table(("wind", "20 airports", "median, s", "slowest, s", "peak, MB"), _real_airports(setting))
    table(("sweep", "one core, s", "`--jobs 2`, s"), _cores(setting))
