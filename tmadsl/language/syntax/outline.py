"""Cuts a file into comments, heads and blocks, and mends its braces so that parsing can go on."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from tmadsl.inputs.log import Log
from tmadsl.ir import Label, Location
from tmadsl.ir.diagnostics import text_at
from tmadsl.language.syntax.spans import QUOTED, first_word

# A quote after a digit or a prime is the sign for seconds of arc.
_PIECE = re.compile(rf"""#.*|[{{}}]|(?=\S)(?:(?<![\d'\\]){QUOTED}|[^{{}}#"]++|")++""")
_BLOCK_HEAD = re.compile(
    r"(airspace|separation|profile|fleet|departures|options|rules|periods?|scenario)\b(?!\s*=)", re.IGNORECASE
)
_BLOCKLESS = re.compile(
    r'include\s*"|(fleet|departures)\s+from\b|periods?\s+(\d|every)|scenarios\s+by\b|scenario\s+[^\s=]+$'
    r"|profile\s.*\sopenap\b",
    re.IGNORECASE,
)


@dataclass
class Section:
    """A line of the top level, and the lines of its block."""

    head: Location
    lines: list[Location] = field(default_factory=list)
    opening: Location | None = None
    closing: Location | None = None
    inner: list["Section"] = field(default_factory=list)  # the `rules` blocks in a period


@dataclass
class Outline:
    sections: list[Section]
    comments: list[Location]


def outline(text: str, file: str, log: Log) -> Outline:
    nesting, comments = _Nesting(log), []
    for piece in _pieces(text, file):
        match piece.source[piece.column - 1]:
            case "#":
                comments.append(piece)
            case "{":
                nesting.open(piece)
            case "}":
                nesting.close(piece)
            case _:
                nesting.add(piece)
    nesting.abandon()
    return Outline(nesting.sections, comments)


def _pieces(text: str, file: str) -> Iterator[Location]:
    for number, line in enumerate(text.split("\n"), 1):
        for piece in _PIECE.finditer(line):
            yield Location(file, number, piece.start() + 1, len(piece[0].rstrip()), line)


def _is_loose(section: Section) -> bool:
    return section.opening is None and not _BLOCKLESS.match(text_at(section.head))


def _may_nest(block: Section) -> bool:
    """Whether it is a period or a scenario whose last line heads a `rules` block."""
    nests = first_word(block.head) in {"period", "periods", "scenario"}
    return nests and any(text_at(line).casefold() == "rules" for line in block.lines[-1:])


class _Nesting:
    def __init__(self, log: Log) -> None:
        self.sections: list[Section] = []
        self._log = log
        self._block: Section | None = None
        self._inner: Section | None = None
        self._surplus = 0  # braces that should not have opened, whose partners need no error of their own

    def add(self, line: Location) -> None:
        if self._block is None:
            self.sections.append(Section(line))
        else:
            (self._inner or self._block).lines.append(line)

    def open(self, brace: Location) -> None:
        if self._inner:
            self._hoist()
        elif self._block and _may_nest(self._block):
            self._inner = Section(self._block.lines.pop(), opening=brace)
            self._block.inner.append(self._inner)
            return
        if self._block and self._block.lines and _BLOCK_HEAD.match(text_at(self._block.lines[-1])):
            head = self._block.lines.pop()
            self.abandon()
            self.sections.append(Section(head))
        if self._block:
            self._log.error("a block cannot hold another block", brace, 'remove this "{", or close the first')
            self._surplus += 1
        elif self.sections and self.sections[-1].opening is None:
            self._block = self.sections[-1]
            self._block.opening = brace
        else:
            self._log.error("this block has no heading", brace, "say what it is, as in `options {`")
            self._block = Section(brace, opening=brace)

    def close(self, brace: Location) -> None:
        if self._inner:
            self._inner.closing, self._inner = brace, None
        elif self._block:
            self._block.closing, self._block = brace, None
        elif self._surplus:
            self._surplus -= 1
            self._rejoin()
        elif not self._adopt(brace):
            early = self._rejoin()
            labels = [Label("the block already ends here", early)] if early else []
            self._log.error('this "}" closes no block', brace, "" if early else "remove it", labels)

    def abandon(self) -> None:
        """Ends a block that lacks its "}", handing its last lines to the top level if they belong there."""
        block, self._block, self._inner, self._surplus = self._block, None, None, 0
        if block:
            self._log.error("this block is never closed", block.opening, 'add a "}" after its last line')
            outside = []
            while block.lines and _BLOCKLESS.match(text_at(block.lines[-1])):
                outside.append(Section(block.lines.pop()))
            self.sections += reversed(outside)

    def _hoist(self) -> None:
        """Gives up an inner block that is still open, leaving its lines to the period."""
        assert self._block
        self._block.lines += self._block.inner.pop().lines
        self._inner = None

    def _rejoin(self) -> Location | None:
        """Gives loose lines back to the block before them, and tells where that ended too early."""
        inside = []
        while self.sections and _is_loose(self.sections[-1]):
            inside.append(self.sections.pop().head)
        if not inside or not self.sections:
            return None
        self.sections[-1].lines += reversed(inside)
        return self.sections[-1].closing

    def _adopt(self, brace: Location) -> bool:
        """Gives the loose lines before a "}" to the head that lacks its "{", if there is one."""
        for index in reversed(range(len(self.sections))):
            section = self.sections[index]
            if section.opening:
                break
            if _BLOCK_HEAD.match(text_at(section.head)):
                message = f'`{first_word(section.head)}` needs a "{{" to open its block'
                self._log.error(message, section.head, "add one at the end of this line")
                section.lines = [loose.head for loose in self.sections[index + 1 :]]
                section.opening, section.closing = section.head, brace
                del self.sections[index + 1 :]
                return True
        return False
