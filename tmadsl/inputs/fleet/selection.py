"""Picks a file's rows: those that `where` asks for, and no flight that did not take place."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from tmadsl.inputs.fleet.settings import FleetSettings
from tmadsl.inputs.fleet.statuses import Statuses
from tmadsl.inputs.log import Log, suggestion
from tmadsl.inputs.tables.headers import header_key, indices_of, listing
from tmadsl.inputs.tables.rows import Cell, Row, folded, is_missing
from tmadsl.ir import Location, SpecError
from tmadsl.ir.text import counted

_MOST_SEEN = 2_000  # values of a column that are kept for hints
_VALUE = re.compile(r'"([^"]*)"|([^\s,"][^,]*)')
_PADDING = re.compile(r"^0+(?=\d)|(?<=\d)\.0+$|[ t]00:00(?::00)?(?:z|\+00:00)?$")
_DESTINATION = re.compile(r"dest(?:ination)?(?:airport)?(?:icao|iata)?|ades|(?:est)?arrivalairport|to")
_ORIGIN = re.compile(r"orig(?:in)?(?:airport)?(?:icao|iata)?|adep|(?:est)?departureairport|from")
_MOVEMENTS = {"a": "d", "arr": "dep", "arrival": "departure", "arrivals": "departures", "inbound": "outbound"}
_LETTERED = re.compile(r"gate|term|pier|concourse|stand|apron|wake|wtc|cat|class|entry")


@dataclass
class _Filter:
    header: str
    index: int
    wanted: dict[str, str]  # each value as it is compared, and as it is written
    location: Location
    seen: dict[str, bool] = field(default_factory=dict)  # whether each cell passes

    def passes(self, row: Row) -> bool:
        cell = _cell(row, self.index)
        if (passed := self.seen.get(cell)) is None:
            passed = _compared(cell) in self.wanted
            if passed or len(self.seen) < _MOST_SEEN:
                self.seen[cell] = passed
        return passed

    def __str__(self) -> str:
        return f"where {self.header} = {', '.join(self.wanted.values())}"


class Selection:
    def __init__(
        self, header: Row, filters: Sequence[tuple[Cell, Cell]], settings: FleetSettings, log: Log
    ) -> None:
        self._header, self._departs, self._log = header, settings.departs, log
        self._filters = [_filter(header, settings, *line) for line in filters]
        chosen = {each.index for each in self._filters}
        self._keys = {i: header_key(name) for i, name in enumerate(header.cells) if i not in chosen}
        self._statuses = Statuses(self._keys, settings.departs)
        self.left_out = Counter[str]()

    def of(self, rows: Iterable[Row]) -> Iterator[Row]:
        """A row with surplus cells is kept, to be reported: its cells may have shifted."""
        width, matched, cancelled = len(self._header.cells), 0, list[tuple[Row, int]]()
        reason = "cancelled" if self._departs else "cancelled or diverted"
        for row in rows:
            failed = [each for each in self._filters if not each.passes(row)]
            if failed and not any(row.cells[width:]):
                self.left_out[f"by `{failed[0]}`"] += 1
                continue
            matched += 1
            if (marked := self._statuses.marking(row)) is not None:
                cancelled = cancelled or [(row, marked)]
                self.left_out[reason] += 1
            else:
                yield row
        if self.left_out:
            self._report_unmatched(matched)
        for row, index in cancelled:
            count = counted(self.left_out[reason], "flight")
            hint = f'a line `where "{self._header.cells[index]}" = ...` chooses the rows itself'
            self._log.note(f"left out {count} marked as {reason}", row.at(index), hint)

    def note_statuses(self, rows: Sequence[Row]) -> None:
        self._statuses.note_unknown(self._header, rows, self._log)

    def note_airports(self, rows: Sequence[Row]) -> None:
        """Public lists hold the flights of many airports."""
        here, noun = (_ORIGIN, "origins") if self._departs else (_DESTINATION, "destinations")
        indices = [i for i, name in enumerate(self._header.cells) if here.fullmatch(header_key(name))]
        if indices and all(index in self._keys for index in indices):
            index = indices[0]
            airports = Counter(row.cells[index] for row in rows if not is_missing(row.cells[index]))
            if len(airports) > 1:
                name, commonest = self._header.cells[index], airports.most_common(1)[0][0]
                message = f"these flights have {len(airports):,} {noun}, and all are planned here"
                hint = f'to keep one, write {{ where "{name}" = {commonest} }} after the file name'
                self._log.note(message, self._header.at(index), hint)

    def note_movements(self, rows: Sequence[Row]) -> None:
        """An airport's log lists arrivals and departures together, and marks which is which."""
        for index in (index for index, key in self._keys.items() if not _LETTERED.search(key)):
            if not rows or folded(rows[0].cells[index]) not in {*_MOVEMENTS, *_MOVEMENTS.values()}:
                continue
            marks = {folded(text): text for text in {row.cells[index] for row in rows} if text}
            for inbound, outbound in _MOVEMENTS.items():
                own, other = (outbound, inbound) if self._departs else (inbound, outbound)
                if marks.keys() == {own, other} or (marks.keys() == {other} and len(other) > 1):
                    name, kind = self._header.cells[index], "departures" if self._departs else "arrivals"
                    message = f'the rows whose "{name}" is {marks[other]} are planned as {kind} too'
                    hint = f'to leave them out, write {{ where "{name}" = {marks.get(own, own)} }}'
                    self._log.warning(message, self._header.at(index), hint)

    def _report_unmatched(self, matched: int) -> None:
        for each in self._filters:
            found = {_compared(cell) for cell, passed in each.seen.items() if passed}
            for value in (value for key, value in each.wanted.items() if key not in found):
                message = f'no row has "{value}" under "{each.header}"'
                hint = f"it holds {listing(sorted(each.seen))}"
                hint = "; ".join(filter(None, [suggestion(value, each.seen), hint]))
                if not found:
                    raise SpecError.of(message, each.location, hint)
                self._log.note(message, each.location, hint)
        if not matched:
            hint = "a row must pass every `where`; for either of two values, write `where runway = 26L, 27R`"
            raise SpecError.of("these `where` lines together keep no row", self._filters[-1].location, hint)


def _filter(header: Row, settings: FleetSettings, name: Cell, values: Cell) -> _Filter:
    """The name is a header of the file, or else the fleet's own word for one."""
    column, mapping, recognised = name.text.lower(), settings.headers, settings.request.vocabulary.recognised
    found = (
        indices_of(header, name.text)
        or (indices_of(header, mapping[column]) if column in mapping else [])
        or [i for i, known in enumerate(map(recognised, header.cells)) if known and known[0] == column]
    )
    if len(found) != 1:
        message = f'"{header.location.file}" has {"more than one" if found else "no"} column "{name.text}"'
        hint = "" if found else suggestion(name.text, header.cells)
        raise SpecError.of(message, name.location, hint or f"it has {listing(header.cells)}")
    listed = re.sub(r"^[\[(](.*)[\])]$", r"\1", values.text.strip())
    texts = [quoted or bare.strip() for quoted, bare in _VALUE.findall(listed)]
    wanted = {_compared(text): text for text in texts or [""]}
    return _Filter(header.cells[found[0]], found[0], wanted, values.location)


def _cell(row: Row, index: int) -> str:
    return row.cells[index] if index < len(row.cells) else ""


def _compared(text: str) -> str:
    """Programs drop the zero of runway 08, and add a midnight to a date; people add a full stop."""
    return "" if text == "-" else _PADDING.sub("", folded(text).rstrip(".*"))
