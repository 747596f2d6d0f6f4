"""A grid or a network of legs, with its runways, entries, obstacles, fixes and areas."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from tmadsl.ir.diagnostics import Location
from tmadsl.ir.text import counted

Node = tuple[float, float]  # its place, in units of `spacing_nm`: whole on a grid, and NM on a network
Edge = tuple[Node, Node]
Route = tuple[Node, ...]  # from an entry to a runway
LatLon = tuple[float, float]
Ring = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Runway:
    name: str
    node: Node
    heading: float | None = None  # on the grid: 360 is +y, 90 is +x
    location: Location | None = field(default=None, compare=False)
    position: LatLon | None = None  # as written, of a later runway; the first is the frame's origin
    snap_nm: float = 0.0
    turned_deg: float = 0.0  # how far its true heading lies clockwise of the grid direction that it lands in
    elevation_ft: float = 0.0


@dataclass(frozen=True)
class Entry:
    name: str
    node: Node
    position: LatLon | None = None  # as written, before snapping to the node
    snap_nm: float = 0.0
    location: Location | None = field(default=None, compare=False)
    heading: float | None = None  # in which its flights arrive, on the grid as a runway's
    altitude_ft: float | None = None


@dataclass(frozen=True)
class Fix:
    name: str
    node: Node
    position: LatLon | None = None  # as written, before snapping to the node
    snap_nm: float = 0.0
    location: Location | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Leg:
    """Straight, and one way."""

    edge: Edge
    published: bool = True
    location: Location | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Band:
    """Altitudes above the sea."""

    floor_ft: float = -math.inf
    ceiling_ft: float = math.inf


@dataclass(frozen=True)
class Obstacle:
    """A file whose shapes have several bands gives several obstacles of one name."""

    name: str
    nodes: frozenset[Node] = field(default=frozenset(), repr=False)
    edges: frozenset[Edge] = field(default=frozenset(), repr=False)  # those that touch its shape, both ways
    outlines: tuple[Ring, ...] = field(default=(), repr=False)  # its shape in grid coordinates, for pictures
    location: Location | None = field(default=None, compare=False)
    band: Band | None = None  # with one, it removes its edges only for routes that reach into the band there


@dataclass(frozen=True)
class Area(Obstacle):
    """Removes nothing. An edge is in it if it is one of `edges`, or has an end among `nodes`."""


@dataclass(frozen=True)
class GeoFrame:
    """Ties the grid to the Earth: an azimuthal equidistant projection centred on the first runway."""

    origin: LatLon
    bearing: float  # of +y, in degrees true


@dataclass(frozen=True)
class Airspace:
    """With `legs` it is a network: it has no columns or rows, its spacing is 1, and +y is north."""

    columns: int
    rows: int
    spacing_nm: float
    runway: Runway  # the first, which anchors the frame; planning goes by `runways`
    entries: tuple[Entry, ...]
    obstacles: tuple[Obstacle, ...] = ()
    frame: GeoFrame | None = None  # without one, +y is true north
    later_runways: tuple[Runway, ...] = ()
    fixes: tuple[Fix, ...] = ()
    areas: tuple[Area, ...] = ()
    legs: tuple[Leg, ...] = ()  # each edge once

    def __repr__(self) -> str:
        ends = f"{counted(len(self.runways), 'runway')}, {counted(len(self.entries), 'entry', 'entries')}"
        if self.is_network:
            fixes, legs = counted(len(self.fixes), "fix", "fixes"), counted(len(self.legs), "leg")
            return f"<Airspace: {fixes}, {legs}, {ends}>"
        return f"<Airspace: {self.columns} x {self.rows} nodes {self.spacing_nm:g} NM apart, {ends}>"

    def __hash__(self) -> int:
        """Of a few fields only: it is a key of caches that inner loops ask."""
        return hash((self.columns, self.rows, self.spacing_nm, self.runway.node, len(self.legs)))

    @property
    def is_network(self) -> bool:
        return bool(self.legs)

    @cached_property
    def node_names(self) -> dict[Node, str]:
        """Of the nodes that have one, which on a network is all."""
        places: tuple[Fix | Entry | Runway, ...] = (*self.fixes, *self.entries, *self.runways)
        return {place.node: place.name for place in places}

    def label(self, node: Node) -> str:
        """How messages speak of a node: by name on a network, and as `(x, y)` on a grid."""
        name = self.node_names.get(node) if self.is_network else None
        return f"({node[0]:g}, {node[1]:g})" if name is None else name

    @property
    def runways(self) -> tuple[Runway, ...]:
        return (self.runway, *self.later_runways)

    def runway_named(self, name: str) -> Runway:
        return next(runway for runway in self.runways if runway.name == name)

    def runway_at(self, node: Node) -> Runway | None:
        return next((runway for runway in self.runways if runway.node == node), None)

    def fix(self, name: str) -> Fix:
        return next(fix for fix in self.fixes if fix.name == name)

    def area(self, name: str) -> Area:
        return next(area for area in self.areas if area.name == name)

    def entry(self, name: str) -> Entry:
        return next(entry for entry in self.entries if entry.name == name)
