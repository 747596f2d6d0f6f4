"""The default time step keeps flight times true."""

import pytest

from tests.support.spec_texts import PARTS, loaded, spec_text

JET = 'include "std:jet"'


def jets(spacing, rows, extra=""):
    """The entry is straight above the runway, on the top row."""
    places = f"runway R at (1, 0)\nentry A at (1, {rows - 1})"
    airspace = f"airspace {{\ngrid 3 x {rows}\nspacing {spacing} NM\n{places}\n}}"
    return spec_text(extra, airspace=airspace, profile=JET)


@pytest.mark.parametrize(
    ("spacing", "rows", "wind", "step"),
    [
        (6, 14, "none", 60),  # the jet's fastest is 10.3 s a mile, beyond 60 NM
        (6, 14, "360/40", 30),
        (5, 14, "none", 30),
        (5, 3, "none", 60),  # these routes do not reach its fast part
        (3, 25, "none", 30),
        (2, 40, "none", 20),
        (0.4, 110, "none", 1),
    ],
)
def test_the_default_is_the_longest_that_stretches_no_edge(spacing, rows, wind, step):
    spec = loaded(jets(spacing, rows), wind=wind)
    assert spec.options.time_step == spec.periods[0].options.time_step == step
    assert any(note.message.startswith("`time_step` is") for note in spec.notes) == (step != 60)


def test_a_step_that_was_set_is_kept_with_a_warning():
    spec = loaded(jets(3, 25, "options { time_step = 1 min }"))
    [warning] = (note for note in spec.notes if note.severity == "warning")
    assert (spec.options.time_step, warning.hint) == (60, "set `time_step = 30 s`")


def test_profiles_by_edges_keep_the_minute():
    assert loaded(spec_text(profile=PARTS["profile"].replace("min", "s"))).options.time_step == 60


def test_no_note_points_into_the_standard_library():
    notes = loaded(jets(0.4, 60, 'include "std:procedure"')).notes
    assert [note.location.source for note in notes if note.location] == ['include "std:procedure"']
