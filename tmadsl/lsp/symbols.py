"""The words that fit a slot. Completion lists them; hover and go to definition look one up."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from tmadsl.ir import Location, SpecError
from tmadsl.language.analysis import Analysis
from tmadsl.language.fleet import COLUMNS, SETTINGS
from tmadsl.language.fleet.rows import folded
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.option_values import OPTIONS
from tmadsl.language.resolve.paths import included_path, standard_library
from tmadsl.language.resolve.quantities import ANGLE, DISTANCE, DURATION, SPEED
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.grammar import Phrase, expected_after
from tmadsl.language.syntax.mistakes import is_keyword
from tmadsl.language.syntax.spans import text_at
from tmadsl.language.syntax.vocabulary import KEYWORDS
from tmadsl.lsp.cursor import Slot

_SHOWN_LINES = 12  # of a declaration, in a hover
# The units that suit a place, by the text before it. The first match counts.
_UNITS = (
    (r"^separation.*\bat\b|^wind.*/", [*SPEED.units]),
    (r"^separation", [*DURATION.units, *DISTANCE.units]),
    (r"^(runway|min_turn_angle|wind\b)", [*ANGLE.units]),
    (r"^(profile|periods|window|time_step)", [*DURATION.units]),
    (r"^(spacing|obstacle|\d)", [*DISTANCE.units]),
)


@dataclass(frozen=True)
class Symbol:
    name: str
    kind: Literal["keyword", "key", "name", "unit", "file"]
    help: str = ""
    location: Location | None = None


def choices(slot: Slot, analysis: Analysis) -> list[Symbol]:
    match slot.role:
        case "statement":
            return list(_in_statement(slot))
        case "option":
            return _keys(
                {name: f"{o.meaning}\nTakes {o.form}. Default: {o.default}." for name, o in OPTIONS.items()}
            )
        case "fleet key":
            return _keys(COLUMNS | SETTINGS)
        case "column":
            return _keys(COLUMNS)
        case "value" if slot.topic in OPTIONS and slot.topic != "profile":
            return _option_values(slot)
        case "value" | "cell" if slot.topic in _DECLARED:
            return list(_DECLARED[slot.topic](analysis))
    return []


def symbol_at(slot: Slot, analysis: Analysis) -> Symbol | None:
    name = folded(name_at(slot.word))
    if slot.role == "statement" and "PATH" in expected_after(slot.before, slot.topic):
        with suppress(SpecError):
            path = str(included_path(Phrase("PATH", slot.word)))
            return Symbol(name, "file", path, Location(path))
    declared_here = (s for names in _DECLARED.values() for s in names(analysis) if s.location == slot.word)
    return next((s for s in (*declared_here, *choices(slot, analysis)) if folded(s.name) == name), None)


def _keys(meanings: Mapping[str, str]) -> list[Symbol]:
    return [Symbol(name, "key", meaning) for name, meaning in meanings.items()]


def _in_statement(slot: Slot) -> Iterator[Symbol]:
    expected, before = expected_after(slot.before, slot.topic), slot.before.strip().casefold()
    for keyword in sorted(terminal.lower() for terminal in expected if is_keyword(terminal)):
        known = KEYWORDS.get(before.split()[0] if before else keyword)
        yield Symbol(keyword, "keyword", f"{known.meaning}\n{known.example}" if known else "")
    if "UNIT" in expected:
        yield from _units(before)
    if before == "include":
        yield from (Symbol(name, "file", "From the standard library.") for name in standard_library())


def _option_values(slot: Slot) -> list[Symbol]:
    if slot.before.strip()[-1:].isdigit():
        return _units(f"{slot.topic} {slot.before}")
    words = [] if slot.before.strip() else OPTIONS[slot.topic].words
    return [Symbol(word, "keyword", OPTIONS[slot.topic].meaning) for word in words]


def _units(before: str) -> list[Symbol]:
    units = next((units for pattern, units in _UNITS if re.search(pattern, before)), [])
    return [Symbol(unit, "unit") for unit in units]


def _entries(analysis: Analysis) -> Iterator[Symbol]:
    placed = {entry.name: entry for entry in analysis.spec.airspace.entries} if analysis.spec else {}
    for feature in (f for block in analysis.program.all("airspace") for f in block.body if f.kind == "entry"):
        name, text = name_at(feature["NAME"].location), text_at(feature.location)
        if (entry := placed.get(name)) and entry.position:
            text += f"\nSnaps to node {entry.node}, {entry.snap_nm:.1f} NM away."
        yield Symbol(name, "name", text, feature["NAME"].location)


def _profiles(analysis: Analysis) -> Iterator[Symbol]:
    for declaration in analysis.program.all("profile"):
        if head := declaration.head:
            yield Symbol(name_at(head["NAME"].location), "name", _shown(declaration), head["NAME"].location)


def _wakes(analysis: Analysis) -> Iterator[Symbol]:
    for table in analysis.program.all("separation"):
        shown = _shown(table)
        yield from (Symbol(name_at(cell), "name", shown, cell) for row in table.rows[:1] for cell in row[1:])


def _shown(declaration: Declaration) -> str:
    lines = declaration.section.lines
    rows = [f"  {text_at(line)}" for line in lines[:_SHOWN_LINES]] + ["  ..."] * (len(lines) > _SHOWN_LINES)
    return "\n".join([text_at(declaration.location), *rows])


_DECLARED: dict[str, Callable[[Analysis], Iterator[Symbol]]] = {
    "entry": _entries,
    "profile": _profiles,
    "wake": _wakes,
    "default_wake": _wakes,
}
