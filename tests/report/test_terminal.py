import io
import subprocess
import sys
from dataclasses import replace

import pytest
from rich.console import Console

from tests.support import reports
from tmadsl import ir
from tmadsl.ir.text import printable
from tmadsl.report.terminal import plan_view


def printed(spec, plan, width=80, encoding="utf-8", **settings):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    Console(file=stream, width=width, **settings).print(plan_view(spec, plan))
    stream.seek(0)
    return stream.read()


def rows(text):
    return [line.split() for line in text.splitlines()]


def with_period(plan, **changes):
    return replace(plan, periods=(replace(plan.periods[0], **changes),))


def test_a_small_plan_in_full():
    assert printed(*reports.fork()).splitlines() == [
        "Status         optimal (no plan has a lower objective)",
        "Objective      40.3706 NM (0.1 x 34.97 NM of tree + 0.9 x 40.97 NM flown)",
        "Flights        2 (landing 05:07 to 05:10)",
        "Mean deviation 1.00 min (deviation cost 2)",
        "Extra distance 7.0 NM (beyond straight lines; no kg, as a flight has no burn)",
        "Landings       2 on runway RWY (least gap 180 s, median 180 s)",
        "Window         1 min (in steps of 1 min)",
        "",
        " . . R . .   a W (3 edges, 20.5 NM)",
        " . . 1 . .   b E (3 edges, 20.5 NM)",
        " a ↗ . ↖ b   1 merge point MP1",
        "             R runway RWY",
        " Marks are 6 NM apart; up is north.",
        "",
        "Entry  Flight  Wake  Planned  Scheduled  Shift    MP1  Landing",
        "W      A       M       05:00      05:01     +1  05:05    05:07",
        "E      B       M       05:03      05:04     +1  05:08    05:10",
    ]


def test_the_published_schedule_reads_as_in_the_paper_from_a_minimal_plan():
    text = printed(*reports.published())
    assert ["HMR", "A6", "M", "05:03", "04:59", "-4", "05:06", "-", "05:09", "05:10"] in rows(text)
    assert ["NILUG", "A24", "M", "05:06", "05:04", "-2", "-", "05:10", "05:11", "05:12"] in rows(text)
    for figure in ("837.4009 NM", "2.62 min", "1005.3113 NM", "6.06 min", "Tree changes   30 edges"):
        assert figure in text
    assert max(map(len, text.splitlines())) <= 80


def test_changes_count_against_the_previous_plan():
    assert "Tree changes   30 edges" in printed(*reports.published_after_previous())


def test_a_stopped_run_shows_its_bound_and_gap():
    spec, plan = reports.fork()
    assert "Bound" not in printed(spec, plan)
    text = printed(spec, with_period(plan, status="feasible", objective=40.0, bound=30.0))
    assert "30.0000 NM (gap 25.00%)" in text


def test_periods_without_flights_or_a_plan_are_named():
    text = printed(*reports.published_with_gaps())
    assert "The tree is that of the period before." in text
    assert "Period 06:00 to 06:30\nStatus         infeasible (no plan exists)" in text
    assert text.endswith("Not planned: 1 later period.\n")


def test_a_window_left_at_auto_is_not_made_up():
    spec, plan = reports.fork()
    spec = replace(spec, periods=(replace(spec.periods[0], options=ir.Options(window=ir.AUTO)),))
    assert "Window" not in printed(spec, with_period(plan, options=None))


def test_a_shift_beyond_the_window_is_explained():
    spec, plan = reports.fork()
    text = printed(spec, with_period(plan, options=ir.Options(ir.Window(-120, 30))))
    assert "-2 min to 30 s (in steps of 1 min; some flights have their own)" in text


def test_seconds_show_where_they_matter_and_days_after_midnight():
    text = printed(*reports.fork(start=86_205, time_step=15), width=100)
    assert ["W", "A", "M", "23:56:45", "23:57:45", "+1:00", "00:01:45+1d", "00:03:45+1d"] in rows(text)


@pytest.mark.parametrize("width", [24, 40, 60])
def test_a_narrow_terminal_loses_no_cell(width):
    spec, plan = reports.published()
    narrow = printed(spec, plan, width)
    wide = [cell for row in rows(printed(spec, plan, 200)) for cell in row]
    assert max(map(len, narrow.splitlines())) <= width
    assert all(narrow.count(cell) >= wide.count(cell) for cell in set(wide) if ":" in cell)


def test_a_name_wider_than_the_terminal_is_folded():
    assert "Q" * 200 in "".join(printed(*reports.fork(ids=("Q" * 200, "B"))).split())


def test_a_terminal_without_unicode_gets_ascii():
    assert " a / . \\ b" in printed(*reports.fork(), encoding="ascii")


def test_a_real_airport_is_turned_towards_north():
    spec, plan = reports.fork()
    airspace = replace(spec.airspace, frame=ir.GeoFrame((0, 0), bearing=85))
    text = printed(replace(spec, airspace=airspace), plan)
    assert [line[:6] for line in text.splitlines()[8:13]] == [
        " a . .",
        " ↘ . .",
        " . 1 R",
        " ↗ . .",
        " b . .",
    ]
    assert "up is 355 deg true" in text


def test_obstacles_show_and_a_large_tree_shrinks():
    spec, plan = reports.fork(obstacles=(ir.Obstacle("City", frozenset({(0, 2)})),))
    assert " # . R . ." in printed(spec, plan)
    far = tuple((x, 2) for x in range(95, 1, -1))
    text = printed(spec, with_period(plan, routes={"W": far}, flights=()))
    assert f" R{' ←' * 22} a" in text
    assert "Marks are 24 NM apart" in text


def test_names_stay_text():
    text = printed(*reports.hostile(), width=200)
    assert all(printable(name) in text for name in reports.HOSTILE_NAMES)
    assert "\x1b" not in text
    assert "\x1b[31mred" not in printed(*reports.hostile(), width=200, force_terminal=True)


def test_printing_loads_no_heavy_library():
    code = "import sys, tmadsl.report.terminal; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "pandas", "matplotlib", "pyproj"} & set(loaded.split())
