from tmadsl.rules.primitives import Primitives

FORM = "deviation_weight = NUMBER"
MEANING = "The NM that a unit of deviation cost adds to the objective"


def lower(into: Primitives, weight: float) -> None:
    into.deviation_weight = weight
