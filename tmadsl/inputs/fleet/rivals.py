"""Stops where the column that was taken for `time` looks like something else."""

from collections.abc import Sequence
from itertools import permutations
from statistics import covariance
from typing import NamedTuple

from tmadsl.inputs.fleet.clocks import clocks_in
from tmadsl.inputs.fleet.columns import ARRIVALS, DEPARTURES
from tmadsl.inputs.fleet.table import SAMPLED, Table
from tmadsl.inputs.fleet.times import DAY
from tmadsl.inputs.tables.headers import Vocabulary, header_key, words

Clocks = Sequence[float | None]

_OF_ENTRY = {"eto", "ato", "cto", "entry", "fix", "over", "iaf"}
_OF_ARRIVAL = _OF_ENTRY | {"eta", "sta", "ata", "arr", "arrival", "arrives", "ankunft", "arrivée", "llegada"}
_OF_TAKEOFF = {"takeoff", "take", "ttot", "etot", "atot", "ctot"}
_OF_GATE = {"std", "sobt", "eobt", "tobt", "aobt", "tsat", "block", "gate", "pushback", "crs", "scheduled"}
_OF_DEPARTURE = _OF_TAKEOFF | {
    "etd",
    "std",
    "atd",
    "dep",
    "departure",
    "departs",
    "abflug",
    "départ",
    "salida",
}
_AHEAD = {"estimate", "estimated", "est", "expected", "predicted", "scheduled", "planned"}
_NOT_AT_ENTRY = {
    "landing",
    "runway",
    "rwy",
    "aldt",
    "eldt",
    "airport",
    "dest",
    "destination",
    "gate",
    "dep",
    "departure",
}
_OF_RECORD = {"timestamp", "datetime", "utc", "timeutc", "utctime"}  # when the row was written, as likely
_AT_AIRPORT = {"lastseen", "firstseen", "sta", "arrivaltime"}
_MOST_COLUMNS = 40
_TOGETHER = 90  # seconds: the rows of a snapshot are written within this
_ALIKE = 3600  # two times of one arrival keep their distance to within this


class _Side(NamedTuple):
    """The words in headers that speak of this end of a flight."""

    vocabulary: Vocabulary
    exact: set[str]  # of the very time that is planned
    own: set[str]
    elsewhere: set[str]
    name: str
    other: str
    place: str


_ARRIVING = _Side(ARRIVALS, _OF_ENTRY, _OF_ARRIVAL, _NOT_AT_ENTRY, "arrivals", "a departure", "at the entry")
_LEAVING = _Side(
    DEPARTURES, _OF_TAKEOFF, _OF_DEPARTURE, _OF_ARRIVAL, "departures", "an arrival", "on the runway"
)


def check_time_column(table: Table) -> None:
    side = _LEAVING if table.departs else _ARRIVING
    if table.inline or table.by_landing or "time" in table.settings.mapping:
        return
    _check_by_origin(table)
    _note_gate_time(table)
    own = clocks_in(table, table.columns["time"], SAMPLED)
    if own is None:
        return
    found = {index: clocks_in(table, index, SAMPLED) for index in table.spare() if _looks_timed(table, index)}
    others: dict[str, Clocks] = {
        table.header.cells[i]: clocks for i, clocks in list(found.items())[:_MOST_COLUMNS] if clocks
    }
    header = table.heading("time")
    if doubt := _duration(header, own, others, side) or _rival(header, own, others, side):
        rival, cause = doubt
        hint = f'choose one after the file name: {{ time = "{rival}" }} or {{ time = "{header}" }}'
        table.fail("time", f'both "{header}" and "{rival}" could be `time`: {cause}', hint)
    elif header_key(header) in _OF_RECORD and _at_once(own):
        verb = "leave" if table.departs else "enter"
        message = f'all flights {verb} together: is "{header}" when the list was captured?'
        table.log.note(message, table.header.at(table.columns["time"]), f"`time` is the time {side.place}")
    elif far := _far_time(table, own, others, side):
        message = f'"{header}" is hours from "{far}", and may be a duration'
        hint = f'choose one after the file name: {{ time = "{far}" }} or {{ time = "{header}" }}'
        if _run_apart(own, others[far]):
            table.fail("time", f'both "{header}" and "{far}" could be `time`: {message}', hint)
        else:
            table.log.note(message, table.header.at(table.columns["time"]), hint)


def _far_time(table: Table, own: Clocks, others: dict[str, Clocks], side: _Side) -> str | None:
    """The header of times that a bare `time` is far from, as a duration is, or a time in another zone."""
    short = all(len(text) <= len("00:00:00") for text in table.sample(table.columns["time"]))
    if short and header_key(table.heading("time")) == "time":
        for name, clocks in others.items():
            gaps = _differences(own, clocks)
            if words(name) & side.own and 2 * sum(_ALIKE < gap < DAY - _ALIKE for gap in gaps) > len(gaps):
                return name
    return None


