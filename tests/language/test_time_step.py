"""The default time step keeps flight times true."""

from itertools import accumulate

import pytest

from tests.support.spec_texts import PARTS, loaded, spec_text
from tmadsl.airspace.descent import edge_seconds
from tmadsl.airspace.routes import route_space
from tmadsl.airspace.timing import Timing
from tmadsl.ir import Problem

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
        (6, 14, "360/40", 60),  # its first edges take 56 s, which rounding absorbs
        (6, 24, "360/40", 30),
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


@pytest.mark.parametrize(("spacing", "rows"), [(5.5, 8), (5.5, 14), (5, 9), (5, 12), (4, 4), (4, 9), (3, 4)])
def test_the_minute_stays_just_where_it_keeps_every_time_true(spacing, rows):
    spec, minute = loaded(jets(spacing, rows)), loaded(jets(spacing, rows), time_step="60 s")
    timing = Timing(Problem(minute.airspace, minute.separation, minute.flights, minute.options))
    profile, drifts = minute.flights[0].profile, []
    for route in route_space(minute.airspace, minute.options).routes("A"):
        true = accumulate(edge_seconds(profile, route, minute.airspace, None), initial=0)
        drifts += (60 * step - t for step, t in zip(timing.offsets(profile, route), true, strict=True))
    warned = any(note.severity == "warning" for note in minute.notes)
    assert (max(drifts) > 30.001) == (spec.options.time_step < 60) == warned


def test_a_step_that_was_set_is_kept_with_a_warning():
    spec = loaded(jets(3, 25, "options { time_step = 1 min }"))
    [warning] = (note for note in spec.notes if note.severity == "warning")
    assert (spec.options.time_step, warning.hint) == (60, "set `time_step = 30 s`")


def test_profiles_by_edges_keep_the_minute():
    assert loaded(spec_text(profile=PARTS["profile"].replace("min", "s"))).options.time_step == 60


def test_no_note_points_into_the_standard_library():
    notes = loaded(jets(0.4, 60, 'include "std:procedure"')).notes
    assert [note.location.source for note in notes if note.location] == ['include "std:procedure"']
