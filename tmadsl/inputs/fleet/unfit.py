"""Says what a file is, when it is not a list of flights under a known header."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median

from tmadsl.inputs.fleet.columns import ARRIVALS
from tmadsl.inputs.fleet.times import DAY, parse_stamp
from tmadsl.inputs.tables.headers import Vocabulary, header_key, indices_of, listing
from tmadsl.inputs.tables.rows import Row
from tmadsl.ir import SpecError
from tmadsl.ir.text import counted

_POINT_GAP = 900  # seconds: an aircraft that is seen again this soon is on the same flight
_AIRCRAFT = {"icao24", "hex", "icao"}
_SAMPLED = 50


def no_header(rows: Sequence[Row], vocabulary: Vocabulary) -> SpecError:
    """The header, if there is one, is the first row that is as full as most."""
    widths = [sum(map(bool, row.cells)) for row in rows]
    usual = Counter(reversed(widths)).most_common(1)[0][0]
    row = next(row for row, width in zip(rows, widths, strict=True) if width >= usual)
    whose, place = ("a fleet's", "entry") if vocabulary is ARRIVALS else ("the departures'", "runway")
    message = f"found no header that names {whose} columns"
    if usual < 2 or any(re.search(r"\d:\d\d|^\d{4,}$", cell) for cell in row.cells):
        return SpecError.of(message, row.location, f"add one above the flights, such as id,{place},time,wake")
    example = f'id = "{next(filter(None, row.cells))}"'
    hint = (
        f"in a block after the file name, say which are `id`, `{place}`, `time` and `type`, as in {example}"
    )
    return SpecError.of(f"{message}; this file's are {listing(row.cells)}", row.location, hint)


def refuse_track(header: Row, rows: Sequence[Row], mapping: Mapping[str, str]) -> None:
    """Raw positions have a row for each point, and each would become a flight."""
    ranked = sorted(
        (known[1], known[0], i) for i, known in enumerate(map(ARRIVALS.recognised, header.cells)) if known
    )
    columns = next(({"id": i} for i, name in enumerate(header.cells) if header_key(name) in _AIRCRAFT), {})
    columns |= {column: index for _, column, index in reversed(ranked)}
    columns |= {column: index for column, name in mapping.items() for index in indices_of(header, name)}
    if "date" in columns:  # a daily flight is no track
        rows = [row for row in rows if row.cells[columns["date"]] == rows[0].cells[columns["date"]]]
    place = columns.get("lat", columns.get("position"))
    if place is None or not rows or "entry" in columns or not {"id", "time"} <= columns.keys():
        return
    counts = Counter(row.cells[columns["id"]] for row in rows)
    del counts[""]
    for name, count in counts.most_common(1):
        points = [row for row in rows if row.cells[columns["id"]] == name][:_SAMPLED]
        moving = len({row.cells[place] for row in points}) > 1
        repeated = 2 * sum(n for n in counts.values() if n > 1) > counts.total()
        if moving and repeated and _close_in_time([row.cells[columns["time"]] for row in points], count):
            message = f'this file holds tracks, not flights: "{name}" has {counted(count, "position")}'
            hint = "`tmadsl arrivals FILE --airport ICAO -o flights.csv` makes a fleet of them"
            raise SpecError.of(message, points[1].location, hint)


def _close_in_time(texts: Sequence[str], count: int) -> bool:
    try:
        stamps = [parse_stamp(text) for text in texts]
    except ValueError:
        return False
    days = [next(filter(None, stamp.date)).toordinal() if stamp.date else 0 for stamp in stamps]
    times = sorted(stamp.seconds + DAY * day for stamp, day in zip(stamps, days, strict=True))
    gap = median(later - earlier for earlier, later in pairwise(times))
    return 0 < gap <= (_POINT_GAP if count > 2 else 60)
