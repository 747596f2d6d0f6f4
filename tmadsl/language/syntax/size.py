"""Refuses an airspace block that is far too large, without the time that parsing it would take."""

import re
from itertools import pairwise

from tmadsl.ir import Location, SpecError
from tmadsl.ir.limits import MAX_LEGS, MAX_NETWORK_NODES
from tmadsl.language.syntax.spans import QUOTED, statement_text, statements

_WORD = re.compile(rf"{QUOTED}|[^\s,]+")


class OverLimit(SpecError):
    """Ends the reading of a network."""


def too_many_legs(location: Location | None) -> OverLimit:
    return OverLimit.of(
        f"the network has more than the limit of {MAX_LEGS:,} legs", location, "offer fewer legs"
    )


def too_many_nodes(location: Location | None) -> OverLimit:
    message = f"the network has more than the limit of {MAX_NETWORK_NODES:,} nodes"
    return OverLimit.of(message, location, "offer fewer fixes")


def check_size(lines: list[Location]) -> None:
    """Counts too few if in doubt; the exact count comes when the network is drawn."""
    legs, fixes = set[tuple[str, str]](), list[Location]()
    for statement in statements(lines):
        keyword, *names = _WORD.findall(statement_text(statement).casefold()) or [""]
        if keyword == "fix":
            fixes.append(statement[0])
        elif keyword == "legs":
            legs.update(
                pairwise(name.strip('"') for name in (names[:-1] if names[-1:] == ["unpublished"] else names))
            )
            if len(legs) > MAX_LEGS:
                raise too_many_legs(statement[0])
    if legs and len(fixes) > MAX_NETWORK_NODES:
        raise too_many_nodes(fixes[MAX_NETWORK_NODES])
