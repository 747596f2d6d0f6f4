"""Each rule that a spec can add, just kept and just broken by one plan."""

import re
from dataclasses import replace
from itertools import groupby

import pytest

from tests.support.cli import CASES, ROOT
from tests.support.toy import Y, flown, period, plan_of, toy, with_period
from tmadsl import ir, language, rules
from tmadsl.verifier import shortest, violations
from tmadsl.verifier.rules.checking import CHECKED_RULES

A, B = flown("A", "W", 0), flown("B", "E", 2)
ROWS = ("A W 08:00", "B E 08:02")
PLACES = "fix F at (1, 2)\nfix G at (2, 1)\narea Near at (1, 2)\narea Join at (2, 1)\narea Far at (0, 0)"
TWO_PERIODS = "period 08:00 to 08:01\nperiod 08:01 to 09:00\n"
BY_THE_TOP = {**Y, "W": ((0, 3), (1, 3), (2, 2), (2, 1), (2, 0))}


def under(line, rows=ROWS, more="", airspace=PLACES, **options):
    block = "options" if "=" in line else "rules"
    return toy(*rows, more=f"{more}{block} {{\n{line}\n}}", airspace=airspace, **options)


def told(spec, plan, previous=None):
    return [f"{each.rule}: {each.message}" for each in violations(spec, plan, previous)]


@pytest.mark.parametrize(
    ("kept", "broken", "words"),
    [
        ("final_approach = 6 NM", "final_approach = 6.1 NM", "final_approach: the route of W ends with a"),
        (
            "min_distance = 13.4 NM",
            "min_distance = 13.5 NM",
            "min_distance: A and B are 13.4164 NM apart at 08:03",
        ),
        (
            "entry_error = 0 s",
            "entry_error = 1 s",
            "entry_error: B is 2 min behind A at (2, 1) at 08:04, but",
        ),
        ("speed_error = 0%", "speed_error = 1%", "with the errors it needs 122.4 s"),
        ("route W via F, G", "route W via G, F", "via: the route of W passes F before G"),
        ("route E via G", "route E via F", "via: the route of E does not pass F at (1, 2)"),
        ("route E avoids Near", "route W avoids Near", "avoids: the route of W is in Near between (0, 3)"),
        ("route W at most 22.98 NM", "route W at most 22.97 NM", "at_most: the route of W is 22.9706 NM"),
        ("route W at least 22.97 NM", "route W at least 22.98 NM", "at_least: the route of W is 22.9706 NM"),
        ("area Near has no merges", "area Join has no merges", "no_merges: routes merge at (2, 1), in Join"),
        ("area Near closed 08:02 to 08:30", "area Near closed 08:01:59 to 08:30", "area_closed: A is on an"),
        ("area Near closed 07:00 to 08:00", "area Near closed 07:00 to 08:00:01", "from 08:00 to 08:01"),
        ("runway RWY closed 08:00 to 08:03", "runway RWY closed 08:03 to 08:04", "runway_closed: A lands on"),
        (
            "flight A lands before B",
            "flight B lands before A",
            "lands_before: B lands at 08:05, which is not",
        ),
    ],
)
def test_a_rule_at_its_limit(kept, broken, words):
    plan = plan_of(period(A, B))
    assert told(under(kept), plan) == []
    assert words in told(under(broken), plan)[0]


@pytest.mark.parametrize(
    ("kept", "broken", "words"),
    [
        (
            "min_leg = 8.48 NM",
            "min_leg = 8.49 NM",
            "min_leg: the route of W has 8.48528 NM between its turns",
        ),
        ("max_detour = 3.52 NM", "max_detour = 3.51 NM", "max_detour: the route of W is 3.51472 NM longer"),
    ],
)
def test_a_rule_on_a_longer_route(kept, broken, words):
    plan = plan_of(period(B, routes=BY_THE_TOP))
    assert told(under(kept, ROWS[1:]), plan) == []
    assert words in told(under(broken, ROWS[1:]), plan)[0]


@pytest.mark.parametrize("rule", ["route W avoids Near", "route W at least 24 NM"])
def test_a_detour_counts_from_the_shortest_route_that_obeys_the_rules(rule):
    assert told(under(rule, ROWS[1:], max_detour="0 NM"), plan_of(period(B, routes=BY_THE_TOP))) == []


def test_the_default_of_max_edges_goes_by_the_rules():
    seven = ((0, 3), (1, 3), (1, 2), (0, 2), (0, 1), (1, 1), (2, 1), (2, 0))
    plan = plan_of(period(B, routes={**Y, "W": seven}))
    lines = ("route W via F", "route W at least 24 NM", "max_detour = 30 NM")
    found = [told(under(line, ROWS[1:], min_turn_angle=45), plan) for line in lines]
    assert found == [["max_edges: the route of W has 7 edges, and the limit is 6"], [], []]


def test_an_entry_heading_counts_as_the_nearest_grid_direction():
    def broken(heading):
        spec = toy(*ROWS, airspace=f"entry N at (2, 3) heading {heading}")
        routes = {**BY_THE_TOP, "N": ((2, 3), (2, 2), (2, 1), (2, 0))}
        return [each.rule for each in violations(spec, plan_of(period(routes=routes))) if not each.flights]

    assert [broken(h) for h in (112, 113, 247, 248)] == [["entry_heading"], [], [], ["entry_heading"]]


