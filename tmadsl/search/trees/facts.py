"""A *fact* is something that a tree adds to its bundles' question: a meeting, a closed entry time or a bar.

Facts only make scheduling harder. Each is a row: its kind, then
- for a meeting, that meeting;
- for a closed time, the entry and the time's bit;
- for a bar, that bar, and for each of its two streams the slot and the steps to go at both its ends.

Where flights choose profiles, the only facts are that an entry's route takes a slot: the entry, and the slot.
"""

from collections.abc import Sequence

import numpy as np

from tmadsl.search.jit import Ints, ints
from tmadsl.search.landing.meetings import bars_of, meetings_of, shared_depths
from tmadsl.search.landing.question import FIRST_FINAL, Question
from tmadsl.search.routes.bundles import Bundle, question_of
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.trees.forest import Tree

MEETING, CLOSED, BAR, SLOT = range(4)
COLUMNS = 11
Fact = tuple[int, ...]


class Facts:
    """Those of one tree, the nearest to the runway first."""

    def __init__(self, catalogue: Catalogue, bundles: Sequence[Bundle], tree: Tree) -> None:
        self._catalogue, self._traffic, self._tree = catalogue, catalogue.traffic, tree
        self._base, owner = question_of(bundles), catalogue.traffic.stream_entry
        depth = np.arange(max(map(len, tree.stages)))
        paths = np.array([path[depth.clip(max=len(path) - 1)] for path in tree.stages])[owner].T
        number = np.arange(len(owner)) - np.searchsorted(owner, owner)
        self._to_go, self._slot = (
            catalogue.store.stages.to_go[paths, number],
            catalogue.store.stages.slot[paths],
        )
        parts = [self._meetings(), *self._closed_times(), self._bars()]
        rows, depths = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = np.argsort(depths, kind="stable")
        self.rows, self.depths = rows[order], depths[order]
        self._cells = ints(2, len(rows))
        for entry in set(self.rows[self.rows[:, 0] == CLOSED, 1].tolist()):
            own = (self.rows[:, 0] == CLOSED) & (self.rows[:, 1] == entry)
            self._cells[:, own] = catalogue.closed_cells(bundles[entry], self.rows[own, 2])
        self.whole_question = self.question(range(len(self.rows)))

    def question(self, some: Sequence[int]) -> Question:
        """The bundles', with some of the facts added."""
        chosen, open_times = np.array(some, np.int32), self._base.open_times.copy()
        kind, rows = self.rows[chosen, 0], self.rows[chosen, 1:5]
        open_times[tuple(self._cells[:, chosen[kind == CLOSED]])] = False
        meetings = np.concatenate((self._base.meetings, rows[kind == MEETING]))
        return Question(open_times, self._base.approaches, meetings, np.ascontiguousarray(rows[kind == BAR]))

    def _meetings(self) -> tuple[Ints, Ints]:
        (u, v), owner, approaches = self._catalogue.pairs, self._traffic.stream_entry, self._base.approaches
        new = (u != v) & ((owner[u] != owner[v]) | ~np.array(self._catalogue.by_depth)[owner[u]])
        shared = shared_depths(self._tree.routes)[owner[u[new]], owner[v[new]]]
        rows, depths = meetings_of(self._traffic, self._to_go, (u[new], v[new]), shared, each_lead=True)
        exact = (approaches.least == approaches.most)[:, FIRST_FINAL:].all(axis=1)
        on_final = depths <= self._catalogue.graph.final_depths[approaches.runway[rows[:, 0]], -1]
        known = on_final & exact[rows[:, 0]] & exact[rows[:, 1]]
        return _rows(MEETING, *rows[~known].T), depths[~known]

    def _closed_times(self) -> list[tuple[Ints, Ints]]:
        found = []
        for entry, closures in enumerate(self._catalogue.closures):
            so_far = np.bitwise_or.accumulate(self._catalogue.store.stages.closed[self._tree.stages[entry]])
            for depth in (np.flatnonzero((so_far[1:] != so_far[:-1]).any(axis=1)) + 1).tolist():
                bits = closures.bits(so_far[depth] & ~so_far[depth - 1])
                found.append((_rows(CLOSED, 0 * bits + entry, bits), 0 * bits + depth))
        return found

    def _bars(self) -> tuple[Ints, Ints]:
        rows, depths = bars_of(self._traffic, self._tree.routes, self._to_go, self._catalogue.pairs)
        edges = [
            column
            for stream, depth in zip(rows.T[:2], depths.T, strict=True)
            for column in (
                self._slot[depth, stream],
                self._to_go[depth, stream],
                self._to_go[depth - 1, stream],
            )
        ]
        return _rows(BAR, *rows.T, *edges), depths.max(axis=1)


def _rows(kind: int, *columns: Ints) -> Ints:
    rows = ints(len(columns[0]), COLUMNS)
    rows[:, 0], rows[:, 1 : 1 + len(columns)] = kind, np.transpose(columns)
    return rows
