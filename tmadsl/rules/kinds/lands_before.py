import math

from tmadsl.rules.primitives import Order, Primitives

FORM = "flight FLIGHT lands before FLIGHT"
MEANING = "The first flight lands strictly earlier than the second"


def lower(into: Primitives, first: str, second: str) -> None:
    if first in into.flights and second in into.flights:
        into.orders.append(Order(first, second, "landing", steps=1))
    elif first in into.flights and second in into.landed:
        into.lands_before[first] = min(into.landed[second], into.lands_before.get(first, math.inf))
    elif second in into.flights and first in into.landed:
        into.lands_after[second] = max(into.landed[first], into.lands_after.get(second, -math.inf))
