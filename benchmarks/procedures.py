"""From a published procedure to a saving in fuel, and a whole day on Dublin's point merge."""

import random
import re
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import RESULT, ROOT, Setting, table, tmadsl

SPECS = ROOT / "specs"
USUAL_RUNWAYS = {"KATL": "26R", "KPHX": "26", "KSAN": "27", "KSEA": "16R"}  # openScope's files name their own
HOURLY = {5: 18, 6: 30, 7: 38, 8: 36, 9: 32, 10: 30, 11: 34, 12: 36, 13: 32, 14: 30, 15: 30, 16: 34, 17: 38}
HOURLY |= {18: 36, 19: 32, 20: 30, 21: 30, 22: 32, 23: 22}  # 600 in all
_DUBLIN_SHARES = {"OLAPO": 2, "NIMAT": 2, "BAGSO": 6, "SUTEX": 2, "VATRY": 3, "LIPGO": 3}
_TYPE_SHARES = {"A320": 44, "B738": 30, "E190": 14, "B789": 12}


def dublin_day(folder: Path) -> Path:
    """Each hour's flights come at random."""
    draw, rows = random.Random(0), ["id,entry,time,type"]
    for hour, flights in HOURLY.items():
        for second in sorted(draw.randrange(0, 3600, 10) for _ in range(flights)):
            entry, aircraft = (
                draw.choices(list(of), list(of.values()))[0] for of in (_DUBLIN_SHARES, _TYPE_SHARES)
            )
            rows.append(f"F{len(rows)},{entry},{hour:02}:{second // 60:02}:{second % 60:02},{aircraft}")
    (folder / "dublin.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
    spec = folder / "dublin.tma"
    spec.write_text(
        (SPECS / spec.name).read_text(encoding="utf-8") + "periods every 30 min\n", encoding="utf-8"
    )
    return spec


def _examples(setting: Setting) -> Iterator[tuple[object, ...]]:
    munich = SPECS / "munich.tma"
    yield "Munich, one tree", *tmadsl("solve", munich, "--json").cells
    yield "the same by M2", *tmadsl("compile", munich, "--model", "m2", "--solver", "highs", "--json").cells
    yield "Dublin, a peak hour", *tmadsl("solve", SPECS / "dublin.tma", "--json").cells
    yield "Dublin, 600 flights in a day", *tmadsl("solve", dublin_day(setting.scratch), "--json").cells


def _studies(setting: Setting) -> Iterator[tuple[object, ...]]:
    """A file's name starts with its airport's code."""
    files = {"ZZZZ": SPECS / "made-up-procedures.txt"}
    for path in sorted(setting.procedures.iterdir() if setting.procedures else ()):
        if found := re.fullmatch(r"(\w{4})(-.*)?\.(txt|json)", path.name):
            files[found[1].upper()] = path
    for code, path in files.items():
        today, proposed = setting.scratch / code, setting.scratch / f"{code}-proposed.tma"
        runway = ["--runway", USUAL_RUNWAYS[code]] if code in USUAL_RUNWAYS else []
        new = tmadsl("new", today, "--airport", code, *runway, "--procedures", path, "--json")
        design = tmadsl("design", today, "-o", proposed)
        legs = new.json["published_legs"], new.json["unpublished_legs"]
        if not proposed.exists():
            yield code, *legs, f"{new.seconds:.1f}", f"{design.seconds:.1f}", "-", "-", "no design"
            continue
        versus = tmadsl("versus", today, proposed, "--report", today / "versus.html", "--json")
        seconds = [new.seconds, design.seconds, versus.seconds]
        change = versus.json["difference"]["fuel_kg"] / versus.json["a"]["fuel_kg"]
        yield code, *legs, *(f"{each:.1f}" for each in (*seconds, sum(seconds))), f"{change:+.1%}"


def run(setting: Setting) -> None:
    table(("spec", *RESULT), _examples(setting))
    times = ("`new`, s", "`design`, s", "`versus`, s", "all, s")
    table(("airport", "published legs", "unpublished", *times, "fuel"), _studies(setting))
