"""Plans each period by the search, M2 and M1, and compares them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from importlib import import_module

from tmadsl import models, search, solvers
from tmadsl.ir import AUTO, Budget, Period, PeriodPlan, Plan, Problem, Spec
from tmadsl.solvers import Settings
from tmadsl.studies.auto import settle
from tmadsl.studies.compiled.methods import Formulation, Methods
from tmadsl.studies.crosscheck.attempts import Attempt, attempts_at
from tmadsl.studies.crosscheck.judge import contradictions
from tmadsl.studies.crosscheck.table import Crosscheck, Row, Verdict
from tmadsl.studies.history import History
from tmadsl.studies.prober import Prober
from tmadsl.studies.time_shares import ending_after

__all__ = ["Crosscheck", "Row", "crosscheck"]

_NOT_INDEPENDENT = "With presolve the models see only what the search left, so they are no independent proof."


def crosscheck(
    spec: Spec,
    settings: Settings,
    budget: Budget,
    formulation: Formulation = "tight",
    presolve: bool = False,
    previous: Plan | None = None,
) -> Crosscheck:
    """Every method plans a period after the same predecessor: the search's plan of the one before."""
    solvers.check(settings, budget)
    import_module("linopy")  # now, or the first model's time would include it
    both = [Methods("m2", formulation, settings), Methods("m1", formulation, settings)]
    tally = _Tally(History(spec, previous), both, presolve, budget)
    for note in tally.history.notes():
        budget.note(note)
    for number, period in enumerate(spec.periods, 1):
        with ending_after(budget.remaining / (len(spec.periods) - number + 1), budget):
            plan = tally.compare(number, period)
        if not plan.routes:
            if number < len(spec.periods):
                tally.notes.append(f"Period {number} has no plan, so the later ones were not compared.")
            break
        tally.history.add(plan)
    return tally.result()


@dataclass
class _Tally:
    history: History
    candidates: list[Methods]
    presolve: bool
    budget: Budget
    rows: list[Row] = field(default_factory=list)
    disagreements: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def compare(self, number: int, period: Period) -> PeriodPlan:
        """Returns the search's plan."""
        place = f"In period {number}, " if self.history.spec.periods[1:] else ""
        prober = Prober(self.history, period.flights, search.find_plan, self.budget)
        settled = settle(prober, period.options)
        if settled.failure == "unknown":
            self.doubts.append(_sentence(place, f"the models have nothing to solve: {settled.notes[0]}"))
            self.rows.append(Attempt("search", PeriodPlan("unknown")).row(number))
            return PeriodPlan("unknown")
        options = settled.options
        if settled.failure:
            self.notes.append(
                _sentence(place, f"{settled.notes[0]}, so all methods get `auto` without limit")
            )
            options = replace(options, max_tree_changes=None) if options.max_tree_changes == AUTO else options
        problem = prober.problem(options)
        attempts = attempts_at(problem, list(self._able_to_express(problem)), self.presolve, self.budget)
        self.rows += [attempt.row(number) for attempt in attempts]
        self.disagreements += [_sentence(place, text) for text in contradictions(problem, attempts)]
        stopped = [a.method for a in attempts if a.plan.status in ("feasible", "unknown")]
        self.doubts += [_sentence(place, f"a limit stopped {method} short of a proof") for method in stopped]
        return attempts[0].plan

    def _able_to_express(self, problem: Problem) -> Iterator[Methods]:
        for methods in self.candidates:
            if reason := models.obstacle(problem, methods.model):
                self.notes.append(f"{reason.message}. The other two are compared.")
            else:
                yield methods

    def result(self) -> Crosscheck:
        verdict: Verdict = "disagree" if self.disagreements else "undecided" if self.doubts else "equal"
        notes = [_NOT_INDEPENDENT] * self.presolve + self.notes
        return Crosscheck(
            verdict, tuple(self.rows), (*self.disagreements, *self.doubts), tuple(dict.fromkeys(notes))
        )


def _sentence(place: str, text: str) -> str:
    text = place + text
    return f"{text[0].upper()}{text[1:]}."
