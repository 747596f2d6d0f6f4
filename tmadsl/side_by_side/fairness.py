"""All that is unequal between the two sides, besides their routes."""

from collections.abc import Callable, Iterator

from tmadsl.ir import Departure, Flight, Spec
from tmadsl.ir.text import counted
from tmadsl.rules import rules_of
from tmadsl.side_by_side.options import unequal_options
from tmadsl.side_by_side.places import unequal_places
from tmadsl.side_by_side.side import Key, Side, key_of

_TRAITS: dict[str, Callable[[Flight | Departure], object]] = {
    "wake categories": lambda each: each.wake.casefold(),
    "own windows": lambda each: (each.earliest, each.latest),
    "costs of delay": lambda each: (each.early_cost, each.late_cost),
}


def inequalities(a: Side, b: Side) -> list[str]:
    found = [
        *_proofs(a, b),
        *unequal_places(a, b),
        *unequal_options(a, b),
        *_periods(a, b),
    ]
    if a.spec and b.spec:
        return [*found, *_specs(a.spec, b.spec), *_departures(a.spec, b.spec)]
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


def _periods(a: Side, b: Side) -> Iterator[str]:
    x, y = ([period.start for period in side.plan.periods if period.flights] for side in (a, b))
    if x[1:] != y[1:]:
        yield f"A is planned in {counted(len(x), 'period')}, and B in {len(y)}, which end at other times."
    if a.plan.carried != b.plan.carried:
        yield "They follow different previous plans."


def _specs(a: Spec, b: Spec) -> Iterator[str]:
    one, other = _flights(a), _flights(b)
    traits: dict[str, Callable[[Flight], object]] = {
        **_TRAITS,
        "profiles": lambda f: [{**vars(p), "name": None, "location": None} for p in f.profiles],
    }
    if _gaps(a) != _gaps(b):
        yield "The separations differ."
    for what, trait in traits.items():
        if count := sum(trait(one[key]) != trait(other[key]) for key in one):
            yield f"The {what} of {counted(count, 'flight')} differ."
    heights = [{key: s.airspace.entry(f.entry).altitude_ft for key, f in _flights(s).items()} for s in (a, b)]
    if count := sum(heights[0][key] != heights[1][key] for key in one):
        yield f"The entry altitudes of {counted(count, 'flight')} differ."
    if a.airspace.obstacles or a.airspace.areas:
        from tmadsl.side_by_side.shapes import unequal_shapes

        yield from unequal_shapes(a.airspace, b.airspace)
    for letter, own, others in (("A", a, b), ("B", b, a)):
        if only := sorted(_hindrances(own) - _hindrances(others)):
            yield f"Only {letter} has {'; '.join(only[:4])}{f'; and {len(only) - 4} more' * (len(only) > 4)}."


def _departures(a: Spec, b: Spec) -> Iterator[str]:
    one, other = ({key_of(p.scenario, d.id): d for p in s.periods for d in p.departures} for s in (a, b))
    traits: dict[str, Callable[[Departure], object]] = {"runways": lambda d: d.runway.casefold(), **_TRAITS}
    for what, trait in traits.items():
        if count := sum(trait(one[key]) != trait(other[key]) for key in one):
            yield f"The {what} of {counted(count, 'departure')} differ."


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
