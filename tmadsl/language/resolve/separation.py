"""The separation tables: that of arrivals, and the three that departures need."""

from tmadsl.inputs.log import Log
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Location, Separation, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.text import counted
from tmadsl.language.resolve.names import Names, look_up, name_at, report_repeat
from tmadsl.language.resolve.program import SpecProgram
from tmadsl.language.resolve.quantities import DISTANCE, DURATION, SPEED, Quantity
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.vocabulary import DECLARATIONS, listed

_WHAT = "a separation"
_ARRIVALS = "arrival after arrival"
_WITH_DEPARTURES = ("departure after arrival", "arrival after departure", "departure after departure")


def resolve_separation(program: SpecProgram, departs: bool, log: Log) -> Separation | None:
    """`departs` tells of departures that the text does not declare."""
    blocks = _by_pairing(program, log)
    all_read = program.complete and all(block.head for block in program.all("separation"))
    if _ARRIVALS not in blocks and all_read:
        hint = f"add one, like `{DECLARATIONS['separation'].example}`"
        log.error("the spec has no `separation`", Location(str(program.path)), hint)
    missing = [f"`separation {pairing}`" for pairing in _WITH_DEPARTURES if pairing not in blocks]
    place = next((block.location for block in program.all("departures")), None)
    if missing and all_read and (place or departs):
        hint = 'write the tables, or for ICAO\'s categories add include "std:departures"'
        log.error(f"departures need {listed(missing, 'and')}", place, hint)
    tables = {pairing: _table(block, log) for pairing, block in blocks.items()}
    if (arrivals := tables.pop(_ARRIVALS, None)) is None:
        return None
    fitted = {
        p: _fitted(table, arrivals.wakes, blocks[p], program, log) for p, table in tables.items() if table
    }
    if missing:
        return arrivals
    return Separation(arrivals.wakes, arrivals.seconds, *map(fitted.get, _WITH_DEPARTURES))


def _by_pairing(program: SpecProgram, log: Log) -> dict[str, Declaration]:
    first: dict[str, Declaration] = {}
    for block in program.all("separation"):
        if block.head:
            written = block.head.get("pairing")
            pairing = " ".join(word.kind.lower() for word in written.parts) if written else _ARRIVALS
            if first.setdefault(pairing, block) is not block:
                what = "`separation`" if pairing == _ARRIVALS else f"`separation {pairing}`"
                report_repeat(what, block.location, first[pairing].location, log)
    return first


def _fitted(
    table: Separation, wakes: tuple[str, ...], block: Declaration, program: SpecProgram, log: Log
) -> Separation | None:
    """To the spec's categories. The standard library's tables may have more."""
    own = {folded(wake): wake for wake in table.wakes}
    has_spare = len(own) > len(wakes) and not program.is_standard(block.location.file)
    if has_spare or not all(folded(wake) in own for wake in wakes):
        message = f"this table is for {listed(table.wakes, 'and')}, but the spec has {listed(wakes, 'and')}"
        hint = "the tables for departures need the categories of `separation`"
        log.error(message, program.in_own_files(block.location), hint)
        return None
    order = [own[folded(wake)] for wake in wakes]
    return Separation(
        wakes, tuple(tuple(table.between(leader, follower) for follower in order) for leader in order)
    )


def _table(declaration: Declaration, log: Log) -> Separation | None:
    """Zeros stand in for faulty values, so that the fleet's wakes can still be checked."""
    if declaration.head is None or not (wakes := _wakes(declaration, log)):
        return None
    scale = _Scale(declaration.head, log)
    leaders, seconds, all_named = Names("leader", log), {}, declaration.sound
    for leader, *cells in declaration.rows[1:]:
        wake = None
        with log.catching():
            wake = look_up("wake category", leader, wakes)
        all_named &= wake is not None and leaders.declare(leader) is not None
        if len(cells) != len(wakes):
            message = f"this row has {counted(len(cells), 'value')}, but the table has {len(wakes)} followers"
            log.error(message, leader, "give one value for each column")
        seconds[wake] = tuple(scale.seconds(cell) for cell in cells) if len(cells) == len(wakes) else ()
    if all_named and (missing := [f'"{wake}"' for wake in wakes if wake not in seconds]):
        hint = "every follower needs a row as leader"
        log.error(f"the table has no row for {listed(missing)}", declaration.rows[0][0], hint)
    return Separation(wakes, tuple(seconds.get(wake) or (0.0,) * len(wakes) for wake in wakes))


def _wakes(declaration: Declaration, log: Log) -> tuple[str, ...]:
    """The followers that the header names; nothing if it is faulty."""
    hint = "start with a line like `leader M L`, and give each category a row"
    if not declaration.has_header:
        if declaration.sound:
            log.error("the separation table is empty", declaration.location, hint)
        return ()
    (corner, *followers), *rows = declaration.rows
    if not followers or (name_at(corner).casefold() != "leader" and len(rows) != len(followers)):
        log.error("the table's first line must be `leader`, then the followers", corner, hint)
        return ()
    names = Names("wake category", log)
    wakes = [names.declare(follower) for follower in followers]
    return tuple(filter(None, wakes)) if all(wakes) else ()


class _Scale:
    """Turns the table's values into seconds."""

    def __init__(self, head: Phrase, log: Log) -> None:
        self._log = log
        self._quantity, self._factor, self._seconds_each = DURATION, 1.0, 1.0
        with log.catching():
            self._quantity, self._factor, self._seconds_each = _unit(head)

    def seconds(self, cell: Location) -> float:
        if text_at(cell) == "-":
            self._log.error("every pair needs a separation", cell, "give at least the radar minimum")
            return 0.0
        with self._log.catching():
            return self._quantity.at(cell, _WHAT, self._factor) * self._seconds_each
        return 0.0


def _unit(head: Phrase) -> tuple[Quantity, float, float]:
    unit, speed = head["UNIT"], head.get("amount")
    if speed:
        factor = DISTANCE.factor(unit, f"{_WHAT} at a speed")
        return DISTANCE, factor, 3600 / SPEED.of(speed, "the speed")
    if unit.text.casefold() in map(str.casefold, DISTANCE.units):
        hint = f"write `separation in {unit.text} at 140 kt`"
        raise SpecError.of("a separation in distance needs a speed", unit.location, hint)
    return DURATION, DURATION.factor(unit, _WHAT), 1.0
