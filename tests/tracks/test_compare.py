"""A plan beside the tracks. The flights come straight in, so every figure is known."""

import math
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


def test_fuel_is_each_flights_burn_times_its_distance(cli, study):
    heavy, medium = fly("A", DOG_LEG, runway("26L"), kind="B77W"), flight("B", 600)
    study(heavy, medium)
    result = cli("compare plan.json tracks.csv --json").json
    flown, planned = 21.3 * heavy.flown_nm + 8.8 * medium.flown_nm, (21.3 + 8.8) * 42
    figures = [result["fuel"][key] for key in ("flown_kg", "planned_kg", "difference_kg")]
    assert figures == pytest.approx([flown, planned, planned - flown], abs=3)
    assert result["fuel"]["like_for_like_kg"] == pytest.approx((21.3 + 8.8) * 40 - flown, abs=3)
    assert result["co2"]["difference_kg"] == pytest.approx(3.16 * figures[2], abs=0.1)
    assert "too high, since a descent burns less" in " ".join(cli("compare plan.json tracks.csv").out.split())


NETWORK = """
include "std:icao"
include "std:jet"
airspace {{
  runway 26L at {0[0]} {0[1]} heading {heading}
  entry SIDE at {1[0]} {1[1]}
  fix FAF from 26L bearing {behind} distance {final} NM
  legs SIDE, FAF, 26L
}}
fleet from "flights.csv"
options {{
  window = 0 min
  time_step = 10 s
  {options}
}}
"""


def by_a_final_of_20_nm(cli, final, options="", seconds=(0,)):
    """From 40 NM abeam, straight to the start of the final."""
    threshold, corners = runway("26L"), [(7.5, 55), (-19.95, 0.1), (-20, 0), (-19.9, 0), (0, 0)]
    places, angles = (
        (threshold.position, moved(threshold.position, threshold.heading + 90, 40)),
        {"heading": 0, "behind": 180},
    )
    bearings = {name: round((threshold.heading + angle) % 360, 2) for name, angle in angles.items()}
    Path("tiny.tma").write_text(NETWORK.format(*places, final=final, options=options, **bearings))
    write("tracks.csv", *(flight(f"A{each}", each, corners).frame for each in seconds))
    assert cli("arrivals tracks.csv --airport LFPG -o flights.csv").code == 0
    ended = cli("solve -o plan.json")
    assert ended.code == 0, ended.err
    return cli("compare plan.json tracks.csv --json").json, " ".join(
        cli("compare plan.json tracks.csv").out.split()
    )


@pytest.mark.parametrize(
    ("final", "words"), [(9, "of the saving is only a shorter final"), (30, "Its longer final costs")]
)
def test_on_a_network_another_final_is_neither_a_saving_nor_a_loss(cli, final, words):
    result, text = by_a_final_of_20_nm(cli, final)
    expected = final + math.hypot(final, 40) - 20 - math.hypot(20, 40)
    total = result["total"]  # the track's points cut the corner onto the final
    assert (total["difference_nm"], total["final_nm"]) == pytest.approx((expected, expected), abs=0.8)
    assert total["like_for_like_nm"] == pytest.approx(0, abs=0.4)
    assert words in text
    assert "grid" not in text


def test_holding_counts_as_distance_and_time_but_not_as_a_shift(cli):
    result, text = by_a_final_of_20_nm(cli, 20, "routes = per flight\nhold = 3 min to 9 min", (0, 20))
    total = result["total"]
    assert (total["held_s"], total["shift_s"]) == pytest.approx((90, 0), abs=6)
    assert total["planned_nm"] == pytest.approx(20 + math.hypot(20, 40) + 12 / 2, abs=0.05)
    assert "with 3 min of holding" in text
    assert cli("compare plan.json tracks.csv --report c.svg").code == 0


def test_a_second_plan_is_not_tracks(cli, study):
    study(flight("A", 0))
    ended = cli("compare tiny.tma plan.json plan.json")
    assert (ended.code, "this is a plan, not tracks" in ended.err, "versus" in ended.err) == (2, True, True)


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
