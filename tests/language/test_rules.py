"""Rules, fixes, areas and the options that are rules, from text to IR."""

import pytest

from tests.support.spec_texts import EVERY_RULE, SCENARIOS, fleet_at, loaded, only_error, spec_text
from tmadsl.ir import Options, Rule
from tmadsl.ir.limits import MAX_RULES
from tmadsl.language import format_text, load
from tmadsl.rules import BLOCK_RULES

HOUR, DAY = 3600, 86_400


def test_every_rule_gives_its_values():
    spec = loaded(EVERY_RULE)
    common = (
        Rule("via", ("entry", ("fix", "The lake"))),
        Rule("avoids", ("route", "times")),
        Rule("at_most", ("route", 60)),
        Rule("at_least", ("route", 5)),
        Rule("to", ("route", "via")),
        Rule("no_merges", ("times",)),
        Rule("costs", ("times", 2.5)),
        Rule("area_closed", ("times", 18_600, 19_200)),
        Rule("staggered", (("19L", "via"), 60)),
        Rule("lands_before", ("SAS6", "before")),
        Rule("keeps_order", ("entry",)),
    )
    own = (Rule("spaced", ("entry", 180)), Rule("runway_closed", ("19L", 20_400, 20_760)))
    assert [period.options.rules for period in spec.periods] == [common, common + own]
    assert spec.options == Options(final_approach=5, speed_error=0.03, rules=common)
    assert {rule.name for rule in common + own} >= set(BLOCK_RULES) - {"flight_to"}  # that needs a network
    assert str(spec.options.rules[0]) == 'route entry via fix, "The lake"'
    assert spec.airspace.entry("route").heading == 200
    assert (spec.airspace.fix("fix").node, spec.airspace.area("times").nodes) == ((2, 3), {(5, 3), (5, 2)})


def test_rules_add_up_over_blocks_and_files_and_spell_names_as_declared(tmp_path):
    (tmp_path / "more.tma").write_text("RULES { Entry a KEEPS order }")
    own = 'include "more.tma"\nrules { flight f1 lands before F0 }'
    (tmp_path / "spec.tma").write_text(spec_text(own, fleet=fleet_at("08:00", "09:00")))
    first, second = load(tmp_path / "spec.tma").options.rules
    assert (first, second) == (Rule("keeps_order", ("A",)), Rule("lands_before", ("F1", "F0")))
    assert first.location.file.endswith("more.tma")


def test_the_standard_procedure_is_placed_at_its_include():
    spec = loaded('include "std:procedure"\n' + spec_text("options { min_leg = none }"))
    assert spec.options == Options(
        time_step=10, final_approach=8, merge_spacing=6, min_distance=3, max_detour=20
    )
    assert str(spec.periods[0].option_places["final_approach"]) == "spec.tma:1:9"


def test_flags_take_bare_distances_and_seconds():
    options = loaded(spec_text(), min_leg="3", entry_error="20", speed_error="2.5%", max_detour="0").options
    assert options == Options(min_leg=3, entry_error=20, speed_error=0.025, max_detour=0)


@pytest.mark.parametrize(
    ("times", "written", "hours"),
    [
        (["08:00"], "20:00 to 21:00", (20, 21)),
        (["23:50"], "23:30 to 00:30", (23.5, 24.5)),
        (["23:50"], "00:00 to 00:30", (24, 24.5)),
        (["00:10"], "23:30 to 00:30", (-0.5, 0.5)),
        (["22:00", "03:00+1d"], "01:00 to 02:00", (25, 26)),
        (["00:40", "12:00", "23:50"], "00:45 to 01:00", (0.75, 1)),
        (["08:00", "08:00+1d"], "08:00+1d to 09:00+1d", (32, 33)),
        (["2021-10-07T08:00", "2021-10-08T08:00"], "2021-10-08T08:00 to 09:00", (32, 33)),
    ],
)
def test_a_closure_lies_on_the_day_of_its_flights(times, written, hours):
    spec = loaded(spec_text(f"rules {{ runway RWY closed {written} }}", fleet=fleet_at(*times)))
    assert spec.options.rules[0].values[1:] == tuple(HOUR * hour for hour in hours)
    assert "warning" not in {note.severity for note in spec.notes}


@pytest.mark.parametrize(
    ("times", "once"),
    [
        (("07T08:00", "08T09:00"), "08:00 to 08:30"),
        (("07T08:00", "08T07:58"), "08:00 to 08:30"),
        (("07T12:00", "08T08:00", "09T08:00"), "08:00+1d to 08:30+1d"),
    ],
)
def test_a_closure_that_could_mean_two_days_is_warned_of(times, once):
    fleet = fleet_at(*(f"2021-10-{time}" for time in times))
    [warning] = loaded(spec_text("rules { runway RWY closed 08:00 to 08:30 }", fleet=fleet)).notes
    assert (warning.severity, f"only once, from {once}," in warning.message) == ("warning", True)


