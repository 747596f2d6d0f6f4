"""OR-Library's aircraft landing instances: wide windows and a cost for each flight."""

import math
import re
from pathlib import Path

from benchmarks import samples
from benchmarks.measure import Setting, table, tmadsl

# By runways. For one they are those of Beasley, Krishnamoorthy, Sharaiha and Abramson (2000), and the others
# were found with a MILP in HiGHS.
OPTIMA = {
    1: (700, 1480, 820, 2520, 3100, 24442, 1550, 1950),
    2: (90, 210, 60, 640, 650, 554, 0, 135),
    3: (0, 0, 0, 130, 170, 0, 0, 0),
}
OPTIONS = "time_step = 1 s", "routes = per flight", "crossings = true", "deviation_weight = 10"


def on_runways(spec: str, runways: int) -> str:
    """A one-runway instance's spec, with an entry for each plane, 60 NM out, and a leg to each runway."""
    planes = re.findall(r"^ *(P\d+) E ", spec, re.MULTILINE)
    lines = [f"runway R{runway} at ({runway}, 0)" for runway in range(runways)]
    for number, plane in enumerate(planes):
        lines += [f"entry E{plane} at ({60 * math.sin(number / 10):.4f}, {60 * math.cos(number / 10):.4f})"]
        lines += [f"legs E{plane}, R{runway}" for runway in range(runways)]
    traffic = re.sub(r"(P\d+) E ", r"\1 E\1 ", spec[spec.index("separation") : spec.index("options")])
    return "\n".join(["airspace {", *lines, "}", traffic, "options {", *OPTIONS, "}\n"])


def _line(setting: Setting, path: Path, runways: int, optimum: int) -> tuple[object, ...]:
    text = samples.landing_problem(path.read_text())
    spec = setting.spec(path.stem, text if runways == 1 else on_runways(text, runways))
    run = tmadsl("solve", spec, "--time-limit", 120, "--json")
    period = run.json["periods"][0]
    found = period["status"], f"{period['deviation_cost']:g}"
    return path.stem, len(period["flights"]), runways, *found, optimum, f"{run.seconds:.1f}"


def run(setting: Setting) -> None:
    if (folder := setting.airland) is None:
        print("Skipped: give the instances' folder with --airland.\n")
        return
    lines = (
        _line(setting, folder / f"airland{number}.txt", runways, optimum)
        for runways, optima in OPTIMA.items()
        for number, optimum in enumerate(optima, 1)
    )
    table(("instance", "flights", "runways", "status", "`deviation_cost`", "known", "time, s"), lines)
