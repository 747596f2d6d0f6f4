"""Frees a tree from the grid: a local search over its waypoints, each step of which is settled anew."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

from tmadsl.designing.criteria import Criteria
from tmadsl.designing.settling import Settled, settled
from tmadsl.designing.tree import DesignTree
from tmadsl.ir import Budget

_SMALL_TURN_DEG = 20.0
_MOST_REPAIRS = 8
_NEAREST_LEGS = 3


def freed(tree: DesignTree, criteria: Criteria, budget: Budget) -> Settled | None:
    """None if no tree is found that meets the criteria."""
    best = _repaired(settled(tree, criteria), criteria, budget)
    if best.shortfall:
        return None
    for edit in (_fewer_waypoints, _fewer_turns, _fewer_waypoints):
        for key in sorted(best.tree.points, key=partial(_turn_at, best)):
            if key in best.tree.points and not budget.spent and (edited := edit(best, key)):
                found = settled(edited, criteria)
                best = found if found.beats(best) else best
    return best


def _turn_at(now: Settled, key: int) -> float:
    return max((now.turns_deg.get(leg, 0.0) for leg in now.tree.before[key]), default=0.0)


def _fewer_waypoints(now: Settled, key: int) -> DesignTree | None:
    return now.tree.without(key) if now.tree.may_lose(key) else None


def _fewer_turns(now: Settled, key: int) -> DesignTree | None:
    """Where routes merge, one of them may as well fly straight on."""
    is_small = 0.2 < now.turns_deg.get(key, 0.0) < _SMALL_TURN_DEG
    return (
        now.tree.changed(key, straight=True) if is_small and now.tree.before[now.tree.legs[key]][1:] else None
    )


def _repaired(now: Settled, criteria: Criteria, budget: Budget) -> Settled:
    """True places can break what held on the grid: a route is too short to descend, or legs cross."""
    for _ in range(_MOST_REPAIRS):
        best = now
        for tree in _repairs(now.tree, criteria) if now.shortfall else ():
            found = settled(tree, criteria)
            best = min(best, found, key=lambda each: each.shortfall)
            if not best.shortfall or best.shortfall < now.shortfall / 5 or budget.spent:
                break
        if not best.beats(now):
            break
        now = best
    return now


def _repairs(tree: DesignTree, criteria: Criteria) -> Iterator[DesignTree]:
    yield tree
    yield _with_short_finals(tree, criteria)
    yield from filter(partial(_keeps_its_way, criteria), _swapped_finals(tree))
    for leg, head in tree.legs.items():
        if tree.may_bend(leg):
            start, way = tree[leg].at, tree[head].at - tree[leg].at
            yield from (tree.split(leg, start + way * (0.5 + side)) for side in (0.3j, -0.3j))
    yield from (tree.without(key) for key in tree.points if tree.may_lose(key))
    yield from filter(partial(_keeps_its_way, criteria), _rejoined(tree))


def _with_short_finals(tree: DesignTree, criteria: Criteria) -> DesignTree:
    """A long one may run over an entry."""
    for key in tree.of_kind("final"):
        runway = criteria.runways[tree.runway_of(key)]
        tree = tree.changed(key, at=runway.at - max(criteria.final_nm, 1) * runway.landing)
    return tree


def _rejoined(tree: DesignTree) -> Iterator[DesignTree]:
    """Each branch ends on another leg near it. The inner branches come first, as they have least room."""
    branches = (key for key, head in tree.legs.items() if tree.before[head][1:] and tree.may_bend(key))
    for key in sorted(branches, key=lambda key: abs(tree[key].at)):
        legs = (leg for leg in tree.legs if tree.may_bend(leg) and key not in tree.onward(leg))
        middles = {leg: (tree[leg].at + tree[tree.legs[leg]].at) / 2 for leg in legs}
        for leg in sorted(middles, key=lambda leg: abs(middles[leg] - tree[key].at))[:_NEAREST_LEGS]:
            yield tree.joined(key, leg)


def _swapped_finals(tree: DesignTree) -> Iterator[DesignTree]:
    """The grid may have put a close parallel runway on the wrong side."""
    for one, other in combinations(tree.of_kind("final"), 2):
        swapped = tree
        for own, new in ((one, other), (other, one)):
            for leg in tree.before[own]:
                swapped = swapped.changed(leg, next=new)
        yield swapped


def _keeps_its_way(criteria: Criteria, tree: DesignTree) -> bool:
    """Whether each route still passes its fixes, and ends at its runway."""
    for entry, route in tree.routes.items():
        start, names = criteria.entries[entry], [tree[key].name for key in route]
        if start.runway not in (None, names[-1]) or not set(start.via) <= set(names):
            return False
    return True
