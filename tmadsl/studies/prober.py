"""The least window and the least tree changes that give a period a plan."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from tmadsl.ir import AUTO, Budget, Flight, Options, PeriodPlan, Problem, Window
from tmadsl.ir.limits import MAX_WINDOW_STEPS
from tmadsl.studies.history import History
from tmadsl.studies.threshold import Scale, Threshold, narrow
from tmadsl.studies.widest_window import has_own_window, unhindered

Method = Callable[[Problem, Budget], PeriodPlan]

WIDEST_STEPS = MAX_WINDOW_STEPS // 2
USUAL_SECONDS = 8 * 60  # how far past its guess a window grows before it is asked whether any will do


def even_window(steps: int, options: Options) -> Options:
    return replace(options, window=Window(-steps * options.time_step, steps * options.time_step))


@dataclass(frozen=True)
class Prober:
    """Tries one period's flights under different options."""

    history: History
    flights: tuple[Flight, ...]
    probe: Method
    budget: Budget

    def attempt(self, options: Options) -> PeriodPlan:
        return self.probe(self.problem(options), self.budget)

    def problem(self, options: Options) -> Problem:
        """An `auto` window stands for one as wide as one likes."""
        pose = unhindered if options.window == AUTO else History.problem
        return pose(self.history, self.flights, options)

    def least_window(self, options: Options, guess: int, fails: int = -1) -> Threshold:
        """In time steps either side of the planned time. The window of `options` plays no part."""
        usual = min(guess + USUAL_SECONDS // options.time_step, WIDEST_STEPS)
        scale = Scale(
            attempt=lambda steps: self.attempt(even_window(steps, options)),
            needed_by=lambda plan: self._steps_needed(plan, options.time_step),
            largest=0 if all(map(has_own_window, self.flights)) else usual,
            stride=max(1, 60 // options.time_step),
        )
        known = narrow(Threshold(fails), scale, guess, self.budget)
        if known.works is None and not self.budget.spent:
            endless = self.attempt(replace(options, window=AUTO))
            known.hopeless = endless.status == "infeasible"
            if endless.routes:
                wider = replace(scale, largest=WIDEST_STEPS, stride=4 * scale.stride)
                narrow(known, wider, usual + wider.stride, self.budget)
        return known

    def least_changes(
        self, options: Options, unlimited: PeriodPlan | None = None, fails: int = -1
    ) -> Threshold:
        """`unlimited` is a plan found without a limit, if there is one at hand."""
        unlimited = unlimited or self.attempt(replace(options, max_tree_changes=None))
        if not unlimited.routes:
            return Threshold(fails, hopeless=unlimited.status == "infeasible")
        tree = self.history.tree or frozenset()
        scale = Scale(
            attempt=lambda changes: self.attempt(replace(options, max_tree_changes=changes)),
            needed_by=lambda plan: len(plan.tree ^ tree),
            largest=len(unlimited.tree ^ tree),
            stride=2,
        )
        return narrow(Threshold(fails, scale.largest, unlimited), scale, fails + 1, self.budget)

    def _steps_needed(self, plan: PeriodPlan, step: int) -> int:
        late = {flown.id: (flown.times[0] - (flown.planned or 0)) // step for flown in plan.flights}
        early_side = [-late[flight.id] for flight in self.flights if flight.earliest is None]
        late_side = [late[flight.id] for flight in self.flights if flight.latest is None]
        return max([0, *early_side, *late_side])