def test_merges_keep_their_distance():
    plan = plan_of(period(B, routes={**BY_THE_TOP, "N": ((2, 3), (2, 2), (2, 1), (2, 0))}))
    found = [
        told(under(f"merge_spacing = {nm} NM", ROWS[1:], airspace="entry N at (2, 3)"), plan) for nm in (6, 7)
    ]
    assert found == [
        [],
        ["merge_spacing: the merges at (2, 1) and (2, 2) are 6 NM apart, and the least is 7 NM"],
    ]


def test_order_at_an_entry_goes_by_the_planned_times_as_written():
    plan = plan_of(period(flown("A", "W", 2), flown("B", "W", 0)))
    found = [
        told(under("entry W keeps order", ("A W 08:00", f"B W {t}"), window=2), plan)
        for t in ("08:00", "08:00:01")
    ]
    assert found == [[], ["keeps_order: B enters W at 08:00, before A at 08:02, which was planned earlier"]]


@pytest.mark.parametrize(
    "line", ["entry W spaced 121 s", "entry_error = 1 s", "speed_error = 1%", "min_distance = 15 NM"]
)
def test_carried_over_flights_count(line):
    previous, later = plan_of(period(A)), period(flown("B", "W", 2))
    assert "A of the previous plan" in told(under(line, ["B W 08:02"]), plan_of(later), previous)[0]
    assert told(under(line, ["B W 08:02"], carry_over="false"), plan_of(later), previous) == []
    (found,) = violations(under(line, ["A W 08:00", "B W 08:02"], TWO_PERIODS), plan_of(period(A), later))
    assert (found.period, found.flights) == (2, ("A", "B"))


def test_a_closure_does_not_bind_a_carried_over_flight():
    assert (
        told(under("runway RWY closed 08:03 to 08:04", ROWS[1:]), plan_of(period(B)), plan_of(period(A)))
        == []
    )


def test_landing_order_binds_across_periods_even_without_carry_over():
    spec = under("flight B lands before A", more=TWO_PERIODS, carry_over="false")
    assert [(v.rule, v.period) for v in violations(spec, plan_of(period(A), period(B)))] == [
        ("lands_before", 2)
    ]


def test_the_greatest_factor_and_the_deviation_weight_enter_the_figures():
    rule = "area Near costs 3 times\narea Join costs 2 times"
    spec = under(rule, ("A W 08:01", ROWS[1]), window=1, deviation_weight=5)
    diagonal = 6 * 2**0.5
    distance = (3 + 3) * diagonal + 12 + (1 + 2) * diagonal + 12
    objective = 0.1 * (4 * diagonal + 6) + 0.9 * distance + 5
    plan = plan_of(period(A, B, flown_distance=distance, objective=objective))
    assert told(spec, plan) == []
    assert "figures: objective is stated" in told(spec, with_period(plan, objective=objective - 5))[0]


def test_a_rule_without_a_check_is_never_passed_over():
    spec = toy(*ROWS)
    (only,) = spec.periods
    unknown = replace(only, options=replace(only.options, rules=(ir.Rule("unheard_of", ("W",)),)))
    with pytest.raises(LookupError, match="unheard_of"):
        violations(replace(spec, periods=(unknown,)), plan_of(period(A, B)))


def test_every_rule_has_a_check():
    assert {*rules.ALL_RULES, "descent"} == CHECKED_RULES


@pytest.mark.parametrize("name", rules.ALL_RULES)
def test_every_rule_has_docs(name):
    """As users write it, with any values in the places of its form."""
    words = (word if word.islower() or word == "=" else ".+" for word in rules.kind_of(name).FORM.split())
    form = " ".join(word for word, _ in groupby(words))
    page = (ROOT / "docs/rules.md").read_text()
    written = re.findall(r"`([^`\n]+)`", page) + re.findall(r"^  (\S.*)", page, re.MULTILINE)
    assert any(re.fullmatch(form, each) for each in written), form
    assert f"`{name}`" in (ROOT / "docs/plan-file.md").read_text()


def test_every_rule_has_a_case():
    unseen = set(rules.ALL_RULES)
    tables = (CASES / folder for folder in ("rules", "robust", "runways", "choices"))
    for path in sorted(
        (path for folder in tables for path in folder.glob("*.tma")), key=lambda p: p.stem[-1]
    ):
        if unseen:
            spec = language.load(path)
            unseen -= {rule.name for rule in rules.rules_of(spec.airspace, spec.periods[0].options)}
    assert not unseen


def test_the_search_for_the_shortest_route_is_bounded_but_never_passes_a_plan(monkeypatch):
    monkeypatch.setattr(shortest, "BRIEF_EFFORT", 1)
    monkeypatch.setattr(shortest, "MOST_EFFORT", 1)
    flights = flown("A", "W", 0, routes=BY_THE_TOP), flown("B", "E", 4)
    plan = plan_of(period(*flights, routes=BY_THE_TOP))
    refused = violations(under("route W via F", max_detour="0 NM"), plan)
    assert "via" in {each.rule for each in refused}
    with pytest.raises(ir.SpecError, match="too many ways to try"):
        violations(under("max_detour = 0 NM"), plan)
