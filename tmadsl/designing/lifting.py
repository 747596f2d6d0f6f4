"""The grid's tree as waypoints, with entries, fixes, runways and finals at their true places."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

import shapely

from tmadsl.airspace.plane import is_turn
from tmadsl.designing.criteria import Criteria
from tmadsl.designing.grid import Grid
from tmadsl.designing.settling import settled
from tmadsl.designing.tree import DesignTree, Place, Waypoint
from tmadsl.ir import Route


def lifted(routes: Mapping[str, Route], grid: Grid, criteria: Criteria) -> DesignTree:
    """It need not meet the criteria yet."""
    laid = grid.spec.airspace
    onward = {tail: head for route in routes.values() for tail, head in pairwise(route)}
    nodes = [*(runway.node for runway in laid.runways), *onward]
    at = dict(zip(nodes, criteria.places(laid, nodes), strict=True))
    keys = {node: key for key, node in enumerate(nodes)}
    points = {
        keys[r.node]: Waypoint("runway", criteria.runways[r.name].at, name=r.name) for r in laid.runways
    }
    named = {
        laid.fix(n).node: ("fix", n, criteria.fixes[n]) for e in criteria.entries.values() for n in e.via
    }
    named |= {e.node: ("entry", e.name, criteria.entries[e.name].at) for e in laid.entries}
    touched = {tail: _touched(at[tail], at[head], criteria) for tail, head in onward.items()}
    for tail, head in onward.items():
        kind, name, place = named.get(tail, ("free", "", at[tail]))
        areas = frozenset(zone.name for zone in criteria.zones if zone.is_area and id(zone) in touched[tail])
        points[keys[tail]] = Waypoint(kind, place, keys[head], name, areas)  # type: ignore[arg-type]
    tree, merges = DesignTree(points), Counter(onward.values())
    for tail, node in onward.items():
        is_plain = node in onward and merges[node] == 1 and node not in named
        if is_plain and touched[tail] == touched[node] and not is_turn((tail, node), (node, onward[node])):
            tree = tree.without(keys[node])
    for runway in laid.runways:
        tree = _with_final(tree, keys[runway.node], at[runway.node], criteria)
    for stream in grid.streams:
        tree = _with_stream(tree, [entry.name for entry in stream], criteria)
    return tree


def _touched(start: Place, end: Place, criteria: Criteria) -> set[int]:
    leg = shapely.LineString([(start.real, start.imag), (end.real, end.imag)])
    return {id(zone) for zone in criteria.zones if shapely.dwithin(zone.shape, leg, 0.01)}


def _with_final(tree: DesignTree, runway: int, on_grid: Place, criteria: Criteria) -> DesignTree:
    """Its last leg becomes the final. A fix that lies on the final stays on it."""
    if not tree.before[runway]:
        return tree
    threshold, (last,) = criteria.runways[tree[runway].name], tree.before[runway]
    while tree[last].kind != "entry" and abs(tree[last].at - on_grid) < criteria.final_nm - 0.1:
        if len(tree.before[last]) > 1:
            break
        inner, (last,) = last, tree.before[last]
        tree = tree.without(inner) if tree[inner].kind == "free" else tree
    nm = abs(tree[last].at - on_grid)
    if tree[last].kind != "free":
        tree, nm = tree.split(last, 0j), max(criteria.final_nm, nm / 2)
        last = max(tree.points)
    return tree.changed(last, kind="final", at=threshold.at - nm * threshold.landing)


def _with_stream(tree: DesignTree, names: list[str], criteria: Criteria) -> DesignTree:
    """The other entries of a stream join its routes one by one, each where that costs least."""
    first = tree.routes[names[0]][0]
    for name in sorted(names[1:], key=lambda name: abs(criteria.entries[name].at - tree[first].at)):
        key, routes = max(tree.points) + 1, [tree.routes[each] for each in names if each in tree.routes]
        legs = {leg for route in routes for leg in route[:3] if tree.may_bend(leg)}
        entry = Waypoint("entry", criteria.entries[name].at, first, name, tree[first].areas)
        tries = (
            settled(DesignTree({**tree.points, key: entry}).joined(key, leg), criteria)
            for leg in sorted(legs)
        )
        tree = min(tries, key=lambda each: (each.shortfall, each.cost)).tree
    return tree
