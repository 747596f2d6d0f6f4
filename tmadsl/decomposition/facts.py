"""What one tree adds to the landing problem of its groups, as *facts*.

Each says which other trees have it too. Facts only make scheduling harder, so a set of them that fails
fails in all those trees.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations, combinations_with_replacement, pairwise

import numpy as np

from tmadsl.airspace.finals import finals_of
from tmadsl.airspace.proximity import exempt, near_delays, radius_of, whole_steps
from tmadsl.decomposition.landing.question import Barred, OwnRows, Question, bits
from tmadsl.decomposition.traffic import Traffic, shared_nodes
from tmadsl.solvers.job import Indices

Tree = tuple[int, ...]  # the route of each entry
Meeting = tuple[int, int, int]  # two entries, whose routes share at least so many last edges


@dataclass(frozen=True, eq=False)
class Fact:
    rank: float  # cuts prefer the low, which more trees have
    routes: Mapping[int, Callable[[], Indices]]  # it holds if these entries each take one of these routes,
    meeting: Meeting | None = None  # and this is so
    barred: Barred = field(default_factory=dict)
    closed: tuple[int, int] | None = None  # a flight, and a landing step
    own_rows: OwnRows | None = None


def given(question: Question, facts: Sequence[Fact]) -> Question:
    flights, barred, own_rows = dict(question.flights), dict(question.barred), question.own_rows
    for fact in facts:
        barred |= {pair: barred[pair] | steps for pair, steps in fact.barred.items()}
        own_rows = fact.own_rows or own_rows
        if fact.closed:
            number, step = fact.closed
            flights[number] = flights[number]._replace(open=flights[number].open & ~(1 << step))
    return replace(question, flights=flights, barred=barred, own_rows=own_rows)


def facts_of(traffic: Traffic, tree: Tree, base: Question) -> list[Fact]:
    """With them all, the question is exactly the tree's."""
    found = [_own_pace(traffic, b, tree[b]) for b in traffic.entries]
    for b, c in combinations(traffic.entries, 2):
        found += (meeting(traffic, tree, (b, c, d)) for d in range(2, _shared(traffic, tree, b, c) + 1))
    if traffic.scenario.rules.min_distance_nm:
        for b, c in combinations_with_replacement(traffic.entries, 2):
            found += _near_edges(traffic, tree, b, c)
    known, telling = dict(base.barred), []
    for fact in sorted(found, key=lambda fact: fact.rank):
        if any(not steps <= known[pair] for pair, steps in fact.barred.items()):
            known |= {pair: known[pair] | steps for pair, steps in fact.barred.items()}
            telling.append(fact)
    telling += (fact for b in traffic.entries for fact in _closed_times(traffic, b, tree[b], base))
    return sorted(telling, key=lambda fact: fact.rank)


def _own_pace(traffic: Traffic, b: int, route: int) -> Fact:
    """Two flights of one entry share every node, so their conflicts depend on the pace alone."""
    own = traffic.choices[b]
    return Fact(
        len(own.routes[route]),
        {b: partial(own.timed_as, route, slice(None))},
        barred=traffic.within_route(b, route),
    )


def _shared(traffic: Traffic, tree: Tree, b: int, c: int) -> int:
    """How many edges."""
    return int(np.argmax(traffic.choices[b].nodes[tree[b]] != traffic.choices[c].nodes[tree[c]])) - 1


def meeting(traffic: Traffic, tree: Tree, meets: Meeting) -> Fact:
    """Conflicts on shared edges depend on the times there, and not on where those edges lie."""
    b, c, edges = meets
    nodes, choices = shared_nodes(traffic.choices[b].routes[tree[b]][-1], edges), traffic.choices
    passages = {
        u: traffic.passage(u, nodes, choices[entry].pace(tree[entry])[profile][-edges - 1 :])
        for u, (entry, profile, _) in enumerate(traffic.streams)
        if entry in (b, c)
    }
    barred = {(u, v): traffic.barred(passages[u], passages[v]) for u, v in traffic.pairs(b, c)}
    routes = {entry: partial(choices[entry].timed_as, tree[entry], slice(edges + 1)) for entry in (b, c)}
    return Fact(edges, routes, meets, barred)


def _near_edges(traffic: Traffic, tree: Tree, b: int, c: int) -> Iterator[Fact]:
    """`min_distance` on two edges depends on where they lie, when they are flown, and whether on final."""
    choices, problem, radius = traffic.choices, traffic.scenario.problem, radius_of(traffic.scenario.timing)
    routes = [choices[entry].routes[tree[entry]] for entry in (b, c)]
    one, other = (np.array(list(pairwise(route))) for route in routes)
    least, greatest = near_delays(one[:, None], 1, other, 1, radius)
    first, second = np.nonzero((least <= greatest) & ~exempt(*(finals_of(problem, r) for r in routes)))
    barred: list[dict[tuple[int, int], frozenset[int]]] = [{} for _ in first]
    for pair in traffic.pairs(b, c):
        at_one, at_other = (
            np.array(choices[e].pace(tree[e])[p]) for e, p, _ in map(traffic.streams.__getitem__, pair)
        )
        delays = near_delays(
            one[first], np.diff(at_one)[first], other[second], np.diff(at_other)[second], radius
        )
        level = at_one[first] - at_one[-1] - at_other[second] + at_other[-1]
        for steps, ends in zip(barred, np.stack(delays).T + level[:, None], strict=True):
            steps[pair] = frozenset(d for found in whole_steps(ends[:1], ends[1:]) for d in found)
    for i, j, steps in zip(first.tolist(), second.tolist(), barred, strict=True):
        depths = len(one) - i, len(other) - j
        if b == c:  # each flight of a stream may be the one on either edge
            steps |= {(u, v): s | {-d for d in s} for (u, v), s in steps.items() if u == v}
            having = {b: partial(_with_edges, traffic, b, tree[b], depths)}
        else:
            having = {
                e: partial(_with_edges, traffic, e, tree[e], [d]) for e, d in zip((b, c), depths, strict=True)
            }
        yield Fact(max(depths) + 0.5, having, barred=steps)


def _with_edges(traffic: Traffic, b: int, route: int, depths: Sequence[int]) -> Indices:
    """Those of the route's group that have its edges this far from the runway, at its times.

    Where it is off final so are they, as a final would lift the rule.
    """
    own, problem = traffic.choices[b], traffic.scenario.problem
    found = own.peers(route)
    for ends in (slice(depth - 1, depth + 1) for depth in depths):
        found = np.intersect1d(found, own.timed_as(route, ends))
        found = found[(own.nodes[found, ends] == own.nodes[route, ends]).all(axis=1)]
    if not problem.airspace.later_runways:
        return found
    ours = finals_of(problem, own.routes[route])
    theirs = (finals_of(problem, own.routes[peer]) for peer in found.tolist())
    return found[[all(ours[-depth] or not finals[-depth] for depth in depths) for finals in theirs]]


def _closed_times(traffic: Traffic, b: int, route: int, base: Question) -> Iterator[Fact]:
    """A closed landing step is a fact of all the routes that close it."""
    peers = traffic.choices[b].peers(route)
    for index, number in enumerate(traffic.flights_at[b] if traffic.varies(b) else ()):
        for step in bits(base.flights[number].open & ~traffic.open_on(b, route)[index]):
            closing = peers[[not traffic.open_on(b, peer)[index] >> step & 1 for peer in peers.tolist()]]
            yield Fact(2 * len(peers) / len(closing), {b: closing.copy}, closed=(number, step))
