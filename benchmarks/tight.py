"""Bunched traffic on real airports' grids: tight windows, holding and departures."""

import random
import re
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import CASES, RESULT, Setting, table, tmadsl

FIRST_PLAN_S, LIMIT_S = 5, 30
HOLDING = "options {\n  window = -1 min to 3 min\n  hold = 3 min to 20 min\n  deviation_weight = 2\n}\n"


def on_a_fine_grid(airport: Path) -> tuple[str, str]:
    """Its airspace at 3 NM under `std:procedure`, and its fleet."""
    text = airport.read_text(encoding="utf-8")
    head, fleet = text[: text.index("fleet {")], text[text.index("fleet {") : text.rindex("options {")]
    return re.sub(r"spacing \d+ NM", "spacing 3 NM", head) + 'include "std:procedure"\n', fleet


def _poisson(block: str, count: int, column: str, places: list[str], seed: str) -> str:
    """A Poisson process with a given count has evenly random times."""
    draw = random.Random(seed)
    rows = (
        f"{block[0]}{n} {draw.choice(places)} 10:{s // 60:02}:{s % 60:02} {draw.choice('MMMMH')}\n"
        for n, s in enumerate(sorted(draw.randrange(3600) for _ in range(count)))
    )
    return f"{block} {{\nid {column} time wake\n{''.join(rows)}}}\n"


def _row(name: str, spec: Path, first_s: int) -> tuple[object, ...]:
    early = tmadsl("solve", spec, "--time-limit", first_s, "--json")
    ended = early.json["status"] in ("optimal", "infeasible")
    late = early if ended else tmadsl("solve", spec, "--time-limit", LIMIT_S, "--json")
    return name, early.json["status"], *late.cells


def _bunched(setting: Setting) -> Iterator[tuple[object, ...]]:
    for airport in sorted((CASES / "airports").glob("????.tma")):
        head, _ = on_a_fine_grid(airport)
        fleet = _poisson("fleet", 42, "entry", re.findall(r"entry (\w+) at", head), airport.stem)
        yield _row(airport.stem, setting.spec("bunched", head + fleet + HOLDING), FIRST_PLAN_S)
    head, fleet = on_a_fine_grid(CASES / "airports" / "egkk.tma")
    departures = 'include "std:departures"\n' + _poisson("departures", 25, "runway", ["26L"], "departures")
    spec = setting.spec("mixed", head + fleet + departures + HOLDING)
    yield _row("egkk, its own hour and 25 departures", spec, FIRST_PLAN_S)


def run(setting: Setting) -> None:
    specs = sorted((CASES / "tight").glob("*.tma"))
    table(("spec", "after 3 s", *RESULT), (_row(spec.stem, spec, 3) for spec in specs))
    table(("with holding", f"after {FIRST_PLAN_S} s", *RESULT), _bunched(setting))
