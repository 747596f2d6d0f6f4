"""The grid, with its runway, entries and obstacles."""

from dataclasses import dataclass, field

from tmadsl.ir.diagnostics import Location

Node = tuple[int, int]
Edge = tuple[Node, Node]
Route = tuple[Node, ...]  # from an entry to the runway
LatLon = tuple[float, float]
Ring = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Runway:
    name: str
    node: Node
    heading: float | None = None  # on the grid: 360 is +y, 90 is +x; always 360 with coordinates
    location: Location | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Entry:
    name: str
    node: Node
    position: LatLon | None = None  # as written, before snapping to the node
    snap_nm: float = 0.0
    location: Location | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Obstacle:
    name: str
    nodes: frozenset[Node] = frozenset()
    edges: frozenset[Edge] = frozenset()  # those that touch its shape, in both directions
    outlines: tuple[Ring, ...] = ()  # its shape in grid coordinates, for pictures
    location: Location | None = field(default=None, compare=False)


@dataclass(frozen=True)
class GeoFrame:
    """Ties the grid to the Earth: an azimuthal equidistant projection centred on the runway."""

    origin: LatLon
    bearing: float  # of +y, in degrees true


@dataclass(frozen=True)
class Airspace:
    columns: int
    rows: int
    spacing_nm: float
    runway: Runway
    entries: tuple[Entry, ...]
    obstacles: tuple[Obstacle, ...] = ()
    frame: GeoFrame | None = None  # without one, +y is true north

    def entry(self, name: str) -> Entry:
        return next(entry for entry in self.entries if entry.name == name)