def _run_apart(first: Clocks, second: Clocks) -> bool:
    """Times in two zones rise together."""
    pairs = [(a, b) for a, b in zip(first, second, strict=True) if a is not None and b is not None]
    if len(pairs) < 3 or _keep_distance(first, second, _ALIKE / 2):
        return False
    return covariance([a for a, _ in pairs], [b for _, b in pairs]) <= 0


def _looks_timed(table: Table, index: int) -> bool:
    """Small numbers are times only under a header that says so."""
    timed = words(table.header.cells[index]) & {*_OF_ARRIVAL, *_OF_DEPARTURE, "time"}
    counts = words(table.header.cells[index]) & {
        "delay",
        "alt",
        "altitude",
        "fl",
        "level",
        "speed",
        "distance",
    }
    sample = [text for row in table.rows[:5] if (text := row.cells[index])]
    return any(":" in text or len(text) >= 9 or (timed and not counts and len(text) >= 3) for text in sample)


def _duration(header: str, own: Clocks, others: dict[str, Clocks], side: _Side) -> tuple[str, str] | None:
    """A local departure and a local arrival differ by the duration and some whole hours."""
    for (start, starts), (end, ends) in permutations(others.items(), 2):
        spans = [None if a is None or b is None else b - a for a, b in zip(starts, ends, strict=True)]
        rests = _differences(spans, own)
        exact = sum(min(rest, DAY - rest) < 60 for rest in rests)
        zoned = sum(rest % 1800 == 0 for rest in rests)
        varied = len({clock % 1800 for clock in own if clock is not None}) > 2
        if 2 * exact > len(rests) or (varied and words(end) & _OF_ARRIVAL and 0 < zoned == len(rests)):
            return (
                start if side is _LEAVING else end,
                f'"{header}" looks like a duration, "{end}" less "{start}"',
            )
    return None


def _rival(header: str, own: Clocks, others: dict[str, Clocks], side: _Side) -> tuple[str, str] | None:
    of_record = header_key(header) in _OF_RECORD
    vague = of_record or header_key(header) == "time"
    for name, clocks in sorted(others.items(), key=lambda item: not words(item[0]) & side.exact):
        here, known = words(name) & side.own, side.vocabulary.recognised(name)
        if not vague or (known and known[0] not in ("time", "landing")) or not any(_differences(own, clocks)):
            continue
        if (
            _at_once(own)
            and not _at_once(clocks)
            and (of_record or (words(name) & (side.own | _AHEAD) and not words(name) & side.elsewhere))
        ):
            return name, f'"{header}" is the same for all flights, like the time of a snapshot'
        if of_record and here and not known and not words(name) & side.elsewhere:
            return name, f'"{header}" may be when the row was recorded'
        if here and not _keep_distance(own, clocks):
            return name, f'"{header}" does not follow the {side.name}, and may be {side.other} or a duration'
    return None


def _check_by_origin(table: Table) -> None:
    """A list that gives origins mostly gives the times at the airport too."""
    header = table.heading("time")
    if "origin" in table.columns and header_key(header) in {*_AT_AIRPORT, "eta"}:
        message = f'"{header}" could be the time of landing, or the time at the entry'
        hint = f'choose one after the file name: {{ landing = "{header}" }} or {{ time = "{header}" }}'
        if header_key(header) in _AT_AIRPORT:
            table.fail("time", message, hint)
        else:
            table.log.note(
                f"{message}, and is taken as the latter", table.header.at(table.columns["time"]), hint
            )


def _note_gate_time(table: Table) -> None:
    header = table.heading("time")
    if table.departs and words(header) & _OF_GATE:
        message = f'"{header}" is a time at the gate, and is taken as the time on the runway'
        hint = f'no time to taxi is added; {{ time = "{header}" }} after the file name confirms it'
        table.log.note(message, table.header.at(table.columns["time"]), hint)


def _differences(first: Clocks, second: Clocks) -> list[float]:
    """Round the clock, for the rows that have both."""
    return [(a - b) % DAY for a, b in zip(first, second, strict=True) if a is not None and b is not None]


def _at_once(clocks: Clocks) -> bool:
    known = [clock for clock in clocks if clock is not None]
    return len(known) > 1 and max(known) - min(known) <= min(_TOGETHER, 20 * len(known))


def _keep_distance(first: Clocks, second: Clocks, within: float = _ALIKE) -> bool:
    gaps = _differences(first, second)
    near = (sum(abs((gap - usual + DAY / 2) % DAY - DAY / 2) <= within for gap in gaps) for usual in gaps)
    return max(near, default=0) >= 0.7 * len(gaps)
