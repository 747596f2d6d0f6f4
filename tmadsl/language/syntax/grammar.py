"""Parses one statement by grammars/tma.lark."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken
from lark.lexer import PatternRE, PatternStr, TerminalDef

from tmadsl.ir import Location, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.resources import shipped
from tmadsl.language.syntax.mistakes import explained
from tmadsl.language.syntax.spans import Statement, statement_text, unquoted, within
from tmadsl.language.syntax.vocabulary import HOMES

_LINES = ["declaration", "feature", "edge_times", "time_to_go", "setting", "fleet_line", "rule"]
_START_RULES = [*_LINES, "amount", "window", "wind"]
_PLAIN_LEGS = re.compile(r"legs \w+(, \w+)+")
_NAME_OR_COMMA = re.compile(r"\w+|,")


@dataclass(frozen=True, slots=True)
class Phrase:
    """A rule of the grammar with its parts, or a single word."""

    kind: str
    location: Location  # as much of it as stands on its first line
    parts: tuple["Phrase", ...] = ()

    @property
    def text(self) -> str:
        return unquoted(text_at(self.location))

    def all(self, kind: str) -> list["Phrase"]:
        return [part for part in self.parts if part.kind == kind]

    def get(self, kind: str) -> "Phrase | None":
        return next((part for part in self.parts if part.kind == kind), None)

    def __getitem__(self, kind: str) -> "Phrase":
        return self.all(kind)[0]

    def words(self) -> Iterator["Phrase"]:
        if not self.parts:
            yield self
        for part in self.parts:
            yield from part.words()


def parse(statement: Statement, rule: str) -> Phrase:
    text = statement_text(statement)
    if rule == "feature" and _PLAIN_LEGS.fullmatch(text):
        return _plain_legs(statement[0], text)
    places = _Places(statement)
    try:
        return _phrase(_parser().parse(text, rule), places)
    except UnexpectedInput as error:
        at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        stop = len(text) if at_end else error.pos_in_stream or 0
        mistake = explained(text, stop, rule, expected_after(text[:stop], rule))
        if home := _home(text, rule):
            mistake = mistake._replace(hint=f"it belongs {home}")
        raise SpecError.of(mistake.message, places.span(stop, stop + mistake.length), mistake.hint) from None


def _plain_legs(line: Location, text: str) -> Phrase:
    """As the parser would read it, which takes too long over a lattice of legs."""
    parts: list[Phrase] = []
    for word in _NAME_OR_COMMA.finditer(text):
        at = within(line, *word.span())
        if word.start() == 0 or word[0] == ",":
            parts.append(Phrase("COMMA" if parts else "LEGS", at))
        else:
            parts.append(Phrase("node_name", at, (Phrase("NAME", at),)))
    return Phrase("legs", line, tuple(parts))


def _home(text: str, rule: str) -> str | None:
    """Where a line would have parsed: the airspace and the rules have keywords in common."""
    homes = HOMES if rule in {"declaration", *HOMES} else {}
    for other, home in homes.items():
        with suppress(UnexpectedInput):
            _parser().parse(text, other)
            return home
    return None


def pieces_after(text: str, rule: str) -> set[str]:
    """The rules of the grammar that may start after the start of a statement."""
    parser = _parser().parse_interactive(text, rule)
    try:
        parser.exhaust_lexer()
    except UnexpectedInput:
        return set()
    return {str(name) for name in parser.choices() if name.islower()}  # type: ignore[no-untyped-call]


def expected_after(text: str, rule: str) -> set[str]:
    """The terminals that may follow the start of a statement; none if that start is wrong."""
    parser = _parser().parse_interactive(text, rule)
    try:
        parser.exhaust_lexer()
    except UnexpectedInput:
        return set()
    return set(parser.accepts())  # type: ignore[no-untyped-call]


@cache
def _parser() -> Lark:
    grammar = (shipped("grammars") / "tma.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=_START_RULES, keep_all_tokens=True, edit_terminals=_whole_word)


def _whole_word(terminal: TerminalDef) -> None:
    """Keeps `entryway` from being read as `entry way`, and `to` from being read as a unit."""
    if isinstance(terminal.pattern, PatternStr) and terminal.pattern.value.isalpha():
        terminal.pattern = PatternRE(terminal.pattern.value + r"\b", ["i"])
        terminal.priority = 1


class _Places:
    """Finds the source of a stretch of a statement's text."""

    def __init__(self, statement: Statement) -> None:
        self._lines = statement
        self._starts = [0, *accumulate(line.length + 1 for line in statement[:-1])]

    def span(self, start: int, end: int) -> Location:
        index = bisect_right(self._starts, start) - 1
        return within(self._lines[index], start - self._starts[index], end - self._starts[index])


def _phrase(tree: Tree[Token] | Token, places: _Places) -> Phrase:
    if isinstance(tree, Token):
        return Phrase(tree.type, places.span(tree.start_pos or 0, tree.end_pos or 0))
    parts = tuple(_phrase(child, places) for child in tree.children)
    first = parts[0].location
    last = next(part.location for part in reversed(parts) if part.location.line == first.line)
    return Phrase(str(tree.data), within(first, 0, last.column + last.length - first.column), parts)
