"""Plan files round-trip, stay readable for good, and say where they are damaged."""

import datetime
import json
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support.toy import Y, period, plan_of, solved, toy
from tmadsl import ir, language, planfile
from tmadsl.ir.text import clock
from tmadsl.rules import OPTION_RULES
from tmadsl.verifier import violations

HERE = Path(__file__).parent
STORED = HERE / "format-1.json"  # as the first release wrote it: never write it again
MINIMAL = """{"format": 1, "periods": [
  {"routes": {"W": [[0, 3], [1, 2], [2, 1], [2, 0]], "E": [[4, 3], [3, 2], [2, 1], [2, 0]]},
   "flights": [{"id": "Å", "entry": "W", "wake": "M", "times": [28800, 28860, 28920, 28980]}]}]}
"""


@pytest.fixture
def read(tmp_path):
    def from_text(text, encoding="utf-8"):
        (tmp_path / "plan.json").write_bytes(text.encode(encoding))
        return planfile.read(tmp_path / "plan.json")

    return from_text


def test_the_stored_sample_keeps_its_meaning():
    plan = planfile.read(STORED)
    first, second = plan.periods
    assert violations(language.load(HERE / "format-1.tma"), plan) == []
    assert (plan.status, plan.method, plan.date) == ("optimal", "search", datetime.date(2026, 3, 2))
    assert (first.start, first.end, second.options.wind) == (0, 600, ir.Wind(270, 20))
    assert [flight.id for flight in (*plan.carried, *first.flights, *second.flights)] == ["P", "A", "B", "C"]
    assert plan.carried[0].planned == -120


def test_the_writer_still_writes_the_stored_sample():
    assert planfile.dumps(planfile.read(STORED)) + "\n" == STORED.read_text()


@pytest.mark.parametrize("name", ["format-1-periods", "format-2", "format-3"])
def test_other_stored_samples_read_whole_and_verify(name):
    """Like STORED, these are never written again."""
    path = HERE / f"{name}.json"
    plan = planfile.read(path)
    assert violations(language.load(path.with_suffix(".tma")), plan) == []
    assert planfile.to_json(plan) == json.loads(path.read_text())


def test_a_plan_of_the_first_release_is_carried_over():
    previous, path = planfile.read(HERE / "format-1-periods.json"), HERE / "format-1-periods.tma"
    last = previous.periods[-1].flights[-1]
    head = path.read_text().partition("fleet {")[0]
    spec = language.load_text(
        f"{head}fleet {{\nid entry time type\nE N {clock(last.times[0])} A320\n}}", path, {"window": "5"}
    )
    plan = solved(spec, previous)
    assert [flight.id for flight in plan.carried] == ["A", "B", "C", "D"]
    assert plan.periods[0].flights[0].times[0] != last.times[0]
    assert violations(spec, plan, previous) == []


def test_format_2_keeps_its_meaning():
    plan, spec = planfile.read(HERE / "format-2.json"), language.load(HERE / "format-2.tma")
    calm, gale = plan.periods
    assert [(each.scenario, each.weight) for each in plan.periods] == [("calm", 0.75), ("gale", 0.25)]
    assert plan.objective == pytest.approx(0.75 * calm.objective + 0.25 * gale.objective)
    assert [(flight.id, flight.runway) for flight in calm.flights] == [("A", "01L"), ("B", "01R")]
    assert gale.options == replace(spec.periods[1].options, rules=(), max_edges=gale.options.max_edges)
    ours, theirs = spec.airspace, plan.airspace
    assert [(r.name, r.node) for r in theirs.runways] == [(r.name, r.node) for r in ours.runways]
    assert (theirs.entries[0].heading, theirs.fixes[0].node) == (ours.entries[0].heading, ours.fixes[0].node)
    assert (theirs.areas[0].nodes, theirs.areas[0].edges) == (ours.areas[0].nodes, ours.areas[0].edges)


def test_only_scenarios_or_several_runways_make_format_2():
    one, two = toy().airspace, toy(airspace="runway TWO at (3, 0)").airspace
    forest = {**Y, "E": ((4, 3), (4, 2), (3, 1), (3, 0))}
    plans = [
        plan_of(period(options=ir.Options(min_distance=3)), period(), airspace=one),
        plan_of(period(scenario="mon"), airspace=one),
        plan_of(ir.PeriodPlan("infeasible"), airspace=two),
        plan_of(period(routes=forest)),
    ]
    assert [planfile.to_json(plan)["format"] for plan in plans] == [1, 2, 2, 2]


def test_every_option_is_read_back(read):
    numbers = {name: 0.25 * n for n, name in enumerate(OPTION_RULES, 1)}
    for options in (ir.Options(**numbers), ir.Options(max_detour=0)):
        assert read(planfile.dumps(plan_of(period(options=options)))).periods[0].options == options


@pytest.mark.parametrize("name", ["format-1", "format-2"])
def test_null_is_as_if_left_out_under_every_key(read, name):
    def outcome():
        try:
            plan = read(json.dumps(document))
        except ir.SpecError:
            return "refused"
        return plan, plan.timings

    document = json.loads((HERE / f"{name}.json").read_text()) | {"timings": {"total": 1}}
    for holder, key in [(holder, key) for holder, key in places_in(document) if isinstance(key, str)]:
        kept, holder[key] = holder[key], None
        with_null = outcome()
        del holder[key]
        assert with_null == outcome(), key
        holder[key] = kept


