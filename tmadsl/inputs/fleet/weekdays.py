"""Stops where times without dates fall on several days, which would be planned as one."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.fleet.times import DAY, Stamp
from tmadsl.inputs.tables.headers import header_key, listing
from tmadsl.inputs.tables.rows import is_missing

_HEADER = re.compile(
    r"(?:flight|arr|arrival)?(?:week?day|wday|dayofweek|dayname|dow|doy|yday|dayofyear|julianday|wochentag|veckodag)"
)
_NAME = re.compile(r"(?<![a-z])(mon|tue|wed|thu|fri|sat|sun)(?:[a-z]{0,3}day|r?s?)(?![a-z])", re.IGNORECASE)


def check_one_day(table: Table, stamps: Sequence[Stamp | None]) -> None:
    if table.inline or "date" in table.settings.mapping:
        return
    for index, days, certain in _columns_of_days(table):
        times: dict[str, list[float]] = defaultdict(list)
        for day, stamp in zip(days, stamps, strict=True):
            if stamp and not stamp.date and not stamp.counted and not is_missing(day):
                times[day].append(stamp.seconds)
        if len(times) < 2:
            continue
        header, location = table.header.cells[index], table.header.at(index)
        if certain and not _fit_one_list(list(times.values())):
            message = f'the times have no dates, and "{header}" holds several days: {listing(times)}'
            hint = "add a `date` column, keep one day's rows, or write { date = none } to plan all as one day"
            table.log.error(message, location, hint)
        else:
            hint = "to plan several days, add a `date` column"
            table.log.note(f'the times have no dates, and the days in "{header}" are ignored', location, hint)
        return


def _columns_of_days(table: Table) -> Iterator[tuple[int, list[str], bool]]:
    """Each one's index, its cells, and whether these are surely the days of the times."""
    if (form := table.settings.time_format) and re.search("%[aA]", form.pattern):
        names = map(_NAME.search, table.texts("time"))
        yield table.columns["time"], [name[1].title() if name else "" for name in names], True
    for index in table.spare():
        key, sample = header_key(table.header.cells[index]), table.sample(index)
        certain = bool(_HEADER.fullmatch(key))
        by_name = bool(sample) and all(map(_NAME.fullmatch, sample))
        if certain or by_name or (key == "day" and not any(map(str.isdigit, sample))):
            yield index, [row.cells[index].title() for row in table.rows], certain


def _fit_one_list(days: list[list[float]]) -> bool:
    """A list that passes midnight needs no dates, and nor does one that counts on past 24:00."""
    if len(days) > 2:
        return False
    first, second = days
    return max(second) < min(first) or min(second) - max(first) > DAY / 2 or max(first) < DAY <= min(second)
