"""All that is unequal between the two sides, besides their routes."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from tmadsl.airspace.earth import METRES_PER_NM, positions
from tmadsl.ir import Airspace, Flight, Node, Options, Spec
from tmadsl.ir.text import counted, duration
from tmadsl.rules import rules_of
from tmadsl.side_by_side.side import Key, Side, key_of

SAME_PLACE_NM = 0.05
SAME_FINAL_NM = 0.1


def _range(first: str, last: str) -> Callable[[Any], str]:
    return lambda value: f"{duration(getattr(value, first))} to {duration(getattr(value, last))}"


# The options that bear on any routes alike. The others shape the routes, which is what is compared.
_SPELLINGS: dict[str, Callable[[Any], str]] = {
    "window": _range("earliest", "latest"),
    "hold": _range("shortest", "longest"),
    "departure_window": _range("earliest", "latest"),
    "minimize": str,
    "deviation_weight": "{:g}".format,
    "descent": "{:g} deg".format,
    "wind": lambda wind: f"{wind.from_deg:g}/{wind.speed_kt:g}",
    "min_distance": "{:g} NM".format,
    "entry_error": duration,
    "speed_error": "{:.1%}".format,
    "time_step": duration,
    "overtaking": lambda value: str(value).lower(),
    "carry_over": lambda value: str(value).lower(),
}


def inequalities(a: Side, b: Side) -> list[str]:
    found = [
        *_proofs(a, b),
        *_entries(a, b),
        *_finals(a, b),
        *_runways(a, b),
        *_options(a, b),
        *_periods(a, b),
    ]
    if a.spec and b.spec:
        return [*found, *_specs(a.spec, b.spec)]
    bare = " and ".join(letter for letter, side in zip("AB", (a, b), strict=True) if not side.spec)
    return [
        *found,
        f"{bare} came without a spec: separations, speeds and rules are neither verified nor compared.",
    ]


def _proofs(a: Side, b: Side) -> Iterator[str]:
    for letter, side in zip("AB", (a, b), strict=True):
        if side.plan.status == "optimal":
            continue
        parts = [side.plan] if side.plan.objective is not None else side.plan.periods
        objective, bound = (sum(getattr(p, name) or 0.0 for p in parts) for name in ("objective", "bound"))
        gap = (
            f": a better one may cost up to {1 - bound / objective:.1%} less" if 0 < bound < objective else ""
        )
        yield f"The plan for {letter} is not proved optimal{gap}."


def _entries(a: Side, b: Side) -> Iterator[str]:
    pairs = [(a.arrivals[key], b.arrivals[key]) for key in a.arrivals]
    starts = {(x.flight.route[0], y.flight.route[0]) for x, y in pairs}
    apart = {start: _apart_nm(a.airspace, start[0], b.airspace, start[1]) for start in starts}
    moved = [(x, y) for x, y in pairs if apart[x.flight.route[0], y.flight.route[0]] > SAME_PLACE_NM]
    if moved:
        nearer = [
            (x.weight * (a.straight_nm(x.flight) - b.straight_nm(y.flight)), x.flight.burn) for x, y in moved
        ]
        nm, kg = sum(nm for nm, _ in nearer), sum(nm * (burn or 0) for nm, burn in nearer)
        worth = f", which is worth {abs(kg):,.0f} kg" * all(burn for _, burn in nearer)
        yield (
            f"The entry positions differ for {counted(len(moved), 'flight')}, "
            f"by up to {max(apart.values()):.1f} NM. "
            f"In all, {'B' if nm > 0 else 'A'}'s flights start {abs(nm):,.1f} NM nearer to the runway{worth}."
        )


def _apart_nm(one: Airspace, node: Node, other: Airspace, other_node: Node) -> float:
    """Without coordinates for both, from their first runways."""
    if one.frame and other.frame:
        from tmadsl.airspace.projection import EARTH

        (first,), (second,) = positions(one, [node]), positions(other, [other_node])
        return float(EARTH.inv(*first[::-1], *second[::-1])[2]) / METRES_PER_NM
    return math.dist(_from_runway(one, node), _from_runway(other, other_node))


def _from_runway(airspace: Airspace, node: Node) -> list[float]:
    return [airspace.spacing_nm * (own - zero) for own, zero in zip(node, airspace.runway.node, strict=True)]


def _finals(a: Side, b: Side) -> Iterator[str]:
    x, y = (
        min((side.final_nm(each.flight) for each in side.arrivals.values()), default=0) for side in (a, b)
    )
    if abs(x - y) > SAME_FINAL_NM:
        yield (
            f"The finals differ: the shortest that is flown is {x:.1f} NM in A, and {y:.1f} NM in B. "
            f"That favours {'A' if x < y else 'B'}."
        )


def _runways(a: Side, b: Side) -> Iterator[str]:
    one, other = a.airspace, b.airspace
    apart = [[_apart_nm(one, x.node, other, y.node) for y in other.runways] for x in one.runways]
    worst = max(min(row) for row in (*apart, *zip(*apart, strict=True)))
    if len(one.runways) != len(other.runways) or worst > SAME_PLACE_NM:
        x, y = (", ".join(runway.name for runway in each.runways) for each in (one, other))
        yield (
            f"The runways differ: {x} in A, and {y} in B."
            if x != y
            else f"The runways lie up to {worst:.1f} NM apart."
        )


def _options(a: Side, b: Side) -> Iterator[str]:
    for name, spell in _SPELLINGS.items():
        x, y = (_values(side, name, spell) for side in (a, b))
        if x != y and (name != "departure_window" or a.take_offs):
            yield f"The option {name} is {' or '.join(x)} in A, and {' or '.join(y)} in B."


def _values(side: Side, name: str, spell: Callable[[Any], str]) -> list[str]:
    values = (getattr(period.options or Options(), name) for period in side.plan.periods)
    return sorted(
        {"not set" if value is None else "auto" if value == "auto" else spell(value) for value in values}
    )


def _periods(a: Side, b: Side) -> Iterator[str]:
    x, y = ([period.start for period in side.plan.periods if period.flights] for side in (a, b))
    if x[1:] != y[1:]:
        yield f"A is planned in {counted(len(x), 'period')}, and B in {len(y)}, which end at other times."
    if a.plan.carried != b.plan.carried:
        yield "They follow different previous plans."


def _specs(a: Spec, b: Spec) -> Iterator[str]:
    one, other = _flights(a), _flights(b)
    traits: dict[str, Callable[[Flight], object]] = {
        "wake categories": lambda f: f.wake.casefold(),
        "profiles": lambda f: [{**vars(p), "name": None, "location": None} for p in f.profiles],
        "own windows": lambda f: (f.earliest, f.latest),
        "costs of delay": lambda f: (f.early_cost, f.late_cost),
    }
    if _gaps(a) != _gaps(b):
        yield "The separations differ."
    for what, trait in traits.items():
        if count := sum(trait(one[key]) != trait(other[key]) for key in one):
            yield f"The {what} of {counted(count, 'flight')} differ."
    heights = [{key: s.airspace.entry(f.entry).altitude_ft for key, f in _flights(s).items()} for s in (a, b)]
    if count := sum(heights[0][key] != heights[1][key] for key in one):
        yield f"The entry altitudes of {counted(count, 'flight')} differ."
    for letter, own, others in (("A", a, b), ("B", b, a)):
        if only := sorted(_hindrances(own) - _hindrances(others)):
            yield f"Only {letter} has {'; '.join(only[:4])}{f'; and {len(only) - 4} more' * (len(only) > 4)}."


def _flights(spec: Spec) -> dict[Key, Flight]:
    return {key_of(period.scenario, f.id): f for period in spec.periods for f in period.flights}


def _gaps(spec: Spec) -> list[dict[tuple[str, str], float]]:
    """Of the wake categories that fly."""
    own = spec.separation
    wakes = {f.wake for f in spec.flights} | {departure.wake for departure in spec.departures}
    mixed = (own.departure_after_arrival, own.arrival_after_departure, own.departure_after_departure)
    return [
        {(x.casefold(), y.casefold()): table.between(x, y) for x in wakes for y in wakes}
        for table in (own, *mixed * bool(spec.departures))
        if table
    ]


def _hindrances(spec: Spec) -> set[str]:
    """Obstacles, and the rules that the spec has written out."""
    written = {
        rule for period in spec.periods for rule in rules_of(spec.airspace, period.options) if rule.location
    }
    return {f"the obstacle {each.name}" for each in spec.airspace.obstacles} | {
        f"the rule `{' '.join(str(rule).split())}`" for rule in written
    }
