"""The least window and the least tree changes that give a stage a plan."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tmadsl.ir import AUTO, Budget, Period, PeriodPlan, Problem, Window
from tmadsl.ir.limits import MAX_WINDOW_STEPS
from tmadsl.ir.text import duration
from tmadsl.studies.history import History
from tmadsl.studies.stages import Method, Plans, Stage, with_options
from tmadsl.studies.threshold import Scale, Threshold, narrow
from tmadsl.studies.time_shares import showing_only
from tmadsl.studies.widest_window import unhindered

WIDEST_STEPS = MAX_WINDOW_STEPS // 2
USUAL_SECONDS = 8 * 60  # how far past its guess a window grows before it is asked whether any will do


def window_unit(stage: Stage) -> int:
    """The seconds in which an `auto` window is counted: the time step, or what all scenarios' share."""
    return math.gcd(*(period.options.time_step for period in stage if period.options.window == AUTO))


def even_window(units: int, stage: Stage) -> Stage:
    """Puts this window in place of each `auto`."""
    seconds = units * window_unit(stage)
    return tuple(
        replace(period, options=replace(period.options, window=Window(-seconds, seconds)))
        if period.options.window == AUTO
        else period
        for period in stage
    )


@dataclass(frozen=True)
class Prober:
    """Tries a stage under different options."""

    history: History
    probe: Method
    budget: Budget

    def attempt(self, stage: Stage, trying: str = "looking for any plan") -> Plans:
        """The probe's own progress is not shown, as its bound belongs to options that may not be chosen."""
        with showing_only(trying, self.budget):
            return self.probe(self.problems(stage), self.budget)

    def problems(self, stage: Stage) -> tuple[Problem, ...]:
        """An `auto` window stands for one as wide as one likes."""
        return tuple(
            unhindered(self.history, period)
            if period.options.window == AUTO
            else self.history.problem(period)
            for period in stage
        )

    def least_window(self, stage: Stage, guess_s: float, fails: int = -1) -> Threshold:
        """The value for the stage's `auto` windows, in `window_unit`s either side of the planned time."""
        unit, open_ones = window_unit(stage), [period for period in stage if period.options.window == AUTO]
        guess, widest = (
            int(guess_s // unit),
            WIDEST_STEPS * min(p.options.time_step for p in open_ones) // unit,
        )
        usual = min(guess + USUAL_SECONDS // unit, widest)
        matters = any(None in (f.earliest, f.latest) for period in open_ones for f in period.flights)
        scale = Scale(
            attempt=lambda n: self.attempt(even_window(n, stage), f"trying window = {duration(n * unit)}"),
            needed_by=lambda plans: _window_needed(stage, plans) // unit,
            largest=usual if matters else 0,
            stride=max(1, 60 // unit),
        )
        known = narrow(Threshold(fails), scale, guess, self.budget)
        if known.works is None and not self.budget.spent:
            endless = self.attempt(stage, "trying a window without limit")[0]
            known.hopeless = endless.status == "infeasible"
            if endless.routes:
                wider = replace(scale, largest=widest, stride=4 * scale.stride)
                narrow(known, wider, usual + wider.stride, self.budget)
        return known

    def least_changes(self, stage: Stage, unlimited: Plans | None = None, fails: int = -1) -> Threshold:
        """`unlimited` is a plan found without a limit, if there is one at hand."""
        unlimited = unlimited or self.attempt(with_options(stage, max_tree_changes=None))
        if not unlimited[0].routes:
            return Threshold(fails, hopeless=unlimited[0].status == "infeasible")
        tree = self.history.tree or frozenset()
        scale = Scale(
            attempt=lambda n: self.attempt(
                with_options(stage, max_tree_changes=n), f"trying max_tree_changes = {n}"
            ),
            needed_by=lambda plans: len(plans[0].tree ^ tree),
            largest=len(unlimited[0].tree ^ tree),
            stride=2,
        )
        return narrow(Threshold(fails, scale.largest, unlimited), scale, fails + 1, self.budget)


def _window_needed(stage: Stage, plans: Plans) -> int:
    """In seconds, by the periods whose window is `auto`."""
    pairs = zip(stage, plans, strict=True)
    return max(
        [0, *(s for period, plan in pairs if period.options.window == AUTO for s in _moves(period, plan))]
    )


def _moves(period: Period, plan: PeriodPlan) -> Iterator[int]:
    late = {flown.id: flown.times[0] - (flown.planned or 0) for flown in plan.flights}
    yield from (-late[flight.id] for flight in period.flights if flight.earliest is None)
    yield from (late[flight.id] for flight in period.flights if flight.latest is None)
