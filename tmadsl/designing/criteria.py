"""All that the shape of a procedure must meet, on the flat map of its own network."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from tmadsl.airspace.earth import positions
from tmadsl.airspace.projection import Projection
from tmadsl.airspace.routes import route_space
from tmadsl.designing.grid import Grid
from tmadsl.designing.source import Source
from tmadsl.designing.tree import Place
from tmadsl.ir import Airspace, Band, DistanceProfile, GeoFrame, LatLon, Node, Obstacle, Spec
from tmadsl.ir.units import slope_ft_per_nm

MOST_TURN_DEG = 90.0
TURN_RADIUS_NM = 2.5
MOST_TURNS = 5  # in a route, where the rules allow so few
_USUAL_LEAST_FINAL_NM = 3.0  # where the spec asks for none
_LEAST_TREE_WEIGHT = 0.1  # so that an entry without flights gets a short route too


@dataclass(frozen=True)
class Threshold:
    at: Place
    landing: complex  # the direction, of length 1
    elevation_ft: float


@dataclass
class Start:
    """An entry, and what its route must do."""

    at: Place
    heading: complex | None
    altitude_ft: float | None
    weight: float  # of a NM of its route, in a mean over all flights
    least_nm: float = 0.0
    most_nm: float = math.inf
    runway: str | None = None
    via: list[str] = field(default_factory=list)
    avoids: set[str] = field(default_factory=set)


@dataclass
class Zone:
    """An obstacle, or an area that a rule names."""

    name: str
    shape: BaseGeometry
    is_area: bool
    band: Band | None = None
    factor: float = 1.0
    bars_legs: bool = False  # an area does, for those that the grid kept out of it
    bars_merges: bool = False


@dataclass(frozen=True)
class Criteria:
    frame: GeoFrame
    runways: Mapping[str, Threshold]
    entries: Mapping[str, Start]
    fixes: Mapping[str, Place]
    zones: list[Zone]
    final_nm: float
    leg_nm: float  # between turns
    step_nm: float  # flown in one time step, at most
    merge_spacing_nm: float
    turn_deg: float
    feet_per_nm: float  # infinite without descent
    tree_weight: float  # of a NM of the tree, beside the entries' weights
    intercept_deg: float = MOST_TURN_DEG  # the most turn onto a final
    merge_deg: float = 30.0  # wished for between two legs that join

    def places(self, airspace: Airspace, nodes: Iterable[Node]) -> list[Place]:
        return _places(self.frame, positions(airspace, nodes))

    def position(self, place: Place) -> LatLon:
        from tmadsl.language.network.ground import Earth

        position = Earth(self.frame.origin).at((place.real, place.imag)).position
        assert position
        return position


def criteria_of(source: Source, grid: Grid) -> Criteria:
    spec, laid, options = source.spec, grid.spec.airspace, grid.options
    assert laid.frame
    frame, weights = GeoFrame(laid.frame.origin, 0.0), _weights(spec)
    total, share = sum(weights.values()) or 1.0, min(max(options.tree_weight, _LEAST_TREE_WEIGHT), 0.99)
    entries = _starts(spec.airspace, frame, {name: weight / total for name, weight in weights.items()})
    if options.max_detour is not None:
        _limit_detours(entries, grid, frame)
    areas = {area.name: Zone(area.name, _shape(area, laid, frame), is_area=True) for area in laid.areas}
    for rule in source.rules:
        _apply(rule.name, rule.values, entries, areas)
    obstacles = [
        Zone(each.name, _shape(each, laid, frame), False, each.band, bars_legs=True)
        for each in laid.obstacles
    ]
    turn_deg = 180 - source.strictest("min_turn_angle") if source.sets("min_turn_angle") else 180
    return Criteria(
        frame,
        {runway.name: _threshold(laid, index, frame) for index, runway in enumerate(laid.runways)},
        entries,
        {fix.name: _places(frame, [fix.position or positions(laid, [fix.node])[0]])[0] for fix in laid.fixes},
        [zone for zone in (*obstacles, *areas.values()) if not zone.shape.is_empty],
        options.final_approach or max(_USUAL_LEAST_FINAL_NM, _step_nm(spec)),
        options.min_leg,
        _step_nm(spec),
        options.merge_spacing,
        min(MOST_TURN_DEG, turn_deg),
        slope_ft_per_nm(options.descent) if options.descent else math.inf,
        share / (1 - share) / total,
    )


def _places(frame: GeoFrame, at: list[LatLon]) -> list[Place]:
    return [complex(*point) for point in Projection(frame, 1.0).points(at)]


def _direction(course_deg: float) -> complex:
    return complex(math.sin(math.radians(course_deg)), math.cos(math.radians(course_deg)))


def _threshold(laid: Airspace, index: int, frame: GeoFrame) -> Threshold:
    assert laid.frame
    runway = laid.runways[index]
    position, true = (
        runway.position or frame.origin,
        laid.frame.bearing + (runway.heading or 0) + runway.turned_deg,
    )
    course = Projection(frame, 1.0).heading(position, true) if index else true
    return Threshold(_places(frame, [position])[0], _direction(course), runway.elevation_ft)


def _weights(spec: Spec) -> Mapping[str, float]:
    """In flights of average burn."""
    weights, flights = Counter[str](), 0.0
    for period in spec.periods:
        for flight in period.flights:
            flights += period.weight
            weights[flight.entry] += period.weight * (
                (flight.burn or 0) if spec.options.minimize == "fuel" else 1
            )  # type: ignore[assignment]
    return {name: flights * weight / (weights.total() or 1) for name, weight in weights.items()}


def _starts(airspace: Airspace, frame: GeoFrame, weights: Mapping[str, float]) -> dict[str, Start]:
    assert airspace.frame
    return {
        entry.name: Start(
            _places(frame, [entry.position or positions(airspace, [entry.node])[0]])[0],
            None if entry.heading is None else _direction(entry.heading + airspace.frame.bearing),
            entry.altitude_ft,
            weights.get(entry.name, 0.0),
        )
        for entry in airspace.entries
    }


def _limit_detours(entries: Mapping[str, Start], grid: Grid, frame: GeoFrame) -> None:
    """As on the grid, with the way to the stream's node. A higher entry of a stream needs its descent."""
    laid, limits = grid.spec.airspace, route_space(grid.spec.airspace, grid.options).limits
    for stream in grid.streams:
        (node,) = _places(frame, positions(laid, [laid.entry(stream[0].name).node]))
        for start in (entries[entry.name] for entry in stream):
            if (start.altitude_ft or 0) <= (stream[0].altitude_ft or 0):
                start.most_nm = limits[stream[0].name].longest_nm + abs(start.at - node)


