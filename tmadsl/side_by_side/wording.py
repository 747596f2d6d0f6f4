"""The comparison, for a person."""

import re
from textwrap import wrap

from tmadsl.ir import Options
from tmadsl.ir.text import counted, printable
from tmadsl.ir.units import CO2_PER_KG_FUEL, HOLDING_NM_PER_MIN
from tmadsl.report.plain_table import aligned
from tmadsl.side_by_side.comparison import Comparison, Row
from tmadsl.side_by_side.places import SAME_FINAL_NM, head_start, shortest_finals

UNEQUAL = "What is not equal, besides the routes"
ALL_EQUAL = "Both have the same flights, entries, runways, shortest final, separations, windows and prices."
METHOD = "How to read the figures"
_WIDTH = 100
_MEASURES = (
    ("Distance, with holding, NM", "flown_nm", 1, 1),
    ("Time, with holding, min", "flown_s", 60, 1),
    ("Holding, min", "held_s", 60, 1),
    ("Delay before the entry, min", "late_s", 60, 1),
    ("Shift at the entry, early or late, min", "shift_s", 60, 1),
    ("Departures' delay, min", "departure_delay_s", 60, 1),
    ("Fuel, kg", "fuel_kg", 1, 0),
    ("CO2, kg", "co2_kg", 1, 0),
    ("Fuel, with delay priced as holding, kg", "fuel_with_delay_kg", 1, 0),
)


def verdict(comparison: Comparison, a: str = "A", b: str = "B") -> tuple[str, str]:
    """A headline, and what it rests on. A saving must hold with delay counted and without."""
    row, start = comparison.total, head_start(comparison.a, comparison.b)
    change = row.difference
    flights = f"{row.flights:,g} {'made-up ' * _is_made_up(comparison)}flight{'s' * (row.flights != 1)}"
    if change.fuel_kg is None or change.fuel_with_delay_kg is None:
        flown, priced, nearer, unit, digits = change.flown_nm, change.nm_with_delay, start.nm, "NM", 1
    else:
        flown, priced, nearer = change.fuel_kg, change.fuel_with_delay_kg, start.kg or 0.0
        unit, digits = "kg of fuel", 0

    def amount(value: float) -> str:
        return f"{abs(value):,.{digits}f} {unit}"

    def against(value: float) -> str:
        return f"{amount(value)} {'less' if value < 0 else 'more'}" if round(value, digits) else "the same"

    share = f" ({change.flown_nm / row.a.flown_nm:+.1%} in distance)" if row.a.flown_nm else ""
    detail = (
        f"From the entries on, B's {flights} take {against(flown)}{share}. "
        f"With delay before the entry priced as holding, they take {against(priced)}."
    )
    saved = -max(flown, priced)
    if round(saved, digits) > 0:
        detail += " The smaller is the saving"
        if round(nearer, digits) > 0:
            saved -= nearer
            detail += f", less {amount(nearer)} for starting nearer to the runway"
        detail += "."
    if round(saved, digits) > 0:
        co2 = f" and {CO2_PER_KG_FUEL * saved:,.0f} kg of CO2" * (unit != "NM")
        return f"{b} saves {amount(saved)}{co2} against {a}, on {flights}{_caveat(comparison)}.", detail
    if round(priced, digits) < 0 <= round(flown, digits):
        return f"{b} saves nothing from the entries on, but delays flights less before them.", detail
    return f"{b} saves nothing against {a}.", detail


def _caveat(comparison: Comparison) -> str:
    """What may be the whole of a saving, or its price, belongs in the headline."""
    x, y, _ = shortest_finals(comparison.a, comparison.b)
    waiting = round(comparison.total.difference.departure_delay_s / 60, 1)
    caveats = [f"its departures wait {waiting:,g} min longer"] * (waiting > 0)
    if _leaves_fuel_to_chance(comparison) and round(comparison.total.difference.flown_nm, 1) >= 0:
        caveats.append("it flies no less distance")
    if comparison.unequal:
        caveats.append(
            "not all else is equal" + f": its final is {x - y:.1f} NM shorter" * (x - y > SAME_FINAL_NM)
        )
    return f", but {', and '.join(caveats)}" if caveats else ""


def _leaves_fuel_to_chance(comparison: Comparison) -> bool:
    """A plan of the least distance may as well hold a wide body as a narrow one."""
    burns = {each.flight.burn for each in comparison.a.arrivals.values()}
    options = (period.options or Options() for period in comparison.a.plan.periods)
    return len(burns) > 1 and all(burns) and any(each.minimize == "distance" for each in options)


