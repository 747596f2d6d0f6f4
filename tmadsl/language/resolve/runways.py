"""Checks that each runway can be landed on, beside the others."""

import math
from itertools import combinations, pairwise

from tmadsl.geometry.grid import nearest_direction
from tmadsl.ir import Airspace, Route, Runway
from tmadsl.language.final_legs import final_leg
from tmadsl.language.log import Log
from tmadsl.language.places import called
from tmadsl.language.runway_ends import are_reciprocal, report_both_ends


def check_runways(airspace: Airspace, final_nm: float, log: Log) -> None:
    """A blocked runway among others would silently stay unused. A lone one makes the spec infeasible."""
    for first, second in combinations(airspace.runways, 2):
        if not airspace.frame and _face_each_other(first, second):
            report_both_ends(first.name, first.location, second.name, second.location, log)
            return
    for runway in airspace.runways:
        directions = range(8) if runway.heading is None else [nearest_direction(runway.heading)]
        finals = (final_leg(runway.node, way, airspace.spacing_nm, final_nm) for way in directions)
        causes = [_in_the_way(final, airspace) for final in finals]
        if not all(causes):
            continue
        length = f" of {final_nm:g} NM" if final_nm else ""
        cause = "it is blocked in every direction" if runway.heading is None else causes[0]
        message = f"{called(runway)} has no room for its final{length}: {cause}"
        hint = "move the runway or what is in its way" + (", or lower `final_approach`" if final_nm else "")
        if airspace.later_runways:
            log.error(message, runway.location, hint)
        elif final_nm:
            log.warning(message, runway.location, hint)


def _face_each_other(first: Runway, second: Runway) -> bool:
    """A plain grid is too coarse to show a strip, so the names must tell."""
    return are_reciprocal(first.name, second.name) and math.dist(first.node, second.node) < 2


def _in_the_way(final: Route, airspace: Airspace) -> str | None:
    """A final may start at an entry, but not pass one."""
    for inner, node in pairwise(final):
        if not (0 <= node[0] < airspace.columns and 0 <= node[1] < airspace.rows):
            return "it would start outside the grid"
        if runway := airspace.runway_at(node):
            return f"it would pass {called(runway)}"
        for entry in airspace.entries:
            if entry.node == inner:
                return f"it would pass {called(entry)}"
        for obstacle in airspace.obstacles:
            if node in obstacle.nodes or (node, inner) in obstacle.edges:
                return f'it would touch obstacle "{obstacle.name}"'
    return None
