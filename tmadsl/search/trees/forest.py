"""Bounds and grows the trees that take one route from each entry's bundle."""

import math
from collections.abc import Sequence
from functools import cached_property
from operator import mul
from typing import NamedTuple

import numpy as np

from tmadsl.airspace.crossings import crossings_of
from tmadsl.ir import Route
from tmadsl.rules.primitives import SLACK
from tmadsl.search.control import Control, reserve
from tmadsl.search.jit import Floats, Ints, ints
from tmadsl.search.routes.bundles import Bundle, Metric
from tmadsl.search.routes.catalogue import Catalogue
from tmadsl.search.routes.route_graph import Stages, untimed_stages
from tmadsl.search.trees import growth, records
from tmadsl.search.trees.bound import Layout, Measure, Slots, bound_trees, lay_out
from tmadsl.search.trees.growth import grow_trees
from tmadsl.search.trees.records import NoGoods, Plane, Result, Stack, Tables

TREE, LENGTH, SURCHARGE = range(3)  # the terms of the cost; the first is the same for any strand
LONGEST_REST = 3  # each node of rest costs a table


class Tree(NamedTuple):
    cost: float  # exact on narrowest bundles, else a bound
    stages: list[Ints]  # by entry, in order of depth from the root
    routes: list[Route]


class Grown(NamedTuple):
    tree: Tree | None
    exhausted: bool  # no cheaper tree exists within the limit
    limited: bool  # the limit on cost ruled something out


