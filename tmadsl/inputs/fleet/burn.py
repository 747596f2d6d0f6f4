"""Each flight's fuel for one more NM: its `burn`, or the rate of its class of aircraft."""

import re
from collections.abc import Sequence
from functools import cache

from tmadsl.inputs.fleet.aircraft import icao_categories, is_regional
from tmadsl.inputs.fleet.costs import read_amounts
from tmadsl.inputs.fleet.table import Table
from tmadsl.inputs.tables.headers import header_key, remark
from tmadsl.ir.units import BURN_NARROW_BODY, BURN_REGIONAL, BURN_WIDE_BODY

MOST_LIKELY = 100.0  # kg per NM; the largest airliners burn less than half of it
_BY_CATEGORY = {
    **dict.fromkeys(["J", "H", "SUPER", "HEAVY"], BURN_WIDE_BODY),
    **dict.fromkeys(["M", "MEDIUM"], BURN_NARROW_BODY),
    **dict.fromkeys(["L", "L/M", "LIGHT"], BURN_REGIONAL),
}
_PER_NM = re.compile(r"(?:in)?(?:kg(?:per)?nm)?")


def default_burn(aircraft_type: str | None, category: str | None) -> float | None:
    """A known type beats the ICAO wake category."""
    if aircraft_type and aircraft_type in icao_categories():
        return BURN_REGIONAL if is_regional(aircraft_type) else _BY_CATEGORY[icao_categories()[aircraft_type]]
    return _BY_CATEGORY.get((category or "").upper())


def read_burns(
    table: Table, types: Sequence[str | None], wakes: Sequence[str | None], categories: Sequence[str]
) -> list[float | None]:
    lettered = {"F", "G"} <= {name.upper() for name in categories}  # from A to I, H is a small aircraft
    default = cache(default_burn)
    return [
        default(code, None if lettered else wake) if burn is None else burn
        for burn, code, wake in zip(_written(table), types, wakes, strict=True)
    ]


def _written(table: Table) -> list[float | None]:
    header = table.heading("burn")
    if not _PER_NM.fullmatch(header_key(remark(header))) and "burn" not in table.settings.mapping:
        message = f'column "{header}" is ignored, as `burn` is in kg per NM'
        table.log.note(message, table.header.at(table.columns.pop("burn")))
    burns = read_amounts(table, "burn", "burn", "8.8")
    for row in (row for row, burn in enumerate(burns) if burn == 0):
        table.error(row, "burn", f"{table.flight(row)} has a burn of 0", "leave it empty for the default")
    if high := [row for row, burn in enumerate(burns) if burn and burn > MOST_LIKELY]:
        message = f"`burn` is in kg per NM, and no aircraft burns {burns[high[0]]:g}"
        hint = (
            ""
            if table.inline
            else "if this column is something else, write { burn = none } after the file name"
        )
        table.log.warning(message, table.at(high[0], "burn"), hint)
    return burns