def test_a_geographic_plan_has_positions_along_its_routes():
    stored = planfile.to_json(planfile.read(STORED))["periods"][0]
    for name, route in stored["routes"].items():
        assert len(stored["routes_lat_lon"][name]) == len(route)
        assert stored["routes_lat_lon"][name][-1] == [59.65, 17.95]


@pytest.mark.parametrize("window", ["auto", "0", "-30 s to 5 min"])
def test_round_trip(read, window):
    previous = solved(toy('"\x1b=ö" W 07:58'))
    spec = toy(
        *("A W 08:00", "B E 08:40", "C E 08:40"),
        more="periods every 20 min",
        airspace="obstacle Hill at (0, 0), (0, 1)",
        window=window,
        max_tree_changes="auto",
    )
    plan = replace(solved(spec, previous), method="m2", solver="highs", timings={"total": 0.25})
    again = read(planfile.dumps(plan))
    assert (again, again.timings) == (plan, plan.timings)
    assert json.loads(planfile.dumps(plan)) == planfile.to_json(plan)


def test_a_route_and_a_flight_take_one_line_each(tmp_path):
    planfile.write(tmp_path / "plan.json", solved(toy("A W 08:00")))
    lines = [line.strip() for line in (tmp_path / "plan.json").read_text().splitlines()]
    assert '"W": [[0, 3], [1, 2], [2, 1], [2, 0]],' in lines
    flight = '"id": "A", "entry": "W", "wake": "M", "runway": "RWY", "planned": 28800'
    assert "{" + flight + ', "times": [28800, 28860, 28920, 28980], "burn": 8.8}' in lines


def test_an_endless_bound_is_left_out():
    plan = ir.Plan("infeasible", (ir.PeriodPlan("infeasible", bound=float("inf")),))
    assert planfile.to_json(plan)["periods"] == [{"status": "infeasible", "routes": {}, "flights": []}]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_a_minimal_plan_in_any_encoding(read, encoding):
    (only,) = read(MINIMAL.replace("\n", "\r\n"), encoding).periods
    assert only == ir.PeriodPlan(
        "feasible", Y, (ir.ScheduledFlight("Å", "W", "M", Y["W"], (28800, 28860, 28920, 28980)),)
    )


def test_unknown_keys_and_decimal_points_change_nothing(read):
    other = MINIMAL.replace('"id"', '"seats": [1], "id"').replace('"format"', '"x": {"y": 0}, "format"')
    assert read(other.replace("28860", "2.886e4").replace("[0, 3]", "[0.0, 3]")) == read(MINIMAL)


@pytest.mark.parametrize(
    ("old", "new", "words", "place"),
    [
        (MINIMAL, " ", "is empty", (1, 1)),
        (MINIMAL, "airspace {", "is not a plan file", (1, 1)),
        (MINIMAL, '{"status": "error", "errors": []}', "a run that failed", (1, 1)),
        (MINIMAL, '{"a":' * 100_000, "nests too deeply", (1, 1)),
        ("]}]}]}\n", "", "it ends too early", (3, 91)),
        ('"wake":', "wake:", "not valid JSON", (3, 42)),
        ('"format": 1', '"format": 4', "is 4, and this release reads up to 3", (1, 12)),
        ('"format": 1', '"format": "1"', 'format must be a number, but is "1"', (1, 12)),
        ('"format": 1,', "", 'has no "format"', (1, 1)),
        ('"format": 1', '"format": 1, "date": "May"', "date must be a date", (1, 23)),
        ('"format": 1', '"format": 1, "status": "best"', "status must be one of", (1, 25)),
        ('"flights"', '"flites"', 'periods[0] has no "flights"', (2, 3)),
        ('"E":', '"W":', 'periods[0].routes has the key "W" twice', (2, 14)),
        ("[3, 2]", "[3, 2, 1]", "periods[0].routes.E[1] must be a list of 2, but is a list of 3", (2, 68)),
        ("28860", "28860.5", "periods[0].flights[0].times[1] must be a whole number", (3, 72)),
        ("28860", "true", "must be a whole number, but is true", (3, 72)),
        ("28860", "NaN", "but is NaN", (3, 72)),
        ("28860", "1" + "0" * 400, "at most 15 digits", (3, 72)),
        ('"M"', "null", "wake must be text", (3, 50)),
    ],
    ids=lambda value: str(value)[:20],
)
def test_damage_is_named_and_placed(read, old, new, words, place):
    with pytest.raises(ir.SpecError) as raised:
        read(MINIMAL.replace(old, new))
    (error,) = raised.value.diagnostics
    assert words in error.message
    assert (Path(error.location.file).name, error.location.line, error.location.column) == (
        "plan.json",
        *place,
    )


def places_in(value):
    for key in value if isinstance(value, dict) else range(min(len(value), 2)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places_in(value[key])


@pytest.mark.parametrize("name", ["format-1", "format-2", "format-3"])
def test_no_value_anywhere_gives_a_traceback(read, name):
    spec, refused = language.load(HERE / f"{name}.tma"), 0
    document = json.loads((HERE / f"{name}.json").read_text())
    for number, (holder, key) in enumerate(list(places_in(document))):
        kept = holder[key]
        holder[key] = (None, [], {}, "x", -1, 0, 1e15)[number % 7]
        try:
            plan = read(json.dumps(document))
            violations(spec, plan)
            violations(spec, plan, plan)
        except ir.SpecError:
            refused += 1
        holder[key] = kept
    assert refused > 100
