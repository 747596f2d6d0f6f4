"""Which flights are arrivals, and their figures, through the glitches of real tracks."""

from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from tests.support.tracks import (
    NOON,
    RUNWAY_HEADER,
    arrival,
    departure,
    displaced,
    fly,
    from_bearing,
    frozen,
    runway,
    traffic,
    without,
    write,
)
from tmadsl.inputs.airports.bearings import bearing_and_nm
from tmadsl.inputs.tracks import long_text, points


@pytest.fixture
def found(cli):
    def call(*frames, flags="", airport="LFPG"):
        ended = cli(f"arrivals {write('tracks.csv', *frames)} --airport {airport} --json {flags}")
        call.notes = ended.err
        call.left_out = {each["id"]: each["reason"] for each in ended.json.get("left_out", [])}
        assert ended.code == 0 or "no flight in the tracks" in ended.err
        return ended.json.get("arrivals", [])

    return call


def assert_true(row, flown, name="26L", landing_s=5, nm=0.3):
    assert row["runway"] == name
    assert datetime.fromisoformat(row["time"]).timestamp() == pytest.approx(flown.ring_time, abs=3)
    assert datetime.fromisoformat(row["landing"]).timestamp() == pytest.approx(
        flown.landing_time, abs=landing_s
    )
    assert row["flown_nm"] == pytest.approx(flown.flown_nm, abs=nm)


def rolling(callsign, name, corners, start=NOON, seconds=15):
    """On the ground after the threshold, a corner every so many seconds."""
    frames = [fly(callsign, [(x - 1, y), (x, y)], runway(name), every=0.1).frame.tail(1) for x, y in corners]
    return pl.concat(frames).with_columns(
        timestamp=start + seconds * (pl.int_range(pl.len()) + 1.0), altitude=390.0
    )


def noisy(frame, nm=0.015):
    noise = np.random.default_rng(1).normal(0, nm / 60, (2, frame.height))
    return frame.with_columns(pl.col("latitude") + noise[0], pl.col("longitude") + noise[1])


def later(frame, seconds):
    return frame.with_columns(pl.col("timestamp") + seconds)


GLITCHES = {
    "none": lambda frame: frame,
    "lost a mile out, and frozen": lambda frame: frozen(frame.head(-3)),
    "frozen on the way": lambda frame: pl.concat([frozen(frame.head(40), 60), frame.slice(45)]),
    "a spike": lambda frame: displaced(frame, [40], 1.5),
    "a jump out of the ring": lambda frame: displaced(frame, [50], 45),
    "a jump of three points": lambda frame: displaced(frame, [50, 51, 52], 12),
    "a wrong first and last point": lambda frame: displaced(frame, [0, frame.height - 1], 20),
    "a gap across the ring": lambda frame: pl.concat([frame.head(10), frame.slice(25)]),
    "every row twice": lambda frame: pl.concat([frame, frame]),
    "also without its address": lambda frame: pl.concat(
        [frame, frame.with_columns(icao24=pl.lit(None, pl.String))]
    ),
    "another callsign at the end": lambda frame: frame.with_columns(
        callsign=pl.when(pl.col("timestamp") > NOON - 200).then(pl.lit("AFR2")).otherwise("callsign")
    ),
    "a second feed 20 s late": lambda frame: pl.concat([frame, later(frame, 20)]),
    "a second feed 3 min late": lambda frame: pl.concat([frame, later(frame, 183)]),
    "no altitudes": lambda frame: frame.with_columns(altitude=pl.lit(None, pl.Float64)),
    "wild last altitudes": lambda frame: frame.with_columns(
        pl.col("altitude") + 60_000 * (pl.col("timestamp") > NOON - 40)
    ),
    "a callsign only at times": lambda frame: frame.with_columns(
        callsign=pl.when(pl.int_range(pl.len()) % 7 == 0).then("callsign")
    ),
}


@pytest.mark.parametrize("glitch", GLITCHES)
def test_a_glitch_changes_nothing(found, glitch):
    flown = arrival("AFR1")
    (row,) = found(GLITCHES[glitch](flown.frame))
    assert (row["id"], row["type"]) == ("AFR1", "A320")
    assert_true(row, flown)
    assert bearing_and_nm(runway("26L").position, (row["lat"], row["lon"]))[1] == pytest.approx(40, abs=0.02)


