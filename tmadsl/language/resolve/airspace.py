"""The airspace block: what both kinds of airspace share, and the choice between them."""

from tmadsl.ir import Airspace, Entry, Runway
from tmadsl.ir.limits import MAX_EDGES, MAX_ENTRIES
from tmadsl.language.fleet.rows import folded
from tmadsl.language.log import Log
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.geographic import geographic_airspace
from tmadsl.language.resolve.grid import grid_airspace
from tmadsl.language.resolve.names import name_at
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.spans import words


def resolve_airspace(declaration: Declaration, log: Log) -> Airspace | None:
    features = Features(declaration, log)
    if len(features.entries) > MAX_ENTRIES:
        message = f"the airspace has {len(features.entries)} entries, and the limit is {MAX_ENTRIES}"
        log.error(message, features.entries[MAX_ENTRIES].location, "merge entries that lie close together")
        return None
    airspace = (geographic_airspace if features.geographic else grid_airspace)(features, log)
    if airspace is None or len(airspace.entries) < len(features.entries) or not declaration.sound:
        return None
    _check_reach(airspace, log)
    return airspace


def _check_reach(airspace: Airspace, log: Log) -> None:
    runway_x, runway_y = airspace.runway.node
    for entry in airspace.entries:
        edges = max(abs(entry.node[0] - runway_x), abs(entry.node[1] - runway_y))
        if edges > MAX_EDGES:
            message = f'entry "{entry.name}" is {edges:,} edges from the runway, and the limit is {MAX_EDGES}'
            log.error(message, entry.location, "raise `spacing`")


def stand_in_airspace(declaration: Declaration) -> Airspace | None:
    """For a faulty block: just its entries' names, so that those in the fleet can still be checked."""
    names = [feature["NAME"].location for feature in declaration.body if feature.kind == "entry"]
    names += [word for line in declaration.unread for word in words(line)[1:2]]
    spellings: dict[str, str] = {}
    for name in map(name_at, names):
        spellings.setdefault(folded(name), name)
    entries = tuple(Entry(name, (0, 0)) for name in spellings.values())
    return Airspace(1, 1, 1.0, Runway("", (0, 0)), entries) if entries else None
