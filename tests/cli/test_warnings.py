CLOSE = """
include "std:icao"
airspace {
  spacing 2 NM
  runway 36 at 50N 8E heading 360
  entry S at 49.8N 8E
}
profile slow in min {
  any: 2 ...
}
fleet {
  id  entry  time   wake
  A   S      08:00  M
  B   S      08:02  M
}
"""


def test_a_warning_reaches_the_user_however_the_plan_is_delivered(cli, folder):
    (folder / "close.tma").write_text(CLOSE)
    printed = cli("solve close.tma -o plan.json")
    assert "Closest pair   2.00 NM (A and B at" in printed.out
    as_json = cli("solve close.tma --json")
    assert as_json.json["periods"][0]["closest"]["nm"] == 2
    for text in (printed.out, as_json.err, cli("report close.tma plan.json -o plan.csv").err):
        assert text.count("set min_distance = 3 NM") == 1


CLOSING = """
include "std:icao"
include "std:departures"
airspace {
  runway Rwy at (0, 0) heading 180
  entry N at (0, 20)
  legs N, Rwy
}
profile slow in min { any: 5 }
fleet {
  id  entry  time   wake
  A   N      08:00  M
}
departures {
  id  time   wake
  D   08:01  M
}
period 08:00 to 08:02
period 08:02 to 09:00 {
  rules { runway Rwy closed 08:04 to 08:30 }
}
"""


def test_a_stored_plan_is_warned_of_the_closures_that_its_spec_has_now(cli, folder):
    (folder / "closing.tma").write_text(CLOSING)
    (folder / "open.tma").write_text(CLOSING.replace("08:04 to", "08:06 to"))
    cli("solve open.tma -o open.json")
    cli("solve closing.tma -o closing.json")
    (folder / "open.json").write_text((folder / "open.json").read_text().replace('"Rwy"', '"RWY"'))
    for command in ("verify", "report -o plan.csv"):
        for plan in ("open.json", "closing.json"):
            ended = cli(f"{command} closing.tma {plan}")
            assert (
                ended.code,
                ended.err.count("warning: "),
                "A lands on a closed runway at 08:05" in ended.err,
            ) == (0, 1, True)
        assert "closed runway" not in cli(f"{command} open.tma closing.json").err
    assert len(cli("verify closing.tma open.json --json").json["warnings"]) == 1


def test_with_routes_per_flight_only_an_entry_with_flights_needs_a_route(cli, folder):
    high = "airspace {\nentry HIGH at (1, 20) altitude FL300\nlegs HIGH, Rwy\n}\noptions { descent = 3 deg }"
    (folder / "high.tma").write_text(CLOSING + high)
    assert "no plan exists" in cli("check high.tma").err
    assert "no plan exists" not in cli("check high.tma --set 'routes=per flight'").err


def test_json_comes_with_a_note_on_the_fuel_that_it_lacks(cli, folder):
    (folder / "recat.tma").write_text(CLOSE.replace("std:icao", "std:recat-eu").replace("  M\n", "  D\n"))
    ended = cli("solve recat.tma --json")
    assert "extra_fuel_kg" not in ended.json["periods"][0]
    assert "extra_fuel_kg and extra_co2_kg are left out" in ended.err
    assert "left out" not in cli("solve tiny.tma --json").err


def test_crossings_on_a_grid_are_warned_of(cli):
    assert "`crossings = true` has no effect on a grid" in cli("check tiny.tma --set crossings=true").err