def test_a_closure_on_another_date_is_warned_of():
    text = spec_text(
        "rules { runway RWY closed 2021-11-07T08:00 to 08:30 }", fleet=fleet_at("2021-10-07T08:00")
    )
    assert [note.message for note in loaded(text).notes] == ["this rule binds no flight"]


def test_by_date_a_curfew_also_binds_the_flights_that_land_after_midnight():
    fleet = fleet_at("2021-10-07T00:03", "2021-10-07T23:58", "2021-10-08T00:03")
    spec = loaded(spec_text("scenarios by date\nrules { runway RWY closed 00:00 to 00:10 }", fleet=fleet))
    closed = [[rule.values[1:] for rule in period.options.rules] for period in spec.periods]
    assert closed == [[(0, 600), (DAY, DAY + 600)], [(0, 600)]]


def test_a_periods_closure_lies_on_its_day():
    period = "period 2021-10-10T08:00 to 09:00 { runway RWY closed 08:10 to 08:20 }"
    spec = loaded(spec_text(period, fleet=fleet_at("2021-10-07T08:00", "2021-10-10T08:00")))
    assert spec.periods[0].options.rules[0].values[1] == 3 * DAY + 8 * HOUR + 600


@pytest.mark.parametrize(("first", "second", "idle"), [("{ RULE }", "", True), ("", "{ RULE }", False)])
def test_a_rule_that_never_meets_its_flights_is_warned_of(first, second, idle):
    periods = f"period 08:00 to 09:00 {first}\nperiod 09:00 to 10:00 {second}"
    text = spec_text(periods.replace("RULE", "flight F0 lands before F1"), fleet=fleet_at("08:00", "09:00"))
    assert [note.message for note in loaded(text).notes] == ["this rule binds no flight"] * idle


def test_too_many_rules_are_refused():
    text = spec_text("rules {\n" + "entry A keeps order\n" * (MAX_RULES + 1) + "}")
    assert "the limit is 2,000" in only_error(text).message


def test_an_area_holds_what_an_obstacle_would_remove():
    text = SCENARIOS.replace("50.11N", "50.35N")
    [area] = loaded(text).airspace.areas
    [obstacle] = loaded(text.replace("area City", "obstacle City")).airspace.obstacles
    assert area.edges and (area.nodes, area.edges) == (obstacle.nodes, obstacle.edges)
    assert loaded(SCENARIOS).airspace.obstacles == ()


def test_corners_may_run_on_at_dashes():
    corners = "500500N 0090000E -\n 501500N 0090000E - 501500N 0091000E\n - 500500N 0091000E"
    listed = ", ".join(corner.strip() for corner in corners.split("-"))
    dashed, plain = (
        SCENARIOS.replace("circle 50.11N 8.68E radius 4 NM", f"polygon {c}") for c in (corners, listed)
    )
    assert loaded(dashed).airspace == loaded(format_text(dashed, "x")).airspace == loaded(plain).airspace


def test_a_true_heading_is_turned_onto_the_grid():
    # 38 NM east of the runway at 50 N, the meridians lean in by three quarters of a degree.
    assert loaded(SCENARIOS).airspace.entry("KERAX").heading == pytest.approx(
        220 - 249.7 - 0.76 + 360, abs=0.02
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fix Far at 51.5N 9.0E", 'fix "Far" is outside the grid'),
        ("fix Far at 9.0N 50.15E", "look swapped"),
        ("obstacle Hill circle 50.15N 9.0E radius 1 NM", 'fix "Main" is inside obstacle "Hill"'),
    ],
)
def test_a_misplaced_fix(line, message):
    assert message in only_error(SCENARIOS.replace("  fix", f"{line}\n  fix")).message


@pytest.mark.parametrize(
    "text", [EVERY_RULE, SCENARIOS, "period 05:00 to 06:00 { rules { entry A keeps order } }\n"]
)
def test_fmt_restores_the_layout(text):
    assert format_text(text.replace("\n  ", "\n").replace("rules {", "RULES{"), "x") == text


@pytest.mark.parametrize(
    "word", ["rules", "route", "fix", "area", "scenario", "scenarios", "where", "date", "times"]
)
def test_new_keywords_are_still_names(word):
    places = f"runway {word} at (2, 0)\n entry {word} at (0, 3)\n obstacle {word} at (4, 3)"
    airspace = f"airspace {{\n grid 5 x 4\n spacing 6 NM\n {places}\n}}"
    parts = {
        "airspace": airspace,
        "separation": f"separation in min {{\n leader {word}\n {word} 2\n}}",
        "profile": f"profile {word} in min {{ any: 1 ... }}",
        "fleet": f"fleet {{\n id entry time wake\n {word} {word} 08:00 {word}\n}}",
    }
    [flight] = loaded(spec_text(f"period 08:00 to 09:00 {{ profile = {word} }}", **parts)).flights
    assert {flight.id, flight.entry, flight.wake, flight.profile.name} == {word}
