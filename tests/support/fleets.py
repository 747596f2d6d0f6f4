"""Loads a small spec around the fleet or the airspace under test."""

import pytest

from tmadsl import language
from tmadsl.ir import SpecError

GRID = """
airspace {
  grid 11 x 15
  spacing 6 NM
  runway RWY at (5, 8) heading 360
  entry HMR at (8, 14)
  entry Söder at (5, 0)
}
"""
TWO_RUNWAYS = GRID.replace("RWY", "08").replace("}", "runway 26L at (3, 8) heading 360\n}")
ARLANDA = """
airspace {
  spacing 6 NM
  runway 19L at 59.64847N 17.95874E heading 190.4
  entry HMR at 60.27922N 18.39156E
  entry XILAN at 59.65931N 19.07606E
  entry NILUG at 58.81583N 17.88472E
  entry ELTOK at 59.82444N 16.98992E
}
"""
RULES = 'include "std:icao"\ninclude "std:jet"\n'


def load_spec(folder, fleet, airspace=GRID, rules=RULES):
    return language.load_text(f"{fleet}\n{airspace}\n{rules}", folder / "spec.tma")


def load_file(folder, content, block="", name="flights.csv", **parts):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    braces = f" {{\n{block}\n}}" if block else ""
    return load_spec(folder, f'fleet from "{name}"{braces}', **parts)


def with_times(*times, header="time"):
    rows = (f'F{number},HMR,"{time}",M\n' for number, time in enumerate(times))
    return f"id,entry,{header},wake\n" + "".join(rows)


def errors(load, *args, **options):
    with pytest.raises(SpecError) as caught:
        load(*args, **options)
    return [each for each in caught.value.diagnostics if each.severity == "error"]


def only_error(load, *args, **options):
    (error,) = errors(load, *args, **options)
    return error


def noted(spec, words):
    return [note for note in spec.notes if words in note.message]
