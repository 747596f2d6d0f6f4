from tmadsl.rules.primitives import Primitives

FORM = "max_detour = DISTANCE"
MEANING = "A route is at most this much longer than its entry's shortest legal one"


def lower(into: Primitives, nm: float) -> None:
    for limits in into.routes.values():
        limits.detour_nm = nm
