from tmadsl.rules.primitives import Primitives

FORM = "merge_spacing = DISTANCE"
MEANING = "Any two merges are at least this far apart in a straight line"


def lower(into: Primitives, nm: float) -> None:
    into.merge_spacing_nm = nm
