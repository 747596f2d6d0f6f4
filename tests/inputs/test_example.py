from dataclasses import replace

import tmadsl
from tmadsl.ir.resources import shipped


def test_arlanda_19l_has_an_optimal_plan_that_avoids_its_obstacles():
    spec = tmadsl.load(shipped("specs") / "arlanda-19l.tma")
    (period,) = tmadsl.solve(spec).periods
    assert (period.status, len(period.flights)) == ("optimal", 33)
    assert not any(period.tree & obstacle.edges for obstacle in spec.airspace.obstacles)
    (free,) = tmadsl.solve(replace(spec, airspace=replace(spec.airspace, obstacles=()))).periods
    assert free.objective < period.objective
