"""The answer, for a person."""

from collections.abc import Iterator, Sequence

from tmadsl.ir import Departure, Flight, Location, ScheduledDeparture, ScheduledFlight
from tmadsl.ir.text import clock, counted, duration, printable
from tmadsl.studies.explain.findings import Conflict, Findings, Price, Remedy
from tmadsl.studies.explain.variants import written_rules


def lines(answer: Findings) -> list[str]:
    tell = {"feasible": _of_a_plan, "infeasible": _of_no_plan, "unknown": _of_no_proof}[answer.status]
    return [printable(line) for line in tell(answer)]


def _of_a_plan(answer: Findings) -> Iterator[str]:
    spec = answer.spec
    if answer.prices is None:
        yield "This spec has a plan, so there is nothing to explain. `tmadsl solve` finds the best one."
        if any(written_rules(spec, spec.periods)):
            yield "`tmadsl explain --prices` tells what each of its rules costs."
        return
    several = ", the mean over its scenarios" if spec.has_scenarios else ", the sum over its periods"
    optimum = (
        f" Its optimum is {answer.optimum or 0:,.2f} {spec.options.unit}{several * (len(spec.periods) > 1)}."
    )
    yield "This spec has a plan." + optimum * (answer.optimum is not None)
    if not answer.prices:
        yield "It has no rules to price."
        return
    yield from ("", "What each rule costs, as the optimum with all rules less the optimum without that one:")
    yield from _price_lines(
        spec.options.unit, sorted(answer.prices, key=lambda price: (price.nm is None, -(price.nm or 0)))
    )
    if any(price.status == "infeasible" or (price.nm or 0) < 0 for price in answer.prices):
        yield ""
        yield "Dropping a rule can do harm: max_detour and the default max_edges count from the shortest"
        yield "legal routes, `auto` may settle on a lower value, and a period binds those after it."


def _price_lines(unit: str, prices: Sequence[Price]) -> Iterator[str]:
    amounts = ["-" if price.nm is None else f"{price.nm:,.2f} {unit}" for price in prices]
    remarks = {"optimal": "", "infeasible": "without it there is no plan", "unknown": "undecided: "}
    width = max(map(len, amounts))
    return _aligned(
        [
            (amount.rjust(width), str(p.rule), _place(p.rule.location), remarks[p.status] + p.why_unknown)
            for amount, p in zip(amounts, prices, strict=True)
        ]
    )


def _of_no_proof(answer: Findings) -> Iterator[str]:
    yield f"{_subject(answer)} is undecided: a limit was reached with no plan and no proof."


def _of_no_plan(answer: Findings) -> Iterator[str]:
    yield f"{_subject(answer)} has no plan."
    yield from _scenario_lines(answer.conflict)
    yield ""
    yield from _conflict_lines(answer.conflict)
    where = " in all scenarios" if answer.spec.has_scenarios else " in this period"
    yield from (
        "",
        f"The least change of one option{where * (len(answer.spec.periods) > 1)} that gives a plan:",
    )
    late_side_helps = any(r.option == "late_window" and r.works is not None for r in answer.remedies)
    shown = [r for r in answer.remedies if r.option != ("window" if late_side_helps else "late_window")]
    uneven = len(shown) < len(answer.remedies)
    yield from _aligned([(r.option.removeprefix("late_"), _outcome(r, uneven)) for r in shown])


def _subject(answer: Findings) -> str:
    index, periods = answer.index or 0, answer.spec.periods
    start, end = periods[index].start, periods[index].end
    if start is None or end is None:
        return "This spec"
    return f"Period {index + 1} of {len(periods)}, {clock(start)} to {clock(end)},"