def _is_made_up(comparison: Comparison) -> bool:
    """Whether the traffic is the sample that `new` writes."""
    ids = [each.flight.id for each in comparison.a.arrivals.values()]
    return bool(ids) and all(re.fullmatch(r"DEMO[0-9]+", name) for name in ids)


def totals(comparison: Comparison) -> list[list[str]]:
    row, table = comparison.total, [["", "A", "B", "B - A"]]
    for title, name, unit, digits in _MEASURES:
        if getattr(row.difference, name) is not None and (comparison.a.take_offs or "departure" not in name):
            a, b, change = (getattr(each, name) / unit for each in (row.a, row.b, row.difference))
            table.append([title, f"{a:,.{digits}f}", f"{b:,.{digits}f}", _signed(change, digits)])
    return table


def under_totals(comparison: Comparison) -> str:
    if comparison.total.difference.fuel_kg is None:
        return "Fuel is left out, as a flight has no burn: give it a `type` or a `burn`."
    return "Fuel prices every mile as level flight: right for the difference, and too high as a total."


def by_entry(comparison: Comparison) -> list[list[str]]:
    head = ["Entry", "Flights", "NM in A", "NM in B"]
    head += ["B - A: NM", "min", "held min", "delay min", "fuel kg", "CO2 kg"]
    return [head, *([entry, *_entry_cells(row)] for entry, row in comparison.by_entry.items())]


def _entry_cells(row: Row) -> list[str]:
    change = row.difference
    return [
        f"{row.flights:,g}",
        *(f"{side.flown_nm:,.1f}" for side in (row.a, row.b)),
        _signed(change.flown_nm, 1),
        *(_signed(seconds / 60, 1) for seconds in (change.flown_s, change.held_s, change.late_s)),
        *("-" if kg is None else _signed(kg, 0) for kg in (change.fuel_kg, change.co2_kg)),
    ]


def _signed(value: float, digits: int) -> str:
    return f"{value:+,.{digits}f}" if round(value, digits) else f"{0:.{digits}f}"


def method(comparison: Comparison) -> list[str]:
    a, lines = comparison.a, []
    if _is_made_up(comparison):
        lines.append("The flights are a made-up sample. Real traffic gives other figures.")
    if a.airspace.is_network:
        has = "no unpublished leg"
        if made_up := sum(not leg.published for leg in a.airspace.legs):
            has = f"{counted(made_up, 'unpublished leg')}, with {a.unpublished_share:.0%} of its distance"
        lines.append(
            f"A has {has}. Any shortcut that controllers give, and that A lacks, overstates B's saving."
        )
        if a.airspace.frame and not comparison.b.airspace.obstacles:
            lines.append("B has no obstacles: it may cross terrain, towns or departure routes that A avoids.")
    if _leaves_fuel_to_chance(comparison):
        row = comparison.total
        kg = _signed(row.difference.flown_nm * (row.a.fuel_kg or 0.0) / row.a.flown_nm, 0)
        lines.append(
            f"A is planned for distance, so chance decides which aircraft wait. "
            f"At the mean burn, B - A is {kg} kg."
        )
    lines.append("Each side is planned with perfect foresight, which no controller has.")
    lines.append(f"A minute of holding counts as {HOLDING_NM_PER_MIN:g} NM.")
    if a.plan.periods[0].scenario is not None:
        lines.append("The figures are the weighted means over the scenarios.")
    return lines


def lines(comparison: Comparison) -> list[str]:
    def bullets(title: str, texts: list[str]) -> list[str]:
        wrapped = (wrap(text, _WIDTH, initial_indent="- ", subsequent_indent="  ") for text in texts)
        return [f"{title}:", *(line for each in wrapped for line in each)]

    headline, detail = verdict(comparison)
    return [
        printable(f"A is {comparison.a.name}, and B is {comparison.b.name}."),
        *("", headline, *wrap(detail, _WIDTH)),
        *("", *aligned(totals(comparison)), under_totals(comparison), "", *aligned(by_entry(comparison)), ""),
        *(bullets(UNEQUAL, list(map(printable, comparison.unequal))) if comparison.unequal else [ALL_EQUAL]),
        *("", *bullets(METHOD, method(comparison))),
    ]
