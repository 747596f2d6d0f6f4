"""`window = auto` and `max_tree_changes = auto`."""

from dataclasses import replace

import pytest

from tests.support import brute_force
from tests.support.random_specs import random_problem, spec_of
from tests.support.toy import Y, period, plan_of, solved, toy
from tmadsl import ir, search
from tmadsl.studies.periods import first_problems
from tmadsl.studies.threshold import Bracket, Scale, narrow

THREE_AT_ONCE = ("A W 08:00", "B W 08:00", "C W 08:00")


def with_options(problem, **options):
    return replace(problem, options=replace(problem.options, **options))


def even(seconds):
    return ir.Window(-seconds, seconds)


@pytest.mark.parametrize("seed", range(30))
def test_the_values_are_the_least_by_the_brute_force(seed):
    problem = random_problem(seed, previous=True, own_windows=seed % 3 == 0, by_distance=seed % 4 == 0)
    limit = problem.options.max_tree_changes if seed % 2 else ir.AUTO
    (plan,) = solved(*spec_of(with_options(problem, window=ir.AUTO, max_tree_changes=limit))).periods
    problem = with_options(problem, max_tree_changes=None if limit == ir.AUTO else limit)
    if plan.status == "infeasible":
        assert brute_force.optimum(with_options(problem, window=even(1800))) is None
        return
    window, changes = plan.options.window, plan.options.max_tree_changes
    at_least = with_options(problem, window=window, max_tree_changes=changes)
    assert (plan.status, plan.objective) == (
        "optimal",
        pytest.approx(brute_force.optimum(at_least).objective),
    )
    if window.latest:
        narrower = even(window.latest - problem.options.time_step)
        assert brute_force.optimum(with_options(problem, window=narrower)) is None
    if limit == ir.AUTO and changes:
        assert brute_force.optimum(with_options(at_least, max_tree_changes=changes - 1)) is None


def test_each_period_has_its_own_window():
    plan = solved(toy(*THREE_AT_ONCE, "D W 08:40", more="periods every 20 min", window="auto"))
    assert [each.options.window for each in plan.periods] == [even(120), even(0), even(0)]


def test_the_window_comes_before_the_changes():
    """On the old tree the two flights meet, and a minute would part them."""
    rows, previous = ("A W 08:00", "B E 08:01"), plan_of(period(routes=Y))
    both = solved(toy(*rows, window="auto", max_tree_changes="auto"), previous).periods[0].options
    changes_only = solved(toy(*rows, window=1, max_tree_changes="auto"), previous).periods[0].options
    assert (both.window, changes_only.max_tree_changes) == (even(0), 0)
    assert both.max_tree_changes > 0


def test_without_a_preceding_tree_changes_are_unlimited():
    assert solved(toy("A W 08:00", max_tree_changes="auto")).periods[0].options.max_tree_changes is None


def test_a_window_of_hours_and_one_of_single_seconds():
    late = toy("A W 08:00 M fast 11:00", columns="earliest", window="auto")
    assert solved(late).periods[0].options.window == even(3 * 3600)
    fine = toy("A W 08:00:00", "B W 08:00:07", window="auto", time_step="1 s")
    assert solved(fine).periods[0].options.window == even(57)


HOPELESS = {
    "own windows": toy(
        "A W 08:00 M fast 08:00 08:00",
        "B W 08:01 M fast 08:00 08:01",
        "C E 08:00 M fast - -",
        columns="earliest latest",
        window="auto",
    ),
    "no length": toy("A W 08:00 M two", more="profile two in min {\n 2 edges: 1 1\n}", window="auto"),
    "no tree": toy("A W 08:00", airspace="obstacle Wall at (2, 1)", window="auto"),
    "changes": toy(*THREE_AT_ONCE, max_tree_changes="auto"),
}


@pytest.mark.parametrize("spec", HOPELESS.values(), ids=HOPELESS)
def test_it_ends_when_no_value_helps(spec):
    plan = solved(spec, plan_of(period()))
    assert (plan.status, plan.periods[0].notes[0][:11]) == ("infeasible", "no value of")
    with pytest.raises(ir.SpecError, match="no model to build: no value of"):
        first_problems(spec, plan_of(period()))


def test_the_first_problem_is_the_one_that_the_method_gets():
    spec, given = toy(*THREE_AT_ONCE, window="auto"), []
    solved(spec, method=lambda problems, budget: given.append(problems) or search.solve_all(problems, budget))
    assert given == [first_problems(spec)]


def stopped(problems, _budget):
    return (ir.PeriodPlan("unknown"),) * len(problems)


def test_a_stopped_probe_is_not_read_as_infeasible():
    def probe(problems, budget):
        return (stopped if problems[0].options.window == even(120) else search.find_any)(problems, budget)

    spec = toy(*THREE_AT_ONCE, "D W 08:04", window="auto")
    assert solved(spec).periods[0].options.window == even(120)
    assert solved(spec, probe=stopped).status == "unknown"
    (plan,) = solved(spec, probe=probe).periods
    assert plan.status == "feasible"
    assert "a limit stopped the proof that this window is the least" in plan.notes


def test_the_probes_plan_is_kept_if_the_method_is_stopped():
    plan = solved(toy(*THREE_AT_ONCE, window="auto"), method=stopped)
    assert (plan.status, len(plan.periods[0].flights)) == ("feasible", 3)
    assert "nor its deviation is minimised" in plan.periods[0].notes[-1]


def test_progress_shows_the_window_on_trial_and_not_its_bound():
    def probe(problems, budget):
        budget.progress("searching: bound 1 NM")
        return search.find_any(problems, budget)

    shown = []
    solved(toy(*THREE_AT_ONCE, window="auto"), budget=ir.Budget(progress=shown.append), probe=probe)
    assert "trying window = 0 min" in shown
    assert "searching: bound 1 NM" not in shown


@pytest.mark.parametrize("stride", [1, 4])
def test_a_threshold_is_found_from_any_guess_in_few_probes(stride):
    for least in range(42):
        for guess in range(41):
            tried = []

            def attempt(value, least=least, tried=tried):
                tried.append(value)
                return (period(tree_changes=value) if value >= least else ir.PeriodPlan("infeasible"),)

            found = narrow(
                Bracket(),
                Scale(attempt, lambda plans: plans[0].tree_changes, 40, stride),
                guess,
                ir.Budget(),
            )
            assert (found.fails, found.works) == (least - 1, least if least <= 40 else None)
            assert len(set(tried)) == len(tried) <= 2 * (abs(least - guess) + stride).bit_length() + 1
