"""Bounds and grows the trees that take one route from each entry's bundle."""

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

import numpy as np

from tmadsl.search.control import Control
from tmadsl.search.jit import Floats, Ints, ints
from tmadsl.search.routes.bundles import Bundle
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.trees import growth as tree_growth
from tmadsl.search.trees.bound import Measure, Slots, bound_trees
from tmadsl.search.trees.growth import Growth, Lessons, Result, Stack, grow_trees


class Tree(NamedTuple):
    cost: float
    stages: list[Ints]  # by entry, in order of depth from the root


class Grown(NamedTuple):
    tree: Tree | None
    exhausted: bool  # no cheaper tree exists within the limit
    limited: bool  # the limit on cost ruled something out


class Forest:
    def __init__(self, catalogue: Catalogue, control: Control) -> None:
        self._catalogue, self._control = catalogue, control
        network, problem = catalogue.network, catalogue.traffic.problem
        self._slots = Slots(network.depth, network.upstream, network.entry, network.node, network.cell)
        self._tree_weight = problem.options.tree_weight
        self._weights = [(1 - self._tree_weight) * len(entry.flights) for entry in catalogue.traffic.entries]
        entries = len(self._weights)
        self._members: Floats = (np.arange(2**entries)[:, None] >> np.arange(entries) & 1).astype(float)
        self.deepest: Ints = np.where(network.planar, network.max_edges, -1).astype(np.int32)
        self._cost = self._changes = self._measure(self._tree_weight * network.length)
        self._spare_changes = math.inf
        limit = problem.options.max_tree_changes
        if problem.previous_tree is not None and isinstance(limit, int):
            # Start from having dropped every old edge: keeping one undoes a change, and a new one adds one.
            kept = [-1.0 if edge in problem.previous_tree else 1.0 for edge in network.grid.edges]
            self._changes = self._measure(np.array([*kept, 0.0])[network.edge])
            self._spare_changes = limit - len(problem.previous_tree) + 0.5
        # Whether `bound` is worth its time while bundles are still wide.
        self.shape_matters = self._changes is not self._cost or self._tree_weight > 0.25 * min(self._weights)
        self._stack = _empty_stack(entries, network.max_edges, 2 * network.nodes, moves=1 << 12)
        self._bound = self._change_slack = math.inf

    def _measure(self, base: Floats) -> Measure:
        strands = len(self._members)
        return Measure(
            base, self._catalogue.network.length, np.zeros(strands), np.empty((len(base), strands))
        )

    def quick_bound(self, bundles: Sequence[Bundle]) -> float:
        """Every flight on its bundle's shortest route, and a tree no longer than the longest of those."""
        lengths = [bundle.shortest_nm for bundle in bundles]
        return self._tree_weight * max(lengths) + sum(map(mul, self._weights, lengths))

    def bound(self, bundles: Sequence[Bundle], deepest: Ints) -> float:
        """No tree of these bundles costs less. It also readies the tables that `grow` needs."""
        users = np.bitwise_or.reduce([bundle.users for bundle in bundles])
        if self._changes is not self._cost:
            self._change_slack = self._spare_changes - bound_trees(self._slots, users, deepest, self._changes)
            if not self._change_slack >= 0:
                return math.inf
        pairs = list(zip(self._weights, bundles, strict=True))
        self._cost.load[:] = self._members @ [0.0 if bundle.listed else weight for weight, bundle in pairs]
        settled = sum(weight * bundle.shortest_nm for weight, bundle in pairs if bundle.listed)
        self._bound = settled + bound_trees(self._slots, users, deepest, self._cost)
        return self._bound

    def grow(
        self, bundles: Sequence[Bundle], lessons: Lessons, limit: float, most_moves: int | None
    ) -> Grown:
        """The cheapest tree that costs at most `limit`; or, within `most_moves`, any."""
        slack = np.array([limit - self._bound, self._change_slack])
        result = Result(
            slack, ints(len(bundles), self._catalogue.network.max_edges + 1), np.zeros(2, np.bool_)
        )
        while True:
            stack = self._stack._replace(since=np.full(len(lessons.facts), -1, np.int32))
            stack.at[0], stack.owner[:] = [bundle.root for bundle in bundles], -1
            stages = self._catalogue.store.stages
            growth = Growth(self._slots, stages, self._cost, self._changes, lessons, stack, result)
            outcome = grow_trees(growth, most_moves or 1 << 62, most_moves is not None, self._control.stop)
            if outcome != tree_growth.OUT_OF_ROOM:
                break
            moves = 8 * len(stack.moves)
            self._stack = stack._replace(moves=ints(moves, len(bundles)), move_excess=np.zeros((moves, 2)))
        self._control.check()
        cost = self._bound + slack[tree_growth.COST] + tree_growth.IMPROVEMENT
        tree = Tree(cost, [stages[stages >= 0] for stages in result.tree]) if result.found[0] else None
        return Grown(tree, outcome == tree_growth.EXHAUSTED, bool(result.found[1]))


def _empty_stack(entries: int, max_edges: int, places: int, moves: int) -> Stack:
    levels = entries * max_edges + 1
    return Stack(
        at=ints(levels, entries),
        moved=ints(levels, entries) - 1,
        level=ints(levels, 3),
        excess=np.zeros((levels, 2)),
        blame=np.zeros((levels, levels // tree_growth.WORD + 1), np.int64),
        moves=ints(moves, entries),
        move_excess=np.zeros((moves, 2)),
        owner=ints(places),
        since=ints(0),
        link=ints(entries),
    )
