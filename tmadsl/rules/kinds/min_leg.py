from tmadsl.rules.primitives import Primitives

FORM = "min_leg = DISTANCE"
MEANING = "Every straight run between two turns is at least this long"


def lower(into: Primitives, nm: float) -> None:
    for limits in into.routes.values():
        limits.leg_nm = nm
