"""Notes a `via` that the grid cannot follow from fix to fix."""

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise

from tmadsl.airspace.plane import length_nm
from tmadsl.airspace.routes import route_space
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Options, Rule, SpecError

FAR_LONGER = 1.1  # the grid's eight directions alone add up to 8%
_MOST_CHECKED = 8  # different options, each of which costs a search for the shortest routes


def note_long_vias(options: Iterable[Options], airspace: Airspace, log: Log) -> None:
    with_via = (each for each in options if each.min_turn_angle and any(r.name == "via" for r in each.rules))
    for each in [] if airspace.is_network else [*dict.fromkeys(with_via)][:_MOST_CHECKED]:
        by_entry: dict[str, list[Rule]] = defaultdict(list)
        for rule in each.rules:
            if rule.name in {"via", "at_least"}:
                by_entry[rule.values[0]].append(rule)
        for rule, *others in by_entry.values():
            if rule.name == "via" and not others:  # else fix to fix is not what was asked for
                with suppress(SpecError):  # routes past a limit are refused where they are needed
                    _note(rule, each, airspace, log)


def _note(via: Rule, options: Options, airspace: Airspace, log: Log) -> None:
    entry, fixes = via.values
    route = route_space(airspace, options).shortest_route(entry)
    if route is None:
        return
    stops = [route[0], *(airspace.fix(name).node for name in fixes), route[-1]]
    flown_nm, direct_nm = (length_nm(pairwise(nodes), airspace.spacing_nm) for nodes in (route, stops))
    if flown_nm > max(FAR_LONGER * direct_nm, direct_nm + math.sqrt(2) * airspace.spacing_nm):
        message = (
            f'route "{entry}" is at least {flown_nm:.0f} NM long, and from fix to fix {direct_nm:.0f} NM'
        )
        hint = (
            f"on the grid it must turn within `min_turn_angle = {options.min_turn_angle:g} deg` and obey "
            "its other limits; to fly straight between fixes, write the airspace with `legs`"
        )
        log.note(message, via.location, hint)
