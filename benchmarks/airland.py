"""OR-Library's aircraft landing instances: wide windows and a cost for each flight."""

from pathlib import Path

from benchmarks import samples
from benchmarks.measure import Setting, table, tmadsl

# Beasley, Krishnamoorthy, Sharaiha and Abramson (2000), for one runway.
PUBLISHED = 700, 1480, 820, 2520, 3100, 24442, 1550, 1950


def _line(setting: Setting, path: Path, published: int) -> tuple[object, ...]:
    spec = setting.spec(path.stem, samples.landing_problem(path.read_text()))
    run = tmadsl("solve", spec, "--time-limit", 120, "--json")
    period = run.json["periods"][0]
    return (
        path.stem,
        len(period["flights"]),
        period["status"],
        f"{period['deviation_cost']:g}",
        published,
        f"{run.seconds:.1f}",
    )


def run(setting: Setting) -> None:
    if (folder := setting.airland) is None:
        print("Skipped: give the instances' folder with --airland.\n")
        return
    lines = (
        _line(setting, folder / f"airland{number}.txt", cost) for number, cost in enumerate(PUBLISHED, 1)
    )
    table(("instance", "flights", "status", "`deviation_cost`", "published", "time, s"), lines)
