"""Parses a whole file into declarations, keeping what it can of the faulty ones."""

import re
from dataclasses import dataclass, field

from tmadsl.inputs.log import Log, closest
from tmadsl.ir import Location, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.limits import MAX_SPEC_BYTES
from tmadsl.language.syntax.grammar import Phrase, parse
from tmadsl.language.syntax.outline import Section, outline
from tmadsl.language.syntax.size import check_size
from tmadsl.language.syntax.spans import Statement, first_word, is_quoted, statements, within, words
from tmadsl.language.syntax.vocabulary import DECLARATIONS, rule_keywords

TABLE = "table"
SETTING_OR_RULE = "setting or rule"
_BLOCK_RULES = {
    "airspace": "feature",
    "separation": TABLE,
    "edge_profile": "edge_times",
    "distance_profile": "time_to_go",
    "inline_fleet": TABLE,
    "file_fleet": "fleet_line",
    "inline_departures": TABLE,
    "file_departures": "fleet_line",
    "options": "setting",
    "rules": "rule",
    "period": SETTING_OR_RULE,
    "periods": SETTING_OR_RULE,
    "scenario": SETTING_OR_RULE,
}
_BLOCK_OPTIONAL = {"file_fleet", "file_departures", "period", "periods", "scenario"}


@dataclass
class Declaration:
    keyword: str  # of a faulty head, the likeliest one; empty if none is near
    section: Section
    head: Phrase | None  # None if it does not parse
    rule: str | None  # by which the lines of its block are read
    body: list[Phrase] = field(default_factory=list)
    rows: list[list[Location]] = field(default_factory=list)  # the cells of a table
    unread: list[Location] = field(default_factory=list)  # the lines that did not parse
    inner: list["Declaration"] = field(default_factory=list)

    @property
    def location(self) -> Location:
        return self.section.head

    @property
    def sound(self) -> bool:
        """Whether all of it was read, so that what it lacks is truly missing."""
        return self.head is not None and not self.unread and not self.lacks_block

    @property
    def lacks_block(self) -> bool:
        needed = self.rule and self.head and self.head.kind not in _BLOCK_OPTIONAL
        return bool(needed) and self.section.opening is None

    @property
    def has_header(self) -> bool:
        """Whether it is a table whose first line was read."""
        return bool(self.rows) and self.rows[0][0].line == self.section.lines[0].line


@dataclass(frozen=True)
class Document:
    file: str
    declarations: list[Declaration]
    comments: list[Location]

    def paths(self) -> list[Phrase]:
        """The names of other files."""
        phrases = [phrase for d in self.declarations for phrase in (d.head, *d.body) if phrase]
        return [path for phrase in phrases if (path := (phrase.get("geojson") or phrase).get("PATH"))]


def parse_document(text: str, file: str, log: Log) -> Document:
    if len(text.encode(errors="replace")) > MAX_SPEC_BYTES:
        raise SpecError.of(f'"{file}" is larger than the limit of {MAX_SPEC_BYTES:,} bytes', Location(file))
    found = outline(re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff")), file, log)
    return Document(file, [_declaration(section, log) for section in found.sections], found.comments)


def _declaration(section: Section, log: Log) -> Declaration:
    head = _parsed((section.head,), "declaration", log)
    word = first_word(section.head)
    keyword = word if word in DECLARATIONS else closest(word, DECLARATIONS) or ""
    kind = head.kind if head else keyword
    declaration = Declaration(keyword, section, head, _BLOCK_RULES.get(kind))
    if head:
        _check_block(declaration, head, log)
    if kind == "airspace":
        check_size(section.lines)
    if declaration.rule == TABLE:
        _read_rows(declaration, log)
    elif declaration.rule:
        _read_statements(declaration, declaration.rule, log)
    declaration.inner = [_declaration(inner, log) for inner in section.inner]
    return declaration


def line_rule(block_rule: str, text: str) -> str:
    """The rule of the grammar by which a line of a block is read."""
    if block_rule != SETTING_OR_RULE:
        return block_rule
    is_rule = not re.match(r"\S*\s*=", text) and closest("".join(text.split()[:1]), rule_keywords())
    return "rule" if is_rule else "setting"


def _check_block(declaration: Declaration, head: Phrase, log: Log) -> None:
    opening, keyword = declaration.section.opening, declaration.keyword
    if opening and declaration.rule is None:
        log.error(f"this `{keyword}` takes no block", opening, "remove the braces and what they hold")
    elif declaration.lacks_block:
        hint = f"write it like `{DECLARATIONS[keyword].example}`"
        log.error(f"`{keyword}` needs a block in braces", head.location, hint)


def _read_statements(declaration: Declaration, rule: str, log: Log) -> None:
    for statement in statements(declaration.section.lines):
        if phrase := _parsed(statement, line_rule(rule, text_at(statement[0])), log):
            declaration.body.append(phrase)
        else:
            declaration.unread += statement


def _read_rows(declaration: Declaration, log: Log) -> None:
    for line in declaration.section.lines:
        cells = words(line)
        if '"' in line.source and (cell := next(filter(_badly_quoted, cells), None)):
            hint = 'close the quote and follow it with a space; write \\" for a quote inside'
            log.error("this cell's quotes do not match", cell, hint)
            declaration.unread.append(line)
        else:
            too_many = (
                declaration.keyword == "fleet" and declaration.rows and len(cells) > len(declaration.rows[0])
            )
            declaration.rows.append(_with_choices(cells) if too_many else cells)


def _with_choices(cells: list[Location]) -> list[Location]:
    """`jet or slow` is one cell."""
    joined: list[Location] = []
    for cell in cells:
        if len(joined) > 1 and text_at(joined[-1]).casefold() == "or":
            joined[-2:] = [within(joined[-2], 0, cell.column + cell.length - joined[-2].column)]
        else:
            joined.append(cell)
    return joined


def _badly_quoted(cell: Location) -> bool:
    return text_at(cell).startswith('"') and not is_quoted(text_at(cell))


def _parsed(statement: Statement, rule: str, log: Log) -> Phrase | None:
    with log.catching():
        return parse(statement, rule)
    return None
