"""Where a flight is on final. There, `min_distance` ignores the flights on final to other runways."""

import math

from tmadsl.ir import Node, Options, Problem, Route
from tmadsl.rules.primitives import SLACK


def is_on_final(options: Options, to_go_nm: float) -> bool:
    """For an edge of a legal route, with this much left from its end. The last edge always is."""
    return to_go_nm < max(options.final_approach - SLACK, SLACK)


def finals_of(problem: Problem, route: Route) -> list[Node | None]:
    """For each edge: the runway, if a flight is on final there."""
    finals, to_go_nm = list[Node | None]([None] * (len(route) - 1)), 0.0
    for index in reversed(range(len(finals))):
        if not is_on_final(problem.options, to_go_nm):
            break
        finals[index] = route[-1]
        to_go_nm += problem.airspace.spacing_nm * math.dist(route[index], route[index + 1])
    return finals
