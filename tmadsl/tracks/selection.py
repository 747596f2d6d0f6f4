"""The recorded arrivals on some runways, with a word on every flight that is left out."""

from collections import Counter
from collections.abc import Callable, Sequence

from tmadsl.inputs.airports.runways import Threshold
from tmadsl.inputs.tracks.arrivals import TrackedArrival, TrackedTraffic, estimates
from tmadsl.inputs.tracks.notes import on_left_out
from tmadsl.ir import Diagnostic, SpecError
from tmadsl.ir.text import counted


def arrivals_on(
    traffic: TrackedTraffic,
    ring_nm: float,
    runways: Sequence[Threshold],
    tell: Callable[[Sequence[Diagnostic]], None],
) -> list[TrackedArrival]:
    found = traffic.arrivals(ring_nm, runways)
    tell([*on_left_out(traffic.all_left_out(found, runways), ring_nm), *estimates(found)])
    if found:
        return found
    place = traffic.airport.code + (f" on {' or '.join(each.name for each in runways)}" if runways else "")
    landed = by_runway([landing.threshold.name for landing in traffic.landings])
    raise SpecError.of(
        f"no flight in the tracks crosses the ring of {ring_nm:g} NM and lands at {place}",
        hint=f"the landings are: {landed}"
        if landed
        else f"none of {counted(traffic.rows, 'row')} is a landing there",
    )


def by_runway(names: Sequence[str]) -> str:
    return ", ".join(f"{count:,} on {name}" for name, count in Counter(names).most_common())
