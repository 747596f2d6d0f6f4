"""For each rule, a random one that the best plan so far is likely to break."""

import math
from dataclasses import replace
from itertools import combinations, pairwise

from tests.support import brute_force, brute_schedules, brute_trees
from tmadsl import ir


class Proposals:
    """A method for each rule, under its name, gives the problems with one more such rule."""

    def __init__(self, rng, problems, best, trees):
        self.rng, self.problems, self.tree = rng, problems, best.routes
        self.problem = rng.choice(problems)
        self.airspace, self.step = self.problem.airspace, self.problem.options.time_step
        picks = brute_force.calmest(self.problem, best.picks[problems.index(self.problem)])[1]
        if self.problem.options.per_flight:  # a route of each entry stands in for a tree
            legal = brute_trees.legal_routes(self.problem)
            trees = [{name: rng.choice(routes) for name, routes in legal.items()} for _ in range(4)]
            self.tree = trees[0] | {
                f.entry: pick.route for f, pick in zip(self.problem.flights, picks, strict=False)
            }
        # Most route and tree rules are drawn so that this tree obeys them.
        self.other_tree = rng.choice([tree for tree in trees if tree != self.tree] or trees)
        changed = [name for name, route in self.tree.items() if route != self.other_tree[name]]
        self.entry = rng.choice(changed or list(self.tree))
        self.route, self.other_route = self.tree[self.entry], self.other_tree[self.entry]
        schedules = brute_schedules.Schedules(self.problem)
        self.flown = [
            (flight, schedules.passage(flight, pick.route, pick.start, pick.profile)[1])
            for flight, pick in zip(self.problem.flights, picks, strict=False)
        ]
        self.take_offs = picks[len(self.flown) :]
        rng.shuffle(self.flown)
        self.fixed = [dict(zip(f.route, f.times, strict=True)) for f in self.problem.fixed]

    def final_approach(self):
        nm = min(brute_trees.runs(self.airspace, route)[-1] for route in self.other_tree.values())
        return self._option(final_approach=self._up_to(nm))

    def min_leg(self):
        legs = [
            nm for route in self.other_tree.values() for nm in brute_trees.runs(self.airspace, route)[1:-1]
        ]
        return self._option(min_leg=self._up_to(min(legs, default=13)))

    def merge_spacing(self):
        if apart := [math.dist(*pair) for pair in combinations(self._merges(self.other_tree), 2)]:
            return self._option(merge_spacing=self._up_to(self.airspace.spacing_nm * min(apart)))
        return self._option(merge_spacing=self.rng.choice((7, 12, 30)))

    def min_distance(self):
        nm = min(brute_schedules.least_distance(self.problem, *pair) for pair in self._pairs())
        return self._option(min_distance=round(min(nm, 12) + self.rng.choice((0.1, 0.1, 0.5, 1.5)), 1))

    def max_detour(self):
        return self._option(max_detour=self.rng.choice((0, 1, 2.5, 4, 6, 9, 12)))

    def deviation_weight(self):
        return self._option(deviation_weight=self.rng.choice((0.3, 1, 2.5, 6, 20)))

    def entry_error(self):
        return self._option(entry_error=self.rng.choice((5, 20, 22.5, 30, 30, 45)))

    def speed_error(self):
        return self._option(speed_error=self.rng.choice((0.01, 0.03, 0.1, 0.125, 0.2, 0.25)))

    def entry_heading(self):
        turn = self.rng.choice((-90, -45, -45, 0, 45, 45, 90)) + self.rng.choice((-22.5, -10, 0, 20))
        heading = (round(brute_trees.track(*self.other_route[:2])) + turn) % 360 or 360
        entries = (replace(e, heading=heading) if e.name == self.entry else e for e in self.airspace.entries)
        return self._with(replace(self.airspace, entries=tuple(entries)))

    def via(self):
        nodes = {
            self._node_of(self.other_route, self.route),
            *self.rng.sample(self.other_route, 2)[: self.rng.randrange(3)],
        }
        ordered = sorted(nodes, key=self.other_route.index, reverse=self.rng.random() < 0.1)
        ordered += ordered[-1:] * (self.rng.random() < 0.1)
        if self.airspace.legs:
            names = {fix.node: fix.name for fix in self.airspace.fixes}
            passed = tuple(names[node] for node in ordered if node in names)
            return self._rule("via", self.entry, passed or (self.rng.choice(self.airspace.fixes).name,))
        fixes = tuple(ir.Fix(f"X{n}", node) for n, node in enumerate(ordered, len(self.airspace.fixes)))
        airspace = replace(self.airspace, fixes=self.airspace.fixes + fixes)
        return self._rule("via", self.entry, tuple(fix.name for fix in fixes), airspace=airspace)

    def avoids(self):
        airspace, area = self._area_on(self.route, self.other_route)
        return self._rule("avoids", self.entry, area, airspace=airspace)

    def at_most(self):
        nm = brute_trees.length(self.airspace, self.other_route)
        return self._rule("at_most", self.entry, self.rng.choice((nm, math.ceil(nm))))

    def at_least(self):
        return self._rule(
            "at_least", self.entry, self._up_to(brute_trees.length(self.airspace, self.other_route))
        )

    def to(self):
        others = [runway.name for runway in self.airspace.runways if runway.node != self.route[-1]]
        return self._rule("to", self.entry, self.rng.choice(others or [self.airspace.runway.name]))

    def no_merges(self):
        airspace, area = self._area(self.rng.choice(self._merges(self.tree) or self.route))
        return self._rule("no_merges", area, airspace=airspace)

    def costs(self):
        airspace, area = self._area_on(self.route, self.other_route)
        return self._rule("costs", area, self.rng.choice((1.2, 1.5, 2, 3, 5)), airspace=airspace)

    def area_closed(self):
        flight, at = self.flown[0]
        airspace, area = self._area_on(tuple(at), self.other_tree[flight.entry])
        inside = [edge for edge in pairwise(at) if brute_trees.in_area(airspace.area(area), edge)]
        return self._rule(
            "area_closed", area, *self._around(at[self.rng.choice(inside[0])]), airspace=airspace
        )

    def runway_closed(self):
        node, time = list(self.flown[0][1].items())[-1]
        if self.take_offs and self.rng.random() < 0.5:
            (node,), _, time, _ = self.rng.choice(self.take_offs)
        return self._rule("runway_closed", self.airspace.runway_at(node).name, *self._around(time))

    def staggered(self):
        names = self.rng.sample(
            [r.name for r in self.airspace.runways], self.rng.randint(2, len(self.airspace.runways))
        )
        return self._rule("staggered", tuple(names), self._beyond(-1, lambda one, other: one != other))

    def lands_before(self):
        by_landing = sorted(self.flown, key=lambda pair: max(pair[1].values()))
        (first, _), (second, _) = self.rng.choice(list(pairwise(by_landing)))
        return self._rule("lands_before", second.id, first.id)

    def landed(self):
        """`lands_before`, against a flight of an earlier period."""
        (flight, at), name, side = self.flown[0], f"L{len(self.problem.landed)}", self.rng.choice((1, -1))
        landing = max(at.values()) + side * self.rng.choice((0, 0, 20, self.step))
        problems = self._rule("lands_before", *(name, flight.id)[::side])
        return tuple(replace(p, landed=(*p.landed, (name, landing))) for p in problems)

    def keeps_order(self):
        """Moves a planned time, but not its window, so that the best schedule has two flights swapped."""
        by_entering = [flight for flight, at in sorted(self.flown, key=lambda pair: min(pair[1].values()))]
        pairs = [(a, b) for a, b in combinations(by_entering, 2) if a.entry == b.entry]
        if not pairs:
            return self._rule("keeps_order", self.entry)
        first, second = min(pairs, key=lambda pair: abs(pair[0].time - pair[1].time) + 90 * self.rng.random())
        window, time = (
            brute_schedules.Schedules(self.problem).window(first),
            second.time + self.rng.choice((0, 5, 5, 5, 40)),
        )
        moved = replace(first, time=time, earliest=window[0], latest=window[-1])
        return tuple(
            replace(p, flights=tuple(moved if flight == first else flight for flight in p.flights))
            for p in self._rule("keeps_order", first.entry)
        )

    def spaced(self):
        entries = [flight.entry for flight in (*self.problem.flights, *self.problem.fixed)]
        entry = self.airspace.entry(self.rng.choice([e for e in entries if entries.count(e) > 1] or entries))
        return self._rule(
            "spaced", entry.name, self._beyond(0, lambda one, other: one == other == entry.node)
        )

    def _with(self, airspace, **options):
        return tuple(
            replace(p, airspace=airspace, options=replace(p.options, **options)) for p in self.problems
        )

    def _option(self, **options):
        return self._with(self.airspace, **options)

    def _rule(self, name, *values, airspace=None):
        rules = dict.fromkeys((*self.problem.options.rules, ir.Rule(name, values)))
        return self._with(airspace or self.airspace, rules=tuple(rules))

    def _up_to(self, nm):
        return self.rng.choice((nm, math.floor(nm), math.floor(nm) - 1))

    def _around(self, time):
        return time - self.rng.choice((0, 0, 10, 60, 120)), time + self.rng.choice((10, 60, 60, 120, 180))

    def _pairs(self):
        own = [at for _, at in self.flown]
        return [*combinations(own, 2), *((at, other) for at in own for other in self.fixed)]

    def _beyond(self, end, counts):
        """A little more than the least time between two flights at this end of their routes."""
        ends = [(list(at.items())[end], list(other.items())[end]) for at, other in self._pairs()]
        least = min((abs(s - t) for (one, s), (other, t) in ends if counts(one, other)), default=60)
        return least + self.rng.choice((10, self.step, self.step))

    def _merges(self, tree):
        return brute_trees.merges_of(brute_trees.edges_of(tree))

    def _node_of(self, route, other_route):
        return self.rng.choice([node for node in route if node not in other_route] or route)

    def _area_on(self, route, other_route):
        if self.rng.random() < 0.7:
            return self._area(self._node_of(route, other_route))
        edge = self._node_of(list(pairwise(route)), list(pairwise(other_route)))
        legs = {leg.edge for leg in self.airspace.legs}
        return self._area(edges=[each for each in (edge, edge[::-1]) if each in legs or not legs])

    def _area(self, *nodes, edges=()):
        if self.airspace.legs:
            anywhere = self.rng.choice(self.airspace.fixes).node
        else:
            anywhere = self.rng.randrange(self.airspace.columns), self.rng.randrange(self.airspace.rows)
        nodes += (anywhere,) * (self.rng.random() < 0.4)
        edges = (*edges, *(leg.edge for leg in self.airspace.legs if set(leg.edge) & set(nodes)))
        area = ir.Area(f"Z{len(self.airspace.areas)}", frozenset(nodes), frozenset(edges))
        return replace(self.airspace, areas=(*self.airspace.areas, area)), area.name


