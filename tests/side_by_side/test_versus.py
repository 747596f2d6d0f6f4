"""The figures by hand, what is refused, and what is named as unequal."""

import json
import math
from pathlib import Path

import pytest

import tmadsl
from tmadsl.cli.program import run

SPEC = """\
airspace {{
  runway R at (0, 0) heading 180
  entry N at (0, {north})
  fix FAF at (0, {final})
  fix BEND at (12, 25)
  legs {legs}
  {airspace}
}}
separation in min {{
  leader M
  M {gap}
}}
profile even by distance in min {{
  40 NM: {minutes}
}}
fleet {{
  id entry time wake burn
  A N 08:00 M 10
  B N {second} M {burn}
}}
options {{
  time_step = 30 s
  routes = per flight
  window = {window}
  hold = 2 min to 10 min
  {options}
}}
{more}
"""
DEFAULTS = {"north": 40, "final": 10, "legs": "N, BEND, FAF, R", "airspace": "", "gap": 2, "minutes": 10}
DEFAULTS |= {"second": "08:00", "burn": 20, "window": "0 min", "options": "minimize = fuel", "more": ""}
DETOUR = 2 * math.hypot(12, 15) - 30


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(name, **changes):
    Path(name).write_text(SPEC.format(**DEFAULTS | changes))
    return name


def command(capsys, *words):
    code = run(["versus", *words])
    out, err = capsys.readouterr()
    return code, json.loads(out) if "--json" in words else out + err


def test_the_totals_are_those_by_hand(capsys):
    a, b = written("a.tma"), written("b.tma", airspace="legs N, FAF")
    code, found = command(capsys, a, b, "--json")
    assert (code, found["status"], found["flights"]) == (0, "optimal", 2)
    assert found["b"] == pytest.approx(
        {"flown_nm": 88, "flown_s": 1320, "held_s": 120, "shift_s": 0, "late_s": 0, "departure_delay_s": 0}
        | {"fuel_kg": 10 * 48 + 20 * 40, "co2_kg": 3.16 * 1280, "fuel_with_delay_kg": 1280}
    )
    assert found["difference"]["fuel_kg"] == pytest.approx(-30 * DETOUR)
    assert found["entries"][0]["difference"] == found["difference"]
    assert found["unequal"] == [
        "The finals differ: the shortest that is flown is 10.0 NM in A, and 40.0 NM in B. That favours A."
    ]


def test_plans_give_what_their_specs_do(capsys):
    a, b = written("a.tma"), written("b.tma", final=12)
    for name in "ab":
        tmadsl.solve(tmadsl.load(f"{name}.tma")).save(f"{name}.json")
    wanted = command(capsys, a, b, "--json")[1]
    assert command(capsys, a, "a.json", b, "b.json", "--json")[1] == wanted
    bare = command(capsys, "a.json", "b.json", "--json")[1]
    assert bare["difference"] == pytest.approx(wanted["difference"])
    assert "without a spec" in bare["unequal"][-1]
    assert tmadsl.versus((tmadsl.load(a), "a.json"), b).difference == wanted["difference"]
    code, text = command(capsys, written("c.tma", gap=3), "a.json", b, "b.json")
    assert (code, "The plan is not valid" in text) == (1, True)


def test_delay_before_the_entry_is_no_saving(capsys):
    a, b = written("a.tma"), written("b.tma", window="0 min to 2 min")
    found = tmadsl.versus(a, b)
    assert (found.difference["fuel_kg"], found.b["late_s"]) == (pytest.approx(-80), 120)
    assert found.difference["fuel_with_delay_kg"] >= 0
    assert "B saves nothing against A." in str(found)
    assert found.unequal == ["The option window is 0 min to 0 min in A, and 0 min to 2 min in B."]


def test_a_saving_is_told_with_its_co2():
    found = tmadsl.versus(written("a.tma"), written("b.tma", airspace="legs N, FAF"))
    assert f"B saves {30 * DETOUR:.0f} kg of fuel and 798 kg of CO2 against A, on 2 flights, but" in str(
        found
    )


def test_a_nearer_start_is_no_saving():
    a, b = written("a.tma", legs="N, FAF, R"), written("b.tma", legs="N, FAF, R", north=37)
    found = tmadsl.versus(a, b)
    assert found.difference["fuel_kg"] == pytest.approx(-90)
    assert "B saves nothing against A." in str(found)


def test_the_headline_tells_of_a_shorter_final_and_of_made_up_flights():
    for name, final in (("a.tma", 10), ("b.tma", 4)):
        text = SPEC.format(**DEFAULTS | {"final": final})
        Path(name).write_text(text.replace("  A N", "  DEMO1 N").replace("  B N", "  DEMO2 N"))
    told = "on 2 made-up flights, but not all else is equal: its final is 6.0 NM shorter."
    assert told in str(tmadsl.versus("a.tma", "b.tma"))


