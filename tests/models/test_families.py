"""Every family of rows is needed, or follows from the others; and the docs list them all."""

import re
from pathlib import Path

import pytest

from tests.support import brute_force, milp
from tests.support.corridors import CASES
from tests.support.network_corridors import ON_NETWORKS, ON_NETWORKS_IN_M1
from tests.support.rule_corridors import IN_BOTH_MODELS, IN_M1, ON_FINALS

# Without the family, each model that has it gets this case wrong.
NEEDED_FOR = {
    "in_degree": "three routes merge",
    "out_degree": "routes meet and part",
    "one_landing_edge": "two landing edges",
    "no_crossing": "crossing beside the runway",
    "routes_in_tree": "an entry without flights",
    "each_route_in_tree": "three routes merge",
    "one_route": "an entry without flights",
    "trajectory_on_route": "a detour",
    "route_continues": "an entry without flights",
    "route_length": "an overlong route",
    "length_limit": "an overlong route",
    "no_cycles": "a cycle without flights",
    "flow_balance": "a detour",
    "flow_in_tree": "a detour",
    "flow_of_routes": "a detour",
    "one_edge_from_entry": "a sidestep",
    "gentle_turns": "a sharp turn",
    "gentle_turn_cliques": "a sharp turn",
    "one_start": "a borrowed profile",
    "profile_unused": "a cycle with a flight",
    "used_unless_route_shorter": "a cycle with a flight",
    "unused_if_route_longer": "a cycle with a flight",
    "edge_needs_route": "a borrowed profile",
    "edge_needs_presence": "a borrowed profile",
    "lands_as_profile_ends": "a borrowed profile",
    "arrives_by_edge": "too close at one end or the other",
    "leaves_by_edge": "too close at one end or the other",
    "flies_the_route": "a sidestep",
    "separation_cliques": "two wakes too close",
    "separation_between_wakes": "two wakes too close",
    "separation_within_wake": "one of two wakes too close",
    "separation_within_wake_by_profile": "one wake too close",
    "separation_of_one_wake": "one wake too close",
    "no_overtaking": "passing",
    "few_tree_changes": "idle old edges",
    "no_idle_edges": "idle old edges",
    "clear_of_fixed_at_nodes": "behind a fixed flight",
    "clear_of_fixed_on_edges": "across a fixed flight",
}

# docs/models.md says what each follows from. Either end of a route implies the other, so only one may go.
_IN_M1 = {"route_reaches_runway", "unused_if_route_shorter", "used_unless_route_longer"}
IMPLIED = {
    ("m2", "tight"): {"one_trajectory"},
    ("m2", "paper"): {"one_trajectory"},
    ("m1", "tight"): _IN_M1
    | {"one_start", "profile_unused", "used_unless_route_shorter", "unused_if_route_longer"},
    ("m1", "paper"): _IN_M1 | {"node_in_tree", "one_profile_at_node", "edge_follows_presence"},
}
ENDS = {"route_leaves_entry", "route_reaches_runway"}
ONLY_IN_M1 = IN_M1 | ON_NETWORKS_IN_M1
OF_RULES = IN_BOTH_MODELS | ON_NETWORKS | ONLY_IN_M1


def family_names(model, formulation):
    """The families depend on the problem."""
    problems = [*CASES.values(), ON_NETWORKS["opposed_legs"]]
    lists = (milp.drafted(problem, model, formulation)[1] for problem in problems)
    return list(dict.fromkeys(family.__name__ for families in lists for family in families))


USES = [(*variant, name) for variant in IMPLIED for name in family_names(*variant)]


def without(names):
    return lambda families: [family for family in families if family.__name__ not in names]


@pytest.mark.parametrize(("model", "formulation"), IMPLIED)
@pytest.mark.parametrize("case", CASES)
def test_the_case_comes_out_right_with_and_without_the_implied_families(case, model, formulation):
    assert milp.is_right(CASES[case], model, formulation)
    assert milp.is_right(CASES[case], model, formulation, without(IMPLIED[model, formulation]))


@pytest.mark.parametrize(
    ("model", "formulation", "name"),
    [use for use in USES if use[2] not in IMPLIED[use[:2]].union(ENDS, OF_RULES)],
)
def test_the_family_is_needed(model, formulation, name):
    assert not milp.is_right(CASES[NEEDED_FOR[name]], model, formulation, without({name}))


def quick_or_long(model, formulation, name):
    """The rules' families are the same in all variants, so one of each model will do in the normal run."""
    quick = (model, formulation) == ("m1" if name in ONLY_IN_M1 else "m2", "tight")
    return pytest.param(model, formulation, name, marks=() if quick else pytest.mark.long)


@pytest.mark.parametrize(
    ("model", "formulation", "name"), [quick_or_long(*use) for use in USES if use[2] in OF_RULES]
)
def test_the_family_of_a_rule_is_needed(model, formulation, name):
    assert milp.is_right(OF_RULES[name], model, formulation)
    assert not milp.is_right(OF_RULES[name], model, formulation, without({name}))


@pytest.mark.parametrize(
    ("model", "formulation", "case"), [quick_or_long(*use, case) for use in IMPLIED for case in ON_FINALS]
)
def test_only_flights_on_final_may_come_near(model, formulation, case):
    assert (brute_force.optimum(ON_FINALS[case]) is not None) == case.startswith("on")
    assert milp.is_right(ON_FINALS[case], model, formulation)


@pytest.mark.parametrize("formulation", ["tight", "paper"])
def test_a_route_needs_one_of_its_two_ends(formulation):
    problem = CASES["an entry without flights"]
    assert milp.is_right(problem, "m1", formulation, without({"route_leaves_entry"}))
    assert not milp.is_right(problem, "m1", formulation, without(ENDS))


def test_the_tests_and_the_docs_name_exactly_the_families_in_use():
    used = {name for _, _, name in USES}
    page = (Path(__file__).parents[2] / "docs" / "models.md").read_text(encoding="utf-8")
    families = page[page.index("## Families") : page.index("## Departures")]
    assert set(re.findall(r"^\| `(\w+)` \|.*\$.+\$", families, re.MULTILINE)) == used
    assert set(NEEDED_FOR).union(ENDS, OF_RULES, *IMPLIED.values()) == used
