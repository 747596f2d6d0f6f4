"""A grid in latitude and longitude."""

from collections.abc import Sequence
from dataclasses import replace

from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Fix, LatLon, Location
from tmadsl.language import geography
from tmadsl.language.places import Place, report_covered_fix
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.grid import node_area, node_at, node_obstacle
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.quantities import COUNT
from tmadsl.language.resolve.shapes import drawn_shapes, position_of
from tmadsl.language.syntax.grammar import Phrase

DEFAULT_MARGIN = 1


def geographic_airspace(features: Features, final_nm: float, log: Log) -> Airspace | None:
    if features.grid:
        hint = "remove this line; `margin` widens the grid"
        log.error("with coordinates the grid is derived", features.grid.location, hint)
    margin = DEFAULT_MARGIN
    if features.margin:
        with log.catching():
            margin = int(COUNT.between(0, 100).of(features.margin, "`margin`"))
    runways = [geography.Runway(*site) for site in _sites(features.runways, features, log)]
    entries = [
        geography.Entry(n, p, at, heading) for n, p, heading, at in _sites(features.entries, features, log)
    ]
    by_position = [fix for fix in features.fixes if fix.get("POSITION")]
    fixes = [
        geography.Fix(name, position, at) for name, position, _, at in _sites(by_position, features, log)
    ]
    shapes = drawn_shapes(features, log)
    if len(runways) < len(features.runways) or not entries or not runways or features.spacing_nm is None:
        return None
    airspace = geography.lay_grid(runways, entries, fixes, features.spacing_nm, margin, final_nm, log)
    if airspace is None:
        return None
    airspace = geography.with_shapes(features.with_heights(airspace), shapes, features.descends, log)
    return _with_nodes(airspace, features, log)


def _with_nodes(airspace: Airspace, features: Features, log: Log) -> Airspace:
    """Adds what is placed by node, now that there is a grid."""
    size, fixes = (airspace.columns, airspace.rows), list(airspace.fixes)
    for written in (fix for fix in features.fixes if fix.get("node")):
        with log.catching():
            name = written["NAME"].location
            fixes.append(fix := Fix(name_at(name), node_at(written["node"], size), location=name))
            for obstacle in (o for o in airspace.obstacles if fix.node in o.nodes and not o.band):
                report_covered_fix(fix, obstacle.name, obstacle.location, log)
    places: list[Place] = [*airspace.runways, *airspace.entries, *fixes]
    obstacles = [
        node_obstacle(each, features.band(each), size, places, log)
        for each in features.obstacles
        if each.get("nodes")
    ]
    areas = [node_area(area, size, places, log) for area in features.areas if area.get("nodes")]
    return replace(
        airspace,
        fixes=tuple(fixes),
        obstacles=(*airspace.obstacles, *obstacles),
        areas=(*airspace.areas, *areas),
    )


def _sites(
    places: Sequence[Phrase], features: Features, log: Log
) -> list[tuple[str, LatLon, float | None, Location]]:
    sites = []
    for place in places:
        name, heading = place["NAME"].location, features.heading(place)
        with log.catching():
            sites.append((name_at(name), position_of(place), heading, name))
    return sites
