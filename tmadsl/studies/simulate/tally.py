"""Flies the runs of one day, many at a time, and counts."""

import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from tmadsl.ir import Budget
from tmadsl.studies.simulate.meetings import Meetings
from tmadsl.studies.simulate.traffic import Day
from tmadsl.studies.simulate.trial import BLOCK, Trial

BATCH_CELLS = 200_000  # meetings times runs: about what a processor's cache holds
MAX_BATCH = 2_000


class Tally:
    """A pair counts once in a run: where it first loses separation, and in its later flight's period."""

    def __init__(self, day: Day, meetings: Meetings) -> None:
        self.meetings, self.runs, self.with_loss = meetings, 0, 0
        places = {period: place for place, period in enumerate(day.options)}
        self.period_of_pair = np.array([places[max(a.period, b.period)] for a, b in meetings.pairs], np.intp)
        self.by_meeting = np.zeros(len(meetings.pair), np.intp)
        self.by_node = np.zeros(len(meetings.nodes), np.intp)
        self.by_period = np.zeros(len(places), np.intp)

    @property
    def by_pair(self) -> NDArray[np.float64]:
        return np.bincount(self.meetings.pair, self.by_meeting, len(self.meetings.pairs)).astype(float)

    def add(self, lost: NDArray[np.bool_]) -> None:
        run, meeting = np.nonzero(lost.T)
        pair = self.meetings.pair[meeting]
        first = (np.diff(run, prepend=-1) != 0) | (np.diff(pair, prepend=-1) != 0)
        run, meeting, pair = run[first], meeting[first], pair[first]
        self.by_meeting += np.bincount(meeting, minlength=len(self.by_meeting))
        for counts, group in (
            (self.by_node, self.meetings.node[meeting]),
            (self.by_period, self.period_of_pair[pair]),
        ):
            hit = np.zeros((len(counts), lost.shape[1]), bool)
            hit[group, run] = True
            counts += hit.sum(axis=1)
        self.with_loss += int(lost.any(axis=0).sum())
        self.runs += lost.shape[1]


def tally_of(day: Day, trial: Trial, budget: Budget, share: float, advance: Callable[[int], None]) -> Tally:
    """Within that share of the remaining time."""
    deadline = time.monotonic() + share * budget.remaining
    budget.progress("flying the runs")
    meetings = Meetings(day, trial, budget)
    tally = Tally(day, meetings)
    size = min(BATCH_CELLS // max(len(meetings.pair), len(day.tracks), 1), MAX_BATCH)
    for runs in trial.batches(max(size // BLOCK, 1) * BLOCK):
        if budget.spent or time.monotonic() > deadline:
            break
        tally.add(meetings.lost(*trial.errors(day.number, runs, len(day.tracks))))
        advance(len(runs))
    return tally
