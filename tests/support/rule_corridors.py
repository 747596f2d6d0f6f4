"""More corridors, each built around one rule of the language. The grid's spacing is 6 NM."""

from dataclasses import replace

from tests.support.corridors import fixed, flight, nodes, problem
from tmadsl import ir


def ruled(case, *rules, fixes="", area="", runways=""):
    """The fixes are V1, V2, the area is Z, and the runways after RWY are R2, R3."""
    airspace = replace(
        case.airspace,
        fixes=tuple(ir.Fix(f"V{number}", node) for number, node in enumerate(nodes(fixes), 1)),
        areas=(ir.Area("Z", frozenset(nodes(area))),),
        later_runways=tuple(ir.Runway(f"R{number}", node) for number, node in enumerate(nodes(runways), 2)),
    )
    written = tuple(ir.Rule(name, tuple(values)) for name, *values in rules)
    return replace(case, airspace=airspace, options=replace(case.options, rules=written))


_LINE, _PAIR = ["01 00"], (flight("A", 0), flight("A", 1))
# A's first edge is 6 NM from the final to (0, 0), and is on final itself only if A goes on to RWY.
_FINALS, _NEAR = ["12 11 10", "12 11 21 31"], {"final_approach": 12, "min_distance": 7}
_BESIDE_A_FLIGHT = problem([*_FINALS, "02 01 00"], flight("A", 0), flight("B", 0), **_NEAR)
_BESIDE_A_FIXED_ONE = problem(_FINALS, flight("A", 0), carried=fixed("02 01 00", 0, 1, 2), **_NEAR)
_SHUT = ("runway_closed", "RWY", 0, 600)

ON_FINALS = {
    "on final beside a flight": ruled(_BESIDE_A_FLIGHT, runways="31 00"),
    "off final beside a flight": ruled(_BESIDE_A_FLIGHT, _SHUT, runways="31 00"),
    "on final beside a fixed flight": ruled(_BESIDE_A_FIXED_ONE, runways="31 00"),
    "off final beside a fixed flight": ruled(_BESIDE_A_FIXED_ONE, _SHUT, runways="31 00"),
}

# By the family without which a model gets the case wrong.
IN_BOTH_MODELS = {
    "no_merge_at": ruled(problem(["02 11 10", "22 11 10"]), ("no_merges", "Z"), area="11"),
    "merges_apart": problem(["03 12 11 10", "23 12 11 10", "22 11 10"], merge_spacing=7),
    "error_margins": problem(
        _LINE, flight("A", 0, minutes=[4]), flight("A", 2, minutes=[4]), flight("A", 20), speed_error=0.2
    ),
    "node_gaps": ruled(problem(_LINE, *_PAIR), ("spaced", "A", 61)),
    "keep_distance": problem(_LINE, *_PAIR, min_distance=7),
    "in_order": ruled(problem(_LINE, *_PAIR), ("lands_before", "F2", "F1")),
    "in_order_with_landed": replace(
        ruled(problem(_LINE, flight("A", 0)), ("lands_before", "F1", "P1")), landed=(("P1", 60),)
    ),
    "closed_nodes": ruled(problem(_LINE, flight("A", 0)), ("runway_closed", "RWY", 60, 61)),
    "closed_edges": ruled(problem(_LINE, flight("A", 0)), ("area_closed", "Z", 20, 40), area="00"),
    "clear_of_fixed_off_final": ON_FINALS["off final beside a fixed flight"],
}

# Every edge lies on a legal walk, but together they also form a route that breaks the rule.
IN_M1 = {
    "passes_via": ruled(
        problem(["03 12 01 02 13 22 31", "03 02 12 22 21 31"]), ("via", "A", ("V1",)), fixes="01"
    ),
    "via_in_order": ruled(
        problem(["03 12 22 31", "03 13 22 23 12 21 31"]), ("via", "A", ("V1", "V2")), fixes="22 12"
    ),
    "long_last_run": problem(["03 14 04 13 22 31", "03 12 22 33 32 31"], final_approach=12),
    "long_legs": problem(["03 12 22 11 10 21 31", "03 04 13 22 31"], min_leg=7),
    "not_too_long": ruled(
        problem(["03 12 22 31", "03 12 13 22 21 31"], old="03 14 23 13 22 21 31", max_tree_changes=5),
        ("at_most", "A", 33),
    ),
    "not_too_short": ruled(problem(["03 14 23 12 21 20 31", "03 12 22 32 21 31"]), ("at_least", "A", 26)),
}
