"""Checks that each runway can be landed on, beside the others."""

import math
from itertools import combinations, pairwise

from tmadsl.airspace.grid import nearest_direction
from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Route, Runway
from tmadsl.language.final_legs import final_leg
from tmadsl.language.places import called
from tmadsl.language.runway_ends import LONGEST_STRIP_NM, are_reciprocal, report_both_ends


def check_runways(airspace: Airspace, final_nm: float, log: Log) -> None:
    """A blocked runway among others would silently stay unused. A lone one makes the spec infeasible."""
    for first, second in combinations(airspace.runways, 2):
        if not airspace.frame and _face_each_other(first, second, airspace.spacing_nm):
            report_both_ends(first.name, first.location, second.name, second.location, log)
            return
    for runway in () if airspace.is_network else airspace.runways:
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


def note_tight_turns(airspace: Airspace, final_nm: float, leg_nm: float, log: Log) -> None:
    """The user never chose the edge of a derived grid, so should hear when it bars turning onto a final."""
    for runway in airspace.runways if airspace.frame and leg_nm and not airspace.is_network else ():
        way, beyond = nearest_direction(runway.heading or 0), 0.0
        for side in (1, -1):
            x, y = final_leg(runway.node, way, airspace.spacing_nm, final_nm)[-1]
            for turn in (1, 2, 3):  # of 45 degrees each, back to the downwind leg
                x, y = final_leg((x, y), (way + side * turn) % 8, airspace.spacing_nm, leg_nm)[-1]
                beyond = max(beyond, -x, -y, x - airspace.columns + 1, y - airspace.rows + 1)
        if beyond:
            message = (
                f"the grid may be too small to turn onto the final of {called(runway)} with this `min_leg`"
            )
            log.note(
                message,
                runway.location,
                f"to make room on both sides, raise `margin` by {beyond:g}; its default is 1",
            )


def _face_each_other(first: Runway, second: Runway, spacing_nm: float) -> bool:
    """A plain grid is too coarse to show a strip, so the names must tell."""
    apart = math.dist(first.node, second.node)
    return are_reciprocal(first.name, second.name) and (apart < 2 or apart * spacing_nm <= LONGEST_STRIP_NM)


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
            if not obstacle.band and (node in obstacle.nodes or (node, inner) in obstacle.edges):
                return f'it would touch obstacle "{obstacle.name}"'
    return None
