"""A block's cells as numbers and names. One that is neither empty nor readable is an error."""

import re

import numpy as np
import polars as pl

from tmadsl.inputs.tables.headers import header_key, remark
from tmadsl.inputs.tracks.block import Block
from tmadsl.inputs.tracks.plane import Integers

FEET_PER_METRE = 3.28084
_EMPTY = ["", "-", "\\N", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "NULL", "null", "None"]
_CALLSIGN_FILLER = r"^(?:0{7,}|[@#_?.]+)$|[@#_]+$"  # what decoders write for blanks, and for no callsign
_FIRST_SECOND, _LAST_SECOND = 1e8, 1e10  # Unix times from 1973 to 2286
_FIRST_FINE_SECOND = 1e9  # in a finer unit, from 2001: 211007121329 is a packed date, and not ms in 1976
_TIME_FORMATS = (
    ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S"]
    + [  # the commonest, which parse fastest
        f"{date}%H:%M:%S%.f{zone}"
        for date in ("%Y-%m-%d ", "%Y-%m-%dT", "%Y/%m/%d ", "%d.%m.%Y ", "%d %b %Y ", "%d-%b-%Y ")
        for zone in ("", "%#z", " %#z")
    ]
    + ["%Y%m%dT%H%M%S%#z", "%Y%m%dT%H%M%S"]
)
_NO_OTHER_ZONE = re.compile(r"(?:utc|gmt|z|zulu)?0*|iso(?:8601)?")
_TIME_HINT = "write times to the second, as 2021-10-07T12:13:29Z or in Unix seconds"


def names(block: Block, column: str, places: dict[str, int]) -> Integers:
    """Each cell's place among `places`, which takes in new names. The empty name is among them."""
    if column not in block.rows.columns:
        return np.full(block.rows.height, places[""], dtype=np.int32)
    written = block.rows[column].cast(pl.String).fill_null("")
    distinct = written.unique(maintain_order=True)
    read = _texts(distinct, block.headers[column]).str.to_uppercase().fill_null("")
    if column == "icao24":
        read = read.str.strip_prefix("0X")
    if column == "callsign":
        read = read.str.replace(_CALLSIGN_FILLER, "")
    found = [places.setdefault(name, len(places)) for name in read.to_list()]
    return written.replace_strict(distinct, found, return_dtype=pl.Int32).to_numpy().astype(np.int32)


def seconds(block: Block) -> pl.Series:
    """Since 1970. A time that names no zone is UTC."""
    cells = block.rows["time"]
    if isinstance(cells.dtype, pl.Datetime):
        return cells.dt.epoch("us") / 1e6
    texts = _texts(cells, block.headers["time"])
    if "date" in block.rows.columns and texts.str.contains(r"^\d\d?:").any():
        texts = _texts(block.rows["date"], block.headers["date"]).str.strip_suffix(" 00:00:00") + " " + texts
    if not _NO_OTHER_ZONE.fullmatch(header_key(remark(block.headers["time"]))):
        zoned = texts.set(texts.str.contains(r":[\d.]+$").fill_null(False), None)
        _check(
            block,
            "time",
            texts,
            zoned,
            "known to be UTC",
            "write UTC under a plain header, or add the offset",
        )
    found = _as_numbers(texts.set(texts.str.contains(":", literal=True).fill_null(False), None))
    fine = (found >= _LAST_SECOND).fill_null(False)
    for _finer_unit in ("ms", "us", "ns"):
        found = found.zip_with(found < _LAST_SECOND, found / 1000)
    found = found.set(fine & (found < _FIRST_FINE_SECOND).fill_null(False), None)
    bare = texts.str.strip_suffix("+00:00").str.strip_suffix("Z").str.strip_suffix(" UTC")
    if bare.str.contains("Z.", literal=True).any():  # Flightradar24 puts the milliseconds last
        bare = bare.str.replace("Z.", ".", literal=True)
    for spelling in _TIME_FORMATS:
        if found.null_count() == texts.null_count():
            break
        times = bare.str.to_datetime(spelling, time_unit="us", time_zone="UTC", strict=False, cache=False)
        found = found.fill_null(times.dt.epoch("us") / 1e6)
    found = found.set(~found.is_between(_FIRST_SECOND, _LAST_SECOND).fill_null(False), None)
    _check(block, "time", texts, found, "a date and time that can be read only one way", _TIME_HINT)
    return found


def position(block: Block) -> tuple[pl.Series, pl.Series]:
    if "position" not in block.rows.columns:
        return _numbers(block, "lat"), _numbers(block, "lon")
    texts = _texts(block.rows["position"], block.headers["position"])
    parts = texts.str.extract_groups(r"^[(\[]?([-+]?\d+(?:[.,]\d+)?)\s*[,; ]\s*([-+]?\d+(?:[.,]\d+)?)[)\]]?$")
    latitude, longitude = (_as_numbers(parts.struct.field(part)) for part in "12")
    _check(block, "position", texts, latitude, "a latitude and a longitude", "write it as 48.9929,2.5657")
    return latitude, longitude


def feet(block: Block) -> pl.Series:
    """Altitudes only tell overflights from landings, so one such as `ground` may stay unknown."""
    for column, factor in (("altitude", 1.0), ("altitude_m", FEET_PER_METRE)):
        if column in block.rows.columns:
            return _as_numbers(block.rows[column].cast(pl.String).str.strip_chars()) * factor
    return pl.repeat(None, block.rows.height, dtype=pl.Float64, eager=True)


def _numbers(block: Block, column: str) -> pl.Series:
    plain = block.rows[column].cast(pl.Float64, strict=False)
    if plain.null_count() == block.rows[column].null_count():
        return plain
    texts = _texts(block.rows[column], block.headers[column])
    found = _as_numbers(texts)
    _check(block, column, texts, found, "a number", "write decimal degrees, negative to the south and west")
    return found


def _texts(cells: pl.Series, header: str) -> pl.Series:
    """A header that recurs, as where files were joined, counts as empty."""
    texts = cells.cast(pl.String).str.strip_chars(" \t\xa0\ufeff\"'")
    return texts.set(texts.is_in([*_EMPTY, header.strip()]), None)


def _as_numbers(texts: pl.Series) -> pl.Series:
    found = texts.cast(pl.Float64, strict=False)
    if found.null_count() > texts.null_count():
        found = texts.str.replace_many([",", "−"], [".", "-"]).cast(pl.Float64, strict=False)
    return found


def _check(block: Block, column: str, texts: pl.Series, found: pl.Series, wanted: str, hint: str) -> None:
    if found.null_count() > texts.null_count():
        raise block.error((found.is_null() & texts.is_not_null()).arg_true()[0], column, wanted, hint)
