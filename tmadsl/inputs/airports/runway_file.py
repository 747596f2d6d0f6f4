"""An airport's runways from the user's own copy of OurAirports' runways.csv."""

from pathlib import Path

from tmadsl.inputs.airports import data
from tmadsl.inputs.tables.formats import file_rows
from tmadsl.inputs.tables.headers import Vocabulary
from tmadsl.inputs.tables.mapping import candidates
from tmadsl.inputs.tables.request import TableRequest
from tmadsl.inputs.tables.rows import Row
from tmadsl.ir import SpecError

_ENDS = ("le", "he")
_PLACES = tuple(f"{end}_{axis}_deg" for end in _ENDS for axis in ("latitude", "longitude"))
_FIGURES = (
    "length_ft",
    *_PLACES,
    *(f"{e}_{f}" for e in _ENDS for f in ("heading_degT", "displaced_threshold_ft")),
)
_NEEDED = ("airport_ident", "le_ident", "he_ident", *_PLACES)
_REQUEST = TableRequest(
    Vocabulary(
        "list of runways", "runways", dict.fromkeys([*_NEEDED, *_FIGURES, "airport_ref", "closed"], "")
    )
)
_FARTHEST = 100_000  # no figure is larger, in feet or in degrees


def runways_in(path: Path, airport: data.Record) -> list[data.Record]:
    """An airport keeps its number in OurAirports when its code changes."""
    rows = list(file_rows(path, _REQUEST).rows)
    start = _REQUEST.find_header(rows)[0]
    places = {c: ranked[0][1] for c, ranked in candidates(rows[start], _REQUEST, {}).items()} if rows else {}
    if missing := [column for column in _NEEDED if column not in places]:
        hint = "it must have the headers of runways.csv, from https://ourairports.com/data/"
        raise SpecError.of(f'"{path}" has no column {", ".join(missing)}', hint=hint)

    def cell(row: Row, column: str) -> str:
        return row.cells[places[column]] if places.get(column, len(row.cells)) < len(row.cells) else ""

    codes = airport["ident"], airport["code"]
    own = [
        row
        for row in rows[start + 1 :]
        if cell(row, "airport_ident").upper() in codes or cell(row, "airport_ref") == airport["id"]
    ]
    if not own:
        raise SpecError.of(f'"{path}" has no runway of {airport["code"]}')
    for row, column in ((row, column) for row in own for column in _FIGURES if cell(row, column)):
        if (figure := data.number(cell(row, column))) is None or not abs(figure) < _FARTHEST:
            raise SpecError.of(f'"{cell(row, column)}" is not a number for {column}', row.at(places[column]))
    return [{column: cell(row, column) for column in _REQUEST.vocabulary.columns} for row in own]
