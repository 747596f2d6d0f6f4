"""Networks: their nodes and legs, their patterns, and what is refused."""

import math

import pytest

from tests.support.spec_texts import NETWORK, errors_of, loaded, network_text, only_error, spec_text
from tmadsl.airspace.earth import positions
from tmadsl.ir import GeoFrame, Location
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.limits import MAX_LEGS, MAX_NETWORK_NODES
from tmadsl.language import load
from tmadsl.language.syntax.grammar import parse

DUBLIN = """airspace {
  runway 28L at 53.42026N 6.25058W heading 275.3
  entry A at 53.68N 5.5W heading 220
  fix FAF from 28L bearing 95.3 distance 10 NM
  legs A, FAF, 28L
}"""
JET = 'include "std:jet"'


def legs_of(airspace, published=True):
    return {" ".join(map(airspace.label, leg.edge)) for leg in airspace.legs if leg.published == published}


def warnings_of(text):
    return [note.message for note in loaded(text).notes if note.severity == "warning"]


def test_patterns_lower_to_named_fixes_and_legs():
    airspace = loaded(NETWORK).airspace
    nodes = {fix.name: fix.node for fix in airspace.fixes}
    assert [nodes[name] for name in ("DOWN", "N1", "N2", "FAF_4", "FAF_8")] == [
        (-5, 6),
        (-5, 10),
        (-5, 14),
        (0, 10),
        (0, 14),
    ]
    for before, name in (("ARC", "L1"), ("L1", "L2")):
        assert math.dist(nodes[name], nodes["FAF"]) == pytest.approx(15)
        assert math.dist(nodes[name], nodes[before]) == pytest.approx(3)
        assert nodes[name][1] > nodes[before][1]  # anticlockwise from due east
    trombone = {"W DOWN", "DOWN N1", "N1 N2", "N2 FAF_8", "FAF_8 FAF_4", "FAF_4 FAF"}
    assert legs_of(airspace) == trombone | {"E ARC", "ARC L1", "L1 L2", "L2 FAF", "FAF RWY"}
    assert legs_of(airspace, published=False) == {"N1 FAF_4", "ARC FAF", "L1 FAF", "W FAF"}


def test_two_trombones_share_their_final():
    lines = """fix LEFT at (-5, 8)\n fix RIGHT at (4, 7)\n legs A, LEFT\n legs A, RIGHT
        trombone L from LEFT to FAF heading 180 with 2 fixes every 4 NM
        trombone R from RIGHT to FAF heading 180 with 4 fixes every 2 NM"""
    legs = legs_of(loaded(network_text(lines)).airspace)
    assert {leg for leg in legs if leg.startswith("FAF_")} == {
        "FAF_8 FAF_6",
        "FAF_6 FAF_4",
        "FAF_4 FAF_2",
        "FAF_2 FAF",
    }


def test_a_node_may_be_placed_from_one_that_comes_later():
    lines = """fix X from L1 bearing 0 distance 1.852 km\n legs L1, X, FAF
        point merge L from S to FAF clockwise with 1 fix every 10 NM
        fix S from FAF bearing 0 distance 10 NM\n legs A, S"""
    spec = loaded(network_text(lines, "rules { route A via l1 }"))
    assert spec.airspace.fix("X").node == pytest.approx((75**0.5, 14))
    assert spec.options.rules[0].values == ("A", ("L1",))


def test_coordinates_stay_where_they_are_written():
    lines = "fix D from FAF bearing 5.3 distance 5 NM\n legs A, D\n"
    lines += "trombone N from D to FAF heading 275.5 with 2 fixes every 4 NM"
    airspace = loaded(network_text(lines, airspace=DUBLIN)).airspace
    assert airspace.frame == GeoFrame((53.42026, -6.25058), 0)
    assert (airspace.runway.node, airspace.runway.heading) == ((0, 0), 275.3)
    assert math.hypot(*airspace.fix("FAF").node) == pytest.approx(10)
    assert airspace.entry("A").heading == pytest.approx(220 - 0.604, abs=0.01)  # meridians converge
    for place in (*airspace.runways, *airspace.entries, *airspace.fixes):
        assert positions(airspace, [place.node])[0] == pytest.approx(place.position, abs=1e-8)


def test_an_included_procedure_takes_a_shortcut(tmp_path):
    (tmp_path / "today.tma").write_text(network_text("fix B at (-5, 30)\n legs A, B, FAF unpublished"))
    (tmp_path / "new.tma").write_text('airspace { legs a, b }\ninclude "today.tma"')
    airspace = load(tmp_path / "new.tma").airspace
    assert (legs_of(airspace), legs_of(airspace, False)) == ({"A FAF", "FAF RWY", "A B"}, {"B FAF"})


