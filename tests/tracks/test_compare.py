"""A plan beside the tracks. The flights come straight in, so every figure is known."""

from pathlib import Path

import polars as pl
import pytest

from tests.support.tracks import NOON, fly, runway, write
from tmadsl.inputs.airports.bearings import moved

SPEC = """
include "std:icao"
include "std:jet"
airspace {{
  spacing 6 NM
  runway 26L at {0[0]} {0[1]} heading {heading}
  entry "<b>E" at {1[0]} {1[1]}
  {runways}
}}
fleet from "flights.csv"
options {{
  window = 2 min
  time_step = 10 s
}}
{more}
"""
STRAIGHT = [(-55, 0), (0, 0)]
DOG_LEG = [(-55, 0), (-39, 0), (-36, 0), (-24, 12), (-12, 0), (-8, 0), (0, 0)]


@pytest.fixture
def study(cli):
    def planned(*flights, more="", runways=""):
        threshold = runway("26L")
        entry = moved(threshold.position, threshold.heading + 180, 40)
        text = SPEC.format(threshold.position, entry, heading=threshold.heading, more=more, runways=runways)
        Path("tiny.tma").write_text(text)
        write("tracks.csv", *(each.frame for each in flights))
        assert cli("arrivals tracks.csv --airport LFPG -o flights.csv").code == 0
        assert cli("solve -o plan.json").code == 0

    return planned


def flight(callsign, seconds, corners=STRAIGHT, name="26L"):
    return fly(callsign, corners, runway(name), NOON + seconds)


def test_distances_times_gaps_and_snapping(cli, study):
    flights = flight("A", 0), flight("B", 200), flight("C", 800, DOG_LEG)
    study(*flights)
    result = cli("compare tiny.tma plan.json tracks.csv --json").json
    flown = sum(each.flown_nm for each in flights) / 3
    total = result["total"]
    assert result["entries"] == [{"entry": "<b>E", **total}]
    assert (total["flights"], total["planned_nm"], total["planned_s"]) == (3, 42, 690)  # seven edges
    assert (total["flown_nm"], total["difference_nm"]) == pytest.approx((flown, 42 - flown), abs=0.1)
    assert total["snapping_nm"] == pytest.approx(2, abs=0.02)
    assert total["flown_s"] == pytest.approx(sum(f.landing_time - f.ring_time for f in flights) / 3, abs=2)
    assert result["landing_gaps"]["flown"] == pytest.approx({"least_s": 200, "median_s": 400}, abs=2)
    assert result["landing_gaps"]["planned"]["least_s"] == 200
    assert [caveat.partition(":")[0] for caveat in result["caveats"]] == [
        "The ring",
        "The grid",
        "No departures",
    ]


def test_reports_and_what_is_missing_on_either_side(cli, study):
    kept = flight("A", 0), flight("B", 600, name="27R")
    study(*kept, flight("GONE", 900))
    write("tracks.csv", *(each.frame for each in (*kept, flight("EXTRA", 300))))
    ended = cli("compare plan.json tracks.csv --report c.html --report c.svg")
    page = Path("c.html").read_text()
    for text in (" ".join(ended.out.split()), page):
        for words in (
            "1 flight (GONE)",
            "lacks 1 other arrival",
            "1 flight really landed on a runway",
            "flatters",
        ):
            assert words in text
    assert "<b>" not in page
    assert "&lt;b&gt;E" in Path("c.svg").read_text()


@pytest.mark.parametrize(("more", "later"), [("periods every 30 min", 1800), ("scenarios by date", 86_400)])
def test_a_callsign_that_recurs_is_found_by_its_time(cli, study, more, later):
    flights = flight("A", 0), flight("A", later, DOG_LEG)
    study(*flights, more=more)
    total = cli("compare plan.json tracks.csv --json").json["total"]
    assert (total["flights"], total["shift_s"]) == pytest.approx((2, 0), abs=5)
    assert total["flown_nm"] == pytest.approx(sum(each.flown_nm for each in flights) / 2, abs=0.1)


def test_several_runways(cli, study):
    north = runway("27R")
    entry = moved(north.position, north.heading + 170, 40)
    runways = f"runway 27R at {north.position[0]} {north.position[1]} heading {north.heading}\n"
    runways += f"entry NE at {entry[0]} {entry[1]}"
    angled = [(-54, 9.5), (-20, 3.5), (-12, 0), (0, 0)]
    study(flight("A", 0), flight("B", 10, angled, "27R"), runways=runways, more="rules { route NE to 27R }")
    result = cli("compare plan.json tracks.csv --json --report c.png").json
    assert [each["flights"] for each in result["entries"]] == [1, 1]
    assert (result["on_other_runways"], result["landing_gaps"]["flown"]) == (0, None)


def test_tracks_of_another_day_are_refused(cli, study):
    study(flight("A", 0))
    write("tracks.csv", flight("A", 0).frame.with_columns(pl.col("timestamp") + 86_400))
    ended = cli("compare plan.json tracks.csv")
    assert ended.code == 2
    assert "none of the plan's flights (A) is in the tracks" in ended.err
    assert cli("compare plan.json tracks.csv --set final_approach=60NM").code == 1


def test_a_plain_grid_has_no_place_for_tracks(cli):
    cli("solve -o plan.json")
    assert "plain grid" in cli("compare plan.json tracks.csv").err
    assert "then the tracks" in cli("compare tiny.tma plan.json").err
