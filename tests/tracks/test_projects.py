"""`new --airport`, with made-up traffic and with tracks."""

from pathlib import Path

import polars as pl
import pytest

import tmadsl
from benchmarks.tracks import AIRPORTS, picked_airports
from tests.support.tracks import RUNWAY_HEADER, arrival, fly, runway, traffic, write
from tmadsl.inputs.airports.bearings import bearing_and_nm, moved
from tmadsl.projects.entries import stream_entries


def test_a_real_runway_with_made_up_traffic_solves(cli):
    ended = cli("new north --airport ARN")
    assert "took runway 01L, the longest" in ended.err
    assert Path("north/airport.tma").read_text().count("MADE UP") == 2
    spec = tmadsl.load("north/airport.tma")
    assert spec.airspace.frame.origin == pytest.approx((59.6373, 17.9132))
    assert (spec.airspace.spacing_nm, spec.options.min_distance, len(spec.airspace.entries)) == (3, 3, 4)
    assert cli("fmt --check north").code == 0
    assert cli("solve north --json").json["status"] == "optimal"


def test_entries_and_fleet_come_from_the_busiest_runway(cli):
    flights = [each.frame for each in traffic(8, streams=(35, 212))]
    write("day.csv", *flights, arrival("OTHER", "27R").frame.with_columns(typecode=pl.lit("ZZZZ")))
    assert (
        "took runway 26L, the busiest (8 on 26L, 1 on 27R)"
        in cli("new p --airport LFPG --tracks day.csv").err
    )
    spec = tmadsl.load("p/airport.tma")
    assert {flight.id for flight in spec.flights} == {f"DEMO{n}" for n in range(1, 9)}
    for entry, bearing in zip(spec.airspace.entries, (265 + 212 - 360, 265 + 35), strict=True):
        assert bearing_and_nm(runway("26L").position, entry.position) == pytest.approx((bearing, 40), abs=3)
    assert cli("new q --airport LFPG --runway 27R --tracks day.csv").code == 0
    assert [flight.wake for flight in tmadsl.load("q/airport.tma").flights] == ["M"]


@pytest.mark.parametrize(("ring", "final"), [(40, 15), (20, 12)])
def test_the_final_is_the_median_of_those_flown_if_the_ring_has_room(cli, ring, final):
    joining = [[(-nm - 40, 40), (-nm - 0.1, 0.1), (-nm, 0), (-nm + 0.1, 0), (0, 0)] for nm in (9, 15, 30)]
    write("day.csv", *(fly(f"A{n}", corners, runway("26L")).frame for n, corners in enumerate(joining)))
    assert cli(f"new p --airport LFPG --tracks day.csv --ring {ring}").code == 0
    assert tmadsl.load("p/airport.tma").options.final_approach == pytest.approx(final, abs=0.5)
    assert cli("solve p --json").json["status"] == "optimal"


def test_streams_join_across_north_and_a_stray_gets_no_entry():
    centre, bearings = (10.0, 10.0), [358, 359, 1, 3, 4] * 5 + [88, 92, 94] * 5 + [200]
    entries = stream_entries(centre, [moved(centre, bearing, 40) for bearing in bearings], 40)
    assert {name: round(bearing_and_nm(centre, at)[0]) for name, at in entries.items()} == {"N": 1, "E": 92}


def test_text_in_tracks_stays_out_of_the_spec(cli):
    callsign = '=X"}\ninclude "y'
    write("day.csv", arrival(callsign).frame)
    assert cli("new p --airport LFPG --tracks day.csv").code == 0
    assert 'X"' not in Path("p/airport.tma").read_text()
    (flight,) = tmadsl.load("p/airport.tma").flights
    assert flight.id.startswith("'=X")


def test_an_estimated_runway_is_marked(cli):
    Path("runways.csv").write_text(f"{RUNWAY_HEADER}\nVOBL,09L,27R,,,,\n")
    assert "runway 09L are incomplete" in cli("new p --airport VOBL --runway-data runways.csv").err
    assert "# CHECK: its position is estimated" in Path("p/airport.tma").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--runway 26L", "need --airport"),
        ("--airport Roissy", "LFPG"),
        ("--airport LFPG --runway 26L --runway 08R", "against each other"),
        ("--airport LFPG --tracks none.csv", "cannot read"),
        ("--airport LFPG --ring nan", "20 to 100 NM"),
    ],
)
def test_a_refusal_leaves_no_folder(cli, flags, message):
    ended = cli(f"new p {flags}")
    assert (ended.code, Path("p").exists()) == (2, False)
    assert message in ended.err


@pytest.mark.long
@pytest.mark.parametrize("number", range(AIRPORTS))
def test_large_airports_on_every_continent_solve(cli, number):
    assert cli(f"new p --airport {picked_airports(AIRPORTS)[number]}").code == 0
    assert cli("solve p --json").json["status"] == "optimal"


@pytest.mark.long
def test_three_hours_at_the_runways_capacity_solve(cli):
    write("day.csv", *(each.frame for each in traffic(110, gap=(75, 125))))
    assert cli("new p --airport LFPG --tracks day.csv").code == 0
    assert cli("solve p --json").json["status"] == "optimal"
