"""Plans a spec's periods in order, each after those before it, or its scenarios all at once."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace

from tmadsl import verifier
from tmadsl.airspace.routes import max_edges_of
from tmadsl.ir import (
    Budget,
    Diagnostic,
    Period,
    PeriodPlan,
    Plan,
    Problem,
    SolverError,
    Spec,
    SpecError,
    Status,
)
from tmadsl.studies.auto import settle
from tmadsl.studies.history import History
from tmadsl.studies.own_trees import with_own_bests
from tmadsl.studies.prober import Prober
from tmadsl.studies.stages import Method, Plans, Stage, stages_of, weighted_mean, with_options
from tmadsl.studies.time_shares import ending_after, titled
from tmadsl.studies.unheeded import with_unheeded_closures

__all__ = ["Method", "first_problems", "plan_periods", "search_probe"]

_WORST_FIRST: tuple[Status, ...] = ("infeasible", "unknown", "feasible", "optimal")
_ANY_PLAN = "a limit struck first, so this is just some plan: neither its tree nor its deviation is minimised"


def plan_periods(
    spec: Spec,
    method: Method,
    *,
    previous: Plan | None = None,
    budget: Budget,
    probe: Method | None = None,
    own_bests: bool = False,
) -> Plan:
    """A verified plan. It ends with the first period that gets none, and keeps those before it.

    `probe` settles `auto`. Any plan will do for it, and it is returned if a limit leaves `method` with none.
    With `own_bests`, `method` then also solves each scenario alone.
    """
    history = History(spec, previous)
    for note in history.notes():
        budget.note(note)
    periods = _Planner(history, method, probe or method, budget, own_bests and spec.has_scenarios).plan()
    status = min((period.status for period in periods), key=_WORST_FIRST.index)
    plan = Plan(status, periods, spec.airspace, spec.date, history.handed.flights, history.handed.routes)
    plan = replace(plan, carried_departures=history.handed.departures)
    if spec.has_scenarios:
        plan = _with_means(plan, spec.periods)
    plan = verifier.measured(spec, plan)
    if broken := [found for found in verifier.violations(spec, plan, previous) if found.rule != "unplanned"]:
        raise SolverError(Diagnostic(f"the plan that was found does not verify: {each}") for each in broken)
    return with_unheeded_closures(spec, plan)


def first_problems(
    spec: Spec, previous: Plan | None = None, budget: Budget | None = None, probe: Method | None = None
) -> tuple[Problem, ...]:
    """What `plan_periods` gives its method first. `probe`, or else the search, settles `auto`."""
    prober = Prober(History(spec, previous), probe or search_probe, budget or Budget())
    stage = stages_of(spec)[0]
    settled = settle(prober, stage)
    if settled.failure:
        hint = "give the option a value in place of `auto`"
        raise SpecError.of(f"there is no model to build: {settled.notes[0]}", stage[0].location, hint)
    return prober.problems(settled.stage)


def search_probe(problems: Sequence[Problem], budget: Budget) -> Plans:
    """Loads the search only if it is called, as it is for `auto` alone."""
    from tmadsl import search

    return search.find_any(problems, budget)


@dataclass
class _Planner:
    history: History
    method: Method
    probe: Method
    budget: Budget
    own_bests: bool
    pressed: bool = False  # whether a period has used up its share of the time

    def plan(self) -> Plans:
        stages, done = stages_of(self.history.spec), list[PeriodPlan]()
        for index, stage in enumerate(stages):
            with titled(f"period {index + 1} of {len(stages)}", self.budget) if stages[1:] else nullcontext():
                idle = index > 0 and _changes_nothing(stage[0], stages[index - 1][0], done[-1])
                plans = (done[-1],) if idle else self._within_share(stage, len(stages) - index)
                if plans[0].status == "infeasible" and any(earlier.status == "feasible" for earlier in done):
                    plans = self._after_unproved_plans(stage, plans)
            done += map(_labelled, plans, stage)
            if not plans[0].has_plan:
                break
            self.history.add(plans[0])
        return tuple(done)

    def _after_unproved_plans(self, stage: Stage, plans: Plans) -> Plans:
        """A full run might leave other flights and another tree, so only a failure alone is a proof."""
        alone = Prober(History(self.history.spec, None), self.probe, self.budget)
        if alone.attempt(with_options(stage, max_tree_changes=None))[0].status == "infeasible":
            return plans
        note = "no plan fits after the earlier periods', but a limit stopped those short of their optimum"
        return tuple(replace(plan, status="unknown", notes=(note,)) for plan in plans)

    def _within_share(self, stage: Stage, stages_left: int) -> Plans:
        """Saves time for later periods: half of it at first, and equal shares once it has proved short."""
        share = self.budget.remaining / (stages_left if self.pressed else min(stages_left, 2))
        with ending_after(share, self.budget):
            plans, cut_short = self._stage(stage), self.budget.spent
        self.pressed |= cut_short
        if plans[0].status == "unknown" and cut_short and not self.budget.spent:
            return self._stage(stage)  # later periods are worth nothing without this one
        return plans

    def _stage(self, stage: Stage) -> Plans:
        prober = Prober(self.history, self.probe, self.budget)
        settled = settle(prober, stage)
        if settled.failure:
            plans = (PeriodPlan(settled.failure),) * len(stage)
        else:
            plans = self._optimised(prober.problems(settled.stage), settled.witness)
        status = "feasible" if plans[0].status == "optimal" and settled.notes else plans[0].status
        airspace, options = self.history.spec.airspace, stage[0].options
        max_edges = options.max_edges if airspace.is_network else max_edges_of(airspace, options)
        return tuple(
            replace(plan, status=status, options=period.options, notes=plan.notes + settled.notes)
            for plan, period in zip(
                plans, with_options(settled.stage, max_edges=max_edges, rules=()), strict=True
            )
        )

    def _optimised(self, problems: Sequence[Problem], witness: Plans | None) -> Plans:
        plans = self.method(problems, self.budget)
        if plans[0].status == "unknown" and witness:
            return tuple(
                replace(some, status="feasible", bound=plan.bound, notes=(*plan.notes, _ANY_PLAN))
                for some, plan in zip(witness, plans, strict=True)
            )
        if plans[0].status == "optimal" and self.own_bests:
            return with_own_bests(plans, problems, self.method, self.budget)
        return plans


def _labelled(plan: PeriodPlan, period: Period) -> PeriodPlan:
    weight = None if period.scenario is None else period.weight
    return replace(plan, start=period.start, end=period.end, scenario=period.scenario, weight=weight)


def _with_means(plan: Plan, scenarios: Stage) -> Plan:
    """Only the mean of the scenarios' bounds bounds anything."""
    return replace(
        plan,
        objective=weighted_mean(scenarios, [each.objective for each in plan.periods]),
        bound=weighted_mean(scenarios, [each.bound for each in plan.periods]),
        periods=tuple(replace(each, bound=None) for each in plan.periods),
    )


def _changes_nothing(period: Period, preceding: Period, its_plan: PeriodPlan) -> bool:
    """Whether this period poses the very problem of the one before, as in a night without flights."""
    empty = not (period.flights or period.departures or preceding.flights or preceding.departures)
    return (
        empty
        and period.options == preceding.options
        and (period.options.per_flight or its_plan.tree_changes == 0)
    )
