from dataclasses import replace

import pytest

from tests.support import reports
from tmadsl import ir
from tmadsl.report.remarks import notes, warnings
from tmadsl.report.summary import key_figures


def plan_with(*changes, origin=(59.6, 17.9), **options):
    plan = reports.fork(origin=origin, **options)[1]
    return replace(plan, periods=tuple(replace(plan.periods[0], **each) for each in changes))


def warned(*changes, **settings):
    plan = plan_with(*changes, **settings)
    return warnings(plan.airspace, plan)


def close(nm):
    return {"closest": ir.Closest(nm, ("A", "B"), 18720)}


def test_a_pair_under_the_radar_minimum_is_warned_of_only_on_the_earth():
    (warning,) = warned(close(2.996))
    assert warning.startswith("A and B come within 2.99 NM at 05:12")
    assert warning.endswith("set min_distance = 3 NM")
    assert warned(close(2.9999999)) == warned(close(1), origin=None) == []


@pytest.mark.parametrize(("step", "shorter"), [(60, 10), (10, 5), (5, 1)])
def test_a_lost_separation_names_a_shorter_step(step, shorter):
    (warning,) = warned({"least_margin_s": -10.5}, time_step=step)
    assert "10.5 s short" in warning
    assert warning.endswith(f"set time_step = {shorter} s")
    assert warned({"least_margin_s": -10}, time_step=step) == []


def test_many_periods_get_one_warning_of_the_worst():
    (warning,) = warned(close(2.5), close(4), close(1.5))
    assert "1.50 NM at 05:12 (period 3, the worst of 2 periods)" in warning


def test_a_note_of_every_period_is_told_once():
    assert notes(plan_with({"notes": ("all",)}, {"notes": ("own", "all")})) == ["period 2: own", "all"]


def test_a_margin_of_zero_is_shown():
    figures = key_figures(plan_with({"least_margin_s": -0.01, **close(2.85)}).periods[0])
    assert {("Closest pair", "2.85 NM"), ("Least margin", "0 s")} <= {figure[:2] for figure in figures}
