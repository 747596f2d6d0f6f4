"""Which variables the user's rows and bounds force to zero."""

from collections.abc import Sequence

import numpy as np

from tmadsl.ir import Budget
from tmadsl.solvers import Program
from tmadsl.solvers.job import Flags, Floats, Indices
from tmadsl.solvers.program import TOLERANCE


def barred_variables(
    program: Program, first_added_row: int, choices: Sequence[Indices], budget: Budget
) -> Flags:
    """By label, the variables that cannot be 1. Of each of the `choices`, exactly one variable is 1.

    A variable is barred if, with it at 1 and all else as favourable as can be, some added row still fails.
    """
    found = program.upper < 1 - TOLERANCE
    choice_of = np.full(len(found), -1)
    for number, labels in enumerate(choices):
        choice_of[labels] = number
        if (forced := program.lower[labels] > TOLERANCE).any():
            found[labels[~forced]] = True
    for row in range(first_added_row, program.matrix.shape[0]):
        if budget.spent:
            break
        terms = program.matrix[[row]].toarray()[0]
        touched = [choices[number] for number in np.unique(choice_of[terms != 0]) if number >= 0]
        others = np.flatnonzero((terms != 0) & (choice_of < 0))
        for signed, limit in ((terms, program.row_upper[row]), (-terms, -program.row_lower[row])):
            if np.isfinite(limit):
                found[_too_much(program, signed, limit, [c[~found[c]] for c in touched], others)] = True
    return found


def _too_much(
    program: Program, terms: Floats, limit: float, choices: list[Indices], others: Indices
) -> Indices:
    least_chosen = [terms[labels].min(initial=np.inf) for labels in choices]
    least_others = np.minimum(terms[others] * program.lower[others], terms[others] * program.upper[others])
    if not np.isfinite([*least_chosen, *least_others]).all():
        return others[:0]
    room = limit - sum(least_chosen) - least_others.sum() + TOLERANCE * max(1.0, abs(limit))
    chosen = [
        labels[terms[labels] - least > room] for labels, least in zip(choices, least_chosen, strict=True)
    ]
    return np.concatenate([others[terms[others] - least_others > room], *chosen])