MIXED = "".join(
    f"separation {kind} in min {{\nleader M\nM 2\n}}\n"
    for kind in ("departure after arrival", "arrival after departure", "departure after departure")
)


def test_a_saving_at_the_departures_cost_says_so():
    more = MIXED + "departures {\nid time wake late_cost\nD 08:09 M %d\n}"
    a, b = written("a.tma", more=more % 1), written("b.tma", more=more % 2, legs="N, FAF, R")
    found = tmadsl.versus(a, b)
    assert (found.a["departure_delay_s"], found.b["departure_delay_s"]) == (0, 300)  # after 08:10 and 08:12
    assert "but its departures wait 5 min longer" in str(found)
    assert "The costs of delay of 1 departure differ." in found.unequal


def test_a_saving_from_holding_a_lighter_aircraft_is_told_as_such():
    rule = "rules {\nflight %s lands before %s\n}"
    a, b = (written(f"{x}.tma", options="", more=rule % (x, y)) for x, y in ("AB", "BA"))
    told = " ".join(str(tmadsl.versus(a, b)).split())
    assert (
        "B saves 80 kg of fuel and 253 kg of CO2 against A, on 2 flights, but it flies no less distance"
        in told
    )
    assert "At the mean burn, B - A is 0 kg." in told


def test_freer_routes_are_named_where_they_favour_b():
    a, b = written("a.tma", options="min_leg = 5 NM"), written("b.tma", options="")
    assert tmadsl.versus(a, b).unequal == ["The option min_leg is 5 NM in A, and 0 NM in B."]
    assert tmadsl.versus(b, a).unequal == []


@pytest.mark.parametrize(("radius", "count"), [(1, 0), (2, 1)])
def test_an_obstacle_of_one_name_may_differ(radius, count):
    hill = "obstacle Hill circle (6, 5) radius %d NM"
    found = tmadsl.versus(written("a.tma", airspace=hill % 1), written("b.tma", airspace=hill % radius))
    assert found.unequal == ["The obstacle Hill has another shape or other heights in B than in A."] * count


def test_without_a_burn_there_is_no_fuel():
    Path("a.tma").write_text(SPEC.replace(" M", " Mid").format(**DEFAULTS | {"burn": "-", "options": ""}))
    found = tmadsl.versus("a.tma", "a.tma")
    assert (found.a["fuel_kg"], found.difference["co2_kg"], found.unequal) == (None, None, [])


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"north": 37}, "B's flights start 6.0 NM nearer to the runway, which is worth 90 kg"),
        ({"final": 8}, "10.0 NM in A, and 8.0 NM in B. That favours B."),
        ({"gap": 1.5}, "The separations differ."),
        ({"minutes": 9}, "The profiles of 2 flights differ."),
        ({"options": "minimize = distance"}, "minimize is fuel in A, and distance in B"),
        ({"more": "rules {\nentry N spaced 3 min\n}"}, "Only B has the rule `entry N spaced 3 min`."),
        ({"airspace": "obstacle Hill circle (-9, 9) radius 1 NM"}, "Only B has the obstacle Hill."),
    ],
)
def test_what_is_unequal_is_named(change, told):
    (unequal,) = tmadsl.versus(written("a.tma"), written("b.tma", **change)).unequal
    assert told in unequal


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"second": "08:00:10"}, "flight B is planned for 08:00 in A, and 08:00:10 in B"),
        ({"burn": 19}, "flight B burns 20 kg per NM in A, and 19 in B"),
        ({"more": "fleet {\nid entry time wake burn\nC N 09:00 M 9\n}"}, "flight C is only in B"),
    ],
)
def test_other_flights_are_refused(capsys, change, told):
    code, text = command(capsys, written("a.tma"), written("b.tma", **change))
    assert code == 2
    assert told in text


def test_a_side_without_a_plan_exits_as_solve_does(capsys):
    code, text = command(capsys, written("a.tma"), written("b.tma", gap=11))
    assert code == 1
    assert "b.tma has no plan. To see why, run: tmadsl explain b.tma" in text


def test_the_page_begins_with_the_answer_and_keeps_names_as_text(capsys):
    assert command(capsys, written("a.tma"), written("b&c.tma", final=12), "--report", "v.html")[0] == 0
    page = Path("v.html").read_text(encoding="utf-8")
    assert "<h1>b&amp;c.tma (B) saves nothing against a.tma (A).</h1>" in page
    assert page.count("<img") == 2
