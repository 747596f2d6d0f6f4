"""The airspace block: what both kinds of airspace share, and the choice between them."""

from tmadsl.inputs.fleet.rows import folded
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Entry, Runway
from tmadsl.ir.limits import MAX_EDGES, MAX_ENTRIES, MAX_RUNWAYS
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.geographic import geographic_airspace
from tmadsl.language.resolve.grid import grid_airspace
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.options import Setting
from tmadsl.language.resolve.runways import check_runways
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.spans import words


def resolve_airspace(
    declaration: Declaration, spacing: Setting | None, final_nm: float, log: Log
) -> Airspace | None:
    """`spacing` is the caller's, and `final_nm` the longest `final_approach`."""
    features, errors = Features(declaration, log), len(log.errors)
    for found, noun, limit, hint in (
        (features.entries, "entries", MAX_ENTRIES, "merge entries that lie close together"),
        (features.runways, "runways", MAX_RUNWAYS, "keep those that take landings at the same time"),
    ):
        if len(found) > limit:
            log.error(
                f"the airspace has {len(found)} {noun}, and the limit is {limit}", found[limit].location, hint
            )
            return None
    if spacing:
        _set_spacing(features, spacing, log)
    airspace = (
        geographic_airspace(features, final_nm, log) if features.geographic else grid_airspace(features, log)
    )
    if airspace is None or len(airspace.entries) < len(features.entries) or not declaration.sound:
        return None
    _check_reach(airspace, log)
    if len(log.errors) == errors:
        check_runways(airspace, final_nm, log)
    return airspace


def _set_spacing(features: Features, spacing: Setting, log: Log) -> None:
    """Another spacing would move whatever is placed by its node."""
    placed = [*features.fixes, *features.obstacles, *features.areas]
    by_node = next((feature for feature in placed if feature.get("node") or feature.get("nodes")), None)
    if not features.geographic:
        message = spacing.message("only an airspace in coordinates can take another spacing")
        hint = "on a plain grid it would move every place; change the `spacing` line instead"
        log.error(message, features.grid.location if features.grid else None, hint)
    elif by_node and spacing.value != features.spacing_nm:
        message = spacing.message(f"this {by_node.kind} is placed by node, so another spacing would move it")
        log.error(message, by_node.location, "place it by latitude and longitude")
    else:
        features.spacing_nm = spacing.value


def _check_reach(airspace: Airspace, log: Log) -> None:
    for entry in airspace.entries:
        x, y = entry.node
        edges = min(max(abs(x - runway.node[0]), abs(y - runway.node[1])) for runway in airspace.runways)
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
