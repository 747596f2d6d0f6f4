"""The airspace block: what both kinds of airspace share, and the choice between them."""

from tmadsl.ir import Airspace, Entry, GeoFrame, Runway
from tmadsl.ir.limits import MAX_EDGES, MAX_ENTRIES
from tmadsl.language.log import Log
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.geographic import geographic_airspace
from tmadsl.language.resolve.grid import grid_airspace
from tmadsl.language.resolve.names import name_at
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.spans import words


def resolve_airspace(declaration: Declaration, log: Log) -> Airspace | None:
    """If the block is faulty, a stand-in with its entries' names, so that the fleet can still be checked."""
    features = Features(declaration, log)
    if len(features.entries) > MAX_ENTRIES:
        message = f"the airspace has {len(features.entries)} entries, and the limit is {MAX_ENTRIES}"
        log.error(message, features.entries[MAX_ENTRIES].location, "merge entries that lie close together")
        return _stand_in(declaration, features)
    airspace = (geographic_airspace if features.geographic else grid_airspace)(features, log)
    if airspace is None or len(airspace.entries) < len(features.entries) or not declaration.sound:
        return _stand_in(declaration, features)
    _check_reach(airspace, log)
    return airspace


def _check_reach(airspace: Airspace, log: Log) -> None:
    runway_x, runway_y = airspace.runway.node
    for entry in airspace.entries:
        edges = max(abs(entry.node[0] - runway_x), abs(entry.node[1] - runway_y))
        if edges > MAX_EDGES:
            message = f'entry "{entry.name}" is {edges:,} edges from the runway, and the limit is {MAX_EDGES}'
            log.error(message, entry.location, "raise `spacing`")


def _stand_in(declaration: Declaration, features: Features) -> Airspace | None:
    names = [name_at(entry["NAME"].location) for entry in features.entries]
    names += [name_at(word) for line in declaration.unread for word in words(line)[1:2]]
    frame = GeoFrame((0.0, 0.0), 0.0) if features.geographic else None
    entries = tuple(Entry(name, (0, 0), frame.origin if frame else None) for name in names)
    return Airspace(1, 1, 1.0, Runway("", (0, 0)), entries, frame=frame) if entries else None
