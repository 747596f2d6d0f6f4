"""Scenarios: the days or winds that one tree must serve."""

import datetime
from dataclasses import replace
from typing import NamedTuple, TypeVar

from tmadsl.inputs.fleet import Traffic
from tmadsl.inputs.fleet.times import DAY
from tmadsl.inputs.log import Log
from tmadsl.ir import Departure, Flight, Label
from tmadsl.ir.limits import MAX_SCENARIOS
from tmadsl.language.resolve.layers import Layers
from tmadsl.language.resolve.names import Names, look_up, report_repeat
from tmadsl.language.resolve.option_values import FOR_THE_WHOLE_SPEC, IN_SCENARIOS, OWN_IN_A_SCENARIO
from tmadsl.language.resolve.program import SpecProgram
from tmadsl.language.resolve.rules import rule_lines
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.vocabulary import listed

Movement = TypeVar("Movement", Flight, Departure)


class DeclaredScenario(NamedTuple):
    name: str
    block: Declaration  # its own, or else `scenarios by date`
    weight: float  # those of a spec sum to 1


class Scenarios:
    def __init__(self, program: SpecProgram, log: Log) -> None:
        self._log = log
        blocks, by_date = program.all("scenario"), program.all("scenarios")
        self.declared = bool(blocks or by_date)
        self._all_read = program.complete and all(block.head for block in blocks)
        self.by_date = by_date[0] if by_date else None
        for repeat in by_date[1:]:
            report_repeat("`scenarios by date`", repeat.location, by_date[0].location, log)
        names, self.blocks = Names("scenario", log), dict[str, Declaration]()
        for block in blocks:
            if block.head and (name := names.declare(block.head["NAME"].location)):
                self.blocks[name] = block
            _check_block(block, log)
        periods = program.all("period") + program.all("periods")
        if self.declared and periods:
            hint, labels = "keep one kind: periods get a tree each", [Label("a period", periods[0].location)]
            log.error(
                "a spec has scenarios or periods, not both", (by_date or blocks)[0].location, hint, labels
            )

    def names(self, traffic: Traffic) -> list[str]:
        """Those that the fleet may use: any, if a line that was not read may declare more."""
        used = (name for fleet in traffic.fleets for name in fleet.schedule.table.texts("scenario") if name)
        return [*self.blocks] if self._all_read else [*dict.fromkeys(used), *self.blocks]

    def weighted(self, traffic: Traffic, layers: Layers) -> list[DeclaredScenario]:
        found = self._of_dates(self.by_date, traffic) if self.by_date else self.blocks
        if len(found) > MAX_SCENARIOS:
            message = f"this makes {len(found):,} scenarios, and the limit is {MAX_SCENARIOS:,}"
            self._log.error(message, [*found.values()][MAX_SCENARIOS].location, "use a sample of the days")
            return []
        weights = [s.value if (s := layers.of(block).get("weight")) else 1.0 for block in found.values()]
        return [
            DeclaredScenario(name, block, weight / sum(weights))
            for (name, block), weight in zip(found.items(), weights, strict=True)
        ]

    def _of_dates(self, by_date: Declaration, traffic: Traffic) -> dict[str, Declaration]:
        """A `scenario` block that is named after a date gives that date its weight and options."""
        found = dict.fromkeys(dates := _dates(traffic), by_date)
        if not traffic.times and not self._log.failed:  # undated flights are reported where they stand
            hint = "write the flights' times like 2021-10-07T05:03, or add a `date` column"
            self._log.error("`scenarios by date` needs flights with dates", by_date.location, hint)
        for block in self.blocks.values() if dates else ():
            with self._log.catching():
                assert block.head
                found[look_up("date", block.head["NAME"].location, dates)] = block
        return found


def _check_block(block: Declaration, log: Log) -> None:
    for line in block.body:
        name = line["NAME"].text.casefold() if line.kind == "setting" else ""
        if name in IN_SCENARIOS and name not in (*OWN_IN_A_SCENARIO, *FOR_THE_WHOLE_SPEC):
            cause = (
                "weighs the one objective" if name.endswith("_weight") else "changes which trees are legal"
            )
            hint = f"set it in `options`; a scenario takes {listed(OWN_IN_A_SCENARIO, 'and')}"
            log.error(f"`{name}` {cause}, so all scenarios must share it", line.location, hint)
    for line in rule_lines([block]):
        log.error(
            "a scenario takes no rules", line.location, "move it to a `rules` block, where it binds all"
        )


def _dates(traffic: Traffic) -> list[str]:
    days = sorted({time // DAY for time in traffic.times})
    return [str(traffic.date + datetime.timedelta(day)) for day in days] if traffic.date else []


def from_own_midnight(flight: Movement) -> Movement:
    if not (midnight := flight.time // DAY * DAY):
        return flight
    earliest, latest = (
        None if time is None else time - midnight for time in (flight.earliest, flight.latest)
    )
    return replace(flight, time=flight.time - midnight, earliest=earliest, latest=latest)
