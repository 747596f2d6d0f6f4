"""The rows of a JSON file: a list of records, wherever it stands, one record a line, or as pandas writes."""

import json
import re
from collections.abc import Iterator
from typing import Any

from tmadsl.inputs.tables.headers import FILE_DATE, FILE_ZONE, header_key
from tmadsl.inputs.tables.request import TableRequest
from tmadsl.inputs.tables.rows import Row, as_text, record_row
from tmadsl.inputs.tables.xlsx import MAX_CELLS
from tmadsl.ir import Location, SpecError

MARK = re.compile(r'\s*(?:(?://|```).*\n\s*){0,9}(?:\{\s*["}]|\[\s*(?:[{\["]|\]\s*$))')
_DEEPEST = 6
_BRACES = re.compile(r'"(?:[^"\\]|\\.)*+"|([{}\n])')
_STATED = {
    FILE_DATE: re.compile(r"(?:meta|metadata|header)?(?:(?:flight|arrival|schedule)?date|day)"),
    FILE_ZONE: re.compile(r"(?:meta|metadata|header)?(?:timezone|tz|utcoffset)"),
}
_SPACE = re.compile(r"\s*")


class _Record(dict[str, Any]):
    line = 1


def read_rows(text: str, file: str, request: TableRequest) -> Iterator[Row]:
    values, rows = _values(text, file), request.vocabulary.rows
    found = [(values, {})] if len(values) > 1 else _lists(values[0], {}, request, 0)
    lists = [(each, stated) for each, stated in found if _are_records(each)]
    tables = [[(getattr(r, "line", 1), _flat(r)) for r in each] for each, _ in lists]
    if not tables:
        first, second, *_ = request.vocabulary.columns
        hint = f'write it as [{{"{first}": ..., "{second}": ...}}, ...], or save it as CSV'
        raise SpecError.of(f'"{file}" is JSON, but holds no list of {rows}', hint=hint)
    scores = [request.score(list(table[0][1])) for table in tables]
    if sum(score >= 3 for score in scores) > 1:
        hint = "keep only one, or save it as CSV"
        raise SpecError.of(f'"{file}" is JSON with several lists of {rows}', hint=hint)
    best = max(range(len(tables)), key=lambda index: (scores[index], len(tables[index])))
    table, stated = tables[best], lists[best][1]
    keys = list(dict.fromkeys(key for _, record in table for key in record))
    if len(keys) * len(table) > MAX_CELLS:
        raise SpecError.of(f'the records of "{file}" make a table of more than {MAX_CELLS:,} cells')
    yield record_row([*keys, *stated] or [""], file, table[0][0])
    for line, record in table:
        row = record_row([*(as_text(record.get(key)) for key in keys), *stated.values()], file, line)
        if any(row.cells[: len(keys)]):
            yield row


def _values(text: str, file: str) -> list[Any]:
    """Numbers stay as they are written, and records know their lines."""
    lines = _opening_lines(text)

    def record(pairs: list[tuple[str, Any]]) -> _Record:
        made = _Record(pairs)
        made.line = next(lines, 1)
        if len(made) < len(pairs):
            raise SpecError.of("this JSON record has a key twice", Location(file, made.line))
        return made

    decoder = json.JSONDecoder(object_pairs_hook=record, parse_int=str, parse_float=str)
    values, end = [], 0
    try:
        while (space := _SPACE.match(text, end)) and space.end() < len(text):
            value, end = decoder.raw_decode(text, space.end())
            values.append(value)
    except json.JSONDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        location = Location(file, error.lineno, error.colno, 1, line if len(line) <= 200 else "")
        raise SpecError.of(f"this is not valid JSON: {error.msg}", location) from error
    except RecursionError as error:
        raise SpecError.of(f'the JSON in "{file}" is nested too deeply') from error
    return values


def _opening_lines(text: str) -> Iterator[int]:
    """Where each record opens, in the order in which they close."""
    line, open_at = 1, []
    for found in _BRACES.finditer(text):
        if found[1] == "\n":
            line += 1
        elif found[1] == "{":
            open_at.append(line)
        elif found[1] and open_at:
            yield open_at.pop()


def _lists(
    value: Any, stated: dict[str, str], request: TableRequest, depth: int
) -> Iterator[tuple[list[Any], dict[str, str]]]:
    """Each with the date and the zone that the objects around it state."""
    if isinstance(value, list):
        if value and all(isinstance(row, list) for row in value):
            yield _under(value[0], value[1:]), stated
        yield value, stated
    elif isinstance(value, dict) and depth < _DEEPEST:
        parts = list(value.values())
        if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
            yield _under(value["columns"], value["data"]), stated | _stated(value)
        elif request.score(list(value)) >= 3:
            yield _from_columns(value), stated
        elif _are_records(parts) and request.score(list(parts[0])) >= 3 > len(_nested(parts[0])):
            yield parts, stated
        else:
            stated = stated | _stated(value)
            yield from (found for part in parts for found in _lists(part, stated, request, depth + 1))


def _stated(value: dict[str, Any]) -> dict[str, str]:
    texts = {header_key(key): text for key, text in _flat(value).items() if isinstance(text, str)}
    return {
        column: text
        for column, keys in _STATED.items()
        for key, text in texts.items()
        if keys.fullmatch(key) and text not in ("", "[...]")
    }


def _nested(record: dict[str, Any]) -> list[Any]:
    return [value for value in record.values() if isinstance(value, dict | list)]


def _under(names: list[Any], rows: list[Any]) -> list[Any]:
    fitting = all(isinstance(row, list) and len(row) == len(names) for row in rows)
    return [dict(zip(map(as_text, names), row, strict=True)) for row in rows] if fitting else []


def _from_columns(value: dict[str, Any]) -> list[Any]:
    """Or else it is a single record."""
    if len(_nested(value)) < len(value):
        return [value]
    columns = {
        name: dict(enumerate(cells)) if isinstance(cells, list) else cells for name, cells in value.items()
    }
    labels = dict.fromkeys(label for cells in columns.values() for label in cells)
    return [{name: cells.get(label) for name, cells in columns.items()} for label in labels]


def _are_records(values: list[Any]) -> bool:
    return bool(values) and all(isinstance(value, dict) for value in values)


def _flat(record: dict[str, Any], prefix: str = "", depth: int = 0) -> dict[str, Any]:
    """`{"arrival": {"time": ...}}` has the column `arrival.time`."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict) and depth < _DEEPEST:
            flat |= _flat(value, f"{prefix}{key}.", depth + 1)
        else:
            flat[prefix + key] = "[...]" if isinstance(value, dict | list) else value
    return flat
