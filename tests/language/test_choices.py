"""The options of each flight's own route, profile and holding, and of fuel."""

import pytest

from tests.support.spec_texts import NETWORK, errors_of, loaded, network_text, only_error, spec_text
from tmadsl.ir import Hold, OpenWindow, Options, Rule, Window
from tmadsl.language import load

SPEEDS = 'include "std:jet"\ninclude "std:jet-speeds"'


def test_every_option():
    spec = loaded(NETWORK)
    assert spec.options == Options(
        window=OpenWindow(-60),
        min_turn_angle=0,
        tree_weight=0,
        time_step=spec.options.time_step,
        rules=(Rule("flight_to", ("A", "RWY")),),
        routes="per flight",
        crossings=True,
        hold=Hold(180, 1200),
        minimize="fuel",
        departure_window=Window(-60, 600),
        descent=3,
    )
    assert [[p.name for p in f.profiles] for f in spec.flights] == [["jet", "jet_fast"], ["jet", "jet_slow"]]


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("hold", "3 to 20", Hold(180, 1200)),
        ("hold", "none", None),
        ("window", "-1 to auto", OpenWindow(-60)),
        ("window", "-30 s to AUTO", OpenWindow(-30)),
        ("departure_window", "5", Window(-300, 300)),
        ("routes", "Per  Flight", "per flight"),
        ("descent", "2.5", 2.5),
        ("min_turn_angle", "none", 0),
        ("max_edges", "none", None),
    ],
)
def test_flags(name, text, value):
    assert getattr(loaded(network_text(), **{name: text}).options, name) == value


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("hold = 20 min", "the shortest and the longest"),
        ("hold = -1 min to 5 min", "cannot be negative"),
        ("hold = 5 min to 1 min", "ends before it starts"),
        ("hold = 1 min to auto", "cannot be `auto`"),
        ("hold = 0 s to 10 h\n time_step = 1 s", "36,000 time steps"),
        ("departure_window = auto", "takes a time"),
        ("routes = perflight", 'did you mean "per flight"?'),
        ("profile = jet or", "names like `jet or slow`"),
        ("profile = jet or JET", "offered twice"),
        ("profile = jet or jet_slo", 'did you mean "jet_slow"?'),
        ("profile = jet or jet_slow\n wind = 90/150", "would stop a flight"),
    ],
)
def test_a_faulty_option(line, words):
    assert words in str(errors_of(network_text(extra=f"options {{\n{line}\n}}", profile=SPEEDS))[0])


@pytest.mark.parametrize("line", ["routes = per flight", "profile = jet or jet_slow"])
def test_a_grid_points_to_design(line):
    error = only_error(spec_text(f"options {{ {line} }}", profile=SPEEDS))
    assert "needs a network" in error.message
    assert "tmadsl design" in error.hint


@pytest.mark.parametrize(
    "block",
    [
        "options { tree_weight = 0.2 }",
        "options { merge_spacing = 6 NM }",
        "period 08:00 to 09:00 { max_tree_changes = auto }",
        "rules { area Z has no merges }",
        "period 08:00 to 09:00 { area Z has no merges }",
    ],
)
def test_what_needs_a_tree_is_refused_or_dropped(block, tmp_path):
    text = network_text("area Z at FAF", "options { routes = per flight }\n")
    assert "there is no tree" in only_error(text + block).message
    (tmp_path / "part.tma").write_text(block)
    (tmp_path / "spec.tma").write_text(text + 'include "part.tma"')
    spec = load(tmp_path / "spec.tma")
    assert ["is dropped" in note.message for note in spec.notes] == [True]
    assert spec.periods[0].options == loaded(text).options


def test_a_flights_own_runway_needs_routes_per_flight():
    assert "route ENTRY to RUNWAY" in only_error(network_text(extra="rules { flight F1 to RWY }")).hint


@pytest.mark.parametrize("head", ["period 08:00 to 09:00", "scenario s"])
def test_what_a_period_or_scenario_may_set(head):
    own = "hold = 1 min to 2 min\n departure_window = 1 min\n profile = jet_slow or jet"
    [period] = loaded(network_text(extra=f"{head} {{\n{own}\n}}", profile=SPEEDS)).periods
    assert (period.options.hold, period.options.departure_window) == (Hold(60, 120), Window(-60, 60))
    assert [profile.name for profile in period.flights[0].profiles] == ["jet_slow", "jet"]
    for line in ("routes = per flight", "crossings = true", "minimize = fuel", "descent = 3 deg"):
        assert "holds for the whole spec" in only_error(network_text(extra=f"{head} {{ {line} }}")).message


def test_the_standard_speeds_end_alike_and_default_to_jet():
    assert loaded(network_text(profile=SPEEDS)).flights[0].profile.name == "jet"
    [flight] = loaded(network_text(profile=SPEEDS), profile="jet_fast or jet or jet_slow").flights
    for (nm, fast), (_, own), (_, slow) in zip(*(p.points for p in flight.profiles), strict=True):
        assert fast == own == slow if nm <= 10 else fast < own < slow


def test_fuel_needs_every_burn():
    parts = {"separation": "separation in s {\n leader X\n X 90\n}"}
    text = spec_text(fleet="fleet {\n id entry time wake burn\n F1 A 08:00 X 7\n F2 A 08:05 X -\n}", **parts)
    assert loaded(text).flights[1].burn is None
    assert 'flight "F2" has none' in only_error(text, minimize="fuel").message


def test_a_hold_between_steps_is_noted():
    [note] = loaded(spec_text(), hold="90 s to 200 s").notes
    assert "rounds `hold` inward, to 2 min to 3 min" in note.message
