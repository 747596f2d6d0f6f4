"""The columns of a track file: those that the user maps, and the headers of the usual sources."""

import re
from collections.abc import Mapping

import polars as pl

from tmadsl.inputs.fleet.aircraft import icao_categories
from tmadsl.inputs.fleet.designators import designator
from tmadsl.inputs.log import suggestion
from tmadsl.inputs.tables.headers import Vocabulary, header_key, listing, remark
from tmadsl.inputs.tables.mapping import candidates, mapped_columns
from tmadsl.inputs.tables.request import TableRequest
from tmadsl.inputs.tables.rows import Cell, Row
from tmadsl.ir import Location, SpecError

_VOCABULARY = Vocabulary(
    "track",
    "positions",
    {
        "time": "timestamp, time, time position, utc, time utc, timestamp utc, datetime, datetime utc, "
        "mintime, network time, receiver time, position time, pos time, unix time, epoch, ts, now",
        "lat": "latitude, lat, latitude deg, lat deg",
        "lon": "longitude, lon, long, lng, longitude deg, lon deg",
        "position": "",
        "date": "",
        "icao24": "hex, hex ident, icao, mode s, icao address, flight id, fr24 id, registration",
        "callsign": "flight, flight number, acid, id",
        "altitude": "alt, altitude ft, alt ft, altitude feet, alt baro",
        # OpenSky's own files are metric.
        "altitude_m": "baro altitude, altitude m, alt m, altitude metres, altitude meters",
        "type": "typecode, icao type, aircraft type, ac type, t, type, aircraft, equip, equipment, model",
    },
)
_NEEDS = {
    "the time (`timestamp` or `time`)": [{"time"}],
    "the position (`lat` and `lon`, or `position`)": [{"lat", "lon"}, {"position"}],
    "the aircraft (`icao24` or `callsign`)": [{"icao24"}, {"callsign"}],
}
_METRES = re.compile(r"(?:in)?(?:m|met(?:re|er)s?)(?:a?msl)?")
_FEET = re.compile(r"(?:in)?(?:ft|feet)(?:a?msl)?")
_VAGUE = ("id", "t", "type", "aircraft", "equip", "equipment", "model")
_SAMPLED_TYPES = 200

Columns = dict[str, int]  # the place of each of ours that the file has


def request_for(mapping: Mapping[str, str]) -> TableRequest:
    for column in mapping:
        if column not in _VOCABULARY.columns:
            hint = suggestion(column, _VOCABULARY.columns) or f"they are {', '.join(_VOCABULARY.columns)}"
            raise SpecError.of(f'--column: tracks have no column "{column}"', hint=hint)
    cells = {c: Cell(h, Location("--column", 1, len(c) + 2, len(h), f"{c}={h}")) for c, h in mapping.items()}
    return TableRequest(_VOCABULARY, cells)


class ColumnLayout:
    """The headers that may hold each column. Where they leave it open, the cells decide."""

    def __init__(self, header: Row, request: TableRequest, is_json: bool = False) -> None:
        self.header, self._is_json = header, is_json
        self._mapped = mapped_columns(header, request)
        self._ranked = candidates(header, request, self._mapped)
        self.places = sorted({*self._mapped.values(), *(i for r in self._ranked.values() for _, i in r)})
        self._require({*self._mapped, *self._ranked})

    def columns(self, rows: pl.DataFrame) -> Columns:
        """`rows` has the columns at `places`, each named by its place."""
        found = dict(self._mapped)
        for column, ranked in self._ranked.items():
            fitting = [(rank, place) for rank, place in ranked if self._fits(place, rows[str(place)])]
            for rank, rival in fitting[1:]:
                if rank == fitting[0][0] and not rows[str(rival)].equals(rows[str(fitting[0][1])]):
                    message = f'two columns are named "{self.header.cells[rival]}", and their cells differ'
                    raise SpecError.of(message, self.header.at(rival), "rename one")
            if fitting:
                found.setdefault(self._in_its_unit(column, fitting[0][1]), fitting[0][1])
        if "altitude_m" in self._mapped and "altitude" not in self._mapped:
            found.pop("altitude", None)
        if {"lat", "lon"} <= found.keys():
            for column in ("lat", "lon") if "position" in self._mapped else ("position",):
                found.pop(column, None)
        self._require(set(found))
        return found

    def _fits(self, place: int, cells: pl.Series) -> bool:
        """`id` may number the rows, `t` may be a time, and readsb's `type` is the source of a position."""
        key = header_key(self.header.cells[place])
        if key not in _VAGUE:
            return True
        texts = cells.cast(pl.String).drop_nulls().unique(maintain_order=True)
        are_numbers = bool(texts.str.contains(r"^[\d.\s]*$").all())
        if key == "id":
            has_address = "icao24" in self._mapped or "icao24" in self._ranked
            return not (len(texts) == len(cells) > 1 and (are_numbers or has_address))
        types = (designator(text.strip().upper()) for text in texts.head(_SAMPLED_TYPES))
        return not are_numbers and any(each in icao_categories() for each in types)

    def _in_its_unit(self, column: str, place: int) -> str:
        if not column.startswith("altitude"):
            return column
        unit = header_key(remark(self.header.cells[place]))
        return "altitude_m" if _METRES.fullmatch(unit) else "altitude" if _FEET.fullmatch(unit) else column

    def _require(self, columns: set[str]) -> None:
        missing = {need: ways for need, ways in _NEEDS.items() if not any(way <= columns for way in ways)}
        if missing:
            file, example = self.header.location.file, min(next(iter(missing.values()))[0] - columns)
            lack = "is JSON, whose records have no key" if self._is_json else "has no column"
            raise SpecError.of(
                f'"{file}" {lack} for {", nor for ".join(missing)}',
                None if self._is_json else self.header.location,
                f"tracks have a row for each position; the columns are: {listing(self.header.cells)}. "
                f"Name one with --column {example}=HEADER" + (", or save the tracks as CSV" * self._is_json),
            )
