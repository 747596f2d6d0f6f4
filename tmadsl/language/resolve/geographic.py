"""An airspace in latitude and longitude."""

from dataclasses import replace

from tmadsl.ir import Airspace, LatLon, SpecError
from tmadsl.ir.limits import MAX_SHAPES
from tmadsl.language import geography
from tmadsl.language.log import Log
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.grid import node_obstacle
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.paths import existing_path
from tmadsl.language.resolve.quantities import COUNT, DISTANCE
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.spans import text_at

DEFAULT_MARGIN = 1


def geographic_airspace(features: Features, log: Log) -> Airspace | None:
    if features.grid:
        hint = "remove this line; `margin` widens the grid"
        log.error("with coordinates the grid is derived", features.grid.location, hint)
    margin, runway, entries, shapes = DEFAULT_MARGIN, None, [], []
    if features.margin:
        with log.catching():
            margin = int(COUNT.between(0, 100).of(features.margin, "`margin`"))
    if features.runway:
        with log.catching():
            runway = _runway(features.runway, features.heading)
    for entry in features.entries:
        with log.catching():
            name = entry["NAME"].location
            entries.append(geography.Entry(name_at(name), _place(entry), name))
    drawn = [obstacle for obstacle in features.obstacles if not obstacle.get("nodes")]
    if len(drawn) > MAX_SHAPES:
        message = f"{len(drawn):,} obstacles are shapes, and the limit is {MAX_SHAPES:,}"
        log.error(message, drawn[MAX_SHAPES].location, "move them to one GeoJSON file")
        return None
    for obstacle in drawn:
        with log.catching():
            shapes.append(_shape(obstacle))
    if runway is None or not entries or features.spacing_nm is None:
        return None
    airspace = geography.derive_airspace(runway, entries, shapes, features.spacing_nm, margin, log)
    return _with_node_obstacles(airspace, features, log) if airspace else None


def _with_node_obstacles(airspace: Airspace, features: Features, log: Log) -> Airspace:
    size, listed = (airspace.columns, airspace.rows), [o for o in features.obstacles if o.get("nodes")]
    added = [node_obstacle(obstacle, size, [airspace.runway, *airspace.entries], log) for obstacle in listed]
    return replace(airspace, obstacles=(*airspace.obstacles, *added))


def _runway(runway: Phrase, heading: float | None) -> geography.Runway:
    name = runway["NAME"].location
    return geography.Runway(name_at(name), _place(runway), heading, name)


def _place(feature: Phrase) -> LatLon:
    if node := feature.get("node"):
        hint = "write a position like 49.4123N 3.4226E"
        raise SpecError.of(
            "this airspace is in coordinates, so a place cannot be a node", node.location, hint
        )
    return _position(feature["POSITION"])


def _position(written: Phrase) -> LatLon:
    try:
        return geography.parse_position(text_at(written.location))
    except ValueError as error:
        raise SpecError.of(str(error), written.location) from None


def _shape(obstacle: Phrase) -> geography.Shape:
    location, shape = obstacle["NAME"].location, obstacle.parts[-1]
    name = name_at(location)
    if shape.kind == "polygon":
        return geography.Polygon(name, tuple(map(_position, shape.all("CORNER"))), location)
    if shape.kind == "circle":
        radius = DISTANCE.of(shape["amount"], "the radius")
        return geography.Circle(name, _position(shape["POSITION"]), radius, location)
    return geography.GeoJson(name, existing_path(shape["PATH"]), location)
