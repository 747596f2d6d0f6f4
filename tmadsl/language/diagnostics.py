"""A diagnostic as plain text, with the source line and a mark under the fault."""

import unicodedata

from tmadsl.ir import Diagnostic, Location
from tmadsl.ir.text import printable

_CONTEXT = 100  # characters shown on each side of the fault's start


def render(diagnostic: Diagnostic) -> str:
    places = [(diagnostic.location, "^", diagnostic.hint)] if diagnostic.location else []
    places += [(label.location, "-", label.message) for label in diagnostic.labels]
    gutter = max((len(str(location.line)) for location, _, _ in places), default=0)
    lines = [f"{diagnostic.severity}: {printable(diagnostic.message)}"]
    if diagnostic.hint and not diagnostic.location:
        lines.append(f"  hint: {printable(diagnostic.hint)}")
    for location, mark, remark in places:
        lines += _excerpt(location, mark, printable(remark), gutter)
    return "\n".join(lines)


def _excerpt(location: Location, mark: str, remark: str, gutter: int) -> list[str]:
    blank = " " * gutter
    lines = [f"{blank}--> {printable(str(location))}"]
    if not location.source:
        return [*lines, f"{blank} = {remark}"] if remark else lines
    before, fault, after = _split(location)
    marks = " " * display_width(before) + mark * max(display_width(fault), 1)
    source = f"{location.line:>{gutter}} | {before}{fault}{after}"
    return [*lines, source.rstrip(), f"{blank} | {marks} {remark}".rstrip()]


def _split(location: Location) -> tuple[str, str, str]:
    """The line before, at and after the fault, cut short where it is very long."""
    source, start = location.source, location.column - 1
    first, last = max(start - _CONTEXT, 0), start + _CONTEXT
    end = min(start + location.length, last)
    return (
        ("..." if first else "") + _shown(source[first:start]),
        _shown(source[start:end]),
        _shown(source[end:last]) + ("..." if len(source) > last else ""),
    )


def _shown(text: str) -> str:
    return printable(text.replace("\t", "    "))


def display_width(text: str) -> int:
    """Columns on a terminal, where East Asian characters take two and combining marks none."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
