"""The airport that a code stands for. Codes change: one list has the newest, the other the retired ones."""

from functools import cache
from typing import TYPE_CHECKING, Literal

from tmadsl.ir import LatLon

if TYPE_CHECKING:
    from tmadsl.inputs.airports.data import Record

_SAME_AIRPORT_NM = 1.5


def position_of(code: str) -> LatLon | None:
    """The code is in capitals."""
    if position := _current(code):
        return position
    from tmadsl.inputs.airports import data

    record = record_of(code)
    return data.position(record) if record else None


@cache
def record_of(code: str) -> "Record | None":
    """By its ICAO or IATA code, also one that is newer than the records, or retired."""
    import polars as pl

    from tmadsl.inputs.airports import data
    from tmadsl.inputs.airports.nearby import records_near

    table, is_open = data.airports(), pl.col("type") != "closed"
    for column in ("icao_code", "iata_code", "ident", "gps_code"):
        if (found := table.filter(is_open, pl.col(column) == code)).height:
            return found.row(0, named=True)
    if position := _current(code):
        return next(iter(records_near(position, _SAME_AIRPORT_NM)), None)
    place = _retired().get(code)
    return None if place is None else table.row(place, named=True)


def _current(code: str) -> LatLon | None:
    return _current_codes("IATA" if len(code) == 3 else "ICAO").get(code)


@cache
def _current_codes(kind: Literal["ICAO", "IATA"]) -> dict[str, LatLon]:
    import airportsdata

    return {code: (airport["lat"], airport["lon"]) for code, airport in airportsdata.load(kind).items()}


@cache
def _retired() -> dict[str, int]:
    """Rows by the old codes among their keywords. One that several have, such as LON, names a city."""
    import polars as pl

    from tmadsl.inputs.airports import data

    had_both_codes = pl.all_horizontal(
        pl.col("keywords").str.contains(rf"(^|, ?)[A-Z]{{{length}}}(,|$)") for length in (3, 4)
    )
    served = pl.col("type").is_in(data.SIZES[:2]) | (pl.col("scheduled_service") == "yes")
    rows = data.airports().with_row_index().filter(served | ((pl.col("type") == "closed") & had_both_codes))
    words = rows.select("index", word=pl.col("keywords").str.split(",")).explode("word")
    codes = words.select(pl.col("word").str.strip_chars(), "index").unique()
    return dict(codes.filter(pl.col("word").str.contains("^[A-Z]{3,4}$"), pl.col("word").is_unique()).rows())
