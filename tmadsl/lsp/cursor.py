"""What kind of word belongs at a place in a file."""

import re
from dataclasses import dataclass
from typing import Literal

from tmadsl.ir import Location
from tmadsl.ir.diagnostics import text_at
from tmadsl.language.resolve.names import name_at
from tmadsl.language.syntax.document import SETTING_OR_RULE, TABLE, Declaration, Document
from tmadsl.language.syntax.spans import QUOTED, statement_text, statements, within, words

_WORD = re.compile(rf'{QUOTED}|"[^"]*$|[^\s"(),=:]+')
_CELL = re.compile(rf"{QUOTED}|\S+")

Role = Literal["statement", "option", "option or rule", "value", "fleet key", "column", "cell", "nothing"]


@dataclass(frozen=True)
class CursorSlot:
    role: Role
    word: Location  # at the cursor; empty between words
    topic: str = ""  # the rule of a statement, the option of a value, or the column of a cell
    before: str = ""  # a statement up to the word
    block: str = ""  # the keyword of the block that an option or a column is in


def slot_at(document: Document, cursor: Location) -> CursorSlot:
    if any(comment.line == cursor.line and comment.column < cursor.column for comment in document.comments):
        return CursorSlot("nothing", cursor)
    blocks = (block for outer in document.declarations for block in (*outer.inner, outer))
    block = next((block for block in blocks if _holds(block, cursor)), None)
    if block is None:
        line = _line_at([d.location for d in document.declarations if not _is_past(d, cursor)], cursor)
        word = _word_at(line, cursor, _WORD)
        return CursorSlot("statement", word, "declaration", _up_to(line, word))
    line = _line_at(block.section.lines, cursor)
    if block.rule == TABLE:
        return _in_table(block, line, _word_at(line, cursor, _CELL))
    return _in_block(block, line, _word_at(line, cursor, _WORD))


def _in_table(block: Declaration, line: Location, word: Location) -> CursorSlot:
    index = sum(1 for cell in words(line) if cell.column < word.column)
    header = words(block.section.lines[0]) if block.section.lines else []
    in_header = not header or line.line <= header[0].line
    if block.keyword == "separation":
        return CursorSlot("cell", word, "wake") if (index > 0) == in_header else CursorSlot("nothing", word)
    if in_header:
        return CursorSlot("column", word, block=block.keyword)
    return CursorSlot("cell", word, name_at(header[index]).casefold() if index < len(header) else "")


def _in_block(block: Declaration, line: Location, word: Location) -> CursorSlot:
    if block.rule is None:
        return CursorSlot("nothing", word)
    before = _up_to(line, word)
    earlier = next((s[: s.index(line)] for s in statements(block.section.lines) if line in s), ())
    statement = f"{statement_text(earlier)} {before}"
    if block.rule not in {"setting", "fleet_line", SETTING_OR_RULE}:
        return CursorSlot("statement", word, block.rule, statement)
    key, equals, value = before.partition("=")
    if equals:
        return CursorSlot("value", word, "_".join(key.casefold().split()), value, block.keyword)
    if block.rule == "fleet_line":
        return CursorSlot(
            "statement" if before.strip() else "fleet key", word, block.rule, before, block.keyword
        )
    if block.keyword in {"period", "periods"}:
        return CursorSlot("statement" if statement.strip() else "option or rule", word, "rule", statement)
    return CursorSlot("option", word, block=block.keyword)


def _position(location: Location) -> tuple[int, int]:
    return location.line, location.column


def _holds(declaration: Declaration, cursor: Location) -> bool:
    """A block that is still open reaches a line past its last."""
    section = declaration.section
    if section.opening is None or _position(cursor) <= _position(section.opening):
        return False
    if section.closing:
        return _position(cursor) <= _position(section.closing)
    return cursor.line <= [section.opening, *section.lines][-1].line + 1


def _is_past(declaration: Declaration, cursor: Location) -> bool:
    closing = declaration.section.closing
    return closing is not None and _position(closing) < _position(cursor)


def _line_at(lines: list[Location], cursor: Location) -> Location:
    started = [line for line in lines if line.line == cursor.line and line.column <= cursor.column]
    return started[-1] if started else cursor


def _word_at(line: Location, cursor: Location, pattern: re.Pattern[str]) -> Location:
    offset = cursor.column - line.column
    touching = [
        word.span() for word in pattern.finditer(text_at(line)) if word.start() <= offset <= word.end()
    ]
    return within(line, *touching[-1]) if touching else cursor


def _up_to(line: Location, word: Location) -> str:
    return line.source[line.column - 1 : word.column - 1]
