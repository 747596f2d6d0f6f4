from tmadsl.rules.primitives import Primitives

FORM = "entry ENTRY spaced DURATION"
MEANING = "Any two flights enter here at least this far apart"


def lower(into: Primitives, entry: str, seconds: float) -> None:
    node = into.airspace.entry(entry).node
    into.keep_apart(node, node, seconds)
