"""The separation table."""

from tmadsl.inputs.log import Log
from tmadsl.ir import Location, Separation, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.text import counted
from tmadsl.language.resolve.names import Names, look_up, name_at
from tmadsl.language.resolve.quantities import DISTANCE, DURATION, SPEED, Quantity
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.vocabulary import listed

_WHAT = "a separation"


def resolve_separation(declaration: Declaration, log: Log) -> Separation | None:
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
