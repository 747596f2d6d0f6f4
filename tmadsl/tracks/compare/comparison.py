"""The figures of a comparison: means for each entry and for all, fuel, and the gaps between landings."""

import math
import operator
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from tmadsl.inputs.tracks.arrivals import TrackedTraffic
from tmadsl.inputs.tracks.notes import some
from tmadsl.ir import Airspace, Plan, Spec, SpecError
from tmadsl.ir.text import counted
from tmadsl.ir.units import CO2_PER_KG_FUEL, HOLDING_NM_PER_MIN
from tmadsl.tracks.compare.differences import Figures, Finals, figures_of, finals_of
from tmadsl.tracks.compare.matching import Matching, is_same, match, threshold_of


class Means(NamedTuple):
    flights: int
    each: Figures


class Weights(NamedTuple):
    """Of fuel or CO2, for all flights together."""

    flown_kg: float
    planned_kg: float
    difference_kg: float
    like_for_like_kg: float  # that difference without the snapping and the final
    with_shifts_kg: float  # and with the shifts at the entries priced as holding


class Gaps(NamedTuple):
    least_s: float
    median_s: float


@dataclass(frozen=True)
class Comparison:
    airspace: Airspace
    plan: Plan
    traffic: TrackedTraffic
    matching: Matching
    entries: dict[str, Means]
    total: Means
    finals: Finals
    fuel: Weights | None  # None if a flight has no burn
    without_burn: list[str]
    flown_gaps: Gaps | None
    planned_gaps: Gaps | None
    on_other_runways: int  # flights that really landed on none of the spec's

    @property
    def co2(self) -> Weights | None:
        return self.fuel and Weights(*(CO2_PER_KG_FUEL * kg for kg in self.fuel))

    def as_json(self) -> dict[str, object]:
        return {
            "entries": [{"entry": name, **_keyed(means)} for name, means in self.entries.items()],
            "total": _keyed(self.total),
            "finals": _rounded(self.finals),
            "fuel": _rounded(self.fuel),
            "co2": _rounded(self.co2),
            "landing_gaps": {"flown": _rounded(self.flown_gaps), "planned": _rounded(self.planned_gaps)},
            "not_found": self.matching.not_found,
            "not_planned": self.matching.not_planned,
            "on_other_runways": self.on_other_runways,
        }


def compare(spec: Spec, plan: Plan, traffic: TrackedTraffic) -> Comparison:
    """Only the flights that are both in the plan and in the tracks count, on either side."""
    airspace = spec.airspace
    matching = match(airspace, plan, traffic)
    if not (pairs := matching.pairs):
        raise _nothing_in_common(matching, traffic)
    finals = finals_of(airspace, pairs)
    figures = [figures_of(airspace, finals, pair) for pair in pairs]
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
    declared = {(flight.scenario, flight.id): flight.burn for flight in spec.flights}
    burns = [declared.get((day, p.planned.id)) or declared.get((None, p.planned.id)) for day, p in sides]
    without_burn = [pair.planned.id for pair, burn in zip(pairs, burns, strict=True) if not burn]
    return Comparison(
        airspace,
        plan,
        traffic,
        matching,
        {name: _means(rows) for name, rows in by_entry.items() if rows},
        _means(figures),
        finals,
        None if without_burn else _fuel(figures, list(filter(None, burns))),
        without_burn,
        _gaps(((day, pair.flown.landing.threshold), pair.flown.landing_time) for day, pair in sides),
        _gaps(((day, pair.planned.route[-1]), pair.planned.times[-1]) for day, pair in sides),
        sum(pair.flown.landing.threshold in others for pair in pairs),
    )


def _means(rows: Sequence[Figures]) -> Means:
    return Means(len(rows), Figures(*map(fmean, zip(*rows, strict=True))))


def _fuel(figures: Sequence[Figures], burns: Sequence[float]) -> Weights:
    miles = [
        (
            f.flown_nm,
            f.planned_nm,
            f.difference_nm,
            f.fair_nm,
            f.fair_nm + HOLDING_NM_PER_MIN * f.shift_s / 60,
        )
        for f in figures
    ]
    return Weights(*(math.fsum(map(operator.mul, burns, column)) for column in zip(*miles, strict=True)))


def _gaps(landings: Iterable[tuple[Hashable, float]]) -> Gaps | None:
    """Between one landing and the next on the same runway."""
    by_runway = defaultdict(list)
    for runway, time in landings:
        by_runway[runway].append(time)
    gaps = [later - time for times in by_runway.values() for time, later in pairwise(sorted(times))]
    return Gaps(min(gaps), median(gaps)) if gaps else None


def _keyed(means: Means) -> dict[str, float]:
    return {
        "flights": means.flights,
        **(_rounded(means.each) or {}),
        "like_for_like_nm": round(means.each.fair_nm, 2),
    }


def _rounded(figures: Figures | Finals | Weights | Gaps | None) -> dict[str, float] | None:
    return None if figures is None else {name: round(value, 2) for name, value in figures._asdict().items()}


def _nothing_in_common(matching: Matching, traffic: TrackedTraffic) -> SpecError:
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
