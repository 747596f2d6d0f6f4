"""Plans on networks for the tests of reports, written out so that no method has to find them."""

import math
from dataclasses import replace
from itertools import accumulate, count, pairwise, product

from tests.support.brute_plans import best_plan
from tests.support.random_features import FEATURES, mixed_spec
from tmadsl import ir
from tmadsl.report.complete import completed

PLACES = {
    "28L": (0.0, 0.0),
    "28R": (0.0, 2.0),
    "WEST": (-16.0, 16.0),
    "SOUTH": (20.0, -30.0),
    "FAF": (10.0, 0.0),
    "FAFR": (10.0, 2.0),
    "BASE1": (20.0, 0.0),
    "BASE2": (26.0, 0.0),
    "DOWN1": (8.0, 9.0),
    "DOWN2": (20.0, 9.0),
    "DOWN3": (26.0, 9.0),
    "SPARE": (32.0, -14.0),
}
LONG = "WEST DOWN1 DOWN2 DOWN3 BASE2 BASE1 FAF 28L"
SHORT, STRAIGHT, RIGHT = "WEST DOWN1 DOWN2 BASE1 FAF 28L", "SOUTH BASE1 FAF 28L", "WEST DOWN1 DOWN2 FAFR 28R"
UNPUBLISHED = ("DOWN2 BASE1", "SOUTH SPARE BASE2")
JET, SLOW = ir.DistanceProfile("jet", ((10, 150),)), ir.DistanceProfile("slow", ((10, 180),))
SEVEN = 7 * 3600


def route(names):
    return tuple(PLACES[name] for name in names.split())


def _airspace(runways):
    lines = (LONG, STRAIGHT, *[RIGHT] * ("28R" in runways))
    legs = [ir.Leg(edge) for edge in dict.fromkeys(e for line in lines for e in pairwise(route(line)))]
    legs += [ir.Leg(edge, published=False) for line in UNPUBLISHED for edge in pairwise(route(line))]
    first, *later = (ir.Runway(name, PLACES[name], 270, elevation_ft=200) for name in runways)
    entries = (
        ir.Entry("WEST", PLACES["WEST"], altitude_ft=11_000),
        ir.Entry("SOUTH", PLACES["SOUTH"], altitude_ft=9_000),
    )
    named = {node for leg in legs for node in leg.edge} - {each.node for each in (first, *later, *entries)}
    city = ir.Obstacle(
        "City",
        edges=frozenset({route("SOUTH BASE1")}),
        outlines=(((16, -12), (24, -12), (24, -6), (16, -6)),),
        band=ir.Band(ceiling_ft=4_000),
    )
    fixes = tuple(ir.Fix(name, node) for name, node in PLACES.items() if node in named)
    frame = ir.GeoFrame((53.4, -6.25), 0.0)
    return ir.Airspace(0, 0, 1, first, entries, (city,), frame, tuple(later), fixes, legs=tuple(legs))


def _flown(flight, names, shift=0, held=0, profile=JET):
    nodes, pace = route(names), profile.points[0][1] / 10
    flown = accumulate((math.dist(*edge) for edge in pairwise(nodes)), initial=0)
    times = tuple(round(flight.time + shift + held + 10 * round(nm * pace / 10)) for nm in flown)
    chosen = profile.name if flight.other_profiles else None
    return ir.ScheduledFlight(flight.id, flight.entry, flight.wake, nodes, times, profile=chosen, held_s=held)


def _with_spec(airspace, flights, options, period, departures=()):
    gaps = ir.Separation(("H", "M"), ((60, 60), (60, 60)))
    separation = ir.Separation(("H", "M"), ((100, 120), (80, 80)), gaps, gaps, gaps)
    declared = ir.Period(None, None, options, flights, departures=departures)
    spec = ir.Spec(airspace, separation, flights, options, (declared,), departures=departures)
    return spec, completed(spec, ir.Plan("optimal", (period,)))


def trombone(runways=("28L", "28R")):
    """Each flight has its own route and speed. C holds for 4 min, and D1 takes off between two landings."""
    options = ir.Options(
        ir.Window(-60, 180),
        min_turn_angle=0,
        tree_weight=0,
        time_step=10,
        deviation_weight=2,
        routes="per flight",
        hold=ir.Hold(180, 1200),
        minimize="fuel",
        descent=3,
    )
    a, b, c, d = flights = tuple(
        ir.Flight(name, entry, SEVEN + 60 * minute, wake, JET, other_profiles=(SLOW,), burn=burn)
        for name, entry, minute, wake, burn in (
            ("A", "WEST", 0, "H", 20),
            ("B", "WEST", 2, "M", 10),
            ("C", "SOUTH", 4, "M", 10),
            ("D", "WEST", 6, "M", 10),
        )
    )
    scheduled = (
        _flown(a, SHORT),
        _flown(b, LONG, shift=60),
        _flown(c, STRAIGHT, shift=-60, held=240, profile=SLOW),
        _flown(d, RIGHT if "28R" in runways else LONG),
    )
    departure = ir.Departure("D1", "28L", SEVEN + 960, "M")
    period = ir.PeriodPlan(
        "optimal", {}, scheduled, departures=(ir.ScheduledDeparture("D1", "28L", "M", None, SEVEN + 1080),)
    )
    return _with_spec(_airspace(runways), flights, options, period, (departure,))


def tree():
    """A route for each entry, which merge at BASE1. No flight has a burn."""
    flights = (ir.Flight("A", "WEST", SEVEN, "M", JET), ir.Flight("B", "SOUTH", SEVEN, "M", JET))
    routes = {"WEST": route(SHORT), "SOUTH": route(STRAIGHT)}
    period = ir.PeriodPlan("optimal", routes, (_flown(flights[0], SHORT), _flown(flights[1], STRAIGHT)))
    airspace = replace(_airspace(("28L",)), obstacles=())
    return _with_spec(airspace, flights, ir.Options(min_turn_angle=0, time_step=10), period)


def lattice(size=30):
    """The same tree, among thousands of other legs."""
    spec, plan = tree()
    nodes = {
        (i, j): (-17.3 + 52 * i / size, -31.3 + 52 * j / size) for i, j in product(range(size), repeat=2)
    }
    fixes = tuple(ir.Fix(f"N{i:02}{j:02}", node) for (i, j), node in nodes.items())
    legs = tuple(
        ir.Leg((node, nodes[i + di, j + dj]), published=False)
        for (i, j), node in nodes.items()
        for di, dj in product((-1, 0, 1), repeat=2)
        if (di or dj) and (i + di, j + dj) in nodes
    )
    airspace = replace(spec.airspace, fixes=spec.airspace.fixes + fixes, legs=spec.airspace.legs + legs)
    return replace(spec, airspace=airspace), replace(plan, airspace=airspace)


def mixed_plan(seed):
    """A spec with some of all the features, and the brute force's plan for it."""
    features = tuple(name for name in FEATURES if name != "previous")
    mixes = (mixed_spec(attempt, maybe=features) for attempt in count(100 * seed))
    solved = ((spec, best_plan(problems)) for spec, _, problems in mixes)
    return next((spec, plan) for spec, plan in solved if plan and plan.periods[0].flights)
