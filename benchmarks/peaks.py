"""Peak hours with routes per flight: `solve` and CP-SAT in turn, and then other hours of the same kinds."""

import math
import random
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.measure import CASES, RESULT, Measured, Setting, python, table, tmadsl

PEAKS = sorted((CASES / "peaks").glob("*.tma"))
GOAL = 100  # times the speed of CP-SAT, which therefore needs no longer
OTHER_HOURS, LIMIT = 5, 60
FEW_MOVEMENTS, FEW_MINUTES = 5, 6


def redrawn(spec: str, seed: int, movements: int | None = None, minutes: int = 60) -> str:
    """The spec with as many flights and departures, or else this many, of its own types at random times."""
    rng = random.Random(seed)

    def redraw(block: re.Match[str]) -> str:
        header, *rows = (line.split() for line in block[2].strip().splitlines())
        start = 7 * 3600 + 900 * (block[1] == "departures")  # when the first flights land
        times = sorted(start + rng.randrange(0, 60 * minutes, 10) for _ in range(movements or len(rows)))
        lines = [" ".join(header)]
        for number, time in enumerate(times):
            place, (name, _, _, *kind) = rng.choice(rows)[1], rng.choice(rows)
            clock = f"{time // 3600:02}:{time // 60 % 60:02}:{time % 60:02}"
            lines.append(" ".join([f"{name[0]}{number}", place, clock, *kind]))
        return block[1] + " {\n" + "\n".join(lines) + "\n}"

    return re.sub(r"(fleet|departures) \{([^}]*)\}", redraw, spec)


def _solve(spec: Path) -> Measured:
    return tmadsl("solve", spec, "--time-limit", LIMIT, "--json")


def _cp_sat(spec: Path, limit: float, own: Measured) -> Measured:
    """It must not contradict a proof by `solve`."""
    rival = python("-m", "benchmarks.cp_sat_choices", spec, limit)
    if own.json["status"] == "optimal":
        optimum, period = own.objective or 0.0, rival.json["periods"][0]
        found, bound = period["objective"] or math.inf, period["bound"] or 0.0
        if rival.json["status"] == "infeasible" or not bound - 1e-3 <= optimum <= found + 1e-3:
            raise SystemExit(f"CP-SAT has {bound} to {found} on {spec.name}, where the optimum is {optimum}")
    return rival


def _beside_cp_sat(spec: Path, limit: float) -> tuple[object, ...]:
    own = _solve(spec)
    rival = _cp_sat(spec, min(limit, GOAL * own.seconds), own)
    ratio = f"{'' if rival.json['status'] == 'optimal' else '> '}{rival.seconds / own.seconds:.0f}"
    return spec.stem, *own.cells, *rival.cells[:4], ratio


def _few(setting: Setting) -> Iterator[Path]:
    """So small that CP-SAT proves them, which shows that the two solve the same problem."""
    for spec in PEAKS:
        text = redrawn(spec.read_text(encoding="utf-8"), 0, FEW_MOVEMENTS, FEW_MINUTES)
        yield setting.spec(f"{spec.stem}, cut to {FEW_MOVEMENTS}", text)


def _other_hours(setting: Setting, spec: Path) -> tuple[object, ...]:
    text = spec.read_text(encoding="utf-8")
    runs = [_solve(setting.spec(f"{spec.stem}-{seed}", redrawn(text, seed))) for seed in range(OTHER_HOURS)]
    proved, seconds = sum(run.json["status"] == "optimal" for run in runs), [run.seconds for run in runs]
    most = max(run.megabytes for run in runs)
    return (
        spec.stem,
        f"{proved} of {len(runs)}",
        f"{median(seconds):.1f}",
        f"{max(seconds):.1f}",
        f"{most:.0f}",
    )


def run(setting: Setting) -> None:
    _solve(PEAKS[0])  # compiles the kernels, unless they are cached
    own = "status", "objective", *RESULT[2:]
    header = "spec", *own, *(f"CP-SAT's {name}" for name in own[:4]), "ratio"
    table(header, (_beside_cp_sat(spec, setting.rival_limit) for spec in _few(setting)))
    table(header, (_beside_cp_sat(spec, setting.rival_limit) for spec in PEAKS))
    header = "other hours like", "proved", "median, s", "slowest, s", "peak, MB"
    table(header, (_other_hours(setting, spec) for spec in PEAKS))
