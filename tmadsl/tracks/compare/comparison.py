"""The figures of a comparison: means for each entry and for all, and the gaps between landings."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cache, partial
from itertools import pairwise
from statistics import fmean, median

from tmadsl.inputs.airports.bearings import bearing_and_nm
from tmadsl.inputs.tracks.arrivals import Traffic
from tmadsl.inputs.tracks.notes import some
from tmadsl.ir import Airspace, LatLon, Node, Plan, SpecError
from tmadsl.ir.text import counted
from tmadsl.report.tree import distances_to_go
from tmadsl.tracks.compare.matching import DAY_S, Matching, Pair, is_same, match, place, threshold_of


@dataclass(frozen=True)
class Means:
    """For each flight. A difference is the plan's less what was flown."""

    flights: int
    flown_nm: float
    planned_nm: float
    difference_nm: float
    snapping_nm: float  # the part of that difference which comes from starting and ending at nodes
    flown_s: float
    planned_s: float
    difference_s: float
    shift_s: float  # of the time at the entry, early or late


@dataclass(frozen=True)
class Gaps:
    least_s: float
    median_s: float


@dataclass(frozen=True)
class Comparison:
    airspace: Airspace
    plan: Plan
    traffic: Traffic
    matching: Matching
    entries: dict[str, Means]
    total: Means
    flown_gaps: Gaps | None
    planned_gaps: Gaps | None
    on_other_runways: int  # flights that really landed on none of the spec's

    def as_json(self) -> dict[str, object]:
        gaps = {"flown": self.flown_gaps, "planned": self.planned_gaps}
        return {
            "entries": [{"entry": name, **_rounded(means)} for name, means in self.entries.items()],
            "total": _rounded(self.total),
            "landing_gaps": {side: each and _rounded(each) for side, each in gaps.items()},
            "not_found": self.matching.not_found,
            "not_planned": self.matching.not_planned,
            "on_other_runways": self.on_other_runways,
        }


def compare(airspace: Airspace, plan: Plan, traffic: Traffic) -> Comparison:
    """Only the flights that are both in the plan and in the tracks count, on either side."""
    matching = match(airspace, plan, traffic)
    if not (pairs := matching.pairs):
        raise _nothing_in_common(matching, traffic)
    figures = list(map(partial(_figures, airspace, cache(partial(place, airspace))), pairs))
    by_entry = {
        entry.name: [
            each for each, pair in zip(figures, pairs, strict=True) if pair.planned.entry == entry.name
        ]
        for entry in airspace.entries
    }
    own = [threshold_of(airspace, runway) for runway in airspace.runways]
    others = {t for t in traffic.airport.thresholds if not any(is_same(ours, t) for ours in own)}
    days = [plan.periods[pair.period].scenario for pair in pairs]
    sides = list(zip(days, pairs, strict=True))
    return Comparison(
        airspace,
        plan,
        traffic,
        matching,
        {name: _means(rows) for name, rows in by_entry.items() if rows},
        _means(figures),
        _gaps(((day, pair.flown.landing.threshold), pair.flown.landing_time) for day, pair in sides),
        _gaps(((day, pair.planned.route[-1]), pair.planned.times[-1]) for day, pair in sides),
        sum(pair.flown.landing.threshold in others for pair in pairs),
    )


def _figures(airspace: Airspace, place_of: Callable[[Node], LatLon], pair: Pair) -> tuple[float, ...]:
    """In the order of `Means`."""
    planned, flown = pair.planned, pair.flown
    planned_nm = distances_to_go(planned.route, airspace.spacing_nm)[0]
    on_grid = bearing_and_nm(place_of(planned.route[0]), place_of(planned.route[-1]))[1]
    real = bearing_and_nm(flown.position, flown.landing.threshold.position)[1]
    flown_s, planned_s = flown.landing_time - flown.time, planned.times[-1] - planned.times[0]
    shift = abs((planned.times[0] - flown.time + DAY_S / 2) % DAY_S - DAY_S / 2)
    distances = flown.flown_nm, planned_nm, planned_nm - flown.flown_nm, on_grid - real
    return *distances, flown_s, planned_s, planned_s - flown_s, shift


def _means(rows: Sequence[tuple[float, ...]]) -> Means:
    return Means(len(rows), *map(fmean, zip(*rows, strict=True)))


def _gaps(landings: Iterable[tuple[Hashable, float]]) -> Gaps | None:
    """Between one landing and the next on the same runway."""
    by_runway = defaultdict(list)
    for runway, time in landings:
        by_runway[runway].append(time)
    gaps = [later - time for times in by_runway.values() for time, later in pairwise(sorted(times))]
    return Gaps(min(gaps), median(gaps)) if gaps else None


def _rounded(figures: Means | Gaps) -> dict[str, float]:
    return {name: round(value, 2) for name, value in asdict(figures).items()}


def _nothing_in_common(matching: Matching, traffic: Traffic) -> SpecError:
    if not matching.not_found:
        return SpecError.of("the plan has no flights to compare")
    landed = [landing.id for landing in traffic.landings]
    return SpecError.of(
        f"none of the plan's flights ({some(matching.not_found)}) is in the tracks, which have "
        f"{counted(len(landed), 'landing')} at {traffic.airport.code}"
        + (f" ({some(landed)})" if landed else ""),
        hint="a flight is found by its callsign and its time in UTC, and must be seen from its entry's "
        "distance on; `tmadsl arrivals` makes such a fleet",
    )
