"""The things that a spec declares, by the noun that a rule, a column or an option calls them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Literal

from tmadsl.inputs.coordinates import spelled
from tmadsl.ir import Entry, Fix, Location, Runway
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.text import clock
from tmadsl.language.analysis import Analysis
from tmadsl.language.resolve.names import name_at
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.spans import as_written

_SHOWN_LINES = 12  # of a declaration, in a hover
_OFFERED_FLIGHTS = 5_000


@dataclass(frozen=True)
class Symbol:
    name: str
    kind: Literal["keyword", "key", "name", "unit", "file"]
    help: str = ""
    location: Location | None = None

    @property
    def written(self) -> str:
        return self.name if self.kind in {"unit", "keyword"} else as_written(self.name)


def _features(kind: str, analysis: Analysis) -> Iterator[Symbol]:
    airspace = analysis.spec.airspace if analysis.spec else None
    places: list[Runway | Entry | Fix] = (
        [*airspace.runways, *airspace.entries, *airspace.fixes] if airspace else []
    )
    network = airspace is not None and airspace.is_network
    located = {place.location: place for place in places if place.position or network}
    for feature in (f for block in analysis.program.all("airspace") for f in block.body if f.kind == kind):
        written, text = feature["NAME"].location, text_at(feature.location)
        if place := located.get(written):
            text += f"\n{_whereabouts(place, network)}"
        yield Symbol(name_at(written), "name", text, written)


def _whereabouts(place: Runway | Entry | Fix, on_network: bool) -> str:
    if not on_network:
        return f"Snaps to node {place.node}, {place.snap_nm:.1f} NM away."
    if not place.position:
        return f"At ({place.node[0]:.2f}, {place.node[1]:.2f})."
    return f"At {spelled(place.position)}, {math.hypot(*place.node):.1f} NM from the first runway."


def _fixes(analysis: Analysis) -> Iterator[Symbol]:
    """Those of a trombone or a point merge lead to its statement."""
    yield from (written := list(_features("fix", analysis)))
    own = {symbol.location for symbol in written}
    for fix in analysis.program.fixes:
        if fix.location and fix.location not in own:
            yield Symbol(
                fix.name, "name", f"{fix.location.source.strip()}\n{_whereabouts(fix, True)}", fix.location
            )


def _nodes(analysis: Analysis) -> Iterator[Symbol]:
    return chain(_features("runway", analysis), _features("entry", analysis), _fixes(analysis))


def _flights(analysis: Analysis) -> Iterator[Symbol]:
    """A rule that is half typed leaves no spec, so these come from the reading itself."""
    for flight in {f.id: f for f in reversed(analysis.program.flights[:_OFFERED_FLIGHTS])}.values():
        text = f"Enters at {flight.entry}, planned for {clock(flight.time)}."
        yield Symbol(flight.id, "name", text, flight.location)


def _blocks(keyword: str, analysis: Analysis) -> Iterator[Symbol]:
    for declaration in analysis.program.all(keyword):
        if head := declaration.head:
            yield Symbol(name_at(head["NAME"].location), "name", _shown(declaration), head["NAME"].location)


def _wakes(analysis: Analysis) -> Iterator[Symbol]:
    for table in analysis.program.all("separation"):
        if table.head and table.head.get("pairing"):
            continue
        shown = _shown(table)
        yield from (Symbol(name_at(cell), "name", shown, cell) for row in table.rows[:1] for cell in row[1:])


def _shown(declaration: Declaration) -> str:
    lines = declaration.section.lines
    rows = [f"  {text_at(line)}" for line in lines[:_SHOWN_LINES]] + ["  ..."] * (len(lines) > _SHOWN_LINES)
    return "\n".join([text_at(declaration.location), *rows])


DECLARED: dict[str, Callable[[Analysis], Iterator[Symbol]]] = {
    **{kind: partial(_features, kind) for kind in ("entry", "runway", "area")},
    "fix": _fixes,
    "node": _nodes,
    **{keyword: partial(_blocks, keyword) for keyword in ("profile", "scenario")},
    "flight": _flights,
    "wake": _wakes,
    "default_wake": _wakes,
}
