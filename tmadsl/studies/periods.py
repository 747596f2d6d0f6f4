"""Plans a spec's periods in order, each after those before it."""

from contextlib import nullcontext
from dataclasses import dataclass, replace

from tmadsl import verifier
from tmadsl.geometry.routes import max_edges_of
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
from tmadsl.studies.prober import Method, Prober
from tmadsl.studies.time_shares import ending_after, titled

__all__ = ["Method", "first_problem", "plan_periods", "search_probe"]

_WORST_FIRST: tuple[Status, ...] = ("infeasible", "unknown", "feasible", "optimal")


def plan_periods(
    spec: Spec, method: Method, *, previous: Plan | None = None, budget: Budget, probe: Method | None = None
) -> Plan:
    """A verified plan. It ends with the first period that gets none, and keeps those before it.

    `probe` settles `auto`. Any plan will do for it, and it is returned if a limit leaves `method` with none.
    """
    history = History(spec, previous)
    for note in history.notes():
        budget.note(note)
    periods = _Planner(history, method, probe or method, budget).plan()
    status = min((period.status for period in periods), key=_WORST_FIRST.index)
    plan = Plan(status, periods, spec.airspace, spec.date, history.handed.flights, history.handed.routes)
    if broken := [found for found in verifier.violations(spec, plan) if found.rule != "unplanned"]:
        raise SolverError(Diagnostic(f"the plan that was found does not verify: {each}") for each in broken)
    return plan


def first_problem(spec: Spec, previous: Plan | None = None, budget: Budget | None = None) -> Problem:
    """What `plan_periods` gives its method first. The search settles `auto`, if there is any."""
    history, period = History(spec, previous), spec.periods[0]
    settled = settle(Prober(history, period.flights, search_probe, budget or Budget()), period.options)
    if settled.failure:
        hint = "give the option a value in place of `auto`"
        raise SpecError.of(f"there is no model to build: {settled.notes[0]}", period.location, hint)
    return history.problem(period.flights, settled.options)


def search_probe(problem: Problem, budget: Budget) -> PeriodPlan:
    """Loads the search only if it is called, as it is for `auto` alone."""
    from tmadsl import search

    return search.find_plan(problem, budget)


@dataclass
class _Planner:
    history: History
    method: Method
    probe: Method
    budget: Budget
    pressed: bool = False  # whether a period has used up its share of the time

    def plan(self) -> tuple[PeriodPlan, ...]:
        periods, plans = self.history.spec.periods, list[PeriodPlan]()
        for index, period in enumerate(periods):
            title = f"period {index + 1} of {len(periods)}"
            with titled(title, self.budget) if periods[1:] else nullcontext():
                idle = index > 0 and _changes_nothing(period, periods[index - 1], plans[-1])
                plan = plans[-1] if idle else self._within_share(period, len(periods) - index)
                if plan.status == "infeasible" and any(earlier.status == "feasible" for earlier in plans):
                    plan = self._after_unproved_plans(period, plan)
            plans.append(replace(plan, start=period.start, end=period.end))
            if not plan.routes:
                break
            self.history.add(plan)
        return tuple(plans)

    def _after_unproved_plans(self, period: Period, plan: PeriodPlan) -> PeriodPlan:
        """A full run might leave other flights and another tree, so only a failure alone is a proof."""
        alone = Prober(History(self.history.spec, None), period.flights, self.probe, self.budget)
        if alone.attempt(replace(period.options, max_tree_changes=None)).status == "infeasible":
            return plan
        note = "no plan fits after the earlier periods', but a limit stopped those short of their optimum"
        return replace(plan, status="unknown", notes=(note,))

    def _within_share(self, period: Period, periods_left: int) -> PeriodPlan:
        """Saves time for later periods: half of it at first, and equal shares once it has proved short."""
        share = self.budget.remaining / (periods_left if self.pressed else min(periods_left, 2))
        with ending_after(share, self.budget):
            plan, cut_short = self._period(period), self.budget.spent
        self.pressed |= cut_short
        if plan.status == "unknown" and cut_short and not self.budget.spent:
            return self._period(period)  # later periods are worth nothing without this one
        return plan

    def _period(self, period: Period) -> PeriodPlan:
        settled = settle(Prober(self.history, period.flights, self.probe, self.budget), period.options)
        options = replace(settled.options, max_edges=max_edges_of(self.history.spec.airspace, period.options))
        if settled.failure:
            return PeriodPlan(settled.failure, options=options, notes=settled.notes)
        plan = self.method(self.history.problem(period.flights, settled.options), self.budget)
        if plan.status == "unknown" and settled.witness:
            plan = replace(settled.witness, status="feasible", bound=plan.bound, notes=plan.notes)
        status = "feasible" if plan.status == "optimal" and settled.notes else plan.status
        return replace(plan, status=status, options=options, notes=plan.notes + settled.notes)


def _changes_nothing(period: Period, preceding: Period, its_plan: PeriodPlan) -> bool:
    """Whether this period poses the very problem of the one before, as in a night without flights."""
    empty = not period.flights and not preceding.flights
    return empty and period.options == preceding.options and its_plan.tree_changes == 0
