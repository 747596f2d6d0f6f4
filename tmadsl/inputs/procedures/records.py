"""What a procedures file says of one airport, whatever its format."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice

from tmadsl.inputs.airports.runways import designator
from tmadsl.ir import LatLon, SpecError
from tmadsl.ir.limits import MAX_PROCEDURE_BRANCHES

_MOST_LISTED = 30


@dataclass(frozen=True)
class PublishedWaypoint:
    name: str
    position: LatLon
    floor_ft: float | None = None  # the altitude limits of the procedure that names it
    ceiling_ft: float | None = None
    after_arc: bool = False  # the leg to it is curved


@dataclass(frozen=True)
class PublishedRunway:
    name: str
    position: LatLon  # of the threshold
    heading: float  # true
    elevation_ft: float
    length_ft: float


@dataclass(frozen=True)
class Procedure:
    """One way through a STAR or an approach. A procedure with transitions has several."""

    name: str
    runways: frozenset[str]
    waypoints: tuple[PublishedWaypoint, ...]
    vector: float | None = None  # the true heading to fly from the last waypoint, until radar vectors
    fault: str = ""  # why it cannot be used
    transition: str = ""  # of an approach; its final has none
    reverses: bool = False  # by a procedure turn or a hold


@dataclass(frozen=True)
class Published:
    code: str
    name: str
    source: str  # the credit, for the top of a spec
    runways: tuple[PublishedRunway, ...]
    stars: tuple[Procedure, ...]
    approaches: tuple[
        Procedure, ...
    ] = ()  # up to the last waypoint before the runway; circling ones have none
    usual_runway: str = ""

    @property
    def likeliest(self) -> PublishedRunway:
        """The file's usual runway, or else the longest of those that the most STARs serve."""

        def rank(runway: PublishedRunway) -> tuple[bool, int, float]:
            stars = {star.name for star in self.stars if runway.name in star.runways and not star.fault}
            return bool(stars) and runway.name == self.usual_runway, len(stars), round(runway.length_ft)

        return max(sorted(self.runways, key=lambda runway: runway.name), key=rank)

    def named(self, names: Iterable[str]) -> list[PublishedRunway]:
        known = {runway.name: runway for runway in self.runways}
        wanted = dict.fromkeys(designator(part) for name in names for part in name.split(","))
        if unknown := [name for name in wanted if name not in known]:
            message = f'the procedures file has no runway "{unknown[0]}" at {self.code}'
            raise SpecError.of(message, hint=f"it has {listed(sorted(known))}")
        return [known[name] for name in wanted]


def append(waypoints: list[PublishedWaypoint], waypoint: PublishedWaypoint) -> None:
    """Where two parts of a procedure meet, both name the fix, and either may give its limits."""
    if not waypoints or waypoints[-1].name != waypoint.name:
        waypoints.append(waypoint)
    elif waypoints[-1].floor_ft is None and waypoints[-1].ceiling_ft is None:
        waypoints[-1] = replace(waypoint, after_arc=waypoints[-1].after_arc)


def within_limit(ways: Iterable[Procedure]) -> tuple[Procedure, ...]:
    """Transitions multiply, so a small file can hold very many."""
    found = tuple(islice(ways, MAX_PROCEDURE_BRANCHES + 1))
    if len(found) > MAX_PROCEDURE_BRANCHES:
        raise SpecError.of(
            f"the airport's procedures have more than the limit of {MAX_PROCEDURE_BRANCHES:,} branches"
        )
    return found


def listed(names: Iterable[str]) -> str:
    once = list(dict.fromkeys(names))
    more = f" and {len(once) - _MOST_LISTED:,} more" if once[_MOST_LISTED:] else ""
    return ", ".join(once[:_MOST_LISTED]) + more or "none"
