"""The words that fit a slot. Completion lists them; hover and go to definition look one up."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from tmadsl.inputs.fleet import COLUMNS, DEPARTURE_COLUMNS, SETTINGS
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Location, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.language.analysis import Analysis
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.option_values import FOR_THE_WHOLE_SPEC, IN_SCENARIOS, OPTIONS, OWN_IN_A_SCENARIO
from tmadsl.language.resolve.paths import included_path, standard_library
from tmadsl.language.resolve.quantities import ANGLE, DISTANCE, DURATION, HEIGHT, SPEED
from tmadsl.language.syntax.grammar import Phrase, expected_after, pieces_after
from tmadsl.language.syntax.mistakes import is_keyword
from tmadsl.language.syntax.vocabulary import FLEET_LINES, KEYWORDS, likeliest_rules
from tmadsl.lsp.cursor import CursorSlot
from tmadsl.lsp.declared import DECLARED, Symbol

# The units that suit a place, by the text before it. The first match counts.
_UNITS = (
    (r"^separation.*\bat\b|^wind.*/", [*SPEED.units]),
    (r"^separation", [*DURATION.units, *DISTANCE.units]),
    (r"\b(elevation|altitude|between|and|below|above)\s+\S+$", [*HEIGHT.units]),
    (r"^(fix|entry|trombone|point)\b.*\b(distance|every)\s+\S+$", [*DISTANCE.units]),
    (r"^(runway|entry|fix|trombone|min_turn_angle|descent|wind\b)", [*ANGLE.units]),
    (r"^(profile|periods|window|departure_window|hold|time_step)", [*DURATION.units]),
    (r"^(spacing|obstacle|area|\d)", [*DISTANCE.units]),
)


def choices(slot: CursorSlot, analysis: Analysis) -> list[Symbol]:
    columns = DEPARTURE_COLUMNS if slot.block == "departures" else COLUMNS
    match slot.role:
        case "statement":
            return list(_in_statement(slot, analysis))
        case "option":
            return _options(OWN_IN_A_SCENARIO if slot.block == "scenario" else OPTIONS)
        case "option or rule":
            return [
                *_options(name for name in OPTIONS if name not in FOR_THE_WHOLE_SPEC),
                *_in_statement(slot, analysis),
            ]
        case "fleet key":
            words = [Symbol(word, "keyword", known.text) for word, known in FLEET_LINES.items()]
            return [*_keys({**columns, **SETTINGS}), *words]
        case "column":
            return _keys(columns)
        case "value" if slot.topic in IN_SCENARIOS and slot.topic != "profile":
            return _option_values(slot)
        case "value" | "cell" if slot.topic in DECLARED:
            return list(DECLARED[slot.topic](analysis))
    return []


def symbol_at(slot: CursorSlot, analysis: Analysis) -> Symbol | None:
    name = folded(name_at(slot.word))
    if slot.role == "statement" and "PATH" in expected_after(slot.before, slot.topic):
        with suppress(SpecError):
            path = str(included_path(Phrase("PATH", slot.word)))
            return Symbol(name, "file", path, Location(path))
    declared_here = (s for names in DECLARED.values() for s in names(analysis) if s.location == slot.word)
    return next((s for s in (*declared_here, *choices(slot, analysis)) if folded(s.name) == name), None)


def _keys(meanings: Mapping[str, str]) -> list[Symbol]:
    return [Symbol(name, "key", meaning) for name, meaning in meanings.items()]


def _options(names: Iterable[str]) -> list[Symbol]:
    options = {name: IN_SCENARIOS[name] for name in names}
    return _keys({n: f"{o.meaning}\nTakes {o.form}. Default: {o.default}." for n, o in options.items()})


def _in_statement(slot: CursorSlot, analysis: Analysis) -> Iterator[Symbol]:
    expected, before = expected_after(slot.before, slot.topic), slot.before.strip().casefold()
    for keyword in sorted(terminal.lower() for terminal in expected if is_keyword(terminal)):
        yield Symbol(keyword, "keyword", _keyword_help(keyword, before, slot))
    if slot.topic in {"rule", "feature"}:
        for piece in pieces_after(slot.before, slot.topic) & {f"{noun}_name" for noun in DECLARED}:
            yield from DECLARED[piece.removesuffix("_name")](analysis)
    if "UNIT" in expected:
        yield from _rule_units(before) if slot.topic == "rule" else _units(before)
    if before == "include":
        yield from (Symbol(name, "file", "From the standard library.") for name in standard_library())


def _keyword_help(keyword: str, before: str, slot: CursorSlot) -> str:
    if slot.topic != "rule":
        known = (KEYWORDS | FLEET_LINES).get(before.split()[0] if before else keyword)
        return known.text if known else ""
    written = keyword == text_at(slot.word).casefold()  # then the rest of the line tells which rule it is
    rest = slot.word.source[slot.word.column - 1 :].partition("#")[0] if written else keyword
    return "\n\n".join(known.text for known in likeliest_rules(f"{before} {rest}"))


def _rule_units(before: str) -> list[Symbol]:
    forms = {word for known in likeliest_rules(before) for word in known.example.split()}
    quantities = {"DISTANCE": DISTANCE, "DURATION": DURATION}
    return [
        Symbol(unit, "unit") for word in sorted(forms & quantities.keys()) for unit in quantities[word].units
    ]


def _option_values(slot: CursorSlot) -> list[Symbol]:
    option = IN_SCENARIOS[slot.topic]
    if slot.topic == "window" and slot.before.casefold().split()[-1:] == ["to"]:
        return [Symbol("auto", "keyword", option.meaning)]
    if slot.before.casefold().split() == ["per"]:
        return [Symbol(word.split()[-1], "keyword", option.meaning) for word in option.words]
    if slot.before.strip()[-1:].isdigit():
        return [Symbol(unit, "unit") for unit in option.units] or _units(f"{slot.topic} {slot.before}")
    return [Symbol(word, "keyword", option.meaning) for word in ([] if slot.before.strip() else option.words)]


def _units(before: str) -> list[Symbol]:
    units = next((units for pattern, units in _UNITS if re.search(pattern, before)), [])
    return [Symbol(unit, "unit") for unit in units]
