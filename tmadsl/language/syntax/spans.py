"""Stretches of source text, and the words in them."""

import re

from tmadsl.ir import Location
from tmadsl.ir.diagnostics import text_at

QUOTED = r'"(?:[^"\\\n]|\\.)*+"'
_WORD = re.compile(rf"{QUOTED}(?!\S)|\S+")
_WHOLLY_QUOTED = re.compile(QUOTED)
_DASHES = "-\u2013\u2014"
_POLYGON = re.compile(r"\spolygon\s", re.IGNORECASE)
_ESCAPE = re.compile(r'\\(["\\])')

Statement = tuple[Location, ...]  # a stretch for each line that it runs over


def within(span: Location, start: int, end: int) -> Location:
    return Location(span.file, span.line, span.column + start, end - start, span.source)


def words(span: Location) -> list[Location]:
    """Splits on white space outside quotes."""
    return [within(span, *word.span()) for word in _WORD.finditer(text_at(span))]


def first_word(span: Location) -> str:
    """In lower case; empty if the span starts with no letter."""
    found = re.match(r"\w+", text_at(span))
    return found[0].casefold() if found else ""


def is_quoted(text: str) -> bool:
    return _WHOLLY_QUOTED.fullmatch(text) is not None


def unquoted(text: str) -> str:
    """Only a quote and a backslash are escaped, so that a Windows path reads as it is written."""
    return _ESCAPE.sub(r"\1", text[1:-1]) if text[:1] == '"' and is_quoted(text) else text


def as_written(name: str) -> str:
    """In quotes, if it needs them."""
    escaped = name.replace("\\", "\\\\").replace('"', '\\"')
    return name if re.fullmatch(r"\w[\w.-]*", name) else f'"{escaped}"'


def excerpt(text: str) -> str:
    """Text in quotes for a message, cut short if it is long."""
    shown = text if len(text) <= 60 else text[:57] + "..."
    return shown if is_quoted(shown) else f'"{shown}"'


def statement_text(statement: Statement) -> str:
    return "\n".join(map(text_at, statement))


def statements(lines: list[Location]) -> list[Statement]:
    """A line that ends in a comma runs on, and so do corners that are parted by dashes."""
    joined: list[list[Location]] = []
    for line in lines:
        if joined and (text_at(joined[-1][-1]).endswith(",") or _more_corners(joined[-1], line)):
            joined[-1].append(line)
        else:
            joined.append([line])
    return [tuple(statement) for statement in joined]


def _more_corners(earlier: list[Location], line: Location) -> bool:
    at_dash = text_at(earlier[-1])[-1] in _DASHES or text_at(line)[0] in _DASHES
    return at_dash and _POLYGON.search(text_at(earlier[0])) is not None
