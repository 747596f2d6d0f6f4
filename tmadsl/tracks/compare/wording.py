"""A comparison in words and rows, the same on a terminal and on a page."""

from tmadsl.inputs.tracks.notes import some
from tmadsl.ir.text import counted
from tmadsl.ir.units import CO2_PER_KG_FUEL
from tmadsl.tracks.compare.comparison import Comparison, Gaps, Means
from tmadsl.tracks.compare.matching import rings

TITLE = "Means for each flight, from the ring to the threshold:"
CAUTION = "This comparison flatters the plan:"
_HEADER = (
    (
        "Entry",
        "Flights",
        "Flown",
        "Plan",
        "Difference",
        "By snapping",
        "By final",
        "Flown",
        "Plan",
        "Difference",
    ),
    ("", "", "NM", "NM", "NM", "NM", "NM", "min", "min", "min"),
)
_SAME_FINAL_NM = 0.05  # of distance for each flight


def table(comparison: Comparison) -> list[tuple[str, ...]]:
    """Two rows of header, a row for each entry, and one for all."""
    return [*_HEADER, *(_row(*each) for each in comparison.entries.items()), _row("All", comparison.total)]


def findings(comparison: Comparison) -> list[str]:
    flights, each = comparison.total
    lines = [
        f"In total, {counted(flights, 'flight')} flew {each.flown_nm * flights:,.0f} NM, and the plan has "
        f"{each.planned_nm * flights:,.0f} NM ({_share(comparison, each.difference_nm)})"
        + (f", with {each.held_s * flights / 60:,.0f} min of holding." if each.held_s else "."),
        _final(comparison),
        f"Like for like, without the snapping and with the final that was flown, {_verdict(comparison)}.",
        _fuel(comparison),
        f"Gaps between landings on one runway: {_gaps(comparison.flown_gaps)} as flown "
        "(estimated from positions); "
        f"{_gaps(comparison.planned_gaps)} in the plan.",
    ]
    if missing := comparison.matching.not_found:
        lines.append(
            "Left out, as not found in the tracks from the ring on: "
            f"{counted(len(missing), 'flight')} ({some(missing)})."
        )
    return lines


def _final(comparison: Comparison) -> str:
    finals, each = comparison.finals, comparison.total.each
    text = (
        f"The finals that were flown have a median of {finals.flown_nm:.1f} NM; "
        f"the plan's shortest is {finals.shortest_planned_nm:.1f} NM."
    )
    part = f"{abs(each.final_nm):.1f} NM a flight ({100 * abs(each.final_nm) / each.flown_nm:.1f}%)"
    if each.final_nm > _SAME_FINAL_NM:
        return f"{text} Its longer final costs the plan about {part}."
    if each.final_nm > -_SAME_FINAL_NM:
        return f"{text} No saving comes from a shorter final."
    if each.difference_nm >= 0:
        return f"{text} Its shorter final spares the plan about {part}."
    share = each.final_nm / each.difference_nm
    amount = "All" if share >= 1 else f"About {share:.0%}"
    return f"{text} {amount} of the saving is only a shorter final: {part}."


def _verdict(comparison: Comparison) -> str:
    nm = comparison.total.each.fair_nm
    saves = "saves nothing" if round(nm, 1) >= 0 else "is shorter"
    return f"the plan {saves}: {_signed(nm)} NM a flight ({_share(comparison, nm)})"


def _fuel(comparison: Comparison) -> str:
    if comparison.fuel is None:
        lacking = comparison.without_burn
        return f"No fuel is given: {counted(len(lacking), 'flight')} with no `burn` ({some(lacking)})."
    flown, _, *differences = comparison.fuel
    planned, fair, shifted = (
        f"{kg:+z,.0f} kg ({CO2_PER_KG_FUEL * kg:+z,.0f} kg of CO2)" for kg in differences
    )
    return (
        f"Fuel, for all flights: {planned} as planned; like for like, {fair}; and with the shifts at the "
        f"entries priced as holding too, {shifted}. Every mile is priced as level flight, which is right "
        f"for a difference; the total as flown, {flown:,.0f} kg, is too high, since a descent burns less."
    )


def _share(comparison: Comparison, nm: float) -> str:
    return f"{_signed(100 * nm / comparison.total.each.flown_nm)}%"


def caveats(comparison: Comparison) -> list[str]:
    total, radii = comparison.total.each, sorted({round(nm) for nm in rings(comparison.airspace).values()})
    ring = f"{radii[0]}" if len(radii) == 1 else f"{radii[0]} to {radii[-1]}"
    is_grid = not comparison.airspace.is_network
    snapping = (
        f"{'shortens' if total.snapping_nm < 0 else 'lengthens'} their way by {abs(total.snapping_nm):.1f} NM"
    )
    others = comparison.matching.not_planned
    lines = [
        f"The ring: only the last {ring} NM count. The plan moves the times at the entries by "
        f"{total.shift_s / 60:.1f} min on average, and what that takes outside the ring is not counted. "
        "Real flights were vectored or held inside it.",
        f"The {'grid' if is_grid else 'entries'}: planned flights start at their entry's node, not where "
        f"they really crossed the ring. This snapping {snapping} on average, "
        "which is no merit or fault of the routes."
        + " Against that, the grid's eight directions make a straight leg up to 8% longer."
        * is_grid,
        (
            "Departures: the plan has them on the runway, but not in the air."
            if any(period.departures for period in comparison.plan.periods)
            else "No departures: the plan has the sky to itself."
        )
        + " Real arrivals kept clear of departures, other airports' traffic and weather, and of all terrain "
        "and airspace that the spec leaves out."
        + (
            f" The plan also lacks {counted(others, 'other arrival')} at this airport meanwhile."
            if others
            else ""
        ),
    ]
    if count := comparison.on_other_runways:
        lines.append(
            f"The runway: {counted(count, 'flight')} really landed on a runway that the spec does not have, "
            "and may have had a longer or shorter way for that alone. The snapping allows for it."
        )
    return lines


def _row(name: str, entry: Means) -> tuple[str, ...]:
    flights, means = entry
    return (
        name,
        f"{flights:,}",
        f"{means.flown_nm:.1f}",
        f"{means.planned_nm:.1f}",
        _signed(means.difference_nm),
        _signed(means.snapping_nm),
        _signed(means.final_nm),
        f"{means.flown_s / 60:.1f}",
        f"{means.planned_s / 60:.1f}",
        _signed(means.difference_s / 60),
    )


def _signed(value: float) -> str:
    return f"{value:+z.1f}"


def _gaps(gaps: Gaps | None) -> str:
    return f"least {gaps.least_s:,.0f} s, median {gaps.median_s:,.0f} s" if gaps else "none"
