"""Declared names, which ignore letter case."""

from bisect import bisect_left
from collections.abc import Iterable

from tmadsl.inputs.log import Log, suggestion
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Label, Location, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.language.syntax.spans import excerpt, unquoted
from tmadsl.language.syntax.vocabulary import listed

_MOST_LISTED = 12
_MOST_COMPARED = 2_000


class Names:
    """The names of one kind of thing."""

    def __init__(self, noun: str, log: Log) -> None:
        self._noun, self._log = noun, log
        self._first: dict[str, Location] = {}

    def declare(self, written: Location) -> str | None:
        """The name, or None if it is empty or taken."""
        name = name_at(written)
        if not name:
            self._log.error(f"this {self._noun} has an empty name", written)
        elif first := self._first.get(folded(name)):
            report_repeat(f"{self._noun} {excerpt(name)}", written, first, self._log)
        else:
            self._first[folded(name)] = written
            return name
        return None


def name_at(written: Location) -> str:
    return unquoted(text_at(written)).strip()


def report_repeat(what: str, again: Location, first: Location, log: Log, hint: str = "") -> None:
    log.error(f"{what} is declared twice", again, hint, [Label("first declared here", first)])


def look_up(noun: str, written: Location, choices: Iterable[str]) -> str:
    """The choice that is written, as it was declared."""
    name, spellings = name_at(written), {folded(choice): choice for choice in choices}
    if folded(name) in spellings:
        return spellings[folded(name)]
    known = [*spellings.values()]
    hint = suggestion(name, _likeliest(name, known)) or (
        f"use {listed(known)}" if 0 < len(known) <= _MOST_LISTED else ""
    )
    raise SpecError.of(f"unknown {noun} {excerpt(name)}", written, hint)


def _likeliest(name: str, known: list[str]) -> list[str]:
    """A fleet has too many ids to compare them all; those that sort near this one must do."""
    if len(known) <= _MOST_COMPARED:
        return known
    known = sorted(known)
    start = max(bisect_left(known, name.upper()) - _MOST_COMPARED // 2, 0)
    return known[start : start + _MOST_COMPARED]
