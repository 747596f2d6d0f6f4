"""M1 = M2 = brute force on seeded mixes of networks, choices, departures and altitude, with all rules."""

from itertools import product

import pytest

from tests.support import milp
from tests.support.brute_plans import assert_optimal
from tests.support.cases import FEATURE_TABLES, table
from tests.support.random_features import FEATURES, mix
from tmadsl import language, models, planfile, solvers, verifier
from tmadsl.ir import Budget
from tmadsl.solvers import Settings
from tmadsl.studies.compiled.milp import Milp
from tmadsl.studies.periods import first_problems

VARIANTS = list(product(("m2", "m1"), ("tight", "paper")))
FOCUS = ("network", "per_flight", "profiles", "hold", "fuel", "departures", "altitude", "by_distance")


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    monkeypatch.setattr(solvers, "run", milp.run)


def problems_of(seed):
    """The features take turns, and any other may join."""
    return mix(seed // len(FOCUS), FOCUS[seed % len(FOCUS)], maybe=FEATURES)


def solved(problems, built):
    return Milp(tuple(problems), built, milp.program_of(built)).solved(Settings(), Budget())


def check(problems, variant):
    """On all routes, and on what presolve would keep."""
    built = models.build(problems, *variant)
    assert_optimal(problems, plans := solved(problems, built))
    if plans[0].has_plan:
        objective = sum(p.weight * plan.objective for p, plan in zip(problems, plans, strict=True))
        for each in (built, models.build(problems, *variant, plans)):
            assert milp.accepts(each, plans)
            assert milp.program_of(each).objective(each.values(plans)) == pytest.approx(objective)
        assert milp.solution(each)[0] == pytest.approx(objective)


@pytest.mark.parametrize("seed", range(32))
def test_the_variants_take_turns_to_agree(seed):
    check(problems_of(seed), VARIANTS[(seed + seed // len(FOCUS)) % len(VARIANTS)])


@pytest.mark.long
@pytest.mark.parametrize("seed", range(32, 272))
def test_all_variants_agree(seed):
    for variant in VARIANTS:
        check(problems_of(seed), variant)


@pytest.mark.long
@pytest.mark.parametrize("model", ["m1", "m2"])
@pytest.mark.parametrize(("cases", "row"), table(*FEATURE_TABLES))
def test_reference_cases(cases, row, model):
    spec = language.load(cases / row["spec"])
    previous = planfile.read(cases / row["previous"], spec.airspace) if row.get("previous") else None
    problems = first_problems(spec, previous)
    (plan,) = solved(problems, models.build(problems, model))
    assert plan.status == row["status"]
    if plan.has_plan:
        assert plan.objective == pytest.approx(float(row["objective"]), abs=1e-3)
        assert verifier.period_violations(problems[0], plan) == []
