"""Plans each period by the search, M2 and M1, or by the search and M2 in pieces, and compares them."""

from dataclasses import dataclass, field
from importlib import import_module

from tmadsl import decomposition, search, solvers
from tmadsl.ir import AUTO, Budget, PeriodPlan, Plan, Spec
from tmadsl.solvers import Settings
from tmadsl.studies.auto import settle
from tmadsl.studies.compiled.methods import Formulation, Methods
from tmadsl.studies.crosscheck.attempts import attempts_at, attempts_in_pieces
from tmadsl.studies.crosscheck.judge import contradictions
from tmadsl.studies.crosscheck.table import Crosscheck, Row, Verdict
from tmadsl.studies.history import History
from tmadsl.studies.prober import Prober
from tmadsl.studies.stages import Stage, stages_of, with_options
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
    decompose: bool = False,
) -> Crosscheck:
    """Every method plans a period after the same predecessor: the search's plan of the one before."""
    solvers.check(settings, budget)
    if decompose:
        decomposition.check_scope(spec.periods)
    else:
        import_module("linopy")  # now, or the first model's time would include it
    both = [Methods("m2", formulation, settings), Methods("m1", formulation, settings)]
    tally = _Tally(History(spec, previous), both, presolve and not decompose, decompose, budget)
    for note in tally.history.notes():
        budget.note(note)
    stages = stages_of(spec)
    for number, stage in enumerate(stages, 1):
        with ending_after(budget.remaining / (len(stages) - number + 1), budget):
            plan = tally.compare(number, stage)
        if not plan.has_plan:
            if number < len(stages):
                tally.notes.append(f"Period {number} has no plan, so the later ones were not compared.")
            break
        tally.history.add(plan)
    return tally.result()


@dataclass
class _Tally:
    history: History
    candidates: list[Methods]
    presolve: bool
    decompose: bool
    budget: Budget
    rows: list[Row] = field(default_factory=list)
    disagreements: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def compare(self, number: int, stage: Stage) -> PeriodPlan:
        """Returns the search's plan."""
        place = f"In period {number}, " if stages_of(self.history.spec)[1:] else ""
        prober = Prober(self.history, search.find_any, self.budget)
        settled = settle(prober, stage)
        if settled.failure == "unknown":
            self.doubts.append(_sentence(place, f"the models have nothing to solve: {settled.notes[0]}"))
            self.rows.append(Row(number, "search", "unknown", None, None, 0.0))
            return PeriodPlan("unknown")
        stage = settled.stage
        if settled.failure:
            self.notes.append(
                _sentence(place, f"{settled.notes[0]}, so all methods get `auto` without limit")
            )
            if stage[0].options.max_tree_changes == AUTO:
                stage = with_options(stage, max_tree_changes=None)
        problems = prober.problems(stage)
        if self.decompose:
            attempts = attempts_in_pieces(problems, self.candidates[0], self.budget)
        else:
            attempts = attempts_at(problems, self.candidates, self.presolve, self.budget)
        self.rows += [attempt.row(number) for attempt in attempts]
        self.disagreements += [_sentence(place, text) for text in contradictions(attempts)]
        stopped = [a.method for a in attempts if a.status in ("feasible", "unknown")]
        self.doubts += [_sentence(place, f"a limit stopped {method} short of a proof") for method in stopped]
        return attempts[0].plans[0]

    def result(self) -> Crosscheck:
        verdict: Verdict = "disagree" if self.disagreements else "undecided" if self.doubts else "equal"
        notes = [_NOT_INDEPENDENT] * self.presolve + self.notes
        return Crosscheck(
            verdict, tuple(self.rows), (*self.disagreements, *self.doubts), tuple(dict.fromkeys(notes))
        )


def _sentence(place: str, text: str) -> str:
    text = place + text
    return f"{text[0].upper()}{text[1:]}."
