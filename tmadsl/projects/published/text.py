"""A network of published procedures as the text of a spec."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from tmadsl import language
from tmadsl.inputs.coordinates import spelled_for_spec
from tmadsl.inputs.procedures.records import Published
from tmadsl.ir.text import counted, printable
from tmadsl.language.syntax.spans import as_written
from tmadsl.projects.published.chart import Added, Leg, Point
from tmadsl.projects.published.network import DESCENT_DEG, PublishedNetwork

_NAMES_A_LINE = 10
_TEMPLATE = """\
# The published arrivals at {airport}. Not for navigation.
# From {source}.
#
#   tmadsl solve --report plan.html             each flight's route and time, with a page to look at
#   tmadsl design -o ../proposed.tma            a new procedure for the same traffic
#   tmadsl versus . ../proposed.tma             what it would save

include "std:icao"  # wake separations
include "std:jet"  # how long a descent takes

airspace {{
{airspace}
}}

{fleet}

options {{
routes = per flight  # as controllers choose them
crossings = true  # legs that cross are on different levels
window = -1 min to 3 min  # how far an arrival manager can move an entry time
hold = 3 min to 20 min
deviation_weight = 2  # a minute's shift costs as much as 2 NM, half of a minute's holding
descent = {descent:g} deg
time_step = 10 s
}}
{periods}"""


def spec_text(airport: Published, network: PublishedNetwork, fleet: str, periods: str = "") -> str:
    text = _TEMPLATE.format(
        airport=printable(title(airport)),
        source=airport.source,
        airspace="\n".join(_airspace(network)),
        fleet=fleet,
        descent=DESCENT_DEG,
        periods=periods,
    )
    return language.format_text(text, Path("airport.tma"))


def title(airport: Published) -> str:
    return f"{airport.name} ({airport.code})" if airport.name else airport.code


def summary(network: PublishedNetwork) -> str:
    kinds = Counter(network.legs.values())
    parts = ", ".join(counted(kinds[kind], *kind.value[:2]) for kind in Added if kinds[kind])
    return (
        f"{counted(len(network.stars), 'STAR')} from {counted(len(network.entries), 'entry', 'entries')}, "
        f"with {counted(kinds[None], 'published leg')}.\n"
        f"Added {counted(kinds.total() - kinds[None], 'unpublished leg')}{': ' * bool(parts)}{parts}."
    )


def _airspace(network: PublishedNetwork) -> Iterator[str]:
    for point, runway in network.runways.items():
        degrees = round(runway.heading, 1) or 360
        yield f"runway {_placed(point)} heading {degrees:g} elevation {runway.elevation_ft:z.0f} ft"
    yield ""
    for entry, feet in network.entries.items():
        remark = "" if entry.is_published else "  # where its STAR crosses the ring"
        yield f"entry {_placed(entry)}" + (f" altitude {feet:.0f} ft" if feet else "") + remark
    fixes = {end for leg in network.legs for end in leg} - {*network.entries, *network.runways}
    for is_published, heading in (
        (True, "Published fixes."),
        (False, "MADE UP: turning points, named by NM out."),
    ):
        if own := sorted(
            (fix for fix in fixes if fix.is_published == is_published), key=lambda fix: fix.name
        ):
            yield from ("", f"# {heading}", *(f"fix {_placed(fix)}" for fix in own))
    for kind in (None, *Added):
        if legs := [leg for leg, why in network.legs.items() if why == kind]:
            yield from ("", f"# MADE UP: {kind.value[2]}." if kind else "# Published legs.")
            for chain in _chains(legs):
                yield f"legs {', '.join(map(_name, chain))}" + " unpublished" * bool(kind)


def _chains(legs: list[Leg]) -> Iterator[list[Point]]:
    """Each leg once, from the outside inwards."""
    while legs:
        heads = {head for _, head in legs}
        chain = [max((tail for tail, _ in legs), key=lambda tail: (tail not in heads, abs(tail.at)))]
        while len(chain) < _NAMES_A_LINE and (leg := next((e for e in legs if e[0] is chain[-1]), None)):
            legs.remove(leg)
            chain.append(leg[1])
        yield chain


def _name(point: Point) -> str:
    return as_written(printable(point.name))


def _placed(point: Point) -> str:
    return f"{_name(point)} at {spelled_for_spec(point.position)}"
