"""Lays a spec out in one style. Only white space and the letter case of keywords change."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest

from tmadsl.inputs.log import Log, TooManyErrors
from tmadsl.ir import Location, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.language.diagnostics import display_width
from tmadsl.language.syntax.document import Declaration, Document, parse_document
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.mistakes import is_keyword

_INDENT = "  "
_GAP = "  "
_WIDEST_ALIGNED = 60  # one very long cell must not pad every row
_UNITS = {"nm": "NM"}
_NO_SPACE_BEFORE = {"RPAR", "COMMA", "LIST_COMMA", "COLON"}


@dataclass
class _Line:
    number: int  # in the source
    depth: int
    text: str
    comment: str = ""
    opens: bool = False


def formatted(text: str, file: str) -> str:
    document = _parsed(text, file)
    lines = [line for declaration in document.declarations for line in _declaration(declaration)]
    lines = _with_comments(lines, document.comments)
    blocks = [block for d in document.declarations for block in (d.section, *d.section.inner)]
    taken = {line.number for line in lines} | {block.opening.line for block in blocks if block.opening}
    return "\n".join(map(_paragraph, _paragraphs(lines, taken)))


def _parsed(text: str, file: str) -> Document:
    log = Log()
    try:
        document = parse_document(text, file, log)
    except TooManyErrors:
        raise SpecError(log.errors) from None
    if log.failed:
        raise SpecError(sorted(log.errors, key=lambda error: error.location.line if error.location else 0))
    return document


def _declaration(declaration: Declaration, depth: int = 0) -> list[_Line]:
    section = declaration.section
    heads = list(_statement(declaration.head, depth)) if declaration.head else []
    if section.closing is None:
        return heads
    parts = [(phrase.location, list(_statement(phrase, depth + 1))) for phrase in declaration.body]
    parts += [(inner.location, _declaration(inner, depth + 1)) for inner in declaration.inner]
    parts.sort(key=lambda part: (part[0].line, part[0].column))
    body = [line for _, lines in parts for line in lines] + _table(declaration.rows)
    if section.closing.line == section.head.line:
        inside = f" {' '.join(line.text for line in body)} " if body else ""
        return [_Line(section.head.line, depth, f"{heads[0].text} {{{inside}}}")]
    opening = _Line(section.head.line, depth, heads[0].text + " {", opens=True)
    return [opening, *body, _Line(section.closing.line, depth, "}")]


def _statement(phrase: Phrase, depth: int) -> Iterator[_Line]:
    for number, words in groupby(phrase.words(), lambda word: word.location.line):
        yield _Line(number, depth + (number != phrase.location.line), spelled(words))


def spelled(words: Iterable[Phrase]) -> str:
    text, before = "", None
    for word in words:
        tight = before is None or before.text == "(" or word.kind in _NO_SPACE_BEFORE
        text += ("" if tight or _after_decimal_comma(text, before, word) else " ") + _spelled(word)
        before = word
    return text


def _after_decimal_comma(text: str, before: Phrase | None, word: Phrase) -> bool:
    """The grammar cuts a corner such as 59,2N 18,2E at its commas."""
    touches = before is not None and word.location.column == before.location.column + 1
    return word.kind == "CORNER" and touches and text.endswith(",") and text[-2:-1].isdigit()


def _spelled(word: Phrase) -> str:
    text = text_at(word.location)
    if word.kind == "FLIGHT_LEVEL":
        return text.upper().replace(" ", "")
    if word.kind == "UNIT" and text.isascii():
        return _UNITS.get(text.lower(), text.lower())
    return text.lower() if word.kind == "CROSS" or (text.isascii() and is_keyword(word.kind)) else text


def _table(rows: Sequence[Sequence[Location]]) -> list[_Line]:
    cells = [list(map(text_at, row)) for row in rows]
    columns = zip_longest(*cells, fillvalue="")
    widths = [max((w for w in map(display_width, c) if w <= _WIDEST_ALIGNED), default=0) for c in columns]
    return [
        _Line(row[0].line, 1, _GAP.join(map(_padded, texts, widths)).rstrip())
        for row, texts in zip(rows, cells, strict=True)
    ]


def _padded(text: str, width: int) -> str:
    return text + " " * (width - display_width(text))


def _with_comments(lines: list[_Line], comments: Sequence[Location]) -> list[_Line]:
    """A comment follows the last text of its line; one on its own is indented like what comes next."""
    last_of = {line.number: line for line in lines}
    alone = []
    for comment in comments:
        if comment.line in last_of:
            last_of[comment.line].comment = text_at(comment)
        else:
            alone.append(_Line(comment.line, 0, "", text_at(comment)))
    merged, depth = sorted(lines + alone, key=lambda line: line.number), 0
    for line in reversed(merged):
        if line.text:
            depth = line.depth + (line.text == "}")
        else:
            line.depth = depth
    return merged


def _paragraphs(lines: list[_Line], taken: set[int]) -> list[list[_Line]]:
    """Blank lines part paragraphs, except at the edges of a block."""
    paragraphs: list[list[_Line]] = []
    for previous, line in zip([None, *lines], lines, strict=False):
        blank = previous and not taken.issuperset(range(previous.number + 1, line.number))
        if previous is None or (blank and not previous.opens and line.text != "}"):
            paragraphs.append([])
        paragraphs[-1].append(line)
    return paragraphs


def _paragraph(lines: list[_Line]) -> str:
    """The comments that follow text line up."""
    code = [_INDENT * line.depth + line.text for line in lines]
    widths = [
        display_width(text) for text, line in zip(code, lines, strict=True) if line.text and line.comment
    ]
    column = max((width for width in widths if width <= _WIDEST_ALIGNED), default=0)
    return "".join(
        (_padded(text, column) + _GAP if line.text and line.comment else text) + line.comment + "\n"
        for text, line in zip(code, lines, strict=True)
    )