def _apply(
    name: str, values: tuple[Any, ...], entries: Mapping[str, Start], areas: Mapping[str, Zone]
) -> None:
    match name, values:
        case "at_least", (entry, nm):
            entries[entry].least_nm = max(entries[entry].least_nm, nm)
        case "at_most", (entry, nm):
            entries[entry].most_nm = min(entries[entry].most_nm, nm)
        case "to", (entry, runway):
            entries[entry].runway = runway
        case "via", (entry, fixes):
            entries[entry].via += fixes
        case "avoids", (entry, area):
            entries[entry].avoids.add(area)
            areas[area].bars_legs = True
        case "costs", (area, factor):
            areas[area].factor, areas[area].bars_legs = max(factor, areas[area].factor), True
        case "area_closed", (area, *_):
            areas[area].bars_legs = True
        case "no_merges", (area,):
            areas[area].bars_merges = True


def _shape(obstacle: Obstacle, laid: Airspace, frame: GeoFrame) -> BaseGeometry:
    rings = [[(p.real, p.imag) for p in _places(frame, positions(laid, ring))] for ring in obstacle.outlines]
    return shapely.build_area(shapely.MultiLineString(rings)) if rings else shapely.Polygon()


def _step_nm(spec: Spec) -> float:
    """A shorter leg would be stretched to one step."""
    profiles = {
        id(p): p for flight in spec.flights for p in flight.profiles if isinstance(p, DistanceProfile)
    }
    parts = (pair for profile in profiles.values() for pair in pairwise([(0.0, 0.0), *profile.points]))
    nm_per_s = max(((far - near) / (far_s - near_s) for (near, near_s), (far, far_s) in parts), default=0.0)
    return max(
        (nm_per_s + (o.wind.speed_kt / 3600 if o.wind else 0)) * o.time_step
        for o in (p.options for p in spec.periods)
    )
