"""A comparison in words and rows, the same on a terminal and on a page."""

from tmadsl.inputs.tracks.notes import some
from tmadsl.ir.text import counted
from tmadsl.tracks.compare.comparison import Comparison, Gaps, Means
from tmadsl.tracks.compare.matching import rings

TITLE = "Means for each flight, from the ring to the threshold:"
CAUTION = "This comparison flatters the plan:"
_HEADER = (
    ("Entry", "Flights", "Flown", "Plan", "Difference", "By snapping", "Flown", "Plan", "Difference"),
    ("", "", "NM", "NM", "NM", "NM", "min", "min", "min"),
)


def table(comparison: Comparison) -> list[tuple[str, ...]]:
    """Two rows of header, a row for each entry, and one for all."""
    return [*_HEADER, *(_row(*each) for each in comparison.entries.items()), _row("All", comparison.total)]


def findings(comparison: Comparison) -> list[str]:
    total = comparison.total
    flown, planned = total.flown_nm * total.flights, total.planned_nm * total.flights
    rest = (total.difference_nm - total.snapping_nm) * total.flights
    lines = [
        f"In total, {counted(total.flights, 'flight')} flew {flown:,.0f} NM, "
        f"and the plan has {planned:,.0f} NM "
        f"({_signed(100 * (planned / flown - 1))}%; without the snapping, {_signed(100 * rest / flown)}%).",
        f"Gaps between landings on one runway: {_gaps(comparison.flown_gaps)} as flown "
        "(estimated from positions); "
        f"{_gaps(comparison.planned_gaps)} in the plan.",
    ]
    if missing := comparison.matching.not_found:
        lines.append(
            f"Left out, as not found in the tracks: {counted(len(missing), 'flight')} ({some(missing)})."
        )
    return lines


def caveats(comparison: Comparison) -> list[str]:
    total, radii = comparison.total, sorted({round(nm) for nm in rings(comparison.airspace).values()})
    ring = f"{radii[0]}" if len(radii) == 1 else f"{radii[0]} to {radii[-1]}"
    side = "nearer to" if total.snapping_nm < 0 else "farther from"
    snapping = f"start {abs(total.snapping_nm):.1f} NM {side} the runway"
    others = comparison.matching.not_planned
    lines = [
        f"The ring: only the last {ring} NM count. The plan moves the times at the entries by "
        f"{total.shift_s / 60:.1f} min on average, and what that takes outside the ring is not counted. "
        "Real flights were vectored or held inside it.",
        f"The grid: planned flights start at their entry's node, not where they really crossed the ring. "
        f"This snapping lets them {snapping} on average, which is no merit or fault of the routes. "
        "Against that, the grid's eight directions make a straight leg up to 8% longer.",
        "No departures: the plan has the sky to itself. Real arrivals kept clear of departures, other "
        "airports' traffic and weather, and of all terrain and airspace that the spec leaves out."
        + (
            f" The plan also lacks {counted(others, 'other arrival')} at this airport meanwhile."
            if others
            else ""
        ),
    ]
    if count := comparison.on_other_runways:
        lines.append(
            f"The runway: {counted(count, 'flight')} really landed on a runway that the spec does not have, "
            "and may have had a longer or shorter way for that alone."
        )
    return lines


def _row(name: str, means: Means) -> tuple[str, ...]:
    return (
        name,
        f"{means.flights:,}",
        f"{means.flown_nm:.1f}",
        f"{means.planned_nm:.1f}",
        _signed(means.difference_nm),
        _signed(means.snapping_nm),
        f"{means.flown_s / 60:.1f}",
        f"{means.planned_s / 60:.1f}",
        _signed(means.difference_s / 60),
    )


def _signed(value: float) -> str:
    return f"{value:+z.1f}"


def _gaps(gaps: Gaps | None) -> str:
    return f"least {gaps.least_s:,.0f} s, median {gaps.median_s:,.0f} s" if gaps else "none"
