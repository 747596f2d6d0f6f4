"""A network small enough to plan by hand. A flight takes a minute a leg, or two if it is `slow`.

W           E      W and E each have a leg to A and to B, and the long two cross.
   A     B         A and B have legs to each other, and to IF.
      IF           IF has one to FAF, and FAF to the runways RWY and TWO.
     FAF
     RWY TWO
"""

from pathlib import Path

from tests.support.toy import EIGHT
from tmadsl import ir, language

PLACES = {"W": (-12, 28), "E": (12, 28), "A": (-6, 20), "B": (6, 20), "IF": (0, 12), "FAF": (0, 6)}
PLACES |= {"RWY": (0, 0), "TWO": (2, 0)}
DIRECT = {"W": "W A IF FAF RWY", "E": "E B IF FAF RWY"}  # 32 NM each
TABLES = {"departure after arrival": 1, "arrival after departure": 3, "departure after departure": 2}
TEXT = """\
airspace {{
  runway RWY at (0, 0) heading 180 {RWY}
  runway TWO at (2, 0) heading 180
  entry W at (-12, 28) {W}
  entry E at (12, 28)
  fix A at (-6, 20)
  fix B at (6, 20)
  fix IF at (0, 12)
  fix FAF at (0, 6)
  legs W, A, IF, FAF, RWY
  legs E, B, IF
  legs W, B, A, B
  legs E, A unpublished
  legs FAF, TWO
  {airspace}
}}
separation in min {{
  leader M
  M      2
}}
profile fast in min {{ any: 1 ... }}
profile slow in min {{ any: 2 ... }}
fleet {{
  id entry time wake
{rows}
}}
{more}
"""


def network(*rows, more="", airspace="", entry="", runway="", departures=(), **options):
    """A row is `id entry time`, and a departure `id runway time`. `entry` and `runway` add to W and RWY."""
    if departures:
        more += "".join(
            f"\nseparation {name} in min {{\nleader M\nM {gap}\n}}" for name, gap in TABLES.items()
        )
        more += "\ndepartures {\nid runway time wake\n" + "".join(f"{row} M\n" for row in departures) + "}"
    rows = "\n".join(f"{row} M" for row in rows)
    text = TEXT.format(rows=rows, more=more, airspace=airspace, W=entry, RWY=runway)
    options = {name: str(value) for name, value in {"profile": "fast", **options}.items()}
    return language.load_text(text, Path("network.tma"), options)


def route(names):
    return tuple(PLACES[name] for name in names.split())


def tree(**changed):
    return {entry: route(names) for entry, names in (DIRECT | changed).items()}


def flying(name, way, minute, pace=1, **stated):
    """`way` is a route's names, or an entry's for its direct one. It enters `minute` minutes after 08:00."""
    names = DIRECT.get(way, way)
    times = tuple(round(EIGHT + 60 * (minute + pace * k)) for k in range(len(names.split())))
    return ir.ScheduledFlight(name, names.split()[0], "M", route(names), times, **stated)


def leaving(name, minute, runway="RWY"):
    return ir.ScheduledDeparture(name, runway, "M", None, round(EIGHT + 60 * minute))
