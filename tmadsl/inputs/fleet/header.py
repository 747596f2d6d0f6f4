"""Decides which of a table's columns is which."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from difflib import get_close_matches

from tmadsl.inputs.fleet.columns import COLUMNS, header_key, recognised
from tmadsl.inputs.fleet.rows import Row
from tmadsl.inputs.fleet.settings import IGNORED, Settings
from tmadsl.inputs.fleet.sources import Cell
from tmadsl.inputs.log import Log, suggestion
from tmadsl.ir import Diagnostic, SpecError

_OPTIONAL = ("profile", "earliest", "latest", "early_cost", "late_cost")
_MOST_LISTED = 24


def inline_columns(header: Row, scenarios: bool) -> dict[str, int]:
    """A spec has no use for other columns, so an unknown one is a slip."""
    if not any(map(recognised, header.cells)):
        hint = "add a line such as `id entry time wake`; cells split on white space, not on commas"
        raise SpecError.of("the first line of a fleet must name its columns", header.location, hint)
    columns: dict[str, int] = {}
    faults = []
    for index, name in enumerate(header.cells):
        known = recognised(name)
        if known is None:
            hint = suggestion(name, COLUMNS) or f"the columns are {', '.join(COLUMNS)}"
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
        Diagnostic(f"this fleet has no {what}", header.location) for _, what in _lacking(columns, Settings())
    ]
    if faults:
        raise SpecError(faults)
    return columns


def file_columns(
    header: Row, rows: Sequence[Row], settings: Settings, scenarios: bool, log: Log
) -> dict[str, int]:
    """The mapping first, then the usual headers."""
    mapped = _mapped(header, settings.mapping)
    candidates: dict[str, list[tuple[float, int]]] = defaultdict(list)
    for index, name in enumerate(header.cells):
        known = recognised(name)
        if known and known[0] not in settings.mapping and index not in mapped.values():
            candidates[known[0]].append((known[1], index))
    candidates["date"] = [each for each in candidates["date"] if _holds_dates(header, rows, each[1])]
    for column in _outranked(mapped, candidates.keys()):
        candidates.pop(column, None)
    if not scenarios:
        candidates.pop("scenario", None)
        mapped.pop("scenario", None)
    columns = mapped | {
        c: _best(c, sorted(each), header, rows, log) for c, each in candidates.items() if each
    }
    _note_near_misses(header, columns, log)
    if lacking := _lacking(columns, settings):
        raise SpecError(_lack(header, columns, column, what) for column, what in lacking)
    return columns


def _outranked(mapped: Mapping[str, int], found: Set[str]) -> set[str]:
    """`origin` and `landing` stand in for other columns: where they are asked for, or those are missing."""
    placed = _is_placed((found | mapped.keys()) - {"origin"})
    entry = {"entry", "lat", "lon", "position"} if "origin" in mapped else {"origin"} if placed else set()
    timed = "time" in found or "time" in mapped
    return entry | ({"time"} if "landing" in mapped else {"landing"} if timed else set())


def _is_placed(columns: Set[str]) -> bool:
    return bool(columns & {"entry", "position", "origin"}) or {"lat", "lon"} <= columns


def listing(names: Iterable[str]) -> str:
    shown = [name[:40] for name in names if name]
    more = f" and {len(shown) - _MOST_LISTED:,} more" if len(shown) > _MOST_LISTED else ""
    return (", ".join(shown[:_MOST_LISTED]) or "nothing") + more


def _mapped(header: Row, mapping: Mapping[str, Cell]) -> dict[str, int]:
    columns, faults = {}, []
    for column, wanted in mapping.items():
        found = indices_of(header, wanted.text)
        if len(found) == 1:
            columns[column] = found[0]
        elif found:
            message = f'"{header.location.file}" has more than one column "{wanted.text}"'
            faults.append(Diagnostic(message, wanted.location, "rename one"))
        elif wanted.text.lower() not in IGNORED:
            message = f'"{header.location.file}" has no column "{wanted.text}"'
            hint = suggestion(wanted.text, header.cells) or f"it has {listing(header.cells)}"
            faults.append(Diagnostic(message, wanted.location, hint))
    if "landing" in columns and "time" in columns:
        faults.append(
            Diagnostic("`landing` stands in place of `time`; keep one", mapping["landing"].location)
        )
    if faults:
        raise SpecError(faults)
    return columns


def indices_of(header: Row, wanted: str) -> list[int]:
    """Of the headers spelled just so, or else of those spelled alike."""
    exact = [index for index, name in enumerate(header.cells) if name == wanted]
    key = header_key(wanted)
    return exact or [index for index, name in enumerate(header.cells) if key and header_key(name) == key]


def _holds_dates(header: Row, rows: Sequence[Row], index: int) -> bool:
    """`day` is as often a weekday."""
    sample = "".join(row.cells[index] for row in rows[:1])
    return header_key(header.cells[index]) != "day" or len(re.findall(r"\d", sample)) > 3


def _best(column: str, ranked: list[tuple[float, int]], header: Row, rows: Sequence[Row], log: Log) -> int:
    (best_rank, best), *others = ranked
    for rank, other in others:
        if any(row.cells[best] != row.cells[other] for row in rows):
            first, second = header.cells[best], header.cells[other]
            mapping = f'write {{ {column} = "{second}" }} after the file name'
            if rank == best_rank:
                message = f'both "{first}" and "{second}" could be `{column}`'
                hint = "rename one" if first == second else f"choose one: {mapping}"
                raise SpecError.of(message, header.at(other), hint)
            message = f'`{column}` is read from "{first}", not "{second}"'
            log.note(message, header.at(best), f"to change that, {mapping}")
    return best


def _note_near_misses(header: Row, columns: Mapping[str, int], log: Log) -> None:
    unused = [column for column in _OPTIONAL if column not in columns]
    for index, name in enumerate(header.cells):
        words = set(re.findall("[a-z]+", name.lower()))
        close = [column for column in unused if words.issuperset(column.split("_"))]
        close += get_close_matches(name.lower(), unused, 1, 0.8)
        if close and index not in columns.values() and not recognised(name):
            log.note(f'column "{name}" is ignored', header.at(index), f'did you mean "{close[0]}"?')


def _lacking(columns: Mapping[str, int], settings: Settings) -> list[tuple[str, str]]:
    classed = "wake" in columns or "type" in columns or settings.default_wake is not None
    needs = [
        ("id", "id" in columns, "`id` column"),
        ("entry", _is_placed(columns.keys()), "`entry` column, nor `lat` and `lon`, nor `origin`"),
        ("time", "time" in columns or "landing" in columns, "`time` column"),
        ("wake", classed, "`wake` or `type` column"),
    ]
    return [(column, what) for column, present, what in needs if not present]


def _lack(header: Row, columns: Mapping[str, int], column: str, what: str) -> Diagnostic:
    spare = [name for index, name in enumerate(header.cells) if name and index not in columns.values()]
    likely = (get_close_matches(column, spare, 1) or ["its header"])[0]
    hint = f'name one after the file name: {{ {column} = "{likely}" }}'
    if column == "wake":
        hint += ", or give all flights one category: { default wake = M }"
    elif column == "time":
        hint += ', or that of the landings: { landing = "its header" }'
    if spare:
        hint += f"; the unused columns are {listing(spare)}"
    return Diagnostic(f"this file has no {what}", header.location, hint)
