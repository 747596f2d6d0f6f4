"""Several runways, and the grid that holds them."""

import pytest

from tests.support.spec_texts import loaded, only_error, spec_text
from tmadsl.ir.limits import MAX_RUNWAYS

ANCHOR = "runway 36L at 50N 8E heading 360"


def in_coordinates(*runways, extra=""):
    lines = "\n".join([ANCHOR, *runways])
    return spec_text(extra, airspace=f"airspace {{\nspacing 3 NM\n{lines}\nentry A at 50.5N 8E\n}}")


def on_grid(*runways, extra=""):
    lines = "\n".join(runways)
    return spec_text(
        extra, airspace=f"airspace {{\ngrid 12 x 4\nspacing 6 NM\n{lines}\nentry A at (0, 3)\n}}"
    )


def offset(spec):
    (x, y), (later_x, later_y) = (runway.node for runway in spec.airspace.runways)
    return later_x - x, later_y - y


@pytest.mark.parametrize(
    ("place", "node", "heading", "turned"),
    [
        ("50N 8.01E heading 360", (1, 0), 360, 0),  # a close parallel takes the next column, on its own side
        ("50N 7.99E heading 358", (-1, 0), 360, -2),
        ("50.04N 8.01E heading 360", (1, 1), 360, 0),  # not straight ahead: its final would pass the first
        ("50N 8.16E heading 360", (2, 0), 360, 0),
        ("50.01N 8.02E heading 280", (1, 0), 270, 10),
    ],
)
def test_a_later_runway_snaps_clear_of_the_first(place, node, heading, turned):
    spec = loaded(in_coordinates(f"runway TWO at {place}"))
    [later] = spec.airspace.later_runways
    assert (offset(spec), later.heading, later.turned_deg) == (node, heading, turned)


def test_only_the_final_that_the_spec_asks_for_is_kept_clear():
    text = in_coordinates("runway TWO at 49.9N 8.005E heading 360")
    assert (offset(loaded(text)), offset(loaded(text, final_approach="8"))) == ((0, -2), (1, -2))


def test_no_usual_final_changes_the_grid_of_parallel_runways():
    text = in_coordinates("runway TWO at 50N 8.02E heading 360")
    assert loaded(text).airspace == loaded(text, final_approach="8").airspace


def test_a_long_final_that_moves_a_runway_is_warned_of():
    text = in_coordinates("runway TWO at 49.75N 8.005E heading 360")
    spec = loaded(text, final_approach="20")
    assert (offset(loaded(text)), offset(spec)) == ((0, -5), (1, -5))
    assert [note.severity for note in spec.notes] == ["warning"]


def test_the_grid_grows_for_a_long_final():
    assert loaded(in_coordinates()).airspace.runway.node == (5, 5)
    assert loaded(in_coordinates(), final_approach="30").airspace.runway.node == (5, 12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (in_coordinates("runway OTHER at 50.03N 8E heading 180"), "two ends of one strip"),
        (in_coordinates("runway 18R at 50.03N 8.004E heading 184"), "two ends of one strip"),
        (in_coordinates("runway 36R at 50N 8E heading 360"), "at the same position"),
        (in_coordinates("runway 36R at 50N 8.01E"), "needs a heading"),
        (in_coordinates("runway 36R at 8.01N 50E heading 360"), "look swapped"),
        (in_coordinates("runway 36l at 50N 8.01E heading 360"), "declared twice"),
        (
            on_grid("runway 09 at (4, 1) heading 90", "runway 27 at (5, 1) heading 270"),
            "two ends of one strip",
        ),
        (on_grid("runway L at (4, 1)", "runway R at (4, 1)"), "on the same node"),
        (on_grid(*(f"runway R{x} at ({x}, 0)" for x in range(MAX_RUNWAYS + 1))), "the limit is 8"),
    ],
    ids=lambda value: value[-24:],
)
def test_runways_that_cannot_be(text, message):
    error = only_error(text)
    assert message in error.message
    assert "runway" in error.location.source


def test_opposite_landings_on_two_strips_are_allowed():
    assert len(loaded(in_coordinates("runway 18L at 50.03N 8.03E heading 180")).airspace.runways) == 2


def test_both_ends_of_a_strip_are_refused_on_a_fine_grid_too():
    text = on_grid("runway 09 at (6, 1) heading 90", "runway 27 at (8, 1) heading 270")
    assert len(loaded(text).airspace.runways) == 2
    assert "two ends of one strip" in only_error(text.replace("6 NM", "1 NM")).message


@pytest.mark.parametrize(("margin", "leg", "lacking"), [(1, "3", []), (1, "6", [1]), (2, "6", [])])
def test_a_grid_too_small_for_the_turn_onto_the_final_is_noted(margin, leg, lacking):
    spec = loaded(in_coordinates(f"margin {margin}"), final_approach="8", min_leg=leg)
    hints = [note.hint.partition(";")[0] for note in spec.notes if "too small to turn" in note.message]
    assert hints == [f"to make room on both sides, raise `margin` by {nodes}" for nodes in lacking]


def test_a_lone_runway_without_room_loads_with_a_warning():
    [warning] = loaded(on_grid("runway R at (4, 1) heading 180"), final_approach="13").notes
    assert "no room for its final of 13 NM" in warning.message


def test_spacing_can_be_set_only_where_it_moves_nothing():
    text = in_coordinates()
    assert loaded(text, spacing="6").airspace == loaded(text.replace("3 NM", "6 NM")).airspace
    assert "only an airspace in coordinates" in only_error(spec_text(), spacing="3 NM").message
    assert "placed by node" in only_error(in_coordinates("fix F at (1, 1)"), spacing="6").message
