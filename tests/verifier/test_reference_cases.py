"""The brute force and the verifier beside the optima of an independent program."""

import pytest

from tests.support.brute_plans import best_plan
from tests.support.cases import FEATURE_TABLES, RULE_TABLES, table
from tmadsl import ir, language, planfile
from tmadsl.verifier import violations


@pytest.mark.long
@pytest.mark.parametrize(("cases", "row"), table(*RULE_TABLES, *FEATURE_TABLES))
def test_the_brute_force_finds_the_expected_optimum_and_its_plan_verifies(cases, row):
    spec = language.load(cases / row["spec"])
    previous = planfile.read(cases / row["previous"]) if row.get("previous") else None
    fixed, tree = (previous.periods[0].flights, previous.periods[0].tree) if previous else ((), None)
    plan = best_plan(
        [
            ir.Problem(
                spec.airspace,
                spec.separation,
                p.flights,
                p.options,
                fixed * p.options.carry_over,
                tree,
                weight=p.weight,
                departures=p.departures,
            )
            for p in spec.periods
        ]
    )
    assert (plan.status if plan else "infeasible") == row["status"]
    if plan:
        assert plan.objective == pytest.approx(float(row["objective"]), abs=1e-3)
        assert violations(spec, plan, previous) == []
