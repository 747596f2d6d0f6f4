from tmadsl.rules.primitives import Primitives

FORM = "final_approach = DISTANCE"
MEANING = "Every route ends with a straight run at least this long"


def lower(into: Primitives, nm: float) -> None:
    for limits in into.routes.values():
        limits.last_run_nm = nm
