from dataclasses import replace

from tests.support import reports
from tmadsl import ir
from tmadsl.report.complete import completed
from tmadsl.report.gaps import carried_over, closest_gaps

# H to L needs more than H to M and M to L together.
SEPARATION = ir.Separation(("H", "M", "L"), ((60, 60, 300), (60, 60, 60), (60, 60, 60)))


def passing(wake, time):
    return ir.ScheduledFlight(wake, "E", wake, ((0, 0),), (time,))


def pairs(flights, own):
    return [(gap.leader, gap.follower, gap.margin) for gap in closest_gaps(flights, own, SEPARATION)]


def test_the_tightest_pair_need_not_be_neighbours():
    assert pairs([passing("H", 0), passing("M", 150), passing("L", 310)], 3) == [(0, 2, 10), (1, 2, 100)]


def test_two_carried_flights_make_no_pair():
    assert pairs([passing("M", 500), passing("M", 0), passing("M", 60)], 1) == [(1, 0, 440), (2, 0, 380)]


def test_flights_are_carried_while_they_can_matter():
    for spec, plan in (reports.published(), reports.published_after_previous()):
        carried = carried_over(completed(spec, plan), len(plan.periods) - 1, spec.separation)
        assert {flight.id for flight in carried} == {"A8", "A3", "A18", "A10", "A35", "A27"}


def test_nothing_is_carried_with_carry_over_off():
    spec, plan = reports.published()
    second = replace(plan.periods[1], options=ir.Options(carry_over=False))
    assert carried_over(replace(plan, periods=(plan.periods[0], second)), 1, spec.separation) == []
