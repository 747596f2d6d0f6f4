from itertools import combinations

from tmadsl.rules.primitives import Primitives

FORM = "runways RUNWAY, RUNWAY staggered DURATION"
MEANING = "A landing on one of the runways is at least this far from any on another"


def lower(into: Primitives, runways: tuple[str, ...], seconds: float) -> None:
    for one, other in combinations((into.airspace.runway_named(name).node for name in runways), 2):
        into.keep_apart(one, other, seconds)