def test_blocks_add_up_on_a_grid_too():
    airspace = loaded(spec_text("airspace {\n fix F at (1, 1)\n area Z at F, (3, 3)\n}")).airspace
    assert airspace.area("Z").nodes == {(1, 1), (3, 3)}
    assert "declared twice" in only_error(spec_text("airspace { spacing 3 NM }")).message


@pytest.mark.parametrize(
    ("shape", "nodes", "legs"),
    [
        ("at B", "B", {"A B", "B FAF"}),
        ("circle (-10, 7) radius 1 NM", "B", {"A B", "B FAF"}),
        ("circle (2, 4) radius 2 NM", "", {"FAF RWY"}),
        ("circle (2, 4) radius 1.999 NM", "", set()),
        ("polygon (-6, 8), (-4, 8), (-5, 5)", "", {"B FAF"}),
    ],
)
def test_a_shape_holds_the_legs_that_touch_it(shape, nodes, legs):
    lines = f"fix B at (-10, 8)\n legs A, B, FAF\n area Z {shape}\n obstacle Z {shape}"
    airspace = loaded(network_text(lines)).airspace
    for found in (*airspace.areas, *airspace.obstacles):
        assert " ".join(map(airspace.label, found.nodes)) == nodes
        assert {" ".join(map(airspace.label, edge)) for edge in found.edges} == legs


@pytest.mark.parametrize(
    ("lines", "at", "words"),
    [
        ("legs FAF, A", "A", 'cannot lead into entry "A"'),
        ("legs RWY, FAF", "RWY", 'cannot leave runway "RWY"'),
        ("legs FAF, faf", "faf", "no length"),
        ("legs A, FAX", "FAX", 'did you mean "FAF"?'),
        ("legs A FAF", "FAF", "put a comma between"),
        ("fix B at (0, 8.0)", "B", 'same place as fix "FAF"'),
        ("fix rwy at (1, 1)", "rwy", 'has the name of runway "RWY"'),
        ("entry B at (5, 20)", "B", "no way to a runway"),
        ("fix B at (5.78, 10)\n legs A, B, RWY", "RWY", "30.1° off"),
        ("fix B at 50N 8E", "50N 8E", "this network is in (x, y)"),
        ("entry B at (300, 400.1)\n legs B, FAF", "B", "501 NM from the runway, and the limit is 500 NM"),
        ("fix B at (-900, 0)\n legs A, B, FAF", "B", 'fix "B" is 900 NM from the runway'),
        ("runway S at (0, -9000) heading 180\n legs FAF, S", "S", "9,000 NM from the runway"),
        ("fix B from FAF bearing 0 distance 493 NM", "B", "501 NM from the runway"),
        ("trombone N from A to FAF heading 180 with 9 fixes every 200 NM", "N", "608 NM from the runway"),
        ("fix B at (1e300, 0)", "1e300", "x or y must be from -10,000 to 10,000"),
        ("fix B at (1e-320, 8)", "B", 'same place as fix "FAF"'),
        ("fix B at (0.009, 8)\n legs A, B, FAF", "FAF", "under 0.01 NM long"),
        ("grid 3 x 3", "grid 3 x 3", "has no `grid`"),
        ("obstacle O circle (-10, 20) radius 1 NM", "A", 'entry "A" is inside obstacle'),
        (
            "fix B from C bearing 0 distance 1 NM\n fix C from B bearing 0 distance 1 NM",
            "B",
            "from each other",
        ),
        ("trombone N from A to FAF heading 180 with 2 fixes every 4 NM", "A", "12.0 NM out"),
        (
            "trombone N from A to FAX heading 180 with 2 fixes every 4 NM\n legs N1, FAF",
            "FAX",
            "unknown node",
        ),
        (
            "point merge L from A to FAF clockwise with 9 fixes every 12 NM",
            "with 9 fixes every 12 NM",
            "round",
        ),
    ],
)
def test_an_error_has_its_place(lines, at, words):
    error = only_error(network_text(lines))
    assert text_at(error.location) == at
    assert words in str(error)


def test_what_is_just_within_a_limit_passes():
    assert warnings_of(network_text("fix B at (5.77, 10)\n legs A, B, RWY")) == []
    assert warnings_of(network_text("fix B at (0.11, 4)\n legs A, B, RWY")) == []


