"""Reads positions, and the obstacles and areas that are drawn as shapes."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from tmadsl.inputs.coordinates import FAR_NM, parse_position, parse_positions
from tmadsl.inputs.log import Log
from tmadsl.ir import LatLon, Node, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.limits import MAX_SHAPES
from tmadsl.language import geography
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.paths import existing_path
from tmadsl.language.resolve.quantities import DISTANCE, NUMBER
from tmadsl.language.syntax.grammar import Phrase

_Read = TypeVar("_Read")
_COORDINATE = NUMBER.between(-20 * FAR_NM, 20 * FAR_NM)


def position_of(feature: Phrase) -> LatLon:
    if node := feature.get("node"):
        hint = "write a position like 49.4123N 3.4226E"
        raise SpecError.of(
            "this airspace is in coordinates, so a place cannot be a node", node.location, hint
        )
    return _read(parse_position, feature["POSITION"])


def points_of(feature: Phrase) -> list[Node]:
    """On a network that is not in coordinates."""
    if other := feature.get("POSITION") or feature.get("CORNER") or feature.get("PATH"):
        hint = "write NM east and north, like (-8.5, 14), or use coordinates throughout"
        raise SpecError.of(
            "this network is in (x, y), so it has no latitude and longitude", other.location, hint
        )
    pairs = (
        [_COORDINATE.at(n.location, "x or y") + 0.0 for n in node.all("NUMBER")]
        for node in feature.all("node")
    )
    return [(x, y) for x, y in pairs]


def outline_of(feature: Phrase) -> Phrase:
    """Of an obstacle or an area: its nodes, polygon, circle or file."""
    return feature.parts[2]


def drawn_shapes(features: Features, log: Log) -> list[geography.Shape]:
    drawn = [feature for feature in (*features.obstacles, *features.areas) if not feature.get("nodes")]
    if len(drawn) > MAX_SHAPES:
        message = f"{len(drawn):,} obstacles and areas are shapes, and the limit is {MAX_SHAPES:,}"
        log.error(message, drawn[MAX_SHAPES].location, "move them to one GeoJSON file")
        return []
    shapes = []
    for feature in drawn:
        with log.catching():
            shapes.append(_shape(feature, features))
    return shapes


def _shape(feature: Phrase, features: Features) -> geography.Shape:
    location, outline = feature["NAME"].location, outline_of(feature)
    name, rest = name_at(location), (location, feature.kind, features.band(feature))
    if not features.geographic:
        places = points_of(outline)
    elif outline.kind == "geojson":
        return geography.GeoJson(name, existing_path(outline["PATH"]), *rest)
    else:
        places = _corners(corners) if (corners := outline.all("CORNER")) else [position_of(outline)]
    if outline.kind == "polygon":
        return geography.Polygon(name, tuple(places), *rest)
    return geography.Circle(name, places[0], DISTANCE.of(outline["amount"], "the radius"), *rest)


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
