"""Hands a spec's fleets and departures to the code that reads tables, and asks what they need."""

import re
from collections.abc import Iterator

from tmadsl.inputs.fleet import Cell, FileFleet, InlineFleet, Traffic
from tmadsl.inputs.log import Log
from tmadsl.ir import Location
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.limits import MAX_FLEETS
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.paths import existing_path
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.grammar import Phrase


def fleet_sources(declarations: list[Declaration], log: Log) -> Iterator[InlineFleet | FileFleet]:
    """Leaves out a fleet whose columns are in doubt."""
    if len(declarations) > MAX_FLEETS:
        message = f"the spec has {len(declarations):,} fleets, and the limit is {MAX_FLEETS:,}"
        log.error(message, declarations[MAX_FLEETS].location, "join them into fewer tables")
        return
    for declaration in declarations:
        departs = declaration.keyword == "departures"
        if declaration.has_header:
            rows = [list(map(_cell, row)) for row in declaration.rows]
            yield InlineFleet(rows, declaration.location, departs=departs)
        elif declaration.head and (path := declaration.head.get("PATH")):
            with log.catching():
                settings = [_setting(line) for line in declaration.body if line.kind != "where"]
                filters = [_filter(line) for line in declaration.body if line.kind == "where"]
                fleet = FileFleet(existing_path(path), path.location, settings, filters, departs=departs)
                if declaration.sound:
                    yield fleet


def gives_positions(traffic: Traffic) -> bool:
    placing = {"lat", "position", "origin"}
    return any(fleet.schedule.table.columns.keys() & placing for fleet in traffic.fleets)


def profile_names(traffic: Traffic) -> set[str]:
    cells = {cell for fleet in traffic.fleets for cell in fleet.schedule.table.texts("profile") if cell}
    return {name for cell in cells for name in re.split(r"(?i)\s+or\s+", cell)}


def _setting(statement: Phrase) -> tuple[Cell, Cell]:
    name = statement.get("NAME")
    key = _cell(name.location) if name else Cell(statement.kind, statement.location)
    return key, _cell(statement["VALUE"].location)


def _filter(statement: Phrase) -> tuple[Cell, Cell]:
    """The values keep their quotes, which tell a comma in a value from one between values."""
    values = statement["VALUE"].location
    return _cell(statement["NAME"].location), Cell(text_at(values), values)


def _cell(written: Location) -> Cell:
    return Cell(name_at(written), written)