def _scenario_lines(conflict: Conflict) -> Iterator[str]:
    if conflict.scenarios[1:]:
        alone = "each have a plan, but " * conflict.minimal
        yield f"Scenarios {_listed(conflict.scenarios)} {alone}cannot share one tree."
    elif conflict.scenarios:
        yield f"Scenario {conflict.scenarios[0]} has none, even on a tree of its own."
        if others := conflict.also_failing:
            yield f"The same goes for {_listed(others)}. The conflict below is in {conflict.scenarios[0]}."


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _outcome(remedy: Remedy, window_is_uneven: bool) -> str:
    def spell(value: float) -> str:
        if remedy.option in ("late_window", "hold", "departure_window"):
            return f"{duration(remedy.start)} to {duration(value)}"
        if remedy.option == "window":
            return f"{duration(-value)} to {duration(value)}" if window_is_uneven else duration(value)
        return f"{value:g} NM" if remedy.option == "max_detour" else str(value)

    if remedy.decided:
        return "no value helps" if remedy.works is None else spell(remedy.works)
    if remedy.out_of_reach:
        return f"none up to {spell(remedy.fails or 0)}; give --time-limit to try more"
    known = [] if remedy.fails is None else [f"{spell(remedy.fails)} is too little"]
    known += [] if remedy.works is None else [f"{spell(remedy.works)} is enough"]
    return "; ".join(["undecided within the limit", *known])


def _conflict_lines(conflict: Conflict) -> Iterator[str]:
    has_traffic = conflict.flights or conflict.departures
    if has_traffic:
        yield _headline(conflict)
        traffic: list[Flight | Departure] = [*conflict.flights, *conflict.departures]
        rows = [_flight_row(flight, len(conflict.scenarios) > 1) for flight in traffic]
        yield from _aligned(
            [*rows, *map(_carried_row, conflict.carried), *map(_left_row, conflict.carried_departures)]
        )
    if conflict.causes:
        yield from ("", "Why:") if has_traffic else ("No tree exists, whatever the flights:",)
        yield from (
            f"  {c.message}" + (f" ({_place(c.location)})" if c.location else "") for c in conflict.causes
        )
    if conflict.rules:
        yield from ("", "The rules in this conflict:" if conflict.rules[1:] else "The rule in this conflict:")
        yield from _aligned([(str(rule), _place(rule.location)) for rule in conflict.rules])
    if conflict.milder:
        yield from ("", f"There is a tree with {', or with '.join(map(str, conflict.milder))}.")
    if not conflict.minimal:
        yield "A limit stopped the search for a smaller conflict, so some of these may play no part."


def _headline(conflict: Conflict) -> str:
    count = len(conflict.flights) + len(conflict.carried)
    count += len(conflict.departures) + len(conflict.carried_departures)
    if count == 1:
        return "This flight has no plan even alone:"
    rest = " Without any one of them, the others can:" if conflict.minimal else ""
    return f"These {counted(count, 'flight')} cannot all be planned together.{rest}"


def _flight_row(flight: Flight | Departure, with_scenario: bool) -> tuple[str, ...]:
    sides = (("from", flight.earliest), ("until", flight.latest))
    own_window = "".join(f" {word} {clock(time)}" for word, time in sides if time is not None)
    when = f"planned {clock(flight.time)}" + f" in {flight.scenario}" * with_scenario
    return (
        flight.id,
        flight.entry if isinstance(flight, Flight) else f"departs {flight.runway}",
        flight.wake,
        when + (own_window and f", free{own_window}"),
        _place(flight.location),
    )


def _carried_row(flight: ScheduledFlight) -> tuple[str, ...]:
    when = f"flies {clock(flight.times[0])} to {clock(flight.times[-1])}"
    return flight.id, flight.entry, flight.wake, when, "carried over"


def _left_row(left: ScheduledDeparture) -> tuple[str, ...]:
    return left.id, f"departs {left.runway}", left.wake, f"takes off {clock(left.time)}", "carried over"


def _aligned(rows: Sequence[tuple[str, ...]]) -> Iterator[str]:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _place(location: Location | None) -> str:
    return f"{location.file}:{location.line}" if location else ""
