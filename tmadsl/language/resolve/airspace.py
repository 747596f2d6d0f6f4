"""The airspace blocks: what all kinds of airspace share, and the choice between them."""

from collections.abc import Sequence

from tmadsl.inputs.log import Log
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Airspace, Entry, Leg, Runway
from tmadsl.ir.limits import MAX_EDGES, MAX_ENTRIES, MAX_ENTRIES_PER_FLIGHT, MAX_RUNWAYS
from tmadsl.language.network import network_airspace
from tmadsl.language.resolve.features import Features, is_network
from tmadsl.language.resolve.geographic import geographic_airspace
from tmadsl.language.resolve.grid import grid_airspace
from tmadsl.language.resolve.heights import check_altitudes
from tmadsl.language.resolve.layers import Layers
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.options import Setting
from tmadsl.language.resolve.program import SpecProgram
from tmadsl.language.resolve.runways import check_runways
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.spans import first_word, words


def resolve_airspace(program: SpecProgram, layers: Layers, log: Log) -> Airspace | None:
    if not (blocks := program.required("airspace", log)):
        return None
    descends = layers.value("descent") is not None or layers.may_lack("descent")
    features, errors = Features(blocks, descends, program.complete, log), len(log.errors)
    final_nm = layers.longest_nm("final_approach")
    if _is_too_large(features, layers.per_flight or layers.may_lack("routes"), log):
        return None
    if spacing := layers.of_spec.get("spacing"):
        _set_spacing(features, spacing, log)
    airspace = None
    with log.catching():
        airspace = (
            network_airspace(features, program, log) if features.network else _grid(features, final_nm, log)
        )
    if airspace is None or len(airspace.entries) < len(features.entries) or not all(b.sound for b in blocks):
        return None
    check_altitudes(airspace, log)
    if not features.network:
        _check_reach(airspace, log)
    if len(log.errors) == errors:
        check_runways(airspace, final_nm, log)
    return airspace


def _is_too_large(features: Features, per_flight: bool, log: Log) -> bool:
    most_entries = MAX_ENTRIES_PER_FLIGHT if per_flight and features.network else MAX_ENTRIES
    more = f", or set `routes = per flight`, which takes {MAX_ENTRIES_PER_FLIGHT}"
    fewer = "merge entries that lie close together" + (more if features.network and not per_flight else "")
    for found, noun, limit, hint in (
        (features.entries, "entries", most_entries, fewer),
        (features.runways, "runways", MAX_RUNWAYS, "keep those that take landings at the same time"),
    ):
        if len(found) > limit:
            log.error(
                f"the airspace has {len(found)} {noun}, and the limit is {limit}", found[limit].location, hint
            )
            return True
    return False


def _grid(features: Features, final_nm: float, log: Log) -> Airspace | None:
    offsets = [offset for place in (*features.entries, *features.fixes) if (offset := place.get("offset"))]
    for offset in offsets:
        hint = "place it with `at`, or join the nodes with `legs`"
        log.error("only a network places a node by bearing and distance", offset.location, hint)
    if offsets:
        return None
    return (
        geographic_airspace(features, final_nm, log) if features.geographic else grid_airspace(features, log)
    )


def _set_spacing(features: Features, spacing: Setting, log: Log) -> None:
    """Another spacing would move whatever is placed by its node."""
    placed = [*features.fixes, *features.obstacles, *features.areas]
    by_node = next((feature for feature in placed if (feature.get("nodes") or feature).get("node")), None)
    if features.network:
        log.error(spacing.message("a network has no spacing"), None, "its nodes stand where they are written")
    elif not features.geographic:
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


def stand_in_airspace(blocks: Sequence[Declaration]) -> Airspace | None:
    """For a faulty airspace: just its entries' and runways' names, so that the traffic can be checked."""
    entries = tuple(Entry(name, (0, 0)) for name in _names(blocks, "entry"))
    first, *later = (Runway(name, (0, 0)) for name in _names(blocks, "runway") or [""])
    legs = (Leg(((0, 0), (0, 0))),) if is_network(blocks) else ()
    return Airspace(1, 1, 1.0, first, entries, later_runways=tuple(later), legs=legs) if entries else None


def _names(blocks: Sequence[Declaration], kind: str) -> list[str]:
    names = [feature["NAME"].location for block in blocks for feature in block.body if feature.kind == kind]
    unread = (line for block in blocks for line in block.unread)
    names += [word for line in unread if kind in ("entry", first_word(line)) for word in words(line)[1:2]]
    spellings: dict[str, str] = {}
    for name in map(name_at, names):
        spellings.setdefault(folded(name), name)
    return [*spellings.values()]
