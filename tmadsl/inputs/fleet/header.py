"""Decides which of a table's columns is which."""

import re
from collections.abc import Mapping, Sequence, Set
from difflib import get_close_matches

from tmadsl.inputs.fleet.settings import FleetSettings
from tmadsl.inputs.log import Log, suggestion
from tmadsl.inputs.tables.headers import Vocabulary, header_key, listing
from tmadsl.inputs.tables.mapping import best_header, candidates, mapped_columns
from tmadsl.inputs.tables.rows import Row
from tmadsl.ir import Diagnostic, SpecError

_OPTIONAL = ("profile", "earliest", "latest", "early_cost", "late_cost", "burn")


def inline_columns(header: Row, settings: FleetSettings, scenarios: bool) -> dict[str, int]:
    """A spec has no use for other columns, so an unknown one is a slip."""
    vocabulary = settings.request.vocabulary
    if not any(map(vocabulary.recognised, header.cells)):
        example = f"id {vocabulary.columns[1]} time wake"
        hint = f"add a line such as `{example}`; cells split on white space, not on commas"
        raise SpecError.of(
            f"the first line of a {vocabulary.name} must name its columns", header.location, hint
        )
    columns: dict[str, int] = {}
    faults = []
    for index, name in enumerate(header.cells):
        known = vocabulary.recognised(name)
        if known is None:
            hint = suggestion(name, vocabulary.columns) or f"the columns are {', '.join(vocabulary.columns)}"
            faults.append(Diagnostic(f'unknown column "{name}"', header.at(index), hint))
        elif known[0] == "scenario" and not scenarios:
            hint = "declare each, as in `scenario mon { weight = 1 }`"
            faults.append(
                Diagnostic("this column names scenarios, and the spec has none", header.at(index), hint)
            )
        elif columns.setdefault(known[0], index) != index:
            faults.append(Diagnostic(f'column "{known[0]}" is given twice', header.at(index)))
    if "landing" in columns and "time" in columns:
        faults.append(
            Diagnostic("`landing` stands in place of `time`; keep one", header.at(columns["landing"]))
        )
    faults = faults or [
        Diagnostic(f"this {vocabulary.name} has no {what}", header.location)
        for _, what in _lacking(columns, settings)
    ]
    if faults:
        raise SpecError(faults)
    return columns


def file_columns(
    header: Row, rows: Sequence[Row], settings: FleetSettings, scenarios: bool, log: Log
) -> dict[str, int]:
    """The mapping first, then the usual headers."""
    request = settings.request
    mapped = mapped_columns(header, request)
    if "landing" in mapped and "time" in mapped:
        raise SpecError.of(
            "`landing` stands in place of `time`; keep one", settings.mapping["landing"].location
        )
    found = candidates(header, request, mapped)
    found["date"] = [each for each in found.get("date", ()) if _holds_dates(header, rows, each[1])]
    for column in _outranked(mapped, found.keys()):
        found.pop(column, None)
    if not scenarios:
        found.pop("scenario", None)
        mapped.pop("scenario", None)
    columns = mapped | {
        c: best_header(c, each, header, rows, _advice, log) for c, each in found.items() if each
    }
    _note_near_misses(header, columns, request.vocabulary, log)
    if lacking := _lacking(columns, settings):
        raise SpecError(_lack(header, columns, column, what, settings.departs) for column, what in lacking)
    return columns


def _advice(column: str, header: str) -> str:
    return f'write {{ {column} = "{header}" }} after the file name'


def _outranked(mapped: Mapping[str, int], found: Set[str]) -> set[str]:
    """`origin` and `landing` stand in for other columns: where they are asked for, or those are missing."""
    placed = _is_placed((found | mapped.keys()) - {"origin"})
    entry = {"entry", "lat", "lon", "position"} if "origin" in mapped else {"origin"} if placed else set()
    timed = "time" in found or "time" in mapped
    return entry | ({"time"} if "landing" in mapped else {"landing"} if timed else set())


def _is_placed(columns: Set[str]) -> bool:
    return bool(columns & {"entry", "position", "origin"}) or {"lat", "lon"} <= columns


def _holds_dates(header: Row, rows: Sequence[Row], index: int) -> bool:
    """`day` is as often a weekday."""
    sample = "".join(row.cells[index] for row in rows[:1])
    return header_key(header.cells[index]) != "day" or len(re.findall(r"\d", sample)) > 3


def _note_near_misses(header: Row, columns: Mapping[str, int], vocabulary: Vocabulary, log: Log) -> None:
    unused = [column for column in _OPTIONAL if column not in columns and column in vocabulary.columns]
    for index, name in enumerate(header.cells):
        words = set(re.findall("[a-z]+", name.lower()))
        close = [column for column in unused if words.issuperset(column.split("_"))]
        close += get_close_matches(name.lower(), unused, 1, 0.8)
        if close and index not in columns.values() and not vocabulary.recognised(name):
            log.note(f'column "{name}" is ignored', header.at(index), f'did you mean "{close[0]}"?')


def _lacking(columns: Mapping[str, int], settings: FleetSettings) -> list[tuple[str, str]]:
    classed = "wake" in columns or "type" in columns or settings.default_wake is not None
    needs = [
        ("id", "id" in columns, "`id` column"),
        (
            "entry",
            settings.departs or _is_placed(columns.keys()),
            "`entry` column, nor `lat` and `lon`, nor `origin`",
        ),
        ("time", "time" in columns or "landing" in columns, "`time` column"),
        ("wake", classed, "`wake` or `type` column"),
    ]
    return [(column, what) for column, present, what in needs if not present]


def _lack(header: Row, columns: Mapping[str, int], column: str, what: str, departs: bool) -> Diagnostic:
    spare = [name for index, name in enumerate(header.cells) if name and index not in columns.values()]
    likely = (get_close_matches(column, spare, 1) or ["its header"])[0]
    hint = f'name one after the file name: {{ {column} = "{likely}" }}'
    if column == "wake":
        hint += ", or give all flights one category: { default wake = M }"
    elif column == "time" and not departs:
        hint += ', or that of the landings: { landing = "its header" }'
    if spare:
        hint += f"; the unused columns are {listing(spare)}"
    return Diagnostic(f"this file has no {what}", header.location, hint)
