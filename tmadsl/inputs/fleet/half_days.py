"""Times on a 12-hour clock whose AM or PM stands in a column of its own."""

import re
from collections.abc import Mapping
from dataclasses import replace

from tmadsl.inputs.fleet.clocks import clocks_in
from tmadsl.inputs.fleet.table import SAMPLED, Table
from tmadsl.inputs.fleet.times import DAY, Stamp
from tmadsl.inputs.tables.headers import header_key

_NOON = DAY // 2
_HALVES = {"am": 0, "pm": _NOON}
_HEADER = re.compile(r"am(?:or)?pm|meridi|^$")
_OWN_HALF = re.compile(r"[ap]\.?m\b", re.IGNORECASE)


def apply_half_days(table: Table, stamps: Mapping[str, list[Stamp | None]]) -> None:
    planned, texts = stamps["time"], table.texts("time")
    if not all(_is_open(stamp, text) for stamp, text in zip(planned, texts, strict=True) if stamp):
        return
    if (index := _half_column(table)) is None:
        return
    table.use(index)
    bounds = {column: table.texts(column) for column in stamps if column != "time"}
    for row, stamp in enumerate(planned):
        half = _HALVES.get(header_key(table.rows[row].cells[index]))
        if stamp and half is None:
            table.error(row, "time", f"{table.flight(row)} has neither AM nor PM")
        elif stamp and half is not None:
            planned[row] = time = replace(stamp, seconds=stamp.seconds % _NOON + half)
            for column, written in bounds.items():
                if (bound := stamps[column][row]) and _is_open(bound, written[row]):
                    nearest = time.seconds + (bound.seconds - time.seconds + _NOON / 2) % _NOON - _NOON / 2
                    stamps[column][row] = replace(bound, seconds=nearest % DAY)


def _is_open(stamp: Stamp, text: str) -> bool:
    return not stamp.counted and 3600 <= stamp.seconds < _NOON + 3600 and not _OWN_HALF.search(text)


def _half_column(table: Table) -> int | None:
    """Under another header AM may be a shift, and beside another time it may belong to that."""
    headers, after = table.header.cells, table.columns["time"] + 1
    unused = (index for index in range(len(headers)) if index not in table.columns.values())
    found = [index for index in unused if _holds_halves(table, index)]
    named = [index for index in found if _HEADER.search(header_key(headers[index]))]
    if after in named:
        return after
    if len(named) == 1 and not any(clocks_in(table, index, SAMPLED) for index in table.spare()):
        return named[0]
    for index in found[:1]:
        message = f'column "{headers[index]}" is ignored, so the times are read on a 24-hour clock'
        hint = f'if it belongs to them, head it AM/PM and put it right after "{table.heading("time")}"'
        table.log.note(message, table.header.at(index), hint)
    return None


def _holds_halves(table: Table, index: int) -> bool:
    sample = table.sample(index)
    return bool(sample) and all(header_key(text) in _HALVES for text in sample)
