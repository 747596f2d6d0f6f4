"""The routes of a period by name, whether they form a tree or each flight has its own."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from tmadsl.airspace.plane import length_nm
from tmadsl.ir import Airspace, Edge, PeriodPlan, Route
from tmadsl.ir.text import counted, printable
from tmadsl.report.table import Table
from tmadsl.report.tree import Routes, distances_to_go


def named_routes(period: PeriodPlan) -> Routes:
    """A tree's routes go by their entries. Flights' own are numbered from the shortest: W/1, W/2, ..."""
    if period.routes:
        return period.routes
    flown: dict[str, set[Route]] = defaultdict(set)
    for flight in period.flights:
        flown[flight.entry].add(flight.route)
    return {
        f"{entry}/{number}": route
        for entry in sorted(flown)
        for number, route in enumerate(sorted(flown[entry], key=lambda r: (distances_to_go(r)[0], r)), 1)
    }


def route_nm(route: Route, airspace: Airspace) -> float:
    return length_nm(pairwise(route), airspace.spacing_nm)


def spelled_route(route: Route, airspace: Airspace) -> str:
    return " ".join(map(airspace.label, route))


def route_table(period: PeriodPlan, airspace: Airspace) -> Table:
    routes, flights = named_routes(period), Counter(flight.route for flight in period.flights)
    names = {
        "Route": [printable(name) for name in routes],
        "Waypoints": [printable(spelled_route(route, airspace)) for route in routes.values()],
    }
    return Table.of(
        names,
        ("NM", [f"{route_nm(route, airspace):.1f}" for route in routes.values()]),
        ("Flights", [f"{flights[route]:,}" for route in routes.values()]),
    )


def route_lines(period: PeriodPlan, airspace: Airspace) -> Iterator[str]:
    """With the waypoints last, where a terminal can wrap them."""
    rows = route_table(period, airspace).rows
    width = max((len(name) for name, *_ in rows), default=0)
    for name, waypoints, nm, flights in rows:
        noun = "flight" if flights == "1" else "flights"
        yield f"{name:<{width}} {nm:>5} NM {flights:>3} {noun:<7}  {waypoints}"


def unpublished_legs(airspace: Airspace) -> frozenset[Edge]:
    return frozenset(leg.edge for leg in airspace.legs if not leg.published)


def leg_count(airspace: Airspace, routes: Iterable[Route]) -> str:
    used, unpublished = {edge for route in routes for edge in pairwise(route)}, unpublished_legs(airspace)
    count = f"{len(used):,} of {counted(len(airspace.legs), 'leg')} used"
    if unpublished:
        count += f", with {len(used & unpublished):,} of the {len(unpublished):,} unpublished"
    return count
