"""The least window and the least tree changes that give a stage a plan."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tmadsl.ir import AUTO, Auto, Budget, OpenWindow, Period, PeriodPlan, Problem, Window
from tmadsl.ir.limits import MAX_WINDOW_STEPS
from tmadsl.ir.text import duration
from tmadsl.studies.history import History
from tmadsl.studies.stages import Method, Plans, Stage, window_is_open, with_options
from tmadsl.studies.threshold import Bracket, Scale, narrow
from tmadsl.studies.time_shares import showing_only
from tmadsl.studies.widest_window import unhindered

WIDEST_STEPS = MAX_WINDOW_STEPS // 2
USUAL_SECONDS = 8 * 60  # how far past its guess a window grows before it is asked whether any will do


def window_unit(stage: Stage) -> int:
    """The seconds in which an `auto` window is counted: the time step, or what all scenarios' share."""
    return math.gcd(*(period.options.time_step for period in stage if window_is_open(period)))


def with_window(units: int, stage: Stage) -> Stage:
    """Puts this much in place of each `auto`."""
    seconds = units * window_unit(stage)

    def settled(window: Window | OpenWindow | Auto) -> Window:
        if isinstance(window, Window):
            return window
        return Window(window.earliest if isinstance(window, OpenWindow) else -seconds, seconds)

    return tuple(replace(p, options=replace(p.options, window=settled(p.options.window))) for p in stage)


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
            unhindered(self.history, period) if window_is_open(period) else self.history.problem(period)
            for period in stage
        )

    def least_window(self, stage: Stage, guess_s: float, fails: int = -1) -> Bracket:
        """The value for the stage's `auto` windows, in `window_unit`s from the planned time."""
        unit, open_ones = window_unit(stage), [period for period in stage if window_is_open(period)]
        guess, widest = (
            int(guess_s // unit),
            WIDEST_STEPS * min(p.options.time_step for p in open_ones) // unit,
        )
        usual = min(guess + USUAL_SECONDS // unit, widest)
        matters = any(None in (f.earliest, f.latest) for period in open_ones for f in period.flights)
        opening = [w.earliest for period in open_ones if isinstance(w := period.options.window, OpenWindow)]
        least = math.ceil(max([0, *opening]) / unit)  # a window cannot close before it opens
        scale = Scale(
            attempt=lambda n: self.attempt(with_window(n, stage), f"trying window = {duration(n * unit)}"),
            needed_by=lambda plans: max(least, _window_needed(stage, plans) // unit),
            largest=max(least, usual * matters),
            stride=max(1, 60 // unit),
        )
        known = narrow(Bracket(max(fails, least - 1)), scale, guess, self.budget)
        if known.works is None and not self.budget.spent:
            endless = self.attempt(stage, "trying a window without limit")[0]
            known.hopeless = endless.status == "infeasible"
            if endless.has_plan:
                wider = replace(scale, largest=widest, stride=4 * scale.stride)
                narrow(known, wider, usual + wider.stride, self.budget)
        return known

    def least_changes(self, stage: Stage, unlimited: Plans | None = None, fails: int = -1) -> Bracket:
        """`unlimited` is a plan found without a limit, if there is one at hand."""
        unlimited = unlimited or self.attempt(with_options(stage, max_tree_changes=None))
        if not unlimited[0].has_plan:
            return Bracket(fails, hopeless=unlimited[0].status == "infeasible")
        tree = self.history.tree or frozenset()
        scale = Scale(
            attempt=lambda n: self.attempt(
                with_options(stage, max_tree_changes=n), f"trying max_tree_changes = {n}"
            ),
            needed_by=lambda plans: len(plans[0].tree ^ tree),
            largest=len(unlimited[0].tree ^ tree),
            stride=2,
        )
        return narrow(Bracket(fails, scale.largest, unlimited), scale, fails + 1, self.budget)


def _window_needed(stage: Stage, plans: Plans) -> int:
    """In seconds, by the periods whose window is `auto`."""
    pairs = zip(stage, plans, strict=True)
    return max([0, *(s for period, plan in pairs if window_is_open(period) for s in _moves(period, plan))])


def _moves(period: Period, plan: PeriodPlan) -> Iterator[int]:
    late = {flown.id: flown.times[0] - flown.held_s - (flown.planned or 0) for flown in plan.flights}
    if period.options.window == AUTO:
        yield from (-late[flight.id] for flight in period.flights if flight.earliest is None)
    yield from (late[flight.id] for flight in period.flights if flight.latest is None)
