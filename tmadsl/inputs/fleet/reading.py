"""Finds the header and the rows of a fleet."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from tmadsl.inputs.fleet import frames
from tmadsl.inputs.fleet.header import file_columns, inline_columns
from tmadsl.inputs.fleet.selection import Selection
from tmadsl.inputs.fleet.settings import FleetSettings, read_settings
from tmadsl.inputs.fleet.sources import FileFleet, FrameFleet, InlineFleet, Source
from tmadsl.inputs.fleet.table import MAX_ERRORS_PER_COLUMN, Table
from tmadsl.inputs.fleet.unfit import no_header, refuse_track
from tmadsl.inputs.log import Log
from tmadsl.inputs.tables.formats import file_rows
from tmadsl.inputs.tables.headers import HEADER_ROWS
from tmadsl.inputs.tables.rows import MAX_ROWS, Row
from tmadsl.ir import Location, SpecError
from tmadsl.ir.limits import MAX_FLIGHTS
from tmadsl.ir.text import counted


def read_table(source: Source, scenarios: bool, log: Log) -> Table | None:
    with log.catching(source.location):
        if isinstance(source, InlineFleet):
            return _inline_table(source, scenarios, log)
        if isinstance(source, FrameFleet):
            return _frame_table(source, scenarios, log)
        return _file_table(source, scenarios, log)
    return None


def _frame_table(source: FrameFleet, scenarios: bool, log: Log) -> Table:
    header, *rows = frames.read_rows(source)
    settings = FleetSettings(departs=source.departs)
    selection = Selection(header, (), settings, log)
    rows = list(selection.of(rows))
    refuse_track(header, rows, {})
    selection.note_statuses(rows)
    columns = file_columns(header, rows, settings, scenarios, log)
    return Table(header, rows, columns, settings, log, selection.left_out, day=source.date)


def _inline_table(source: InlineFleet, scenarios: bool, log: Log) -> Table | None:
    if not source.rows:
        return None
    header, *rows = (Row([c.text for c in r], r[0].location, [c.location for c in r]) for r in source.rows)
    settings = FleetSettings(departs=source.departs)
    columns, width = inline_columns(header, settings, scenarios), len(header.cells)
    hint = "write - for an empty cell, and quote a cell that holds spaces"
    _report_ragged([row for row in rows if len(row.cells) != width], width, hint, log)
    return Table(
        header, [row for row in rows if len(row.cells) == width], columns, settings, log, inline=True
    )


def _file_table(source: FileFleet, scenarios: bool, log: Log) -> Table | None:
    settings = read_settings(source.settings, source.departs, log)
    if settings is None:
        return None
    found, typed, guess, hidden = file_rows(source.path, settings.request)
    if guess:
        log.code_pages[str(source.path)] = guess
    rows = list(islice(found, HEADER_ROWS))
    start, score = settings.request.find_header(rows)
    if not rows:
        raise SpecError.of(f'"{source.path}" is empty')
    if score < 2:
        raise no_header(rows, settings.request.vocabulary)
    header, left_out = rows[start], Counter[str]()
    _skip([row for row in rows[:start] if not _is_comment(row)], "above the header", left_out, log)
    selection = Selection(header, source.filters, settings, log)
    flights = selection.of(_without_remarks(chain(rows[start + 1 :], found), header, left_out, log))
    body = list(islice(flights, MAX_FLIGHTS + 1))
    if len(body) > MAX_FLIGHTS:
        refuse_track(header, [row for row in body if len(row.cells) == len(header.cells)], settings.headers)
        message = f'"{source.path}" has more rows than the limit of {MAX_FLIGHTS:,} flights'
        raise SpecError.of(message, hint="cut it down to the days that you plan, or keep some with `where`")
    if hashed := next((row for row in body if row.cells[0][:1] == "#"), None):
        log.note("this row is read as a flight", hashed.location, "to skip it, put a space after the #")
    body = _fitted(body, header, log)
    refuse_track(header, body, settings.headers)
    selection.note_statuses(body)
    selection.note_airports(body)
    selection.note_movements(body)
    if unseen := [row for row in body if row.location.line in hidden]:
        message = f"{counted(len(unseen), 'row')} that the sheet hides or filters out will be planned too"
        log.note(message, unseen[0].location, "delete hidden rows, or choose rows with `where runway = 26L`")
    columns = file_columns(header, body, settings, scenarios, log)
    table = Table(header, body, columns, settings, log, left_out + selection.left_out, typed=typed)
    if not body:
        log.note("this file has a header and no flights", header.location)
    if guess:
        _note_guess(table)
    return table


def _is_comment(row: Row) -> bool:
    """A full row such as `#12,HMR,05:03,M` is a flight with an odd name."""
    first = row.cells[0]
    return first[:1] == "#" and (first[1:2] in " #" or sum(map(bool, row.cells)) < 3)


def _without_remarks(rows: Iterable[Row], header: Row, left_out: Counter[str], log: Log) -> Iterator[Row]:
    """Leaves out comments, and the header where joined files repeat it."""
    names, comments = [name.lower() for name in header.cells], list[Row]()
    for count, row in enumerate(rows):
        if count >= MAX_ROWS:
            message = f'"{header.location.file}" has more rows than the limit of {MAX_ROWS:,}'
            raise SpecError.of(message, hint="cut it down to the days that you plan")
        if row.cells[0].lower() == names[0] and [cell.lower() for cell in row.cells] == names:
            left_out["repeating the header"] += 1
        elif _is_comment(row):
            comments.append(row)
        else:
            yield row
    _skip(comments, "of comment", left_out, log)


def _fitted(rows: list[Row], header: Row, log: Log) -> list[Row]:
    """Some programs leave out the empty cells that end a row. A surplus cell shifts the others."""
    width = len(header.cells)
    named = max(index for index, name in enumerate(header.cells) if name) + 1
    uneven = [row for row in rows if len(row.cells) != width]
    if short := [row for row in uneven if len(row.cells) < named]:
        message = f"the cells missing from the end of {counted(len(short), 'row')} are taken as empty"
        log.note(message, short[0].location)
    for row in uneven:
        row.cells = [*row.cells, *[""] * (width - len(row.cells))]
    if spilling := [row for row in uneven if any(row.cells[width:])]:
        _report_ragged(spilling, width, "quote a cell that holds the separator, such as a decimal comma", log)
        return [row for row in rows if not any(row.cells[width:])]
    return rows


def _report_ragged(rows: Sequence[Row], width: int, hint: str, log: Log) -> None:
    for row in rows[:MAX_ERRORS_PER_COLUMN]:
        message = f"this row has {counted(len(row.cells), 'cell')}, and the header has {width}"
        log.error(message, row.at(width) if len(row.cells) > width else row.location, hint)


def _skip(rows: Sequence[Row], which: str, left_out: Counter[str], log: Log) -> None:
    if rows:
        left_out[which] += len(rows)
        log.note(f"skipped {counted(len(rows), 'row')} {which}", rows[0].location)


def _note_guess(table: Table) -> None:
    """A wrong code page spoils other names loudly, as they stop matching, but an id silently."""
    accented: Iterator[Location] = (
        table.at(row, "id") for row, text in enumerate(table.texts("id")) if not text.isascii()
    )
    if location := next(accented, None):
        hint = 'if this name looks wrong, set the code page after the file name: { encoding = "cp1250" }'
        table.log.note(table.log.misreading(location.file), location, hint)
