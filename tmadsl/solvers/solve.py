"""Asks a solver, checks what it says, and gives the status that this proves."""

import math
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from tmadsl.ir import Budget, SolverError, SpecError, Status
from tmadsl.solvers.backends import Backend, backend_for
from tmadsl.solvers.job import NO_SOLUTION, Answer, Floats, Job
from tmadsl.solvers.process import SolverProcess
from tmadsl.solvers.program import Core, Program
from tmadsl.solvers.settings import Settings

if TYPE_CHECKING:
    import linopy

RELATIVE_TOLERANCE = 1e-6  # objectives this close are equal
WIND_DOWN_S = 0.3  # the solver's own limit falls this much before ours, so that it can hand over


@dataclass(frozen=True)
class Result:
    """In the program's terms, which minimise."""

    status: Status
    values: Floats | None = None  # by variable label
    objective: float | None = None
    bound: float | None = None
    stopped_by: str = ""  # what left it `feasible` or `unknown`


def tolerance_at(objective: float) -> float:
    return RELATIVE_TOLERANCE * max(1.0, abs(objective))


def at_most(value: float, limit: float) -> bool:
    return value - limit <= tolerance_at(min(abs(value), abs(limit)))


def stopper(budget: Budget) -> str:
    limit = "the memory limit" if budget.out_of_memory else "the time limit"
    return budget.interrupted_by if budget.interrupted else limit


def check(settings: Settings, budget: Budget) -> Backend:
    """Refuses a missing solver or a bad option before any long work, and notes what the solver lacks."""
    backend = backend_for(settings)
    for name in backend.lacks(settings):
        budget.note(f"{backend.title} has no {name} setting, so it runs without")
    if settings.options and backend.driver == "linopy":
        budget.note(f"linopy passes options to {backend.title} unchecked: it may skip one that it lacks")
    if settings.options:
        one, whole = np.ones(1), np.ones(1, dtype=bool)
        solvable = Program(one, 0 * one, one, whole, sparse.csr_array([one]), one, one)
        if run(solvable, settings, budget).status == "infeasible":
            raise SpecError.of(
                f"these options are refused: with them, {backend.title} calls any model infeasible"
            )
    return backend


def run(
    model: "linopy.Model | Program",
    settings: Settings,
    budget: Budget,
    start: Floats | None = None,
    relax: bool = False,
) -> Result:
    with session(settings, budget) as solver:
        return solver.run(model, start, relax)


@contextmanager
def session(settings: Settings, budget: Budget) -> Iterator["Session"]:
    """For many models in a row: the solver's process, which is slow to start, serves them all."""
    with closing(SolverProcess()) as process:
        yield Session(backend_for(settings), settings, budget, process)


@dataclass(frozen=True)
class Session:
    backend: Backend
    settings: Settings
    budget: Budget
    process: SolverProcess

    def run(
        self, model: "linopy.Model | Program", start: Floats | None = None, relax: bool = False
    ) -> Result:
        """A `start` that the model accepts is the warm start, and the answer if none is better."""
        program = model if isinstance(model, Program) else Program.of(model)
        program = program.relaxed() if relax else program
        start = start if start is not None and program.accepts(start) else None
        core = Core.of(program)
        if core is None:
            return Result("infeasible")
        answer = self._ask(core, start)
        _raise_failure(self.backend, answer, core.program)
        return _proved(self.backend, answer, program, core, start, self.budget)

    def _ask(self, core: Core, start: Floats | None) -> Answer:
        backend, settings, budget = self.backend, self.settings, self.budget
        if not core.free.any():
            return Answer("finished", np.zeros(0), math.inf)
        if budget.spent:
            return Answer()
        job = Job(
            backend.driver,
            backend.linopy if backend.driver == "linopy" else backend.command,
            core.program.arrays(),
            start[core.free] if start is not None and backend.warm_start else None,
            backend.options(settings),
            not settings.gap and not settings.options,
            backend.names.get("time_limit"),
            time.time() + budget.remaining - min(WIND_DOWN_S, budget.remaining / 10),
        )
        if not self.process.started:
            budget.progress(f"starting {backend.title}")
        return self.process.answer_to(
            job, budget, lambda best: budget.progress(f"{backend.title}: {_standing(best, core)}")
        )


def _proved(
    backend: Backend, answer: Answer, program: Program, core: Core, start: Floats | None, budget: Budget
) -> Result:
    if answer.ending in NO_SOLUTION:
        if start is not None:
            raise SolverError.of(f"{backend.title} calls the model infeasible, but it has a solution")
        return Result("infeasible")
    values = _checked_values(backend, answer, program, core)
    bound = answer.bound + core.offset
    if bound == math.inf:
        bound = program.objective(values) if values is not None and answer.ending == "finished" else -math.inf
    if start is not None and not at_most(bound, program.objective(start)):
        raise SolverError.of(f"{backend.title} claims the bound {bound:.4f}, but a cheaper solution exists")
    if values is None or (start is not None and program.objective(start) < program.objective(values)):
        values = start
    return _result(program, values, bound, _stopped_by(backend, answer, budget))


def _standing(best: Answer, core: Core) -> str:
    bound = f", bound {best.bound + core.offset:.4f}" if math.isfinite(best.bound) else ""
    if best.values is None:
        return f"no plan yet{bound}"
    return f"best {core.program.objective(best.values) + core.offset:.4f}{bound}"


def _raise_failure(backend: Backend, answer: Answer, program: Program) -> None:
    if answer.ending == "bad option":
        raise SpecError.of(f"{backend.title} {answer.detail}")
    if answer.ending == "failed" and backend.size_limit_error and backend.size_limit_error in answer.detail:
        rows, columns = program.matrix.shape
        raise SolverError.of(
            f"the model, with {rows:,} rows and {columns:,} columns, "
            f"is over the size limit of this {backend.title} licence",
            hint="use a full licence, or the solver highs, which has no limit",
        )
    if answer.ending == "failed":
        raise SolverError.of(f"{backend.title} failed: {' '.join(answer.detail.split())}")
    endless = ((program.cost > 0) & np.isinf(program.lower)) | ((program.cost < 0) & np.isinf(program.upper))
    if answer.ending == "unbounded" or (answer.ending == "infeasible or unbounded" and endless.any()):
        raise SolverError.of(
            f"{backend.title} finds the model {answer.ending}", hint="give every variable finite bounds"
        )


def _checked_values(backend: Backend, answer: Answer, program: Program, core: Core) -> Floats | None:
    values = None if answer.values is None else core.by_label(answer.values)
    if values is not None and program.accepts(values):
        return values
    if answer.ending == "finished":
        raise SolverError.of(f"{backend.title} finished, but without a solution that satisfies the model")
    return None  # a stopped solver may hand over whatever it was working on


def _stopped_by(backend: Backend, answer: Answer, budget: Budget) -> str:
    if answer.ending == "finished":
        return "the allowed gap"
    if budget.spent or "time" in answer.detail.lower():
        return stopper(budget)
    return f"a limit in {backend.title} ({answer.detail})"


def _result(program: Program, values: Floats | None, bound: float, stopped_by: str) -> Result:
    known_bound = bound if math.isfinite(bound) else None
    if values is None:
        return Result("unknown", bound=known_bound, stopped_by=stopped_by)
    objective = program.objective(values)
    if at_most(objective, bound):
        return Result("optimal", values, objective, objective)
    return Result("feasible", values, objective, known_bound, stopped_by)