class LaterProposals(Proposals):
    """Those that need routes per flight or `descent`, and those that a network calls for in another way."""

    def final_approach(self):
        if not self.airspace.legs:
            return super().final_approach()
        least = min(brute_trees.runs(self.airspace, tuple(at))[-1] for _, at in self.flown)
        return self._option(final_approach=self.rng.choice((least + 0.5, least + 4)))

    def entry_heading(self):
        """On a network, just within the limit on turns from the other route's first leg."""
        if not self.airspace.legs:
            return super().entry_heading()
        angle = self.problem.options.min_turn_angle or 45
        ours, other = (brute_trees.track(*route[:2]) for route in (self.route, self.other_route))
        side = 1 if (other - ours) % 360 < 180 else -1
        heading = (other + side * (180 - angle - self.rng.choice((0, 2)))) % 360
        entries = (replace(e, heading=heading) if e.name == self.entry else e for e in self.airspace.entries)
        return self._with(replace(self.airspace, entries=tuple(entries)), min_turn_angle=angle)

    def flight_to(self):
        flight, at = self.flown[0]
        others = [runway.name for runway in self.airspace.runways if runway.node not in at]
        return self._rule("flight_to", flight.id, self.rng.choice(others or [self.airspace.runway.name]))

    def entry_altitude(self):
        top = brute_trees.glide_path(self.airspace, self.problem.options.descent, self.other_route)[0]
        feet = self.rng.choice((top, top // 100 * 100, top // 100 * 100, top // 200 * 100))
        entries = (replace(e, altitude_ft=feet) if e.name == self.entry else e for e in self.airspace.entries)
        return self._with(replace(self.airspace, entries=tuple(entries)))

    def band(self):
        """Just in the way of the best route, or just clear of it."""
        airspace, name = self._area_on(self.route, self.other_route if self.rng.random() < 0.5 else ())
        area, entry = airspace.area(name), airspace.entry(self.entry)
        feet = brute_trees.altitudes(airspace, self.problem.options.descent, entry, self.route)
        legs = zip(pairwise(self.route), pairwise(feet), strict=True)
        inside = [ft for edge, ends in legs if brute_trees.in_area(area, edge) for ft in ends]
        into, depth = self.rng.choice((0, 1, 100, 100, 400)), self.rng.choice((500, 2000, math.inf))
        floor, ceiling = max(inside) - into, min(inside) + into
        band = self.rng.choice((ir.Band(floor, floor + depth), ir.Band(ceiling - depth, ceiling)))
        obstacle = ir.Obstacle(f"B{len(airspace.obstacles)}", area.nodes, area.edges, band=band)
        return self._with(replace(self.airspace, obstacles=(*airspace.obstacles, obstacle)))
