"""The runway of each departure, and the runway that a file gives an arrival."""

import re

from tmadsl.inputs.fleet.names import DeclaredNames
from tmadsl.inputs.fleet.table import BadCell, Table
from tmadsl.inputs.tables.headers import words
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Airspace

_DESIGNATOR = re.compile(r"'?(?:rwy?|runway)?[ _-]*0?(\d\d?)(?:\.0)? *([lcr]?)")
_OF_DEPARTURE = {"dep", "departure", "takeoff"}


def read_runways(table: Table, airspace: Airspace) -> list[str | None]:
    declared = [runway.name for runway in airspace.runways]
    names = DeclaredNames("runway", declared)

    def find(text: str) -> str:
        alike = [name for name in declared if _plain(name) == _plain(text)]
        try:
            return alike[0] if len(alike) == 1 else names.find(text)
        except BadCell as error:
            kept = f'to leave out other runways, write {{ where "{table.heading("runway")}" = ... }}'
            hint = f"the spec declares {', '.join(declared)}" + ("" if table.inline else f"; {kept}")
            raise BadCell(str(error), hint) from None

    runways = table.values("runway", find)
    if len(declared) == 1:
        return [runway or declared[0] for runway in runways]
    if "runway" in table.columns:
        table.require(runways, ["runway"], "runway")
    elif table.rows and declared:
        message = f"these departures have no `runway` column, and there are {len(declared)} runways"
        hint = "" if table.inline else 'name one after the file name: { runway = "its header" }'
        table.log.error(message, table.header.location, hint)
    return runways


def note_ignored_runways(table: Table, airspace: Airspace) -> None:
    for index in table.spare() if len(airspace.runways) > 1 else ():
        header = table.header.cells[index]
        named = words(header) & {"runway", "rwy"}
        if named and not words(header) & _OF_DEPARTURE and table.sample(index):
            message = f'column "{header}" is ignored: the plan chooses each arrival\'s runway'
            hint = "a rule fixes an entry's runway or, with `routes = per flight`, a flight's"
            table.log.note(message, table.header.at(index), hint)
            return


def _plain(name: str) -> str:
    """Programs drop the zero of runway 08, and some write RWY before it."""
    found = _DESIGNATOR.fullmatch(folded(name))
    return found[1] + found[2] if found else folded(name)
