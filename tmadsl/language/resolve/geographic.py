"""An airspace in latitude and longitude."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from tmadsl.inputs.coordinates import parse_position, parse_positions
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Fix, LatLon, Location, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.limits import MAX_SHAPES
from tmadsl.language import geography
from tmadsl.language.places import Place, report_covered_fix
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.grid import node_area, node_at, node_obstacle
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.paths import existing_path
from tmadsl.language.resolve.quantities import COUNT, DISTANCE
from tmadsl.language.syntax.grammar import Phrase

DEFAULT_MARGIN = 1
_Read = TypeVar("_Read")


def geographic_airspace(features: Features, final_nm: float, log: Log) -> Airspace | None:
    if features.grid:
        hint = "remove this line; `margin` widens the grid"
        log.error("with coordinates the grid is derived", features.grid.location, hint)
    margin, shapes = DEFAULT_MARGIN, []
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
    drawn = [feature for feature in (*features.obstacles, *features.areas) if not feature.get("nodes")]
    if len(drawn) > MAX_SHAPES:
        message = f"{len(drawn):,} obstacles and areas are shapes, and the limit is {MAX_SHAPES:,}"
        log.error(message, drawn[MAX_SHAPES].location, "move them to one GeoJSON file")
        return None
    for feature in drawn:
        with log.catching():
            shapes.append(_shape(feature))
    if len(runways) < len(features.runways) or not entries or not runways or features.spacing_nm is None:
        return None
    airspace = geography.derive_airspace(
        runways[0], entries, shapes, features.spacing_nm, margin, log, runways[1:], fixes, final_nm
    )
    return _with_nodes(airspace, features, log) if airspace else None


def _with_nodes(airspace: Airspace, features: Features, log: Log) -> Airspace:
    """Adds what is placed by node, now that there is a grid."""
    size, fixes = (airspace.columns, airspace.rows), list(airspace.fixes)
    for written in (fix for fix in features.fixes if fix.get("node")):
        with log.catching():
            name = written["NAME"].location
            fixes.append(fix := Fix(name_at(name), node_at(written["node"], size), location=name))
            for obstacle in (obstacle for obstacle in airspace.obstacles if fix.node in obstacle.nodes):
                report_covered_fix(fix, obstacle.name, obstacle.location, log)
    places: list[Place] = [*airspace.runways, *airspace.entries, *fixes]
    obstacles = [node_obstacle(each, size, places, log) for each in features.obstacles if each.get("nodes")]
    areas = [node_area(area, size, log) for area in features.areas if area.get("nodes")]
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
            sites.append((name_at(name), _place(place), heading, name))
    return sites


def _place(feature: Phrase) -> LatLon:
    if node := feature.get("node"):
        hint = "write a position like 49.4123N 3.4226E"
        raise SpecError.of(
            "this airspace is in coordinates, so a place cannot be a node", node.location, hint
        )
    return _read(parse_position, feature["POSITION"])


def _read(parse: Callable[[str], _Read], written: Phrase) -> _Read:
    try:
        return parse(text_at(written.location))
    except ValueError as error:
        raise SpecError.of(str(error), written.location) from None


def _corners(written: Sequence[Phrase]) -> list[LatLon]:
    """Publications also put commas inside a corner, where the grammar cuts it."""
    try:
        return [corner for each in written for corner in _read(parse_positions, each)]
    except SpecError:
        with suppress(ValueError):
            return parse_positions(",".join(text_at(each.location) for each in written))
        raise


def _shape(feature: Phrase) -> geography.Shape:
    location, shape = feature["NAME"].location, feature.parts[-1]
    name = name_at(location)
    if shape.kind == "polygon":
        return geography.Polygon(name, tuple(_corners(shape.all("CORNER"))), location, feature.kind)
    if shape.kind == "circle":
        radius = DISTANCE.of(shape["amount"], "the radius")
        return geography.Circle(
            name, _read(parse_position, shape["POSITION"]), radius, location, feature.kind
        )
    return geography.GeoJson(name, existing_path(shape["PATH"]), location, feature.kind)
