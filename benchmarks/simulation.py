"""`simulate`, on plans that are already made."""

from collections.abc import Iterator

from benchmarks import samples
from benchmarks.measure import CASES, Setting, table, tmadsl

ERRORS = "--entry-sd", "30s", "--speed-sd", "3%"


def _rows(setting: Setting) -> Iterator[tuple[str, ...]]:
    hour, day = CASES / "airports" / "egll.tma", setting.spec("even-day", samples.days(samples.EVEN_DAY))
    plans = {spec: setting.scratch / f"{spec.stem}.json" for spec in (hour, day)}
    for spec, plan in plans.items():
        tmadsl("solve", spec, "-o", plan)
    for name, spec, runs, *flags in (
        ("Heathrow, 30 flights in an hour", hour, 10_000),
        ("the same", hour, 1_000_000),
        ("the same, with `--replan`", hour, 1_000, "--replan"),
        ("the same, with `--replan --jobs 2`", hour, 1_000, "--replan", "--jobs", 2),
        ("a day of 600 flights", day, 10_000),
    ):
        run = tmadsl("simulate", spec, plans[spec], *ERRORS, "--runs", runs, *flags, "--json")
        losses = f"{run.json['expected_losses']:.2f}"
        yield name, f"{run.json['runs']:,}", losses, f"{run.seconds:.2f}", f"{run.megabytes:.0f}"


def run(setting: Setting) -> None:
    table(("plan", "runs", "pairs that lose separation in a run", "time, s", "peak, MB"), _rows(setting))
