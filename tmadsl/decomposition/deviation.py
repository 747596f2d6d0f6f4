"""The least deviation on the chosen tree."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tmadsl.decomposition.landing.question import Question
from tmadsl.decomposition.landing.scheduler import Scheduler, independent_parts
from tmadsl.decomposition.landing.slots import Slots
from tmadsl.decomposition.pieces import Solver, Undecided
from tmadsl.ir import SolverError
from tmadsl.models.draft import Draft
from tmadsl.solvers import Program, Result
from tmadsl.solvers.job import Floats


def improve(question: Question, landings: dict[int, int], solver: Solver, model: Draft) -> None:
    """In place, so that what was gained stays if Stopped is raised."""
    for part in independent_parts(question):
        if answer := Scheduler(solver, model, costed=True).by_network(part) if _even_costs(part) else None:
            if answer.landings is None:
                raise SolverError.of("the solver rejects its own schedule")
            landings |= answer.landings
            continue
        slots = Slots(part, costed=True, model=model)
        start = solver.decide("deviation", slots.at(landings))
        if start.values is None:
            raise SolverError.of("the solver rejects its own schedule")
        found = least(slots.program, start.values, lambda *piece: solver.attempt("deviation", *piece))
        landings |= slots.landings(start.values if found.values is None else found.values)
        if found.status != "optimal":
            raise Undecided(found.stopped_by)


def _even_costs(question: Question) -> bool:
    """Whether no flight's costs are so small, beside another's, that a solver might overlook them."""
    costs = [cost for flight in question.flights.values() for cost in (flight.early, flight.late) if cost]
    return bool(costs) and max(costs) <= 1e4 * min(costs)


def least(program: Program, start: Floats, run: Callable[[Program, Floats], Result]) -> Result:
    """For costs of any size, none negative, on whole values.

    They are scaled to the best known total, clear of solvers' tolerances.
    """
    if (known := program.objective(start)) <= 0:
        return Result("optimal", start, 0.0, 0.0)
    too_dear = program.cost > known * (1 + 1e-6)
    scaled = np.where(too_dear, 0, program.cost) / 10.0 ** max(math.floor(math.log10(known)) - 3, -300)
    found = run(replace(program.fixed(np.flatnonzero(too_dear), 0), cost=scaled), start)
    if found.values is None:
        raise SolverError.of("the solver's plan no longer fits the model once its tree is fixed")
    if found.status == "optimal" and 0 < program.objective(found.values) < known / 1000:
        return least(program, found.values, run)
    return found