def test_the_farthest_node_and_the_shortest_leg_pass():
    lines = "entry B at (300, 400)\n fix C at (0.01, 8)\n legs B, C, FAF"
    assert {"B C", "C FAF"} < legs_of(loaded(network_text(lines)).airspace)


def test_distances_count_from_the_first_runway_wherever_it_is():
    moved = "airspace {\n runway R at (900, 0)\n entry A at (900, 20)\n legs A, R\n}"
    assert legs_of(loaded(spec_text(airspace=moved)).airspace) == {"A R"}


def test_an_offset_in_coordinates_keeps_to_the_limit_too():
    assert (
        "600 NM from the runway" in only_error(spec_text(airspace=DUBLIN.replace("10 NM", "600 NM"))).message
    )


def test_warnings():
    assert warnings_of(network_text("fix B at (5, 5)\n legs A, B")) == ['fix "B" is on no route']
    assert warnings_of(network_text("fix B at (0.1, 4)\n legs A, B, RWY")) == [
        'the leg from "FAF" to "RWY" passes within 0.1 NM of "B"'
    ]
    many = warnings_of(network_text("\n".join(f"fix B{n} at ({n + 1}, -5)" for n in range(30))))
    assert (len(many), many[-1]) == (10, 'fix "B9" is on no route, nor are 20 more')


def test_a_grid_places_nothing_by_bearing():
    text = spec_text("airspace { fix F from RWY bearing 0 distance 6 NM }")
    assert "only a network" in only_error(text).message
    assert "a network has no spacing" in only_error(network_text(), spacing="3").message


def test_defaults():
    options = loaded(network_text()).options
    assert (options.min_turn_angle, options.max_edges, options.tree_weight) == (0, None, 0.1)
    assert loaded(network_text(), min_turn_angle="90").periods[0].options.min_turn_angle == 90


@pytest.mark.parametrize(
    ("airspace", "wind", "step"),
    [
        ("fix B at (0, 2.5)\n legs A, B, RWY", "none", 60),  # slow so near the runway: 61 s
        ("fix B at (0, 1.3)\n legs A, B, RWY", "360/60", 20),
        ("fix B at (-10, 19)\n legs A, B, FAF", "none", 10),  # 1 NM in 14 s
    ],
)
def test_the_default_step_suits_the_quickest_leg(airspace, wind, step):
    spec = loaded(
        network_text(airspace, profile=JET, fleet="fleet {\n id entry time wake\n F A 08:00 M\n}"), wind=wind
    )
    assert spec.options.time_step == step


def test_plain_legs_read_as_the_parser_reads_them():
    line = "legs A, 28L, legs"
    plain, parsed = (
        parse((Location("", 1, 1, len(text), text),), "feature") for text in (line, line.upper())
    )
    assert plain.kind == parsed.kind
    assert [(w.kind, w.location.column, w.location.length) for w in plain.words()] == [
        (w.kind, w.location.column, w.location.length) for w in parsed.words()
    ]
    assert [part.kind for part in plain.parts] == [part.kind for part in parsed.parts]


def test_limits():
    fixes = "\n".join(f"fix F{n} at ({n}, -5)" for n in range(MAX_NETWORK_NODES + 1))
    assert "limit of 5,000 nodes" in only_error(network_text(f"legs A, FAF\n{fixes}")).message
    legs = "\n".join(f"legs F{n // 150}, G{n % 150}" for n in range(MAX_LEGS + 1))
    assert "limit of 20,000 legs" in only_error(network_text(legs)).message


def test_routes_per_flight_take_more_entries():
    def entries(count):
        return network_text("\n".join(f"entry E{n} at ({n}, 30)\n legs E{n}, FAF" for n in range(count - 1)))

    assert "limit is 12" in only_error(entries(13)).message
    assert len(loaded(entries(64), routes="per flight").airspace.entries) == 64
    assert "limit is 64" in errors_of(entries(65), routes="per flight")[0].message


def test_a_via_that_the_grid_cannot_follow_is_noted():
    airspace = """airspace {
      grid 15 x 15\n spacing 3 NM\n runway RWY at (7, 2) heading 180\n entry A at (6, 0)
      fix OUT at (6, 6)\n fix BACK at (7, 6)
    }"""
    text = spec_text("rules { route A via OUT, BACK }", airspace=airspace)
    [note] = loaded(text).notes
    assert "from fix to fix 33 NM" in note.message
    assert "`min_turn_angle = 135 deg`" in note.hint
    assert "`legs`" in note.hint
    assert loaded(text, min_turn_angle="90").notes == ()
