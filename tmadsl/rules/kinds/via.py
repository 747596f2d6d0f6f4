from tmadsl.rules.primitives import Primitives

FORM = "route ENTRY via FIX, ..."
MEANING = "The entry's route passes these fixes in this order"


def lower(into: Primitives, entry: str, fixes: tuple[str, ...]) -> None:
    into.routes[entry].via.append(tuple(into.airspace.fix(name).node for name in fixes))
