"""The rows of a pandas DataFrame, as text."""

import re
from numbers import Real
from typing import Any

from tmadsl.inputs.fleet.columns import ARRIVALS
from tmadsl.inputs.fleet.sources import FrameFleet
from tmadsl.inputs.tables.rows import Row, as_text, record_row
from tmadsl.ir import SpecError
from tmadsl.ir.limits import MAX_FLIGHTS

_TIMES = ("time", "landing", "earliest", "latest")
_UNIX_FROM = 1e8  # a smaller number counts seconds from midnight


def read_rows(source: FrameFleet) -> list[Row]:
    """The header is line 0, so that the first flight is line 1."""
    import pandas as pd

    frame = source.frame
    if not isinstance(frame, pd.DataFrame):
        raise SpecError.of(f"the flights must be a pandas DataFrame, not {type(frame).__name__}")
    if len(frame) > MAX_FLIGHTS:
        raise SpecError.of(f"the frame has more rows than the limit of {MAX_FLIGHTS:,} flights")
    if named := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(named)
    names = [str(name) for name in frame.columns]
    columns = [_texts(name, frame.iloc[:, index]) for index, name in enumerate(names)]
    if source.date and "scenario" in names and "date" not in names:
        # The schedule of a spec with `scenarios by date` counts from each scenario's own midnight.
        scenarios = columns[names.index("scenario")]
        if scenarios and all(re.fullmatch(r"\d{4}-\d\d-\d\d", name) for name in scenarios):
            names, columns = [*names, "date"], [*columns, scenarios]
    lines = [names or [""], *zip(*columns, strict=True)]
    return [record_row(cells, source.location.file, line) for line, cells in enumerate(lines)]


def _texts(name: str, column: Any) -> list[str]:
    values: list[Any] = [
        None if lacking else value for value, lacking in zip(column.tolist(), column.isna(), strict=True)
    ]
    if (ARRIVALS.recognised(name) or ("",))[0] not in _TIMES:
        return list(map(as_text, values))
    counts = {row: float(value) for row, value in enumerate(values) if _is_count(value)}
    if counts and not name.endswith("_s"):
        _check_unit(name, list(counts.values()))
    return [
        f"{counts[row]:f}".rstrip("0").rstrip(".") + " s" if row in counts else as_text(v)
        for row, v in enumerate(values)
    ]


def _is_count(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and abs(float(value)) < _UNIX_FROM


def _check_unit(name: str, counts: list[float]) -> None:
    """Timetables hold 08:05 as the number 805."""
    odd = next((count for count in counts if count % 30), None)
    if odd and all(count.is_integer() and 100 <= count <= 2400 and count % 100 < 60 for count in counts):
        message = (
            f'{odd:.0f} under "{name}" may be seconds from midnight, or {odd // 100:02.0f}:{odd % 100:02.0f}'
        )
        raise SpecError.of(message, hint=f'for seconds, name the column "{name}_s"; else give text or times')