@pytest.mark.parametrize("every", [1, 60])
def test_dense_noisy_points_and_sparse_ones(found, every):
    flown = arrival("AFR1", degrees=35, every=every)
    (row,) = found(noisy(flown.frame))
    assert_true(row, flown, landing_s=15, nm=1.2)


def test_close_parallels_are_told_apart(found):
    names = ["08L", "08R", "09L", "09R", "26L", "26R", "27L", "27R"]
    rows = found(*(arrival(f"ON{name}", name).frame.head(-3) for name in names))
    assert {row["id"]: row["runway"] for row in rows} == {f"ON{name}": name for name in names}


def test_rolling_past_the_parallels_threshold_and_taxiing(found):
    flown = arrival("AFR1", "08L")
    ground = rolling("AFR1", "08L", [(0.5, 0), (0.8, 0), (1.0, 0), (1.05, -0.1), (1.0, -0.2), (0.9, -0.2)])
    (row,) = found(flown.frame, ground)
    assert_true(row, flown, "08L")


@pytest.mark.parametrize("nm", [0.05, 0.2])
def test_scatter_at_the_stand_is_no_landing(found, nm):
    flown, stand = arrival("AFR1"), rolling("AFR1", "26L", [(1.0, 0.1)], NOON + 100)
    parked = noisy(pl.concat(later(stand, seconds) for seconds in range(0, 900, 5)), nm)
    (row,) = found(flown.frame, parked)
    assert_true(row, flown)


@pytest.mark.parametrize("second", ["A", "B"])
@pytest.mark.parametrize("seconds", [120, 1250], ids=["at once", "in turn"])
def test_two_aircraft_with_one_address_are_two_flights(found, second, seconds):
    flights = arrival("A", degrees=35, icao24="1"), arrival(second, "27R", 212, NOON + seconds, icao24="1")
    rows = found(*(each.frame for each in flights))
    assert [row["id"] for row in rows] == ["A", second]
    assert_true(rows[0], flights[0])
    assert_true(rows[1], flights[1], "27R")


def test_a_landing_beside_the_runway_is_noted(found):
    beside = [(x, y - 400 / 1852) for x, y in from_bearing(150)]
    assert len(found(fly("NEW", beside, runway("26L")).frame, arrival("OLD").frame)) == 2
    assert (
        "1 flight filed under runway 26L, but last seen about 400 m beside its centre line: NEW"
        in found.notes
    )


def test_every_flight_that_was_heading_here_is_counted_with_its_reason(found):
    def along(callsign, corners):
        return fly(callsign, corners, runway("26L")).frame

    scattered = noisy(arrival("JUMPING").frame, 3)
    rows = found(
        arrival("LANDS").frame,
        without(arrival("RETURNS", degrees=35).frame, NOON - 1000, NOON - 300),
        arrival("PARALLEL", "27R").frame,
        arrival("BOURGET", "27", airport="LFPB").frame,
        arrival("ORLY", "25", airport="LFPO").frame,
        arrival("HIGH", ground_ft=9000).frame,
        along("SIDEWAYS", [(1, 55), (1, 0.3)]),
        along("DIVERTS", [*from_bearing(150), (20, 0)]).with_columns(altitude=800.0),
        scattered,
        arrival("ONFINAL").frame.head(-25),
        arrival("DOWNWIND", degrees=35).frame.head(-50),
        arrival("OUTSIDE").frame.head(12),
        arrival("LAST", landing=NOON + 9000).frame.head(40),
        along("CRUISES", [(-55, 1), (20, 1)]).with_columns(altitude=35_000.0),
        departure("LEAVES").head(40),
        flags="--runway 26L",
    )
    assert [row["id"] for row in rows] == ["LANDS"]
    assert found.left_out == {
        "RETURNS": "inside_ring",
        "PARALLEL": "other_runway",
        **dict.fromkeys(["BOURGET", "ORLY"], "other_airport"),
        "HIGH": "high_or_fast",
        "SIDEWAYS": "unaligned",
        "DIVERTS": "flew_off",
        "JUMPING": "jumping",
        **dict.fromkeys(["ONFINAL", "DOWNWIND", "OUTSIDE"], "lost"),
        "LAST": "still_flying",
    }
    assert "3 flights left out, lost from view" in found.notes


