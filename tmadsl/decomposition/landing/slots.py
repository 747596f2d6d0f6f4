"""The question as M2 puts it: a binary for each step at which a flight may land, and rows for separation."""

from bisect import bisect_right
from itertools import pairwise

import numpy as np
from scipy import sparse

from tmadsl.decomposition.landing.chains import Chain, chains_of
from tmadsl.decomposition.landing.cliques import cliques
from tmadsl.decomposition.landing.question import OwnRows, Question, bits
from tmadsl.decomposition.pieces import Sheet
from tmadsl.ir import SpecError
from tmadsl.models.draft import Draft
from tmadsl.solvers import Program
from tmadsl.solvers.job import Floats

MAX_SLOTS = 40_000  # their conflicts take a bit for each pair


class Slots:
    def __init__(self, question: Question, costed: bool, model: Draft) -> None:
        self._chains, sheet = chains_of(question, costed), Sheet()
        if (count := sum(chain.open.bit_count() for chain in self._chains)) > MAX_SLOTS:
            raise SpecError.of(
                f"a schedule has {count:,} possible landings, and the decomposition's limit is {MAX_SLOTS:,}",
                hint="narrow the window, lengthen time_step, use shorter periods, or use `solve`",
            )
        slots = sorted((step, n) for n, chain in enumerate(self._chains) for step in bits(chain.open))
        self._columns: list[dict[int, int]] = [{} for _ in self._chains]  # by step
        for column, (step, number) in enumerate(slots):
            self._columns[number][step] = column
        alone = [chain.flights[0] if costed and not chain.flights[1:] else None for chain in self._chains]
        costs = [0.0 if (flight := alone[number]) is None else flight.cost(step) for step, number in slots]
        sheet.variables(len(slots), cost=costs, whole=True)
        steps, chain_of = np.array(slots).T
        for clique in model.polled(cliques(question, self._chains, chain_of, steps)):
            sheet.row(clique, most=1)
        for chain, columns in zip(self._chains, self._columns, strict=True):
            (_charge if costed and chain.flights[1:] else _count)(sheet, chain, columns)
        if question.own_rows:
            self._add(sheet, question.own_rows)
        self.program = sheet.program()

    def _add(self, sheet: Sheet, rows: OwnRows) -> None:
        own = rows.program
        blocks = [own.matrix]
        columns = sheet.variables(len(own.cost), own.upper, 0, own.integer, own.lower).tolist()
        for chain, slots in zip(self._chains, self._columns, strict=True):
            if chain.numbers[0] in rows.terms:
                first, terms = rows.terms[chain.numbers[0]]
                blocks.append(terms[:, [step - first for step in slots]])
                columns += slots.values()
        sheet.rows(sparse.hstack(blocks), np.array(columns, dtype=int), own.row_lower, own.row_upper)

    def at(self, landings: dict[int, int]) -> Program:
        """With the flights held to these steps."""
        both = zip(self._chains, self._columns, strict=True)
        return self.program.fixed(
            np.array([own[landings[n]] for chain, own in both for n in chain.numbers]), 1
        )

    def landings(self, values: Floats) -> dict[int, int]:
        """By flight, from a whole solution."""
        found: dict[int, int] = {}
        for chain, columns in zip(self._chains, self._columns, strict=True):
            taken = [step for step, column in columns.items() if values[column] > 0.5]
            found.update(zip(chain.numbers, taken, strict=True))
        return found


def _count(sheet: Sheet, chain: Chain, columns: dict[int, int]) -> None:
    """All land, and the n-th landing lies within the times of the n-th flight."""
    steps, slots = list(columns), list(columns.values())
    sheet.row(slots, least=len(chain.flights), most=len(chain.flights))
    for landed, (flight, following) in enumerate(pairwise(chain.flights), 1):
        sheet.row(slots[: bisect_right(steps, flight.last)], least=landed)
        sheet.row(slots[: bisect_right(steps, following.first - 1)], most=landed)


def _charge(sheet: Sheet, chain: Chain, columns: dict[int, int]) -> None:
    """Counts too, as a stock: each step costs for every flight that has landed early, or is overdue."""
    flights = chain.flights
    firsts, lasts = [f.first for f in flights], [f.last for f in flights]
    on_time, due = [f.targets[0] for f in flights], [f.targets[-1] for f in flights]
    steps = sorted({*columns, *on_time, *due})
    gained: list[int] = []
    lost: list[int] = []
    planned = 0
    for step, following in pairwise([*steps, steps[-1]]):
        most, least, may, must = (bisect_right(times, step) for times in (firsts, lasts, on_time, due))
        early, spare, late = sheet.variables(
            3,
            lower=[max(least - may, 0), max(may - max(most, must), 0), max(must - most, 0)],
            upper=[max(most - may, 0), max(may - max(least, must), 0), max(must - least, 0)],
            cost=[flights[0].early * (following - step), 0, flights[0].late * (following - step)],
        ).tolist()
        landing = [columns[step]] if step in columns else []
        sheet.row([*landing, *gained, spare, late], [*lost, early], least=may - planned, most=may - planned)
        gained, lost, planned = [early], [spare, late], may
