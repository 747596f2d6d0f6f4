"""Tells from a file's own words which flights did not arrive, or did not leave."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from tmadsl.inputs.log import Log
from tmadsl.inputs.tables.headers import listing
from tmadsl.inputs.tables.rows import Row, folded, is_missing

_STATUS_HEADER = re.compile(r"statu[st]|situa[tcz]|^(?:flight)?(?:state|stato|estado|état|etat)$")
_REMARK_HEADER = re.compile(r"stat[ueo]|estado|remark|comment|note|info|bemerk|anmärk")
_FLAG_HEADER = re.compile(
    r"(?:is|was|flight)?(?:cancel(?:l?ed|l?ation)?|cnc?l|canx|cxl|diverted|diversion)(?:flag)?"
)
_REASON_HEADER = re.compile(r"(?:cancel(?:l?ation)?|diversion)(?:code|reason)")
_RAISED = re.compile(r"1(?:[.,]0*)?|true|t|yes|y|x|cancell?ed|diverted")
_LOWERED = re.compile(r"0(?:[.,]0*)?|false|f|no|n|[-–—]|not .*")
_WORDS = (
    r"cancel|cnc?l\b|canx|cxl|annul|geannul|gestrichen|storniert|inställ|innstilt|aflyst|peruttu"
    r"|(?:divert|redirect)(?!ed (?:from|here|in))|umgeleitet|dérouté|desviado"
)
_MENTION = re.compile(rf"\b(?:{_WORDS})")
_REMARK = re.compile(rf"(?:flight )?(?:{_WORDS}|cx$)")
_STATUS = re.compile(rf"(?:^|[-–,;:/(] *)(?:flight )?(?:{_WORDS})|^(?:cx|can|canc|cnx|div|dvt)\.?$")
_UNDONE = re.compile(
    r"\b(?:lifted|revoked|withdrawn|reversed|rescinded|reinstated|avoided|possible|risk|aufgehoben)\b"
    r"|\?|[:=] *(?:no|false)$"
)
_NORMAL = re.compile(
    r"(?:on.?time|sched\w*|planned|filed|expected|estimated|confirmed|active|airborne|en.?route|in.?(?:air|flight)"
    r"|departed|approach\w*|land(?:ed|ing)|arriv\w+|delay\w*|late|early|ok|normal|operated|completed"
    r"|diverted (?:from|here|in).*|gelandet|landat|atterri)?(?: at| to)?[\W\d]*(?:min|[ap]m)?"
)
_DIVERTED = re.compile(r"diver[ts]")
_ON_ITS_WAY = re.compile(
    r"\b(?:divert|diversion|redirect|umgeleitet|dérouté|desviado)[^,;/]*|^(?:div|dvt)\.?$"
    r"|^(?:boarding|check.?in|"
    r"(?:go to )?gate(?: open| clos\w+)?|(?:final|last) call|taxi\w*|took off|gestartet)"
)
_MOST_STATUSES = 50  # a column with more values holds something else


class Statuses:
    def __init__(self, keys: Mapping[int, str], departs: bool) -> None:
        """`keys` are the headers, by index, of the columns on which no `where` decides."""
        self._keys = {index: key for index, key in keys.items() if not (departs and _DIVERTED.search(key))}
        self._departs = departs
        tests = {index: _test_for(key) for index, key in self._keys.items()}
        self._tests = {index: lru_cache(maxsize=1024)(test) for index, test in tests.items() if test}

    def marking(self, row: Row) -> int | None:
        """The index of the cell that says that the flight did not take place."""
        for index, says in self._tests.items():
            if index < len(row.cells) and says(self._said(row.cells[index])):
                return index
        return None

    def note_unknown(self, header: Row, kept: Sequence[Row], log: Log) -> None:
        """No list of words is whole, so what may mean the same is shown."""
        for index, key in self._keys.items():
            values = {row.cells[index] for row in kept if index < len(row.cells)}
            if index not in self._tests and len(values) > _MOST_STATUSES:
                continue
            if odd := sorted(
                text for text in values if not is_missing(text) and _is_odd(key, self._said(text))
            ):
                name, verb = header.cells[index], "leave" if self._departs else "arrive"
                message = f'flights are planned whose "{name}" is {listing(odd)}'
                hint = f'if some did not {verb}, list the values to keep: {{ where "{name}" = ... }}'
                log.note(message, header.at(index), hint)

    def _said(self, cell: str) -> str:
        """A flight that was diverted did leave."""
        text = folded(cell)
        return _ON_ITS_WAY.sub("", text).strip() if self._departs else text


def _test_for(key: str) -> Callable[[str], object] | None:
    if _FLAG_HEADER.fullmatch(key):
        return _RAISED.fullmatch
    if _REASON_HEADER.fullmatch(key):
        return lambda text: not is_missing(text) and not _LOWERED.fullmatch(text)
    says = (
        _STATUS.search
        if _STATUS_HEADER.search(key)
        else _REMARK.match
        if _REMARK_HEADER.search(key)
        else None
    )
    return (lambda text: says(text) and not _UNDONE.search(text)) if says else None


def _is_odd(key: str, text: str) -> bool:
    if _FLAG_HEADER.fullmatch(key) or _REASON_HEADER.fullmatch(key):
        return not _LOWERED.fullmatch(text)
    if _STATUS_HEADER.search(key):
        return text.isdigit() or not _NORMAL.fullmatch(text[:80])
    return bool(_MENTION.search(text))
