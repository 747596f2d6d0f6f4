"""One entry's routes, sorted by how long its flights take on them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tmadsl.ir import EdgeProfile, Node, Route
from tmadsl.models.m2 import M2
from tmadsl.solvers.job import Indices

Offsets = tuple[int, ...]  # steps from the entry to each node
Pace = tuple[Offsets, ...]  # by profile
Box = tuple[range, ...]  # for each entry, the groups that its route may be in


class Group(NamedTuple):
    """What its routes have in common. An entry without flights has one group, with nothing in it."""

    runway: tuple[Node, ...]
    durations: tuple[int, ...]  # by profile
    last_steps: tuple[int, ...]  # on the last edge


class Choices:
    """Routes go by their number here, and profiles by theirs in `profiles`."""

    def __init__(self, model: M2, entry: str) -> None:
        self.name, self.routes = entry, model.routes[entry]
        self.labels = np.array(model.rho.labels_of((entry, route) for route in self.routes), dtype=int)
        self.profiles = list(dict.fromkeys((a.scenario, a.flight.profile) for a in model.owners[entry]))
        self.paces, self.pace_of = self._paces(model)
        keys = [self._group(route, self.paces[p]) for route, p in zip(self.routes, self.pace_of, strict=True)]
        self.groups = sorted(set(keys))
        numbers = {group: number for number, group in enumerate(self.groups)}
        self.group_of = np.array([numbers[key] for key in keys], dtype=int)
        self.members = [np.flatnonzero(self.group_of == number) for number in numbers.values()]
        longest = max((len(route) for routes in model.routes.values() for route in routes), default=0)
        self.nodes = np.full((len(self.routes), longest + 1), -1, np.int32)  # from the runway out
        number_of = {node: number for number, node in enumerate(model.graph.nodes)}
        for nodes, route in model.polled(zip(self.nodes, self.routes, strict=True)):
            nodes[: len(route)] = [number_of[node] for node in reversed(route)]

    def _paces(self, model: M2) -> tuple[list[Pace], Indices]:
        by_edge_count = all(isinstance(profile, EdgeProfile) for _, profile in self.profiles)
        graph, windy = model.graph, any(s.problem.options.wind for s, _ in self.profiles)
        kinds: dict[tuple[float, float], int] = {}  # of edge, which take equally long
        kind_of = {
            edge: kinds.setdefault((graph.nm[edge], graph.course[edge] * windy), len(kinds))
            for edge in model.edges_of[self.name]
        }
        paces: dict[Pace, int] = {}
        known: dict[object, int] = {}
        numbers = []
        for route in model.polled(self.routes):
            shape = len(route) if by_edge_count else tuple(map(kind_of.get, pairwise(route)))
            if shape not in known:
                pace = tuple(s.timing.offsets(profile, route) or () for s, profile in self.profiles)
                known[shape] = paces.setdefault(pace, len(paces))
            numbers.append(known[shape])
        return list(paces), np.array(numbers, dtype=int)

    @staticmethod
    def _group(route: Route, pace: Pace) -> Group:
        return Group(
            route[-1:] if pace else (), tuple(o[-1] for o in pace), tuple(o[-1] - o[-2] for o in pace)
        )

    def within(self, groups: range) -> Indices:
        return np.flatnonzero((groups.start <= self.group_of) & (self.group_of < groups.stop))

    def pace(self, route: int) -> Pace:
        return self.paces[int(self.pace_of[route])]

    def peers(self, route: int) -> Indices:
        """The routes of its group."""
        return self.members[int(self.group_of[route])]

    def timed_as(self, route: int, nodes: slice) -> Indices:
        """Those of its group that have its times at these nodes, which count from the runway."""
        peers, wanted = self.peers(route), [offsets[::-1][nodes] for offsets in self.pace(route)]
        paces = np.unique(self.pace_of[peers])
        alike = [p for p in paces if [offsets[::-1][nodes] for offsets in self.paces[p]] == wanted]
        return peers[np.isin(self.pace_of[peers], alike)]


def is_narrowest(box: Box) -> bool:
    return all(len(groups) == 1 for groups in box)


def box_of(choices: list[Choices], tree: tuple[int, ...]) -> Box:
    groups = (int(own.group_of[route]) for own, route in zip(choices, tree, strict=True))
    return tuple(range(group, group + 1) for group in groups)
