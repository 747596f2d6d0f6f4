"""Elevations, altitudes and bands."""

import math

import pytest

from tests.support.spec_texts import NETWORK, loaded, only_error, spec_text
from tmadsl.ir import Band
from tmadsl.language import load

PARIS = """airspace {
  spacing 6 NM
  runway 08R at 48.9929N 2.5657E elevation 338 ft heading 85.3
  entry A at 49.41N 3.42E altitude FL110
}"""


def zone(floor, ceiling, latitude):
    return f"AC R\nAN Z\nAL {floor}\nAH {ceiling}\nV X={latitude}:00 N 003:00:00 E\nDC 4\n\n"


def test_heights_become_feet():
    airspace = loaded(NETWORK).airspace
    assert airspace.runway.elevation_ft == pytest.approx(328.084)
    assert [entry.altitude_ft for entry in airspace.entries] == [9000, None]
    assert [obstacle.band for obstacle in airspace.obstacles] == [Band(-math.inf, 2000), Band(9000, 12_000)]


@pytest.mark.parametrize(
    ("shape", "band"),
    [
        ("circle 49.41N 3.42E radius 5 NM above fl 95", Band(9500, math.inf)),
        ("polygon 48.9N 2.4E, 49.1N 2.4E, 49N 2.8E between 0 and 6500 ft", Band(0, 6500)),
        ("at 08R below 304.8 m", Band(-math.inf, 1000)),
    ],
)
def test_a_band_may_cover_an_entry_or_a_final(shape, band):
    text = spec_text(f"airspace {{ obstacle O {shape} }}", airspace=PARIS)
    spec = loaded(text, descent="3", final_approach="12")
    assert (spec.airspace.obstacles[0].band, spec.notes) == (band, ())
    assert (spec.airspace.runway.elevation_ft, spec.airspace.entry("A").altitude_ft) == (338, 11_000)


@pytest.mark.parametrize(
    ("line", "descent", "words"),
    [
        ("entry B at (4, 3) altitude FL90", "none", "needs `descent`"),
        ("obstacle O at (1, 1) below FL90", "none", "needs `descent`"),
        ("area Z at (1, 1) below FL90", "3", "an area has no heights"),
        ("obstacle O at (1, 1) between FL90 and 3000 ft", "3", "floor is above its ceiling"),
        ("entry B at (4, 3) altitude 9000", "3", "needs a unit"),
        ("entry B at (4, 3) altitude 9,000 ft", "3", "without a comma"),
        ("entry B at (4, 3) altitude FL9000", "3", "at most FL1000"),
        ("entry B at (4, 3) altitude -50 ft", "3", "below the runway"),
    ],
)
def test_errors(line, descent, words):
    assert words in str(only_error(spec_text(f"airspace {{ {line} }}"), descent=descent))


def test_a_file_gives_an_obstacle_for_each_band(tmp_path):
    zones = zone("GND", "2500ft AGL", "49:00") + zone("FL95", "UNL", "49:10") + zone("FL95", "UNL", "48:50")
    (tmp_path / "zones.air").write_text(zones)

    def read(line, **options):
        text = spec_text(f"airspace {{ {line} }}", airspace=PARIS.replace("altitude FL110", ""))
        (tmp_path / "spec.tma").write_text(text)
        spec = load(tmp_path / "spec.tma", options)
        return [o.band for o in spec.airspace.obstacles], " ".join(note.message for note in spec.notes)

    bands, notes = read('obstacle O from "zones.air"', descent="3")
    assert bands == [Band(-math.inf, 2838), Band(9500, math.inf)]
    assert "ground" in notes
    assert read('obstacle O from "zones.air" below FL50', descent="3") == ([Band(-math.inf, 5000)], "")
    bands, notes = read('obstacle O from "zones.air"')
    assert bands == [None]
    assert "ignored" in notes
    assert read('area O from "zones.air"') == ([], "")
