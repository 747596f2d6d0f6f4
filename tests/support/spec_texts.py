"""Small spec texts to vary, and ways to read what comes of them."""

from pathlib import Path

import pytest

from tmadsl.ir import SpecError
from tmadsl.language import load_text

PARTS = {
    "airspace": "airspace {\n grid 5 x 4\n spacing 6 NM\n runway RWY at (2, 0)\n entry A at (0, 3)\n}",
    "separation": "separation in min {\n leader M L\n M 2 3\n L 1 2\n}",
    "profile": "profile p in min { any: 1 ... 2 }",
    "fleet": "fleet {\n id entry time wake\n F1 A 08:00 M\n}",
}

# Every form of the language that needs no other file or package.
EVERY_FORM = """\
# A comment with "quotes" and { braces }
include "std:jet"

airspace {  # after a brace
  grid 7 x 5
  spacing 11.112 km
  runway 19L at (3, 0) heading 180 deg
  entry entry at (0, 4)
  entry "Far # {East}" at (6, 4)
  obstacle s at (1, 1), (1, 2),  # runs on
    # between the lines
    (5, 1)
}

separation in NM at 120 kt {
  leader  M  "L é"
  M       4  6
  "L é"   2  4
}

profile slow in min {
  1 edge: 4
  6 edges: 1 1 1,
    1 2 2
  any: 1.5 ... 2
}
profile 737 by distance in s {
  6 NM: 146
  55.56 km: 525
}

fleet {
  time      id       entry           wake   profile  late_cost
  05:03     SAS6     entry           M      slow     -
  05:40:30  "東京 \\"1"  "Far # {East}"  "L é"  -        2.5  # a row
}

options {
  window = -2 min to 8 min
  max_edges = 9
  profile = 737
  time_step = 30 s
}

period 05:00 to 05:30
period 05:30 to 06:00 {
  wind = 270/35
  max_tree_changes = auto
}
"""

# Every rule, on things that are named like the words of rules.
EVERY_RULE = """\
include "std:jet"
include "std:icao"

airspace {
  grid 7 x 5
  spacing 6 NM
  runway 19L at (3, 0) heading 180
  runway via at (4, 0) heading 180
  entry entry at (0, 4)
  entry route at (3, 4) heading 200
  fix fix at (2, 3)
  fix "The lake" at (2, 2)
  area times at (5, 3), (5, 2)
}

fleet {
  id      entry  time   wake
  SAS6    entry  05:03  M
  before  route  05:08  H
}

options {
  final_approach = 5 NM
  speed_error = 3%
}

rules {
  route entry via fix,
    "The lake"
  route route avoids times
  route route at most 60 NM
  route route at least 9.26 km
  route route to via
  area times has no merges
  area times costs 2.5 times
  area times closed 05:10 to 05:20
  runways 19L, via staggered 1 min
  flight SAS6 lands before before
  entry entry keeps order
}

period 05:00 to 05:30
period 05:30 to 06:00 {
  window = 2 min
  entry entry spaced 3 min
  rules {
    # inside
    runway 19L closed 05:40 to 05:46
  }
}
"""

SCENARIOS = """\
include "std:jet"
include "std:icao"

airspace {
  spacing 6 NM
  runway 25L at 50.04005N 8.58653E heading 249.7
  runway 25R at 50.04583N 8.53372E heading 249.6
  entry KERAX at 50.47500N 9.58167E heading 220
  fix Main at 50.15N 9.0E
  area City circle 50.11N 8.68E radius 4 NM
}

fleet {
  id    entry  time   wake  scenario
  SAS6  KERAX  05:03  M     -
  DLH2  KERAX  05:04  H     mon
}

scenario mon { weight = 3 }
scenario gale { wind = 270/45 }
"""

GEOGRAPHIC = """\
airspace {
  spacing 6 NM
  margin 2
  runway 08R at 48°59'34"N 002°33'56"E heading 85.3  # "seconds"
  entry NE at 49.4123N 3.4226E
  entry SW at 483000N 0014500E
  obstacle Paris polygon 48.90N 2.25E, 48.90N 2.42E,
    48.81N 2.42E, 48.81N 2.25E
  obstacle Plant circle 48.72N 3.22E radius 3 NM
  obstacle Corner at (0, 0)
}
include "std:icao"
profile p by distance in s { 30 NM: 525 }
fleet {
  id  entry  time                  wake
  F1  ne     2021-10-07T23:50:00Z  M
}
periods every 30 min { window = auto }
"""

# Every form of networks, choices, departures and altitude.
NETWORK = """\
include "std:icao"
include "std:jet-speeds"
include "std:departures"

airspace {
  runway RWY at (0, 0) heading 180 elevation 100 m
  entry W at (-30.5, -4) altitude FL90 heading 90
  entry E from ARC bearing 135 distance 20 NM
  fix FAF at (0, 6)
  fix DOWN from FAF bearing 270 distance 5 NM
  fix ARC at (15, 6)
  legs FAF, RWY
  legs W, DOWN
  legs E, ARC
  trombone N from DOWN to FAF heading 180 with 2 fixes every 4 NM
  point merge L from ARC to FAF anticlockwise with 2 fixes every 3 NM
}
airspace {
  legs W, FAF unpublished
  obstacle Town circle (-15, -2) radius 2 NM below 2000 ft
  obstacle Airway at N2, L2 between 9000 ft and FL120
  area Lake polygon (-6, 9), (-4, 9), (-5, 11)
}

fleet {
  id  entry  time   type  profile
  A   W      08:00  A320  jet or jet_fast
  B   E      08:01  B744  -
}
departures {
  id  time   wake
  A   08:10  M
}

options {
  routes = per flight
  crossings = true
  profile = jet or jet_slow
  hold = 3 min to 20 min
  minimize = fuel
  window = -1 min to auto
  departure_window = -1 min to 10 min
  descent = 3 deg
}
rules { flight A to RWY }
"""

SMALL_NETWORK = """\
airspace {
  runway RWY at (0, 0) heading 180
  entry A at (-10, 20)
  fix FAF at (0, 8)
  legs A, FAF, RWY
}"""


def network_text(lines="", extra="", **parts):
    return spec_text(f"airspace {{\n{lines}\n}}\n{extra}", **{"airspace": SMALL_NETWORK, **parts})


def spec_text(extra="", **parts):
    return "\n".join([*(PARTS | parts).values(), extra])


def fleet_at(*times):
    return "fleet {\n id entry time wake\n" + "".join(f" F{n} A {t} M\n" for n, t in enumerate(times)) + "}"


def loaded(text, **overrides):
    return load_text(text, Path("spec.tma"), overrides)


def errors_of(text, path=Path("spec.tma"), **overrides):
    with pytest.raises(SpecError) as raised:
        load_text(text, path, overrides)
    return raised.value.diagnostics


def only_error(text, path=Path("spec.tma"), **overrides):
    [error] = errors_of(text, path, **overrides)
    return error