def test_a_go_around_lands_once_and_counts_its_whole_way(found):
    circuit = [(6, 0), (6, 5), (-12, 5), (-12, 0), (-8, 0), (0, 0)]
    flown = fly("AFR1", [*from_bearing(150), *circuit], runway("26L"))
    on_the_glide_path = flown.frame.with_columns(pl.col("altitude").clip(upper_bound=1500))
    (row,) = found(on_the_glide_path)
    assert_true(row, flown)


def test_a_go_around_that_leaves_is_no_arrival(found):
    frame = fly("AFR1", [*from_bearing(150), (50, 0)], runway("26L")).frame
    assert found(frame.with_columns(altitude=800.0)) == []


def test_the_last_crossing_of_the_ring_counts(found):
    holding = [(-50, 5), (-34, 5), (-34, 12), (-48, 12), (-48, 0), (-20, 0), (0, 0)]
    flown = fly("AFR1", holding, runway("26L"))
    (row,) = found(flown.frame)
    assert_true(row, flown)


def test_an_aircraft_lands_leaves_and_returns(found):
    first, second = (
        arrival(name, landing=time, icao24="3944e1") for name, time in [("A1", NOON), ("A3", NOON + 5000)]
    )
    rows = found(first.frame, departure("A2", start=NOON + 1800, icao24="3944e1"), second.frame)
    assert [row["id"] for row in rows] == ["A1", "A3"]
    assert_true(rows[0], first)
    assert_true(rows[1], second)


def test_departures_overflights_and_neighbours_are_left_out(found):
    high = arrival("HIGH", ground_ft=9000).frame
    fast = arrival("FAST").frame.with_columns(
        (pl.col("timestamp") + NOON) / 2, altitude=pl.lit(None, pl.Float64)
    )
    bourget = [arrival(f"LBG{name}", name, airport="LFPB").frame for name in ("07", "09", "25", "27")]
    everything = high, fast.gather_every(2), departure("OUT"), *bourget, arrival("AFR1").frame
    assert [row["id"] for row in found(*everything)] == ["AFR1"]
    assert {row["runway"] for row in found(*everything, airport="LFPB")} == {"07", "09", "25", "27"}


def test_what_is_estimated_or_left_out_is_named(found):
    short, gappy = arrival("SHORT"), arrival("GAPPY")
    sideways = fly("SIDEWAYS", [(1, 55), (1, 0.3)], runway("26L")).frame
    rows = found(
        short.frame.head(-12),
        without(gappy.frame, NOON - 700, NOON - 500),
        arrival("LATE").frame.tail(30),
        sideways,
    )
    assert [row["id"] for row in rows] == ["GAPPY", "SHORT"]
    assert_true(rows[1], short, landing_s=15)
    for note in ("an estimate: SHORT", "meanwhile: GAPPY", "ring of 40 NM: LATE", "with a runway: SIDEWAYS"):
        assert note in found.notes


def test_runway_and_ring_choose(found):
    frames = arrival("A").frame, arrival("B", "27R", landing=NOON + 60).frame
    (row,) = found(*frames, flags="--runway rw27r --ring 20")
    assert row["id"] == "B"
    assert bearing_and_nm(runway("27R").position, (row["lat"], row["lon"]))[1] == pytest.approx(20, abs=0.02)
    assert found(*frames, flags="--runway 8R") == []
    assert "1 on 26L, 1 on 27R" in found.notes


def test_a_runway_whose_place_is_estimated_takes_landings_nearby(found):
    Path("runways.csv").write_text(f"{RUNWAY_HEADER}\nVOBL,09,27,,,,\n")
    (row,) = found(
        arrival("X1", "09L", airport="VOBL").frame, airport="VOBL", flags="--runway-data runways.csv"
    )
    assert (row["runway"], "incomplete" in found.notes, "beside" in found.notes) == ("09", True, False)


@pytest.mark.parametrize(("airport", "name"), [("NFFN", "02"), ("NFNM", "11"), ("SLLP", "10")])
def test_across_the_date_line_and_high_up(found, airport, name):
    flown = arrival("X1", name, airport=airport, ground_ft=13_300 if airport == "SLLP" else 50)
    (row,) = found(flown.frame, airport=airport)
    assert_true(row, flown, name)


def test_small_blocks_and_batches_give_the_same(found, monkeypatch):
    frames = [each.frame for each in traffic(6)]
    whole = found(*frames)
    monkeypatch.setattr(long_text, "BLOCK_CHARACTERS", 9000)
    monkeypatch.setattr(points, "BATCH_POINTS", 200)
    assert len(whole) == 6
    assert found(*frames) == whole
