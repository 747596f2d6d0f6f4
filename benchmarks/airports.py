"""Real airports under `std:procedure`, many days on one tree, and the kinds of spec that cost the most."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import cases, samples
from benchmarks.measure import CASES, RESULT, Measured, Setting, table, tmadsl

FIRST_PLAN_S = 3


def _with_procedure(setting: Setting, airport: Path) -> Path:
    return setting.spec(airport.stem, airport.read_text(encoding="utf-8") + '\ninclude "std:procedure"\n')


def _run(command: str, spec: Path, spacing: int, *more: object) -> Measured:
    return tmadsl(command, spec, "--set", f"spacing={spacing}", "--set", "window=5", *more, "--json")


def _airports(setting: Setting) -> Iterator[tuple[object, ...]]:
    for airport in sorted((CASES / "airports").glob("*.tma")):
        spec = _with_procedure(setting, airport)
        coarse, fine = _run("solve", spec, 3), _run("solve", spec, 2)
        compiled = _run("compile", spec, 3, "--model", "m2", "--solver", "highs")
        if compiled.cells[:2] != coarse.cells[:2]:
            raise SystemExit(
                f"M2 gave {compiled.cells[:2]} at {airport.stem}, and the search {coarse.cells[:2]}"
            )
        yield airport.stem, 3, *coarse.cells, f"{compiled.seconds:.1f}"
        yield airport.stem, 2, *fine.cells, "-"


def _designs(setting: Setting) -> Iterator[tuple[object, ...]]:
    changes = []
    for airport in sorted((CASES / "airports").glob("*.tma")):
        spec, output = _with_procedure(setting, airport), setting.scratch / "designed.tma"
        run = tmadsl("design", spec, "--set", "spacing=3", "-o", output, "--json")
        before, after = run.json["grid"]["flown_nm"], run.json["flown_nm"]
        changes.append(after / before - 1)
        turns = max(route["turns"] for route in run.json["routes"].values())
        yield (
            airport.stem,
            f"{before:.1f}",
            f"{after:.1f}",
            f"{changes[-1]:+.1%}",
            turns,
            f"{run.seconds:.1f}",
        )
    yield "mean", "", "", f"{sum(changes) / len(changes):+.1%}", "", ""


def run_designs(setting: Setting) -> None:
    table(
        ("airport", "grid, NM flown", "`design`, NM flown", "change", "most turns", "time, s"),
        _designs(setting),
    )


def _arlanda_rules() -> Iterator[tuple[object, ...]]:
    for case in cases.cases("arlanda-rules/expected.csv"):
        yield case.group, *case.solve("solve").cells, f"{case.solve('compile').seconds:.1f}"


def _days(setting: Setting) -> Iterator[tuple[object, ...]]:
    airport = (CASES / "airports" / "egll.tma").read_text(encoding="utf-8")
    for days in (5, 10, 30, 60):
        yield days, *_run("solve", setting.spec("season", samples.season(airport, days)), 3).cells


def _slow() -> Iterator[tuple[object, ...]]:
    for spec in sorted((CASES / "slow").glob("*.tma")):
        if spec.stem == "large-grid":
            checked = tmadsl("check", spec)
            yield (
                "large-grid, `check` only",
                "-",
                "-",
                "-",
                "-",
                f"{checked.seconds:.1f}",
                f"{checked.megabytes:.0f}",
            )
        else:
            early = tmadsl("solve", spec, "--time-limit", FIRST_PLAN_S, "--json")
            yield spec.stem, early.json["status"], *tmadsl("solve", spec, "--time-limit", 60, "--json").cells


def _crowded(setting: Setting) -> Iterator[tuple[object, ...]]:
    for entries in (8, 12):
        for seed in range(4):
            spec = setting.spec("ring", samples.ring(seed, entries))
            yield entries, seed, *tmadsl("solve", spec, "--time-limit", 30, "--json").cells


def _memory(setting: Setting) -> Iterator[tuple[object, ...]]:
    spec = setting.spec("profiles", samples.own_profiles(2000))
    for limit in ("4GB", "230MB"):
        yield limit, *tmadsl("solve", spec, "--memory-limit", limit, "--time-limit", 30, "--json").cells


def run(setting: Setting) -> None:
    table(("airport", "grid, NM", *RESULT, "`compile` M2, s"), _airports(setting))
    table(("Arlanda with rules", *RESULT, "`compile` M2, s"), _arlanda_rules())
    table(("days", *RESULT), _days(setting))
    table(("spec", f"after {FIRST_PLAN_S} s", *RESULT), _slow())
    table(("entries", "seed", *RESULT), _crowded(setting))
    table(("2,000 profiles, memory limit", *RESULT), _memory(setting))