class Forest:
    def __init__(self, catalogue: Catalogue, control: Control) -> None:
        self._catalogue, self._control = catalogue, control
        graph, traffic = catalogue.graph, catalogue.traffic
        problem, rules, slots = traffic.problem, traffic.rules, len(graph.edge)
        merge_spacing = max(rules.merge_spacing_nm - SLACK, 0)
        rest = min(max(math.ceil(merge_spacing / graph.graph.longest_edge_nm) - 1, 0), LONGEST_REST)
        no_merges = [graph.edges.node_number.get(node, -1) for node in rules.no_merges]
        may_merge = (graph.depth > 0) & ~np.isin(graph.node, no_merges)
        crossed = graph.edges.crossed(crossings_of(problem.airspace, problem.options))
        self._plane = Plane(graph.edges.places, crossed, float(merge_spacing))
        self._slots = Slots(graph.depth, graph.upstream, graph.entry, graph.node, graph.edge, may_merge, rest)
        self._layout = Layout(ints(slots), np.zeros(slots, np.int64), ints(slots))
        self._tree_weight, self._weights = traffic.tree_weight, [entry.weight for entry in traffic.entries]
        entries = len(self._weights)
        self._members: Floats = (np.arange(2**entries)[:, None] >> np.arange(entries) & 1).astype(float)
        self._scratch = np.zeros((3, 2**entries))
        self.deepest: Ints = np.where(graph.planar, graph.max_depth, -1).astype(np.int32)
        surcharge = np.zeros(slots)
        if rules.edge_factor:
            factors = np.array([*(rules.edge_factor.get(edge, 1.0) for edge in graph.graph.edges), 1.0])
            surcharge = graph.length * (factors[graph.edge] - 1)
        self._cost = self._measure(self._tree_weight * graph.length, graph.length, surcharge)
        self._cost.load[:, SURCHARGE] = self._members @ self._weights
        self._changes: Measure | None = None
        limit = problem.options.max_tree_changes
        if problem.previous_tree is not None and isinstance(limit, int):
            # Start from having dropped every old edge: keeping one undoes a change, and a new one adds one.
            kept = [-1.0 if edge in problem.previous_tree else 1.0 for edge in graph.graph.edges]
            self._changes = self._measure(np.array([*kept, 0.0])[graph.edge])
            self._spare_changes = limit - len(problem.previous_tree) + 0.5
        self.limits_changes = self._changes is not None
        self._stack = _empty_stack(
            entries, graph.max_depth, len(graph.graph.nodes) + len(graph.graph.edges), moves=1 << 12
        )
        self._bound = self._change_slack = math.inf
        self._tabled: tuple[Sequence[Bundle], Ints] | None = None

    def _measure(self, *own: Floats) -> Measure:
        return Measure(np.column_stack(own), np.ones((len(self._members), len(own))), np.zeros(0))

    @cached_property
    def _untimed(self) -> Stages:
        return untimed_stages(self._catalogue.graph)

    def quick_bound(self, bundles: Sequence[Bundle]) -> float:
        return self._catalogue.traffic.least_cost([bundle.shortest_nm for bundle in bundles])

    def bound(self, bundles: Sequence[Bundle], deepest: Ints) -> float:
        """No tree of these bundles costs less. It also readies the tables that `grow` needs."""
        if self._tabled and self._tabled[0] is bundles and self._tabled[1] is deepest:
            return self._bound
        self._tabled, self._bound, layout = (bundles, deepest), math.inf, self._lay_out(bundles)
        if self._changes is not None:
            self._changes = _with_room(self._changes, len(self._cost.least))
            self._change_slack = self._spare_changes - self._least(layout, deepest, self._changes)
            if not self._change_slack >= 0:
                return math.inf
        metrics = np.array([bundle.metric for bundle in bundles])
        self._cost.load[:, LENGTH] = self._members @ (self._weights * (metrics == Metric.SLOTS))
        known = sum(map(mul, self._weights, (b.shortest_nm * (b.metric != Metric.SLOTS) for b in bundles)))
        self._bound = known + self._least(layout, deepest, self._cost)
        return self._bound

    def _lay_out(self, bundles: Sequence[Bundle]) -> Layout:
        self._layout.users[:] = 0
        for bundle in bundles:
            self._layout.users[self._catalogue.slots_of(bundle)] |= 1 << bundle.entry
        used, size = lay_out(self._layout, self._slots.rest + 1)
        self._cost = _with_room(self._cost, size)
        return self._layout._replace(used=self._layout.used[:used])

    def _least(self, layout: Layout, deepest: Ints, measure: Measure) -> float:
        least = bound_trees(self._slots, layout, deepest, measure, self._scratch, self._control.stop)
        self._control.check()
        return least

    def least_tree_cost(self, bundles: Sequence[Bundle]) -> float:
        """No tree of these bundles costs less, apart from the plain lengths that its flights fly."""
        self._tabled, layout = None, self._lay_out(bundles)
        self._cost.load[:, LENGTH] = 0
        return self._least(layout, self.deepest, self._cost)

    def grow(
        self,
        bundles: Sequence[Bundle],
        no_goods: NoGoods,
        limit: float,
        most_moves: int | None,
        first_only: bool = False,
    ) -> Grown:
        """The cheapest tree that costs at most `limit`; or the best within `most_moves`, or the first.

        Unless all bundles are narrowest it knows no times, and its routes may only look like the bundles'.
        """
        graph, timed = self._catalogue.graph, all(bundle.root >= 0 for bundle in bundles)
        stages = self._catalogue.store.stages if timed else self._untimed
        slack = np.array([limit - self._bound, self._change_slack])
        result = Result(slack, ints(len(bundles), graph.max_depth + 1), np.zeros(2, np.bool_))
        rates = np.array([timed and bundle.metric == Metric.STAGES for bundle in bundles]) * np.array(
            self._weights
        )
        tables = Tables(self._slots, self._layout, stages, rates, self._cost, self._changes or self._cost)
        roots = [bundle.root if timed else bundle.families[0].runway for bundle in bundles]
        while True:
            stack = self._stack._replace(since=np.full(len(no_goods.conditions), -1, np.int32))
            stack.at["stage"][0], stack.at["slot"][0], stack.owner[:] = roots, stages.slot[roots], -1
            outcome = grow_trees(
                tables,
                self._plane,
                no_goods,
                stack,
                result,
                most_moves or 1 << 62,
                first_only,
                self._control.stop,
            )
            if outcome != growth.OUT_OF_ROOM:
                break
            moves = 8 * len(stack.moves)
            reserve(moves * (4 * len(bundles) + 16))
            self._stack = stack._replace(moves=ints(moves, len(bundles)), move_excess=np.zeros((moves, 2)))
        self._control.check()
        tree = None
        if result.found[0]:
            paths = [path[path >= 0] for path in result.tree]
            cost = self._bound + slack[records.COST] + growth.IMPROVEMENT
            tree = Tree(cost, paths, [graph.route(stages.slot[path]) for path in paths])
        return Grown(tree, outcome == growth.EXHAUSTED, bool(result.found[1]))


def _with_room(measure: Measure, size: int) -> Measure:
    if size <= len(measure.least):
        return measure
    reserve(8 * size)
    return measure._replace(least=np.empty(size + size // 4))


def _empty_stack(entries: int, max_edges: int, places: int, moves: int) -> Stack:
    levels = entries * max_edges + 1
    at = np.zeros((levels, entries), records.POSITION)
    at["moved"] = -1
    return Stack(
        levels=np.zeros(levels, records.LEVEL),
        at=at,
        excess=np.zeros((levels, 2)),
        conflicts=np.zeros((levels, levels // growth.LEVELS_IN_A_WORD + 1), np.int64),
        moves=ints(moves, entries),
        move_excess=np.zeros((moves, 2)),
        owner=ints(places),
        since=ints(0),
        link=ints(entries),
    )
