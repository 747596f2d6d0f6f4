"""Profiles: edge by edge, by distance, or from OpenAP."""

from collections.abc import Iterable
from itertools import pairwise

from tmadsl.inputs.log import Log
from tmadsl.inputs.performance import ProfileByType, openap_profile
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import DistanceProfile, EdgeProfile, Flight, Label, Location, Profile, SpecError
from tmadsl.ir.limits import MAX_EDGES
from tmadsl.ir.text import counted
from tmadsl.language.resolve.names import Names, name_at, report_repeat
from tmadsl.language.resolve.quantities import COUNT, DISTANCE, DURATION
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.spans import words

Profiles = dict[str, Profile | ProfileByType | None]  # None: declared, but faulty


def resolve_profiles(declarations: list[Declaration], log: Log) -> Profiles:
    names, profiles = Names("profile", log), Profiles()
    for declaration in declarations:
        if head := declaration.head:
            name = names.declare(head["NAME"].location)
            profile = _profile(declaration, head, log)
            if name:
                profiles[name] = profile
    faulty = [word for d in declarations if not d.head for word in words(d.location)[1:2]]
    known = {folded(name) for name in profiles}
    return profiles | dict.fromkeys(name for name in map(name_at, faulty) if folded(name) not in known)


def profiles_flown(flights: Iterable[Flight]) -> list[Profile]:
    """Each once, with those that flights may choose."""
    return [*{id(profile): profile for flight in flights for profile in flight.profiles}.values()]


def _profile(declaration: Declaration, head: Phrase, log: Log) -> Profile | ProfileByType | None:
    name, location, errors = name_at(head["NAME"].location), head["NAME"].location, len(log.errors)
    if head.kind == "openap_profile":
        with log.catching(location):
            return _computed(name, head)
        return None
    if declaration.sound and not declaration.body:
        log.error(f'profile "{name}" is empty', location, "give it at least one row")
    factor = 1.0
    with log.catching():
        factor = DURATION.factor(head["UNIT"], "a profile's time")
    read = _by_edges if head.kind == "edge_profile" else _by_distance
    profile = read(name, declaration.body, factor, location, log)
    return profile if declaration.sound and len(log.errors) == errors else None


def _computed(name: str, head: Phrase) -> Profile | ProfileByType:
    if by_type := head.get("by_type"):
        fallback = by_type.get("aircraft")
        return ProfileByType(name, head["NAME"].location, fallback.text if fallback else None)
    return openap_profile(name, head["aircraft"].text, head["aircraft"].location)


def _by_edges(name: str, rows: list[Phrase], factor: float, location: Location, log: Log) -> Profile:
    first_seen: dict[int | None, Location] = {}
    seconds: dict[int | None, tuple[float, ...]] = {}
    for row in rows:
        with log.catching():
            edges = _edge_count(row)
            label = row.parts[0].location
            if first_seen.setdefault(edges, label) is not label:
                what = "`any`" if edges is None else f"the row for {counted(edges, 'edge')}"
                report_repeat(what, label, first_seen[edges], log)
            _check_shape(row, edges)
            seconds[edges] = tuple(
                DURATION.at(n.location, "an edge's time", factor) for n in row.all("NUMBER")
            )
    any_length = seconds.pop(None, ())
    return EdgeProfile(name, tuple(sorted(seconds.values(), key=len)), any_length, location)


def _edge_count(row: Phrase) -> int | None:
    count = row.get("edge_count")
    return int(COUNT.between(1, MAX_EDGES).of(count, "the number of edges")) if count else None


def _check_shape(row: Phrase, edges: int | None) -> None:
    values = [part for part in row.parts if part.kind in {"NUMBER", "ELLIPSIS"}]
    for index, value in enumerate(values):
        if value.kind == "ELLIPSIS" and (edges is not None or index != 1):
            hint = "write it like `any: 1 ... 2 2`"
            raise SpecError.of('"..." comes only after the first value of `any`', value.location, hint)
    if edges is None and len(values) > 1 and values[1].kind != "ELLIPSIS":
        hint = "the first value repeats to fill a route, as in `any: 1 ... 2`"
        raise SpecError.of('`any` needs "..." after its first value', values[1].location, hint)
    if edges is not None and len(values) != edges:
        message = f"the row for {counted(edges, 'edge')} has {counted(len(values), 'value')}"
        raise SpecError.of(message, row.location, "give one value for each edge")


def _by_distance(name: str, rows: list[Phrase], factor: float, location: Location, log: Log) -> Profile:
    points: list[tuple[float, float, Location]] = []
    for row in [row for row in rows if not _is_runway(row)] or rows:
        with log.catching():
            distance = DISTANCE.of(row["amount"], "a distance to go")
            points.append(
                (distance, DURATION.at(row["NUMBER"].location, "a time to go", factor), row.location)
            )
    points.sort(key=lambda point: point[0])
    for (near_nm, near_s, near), (far_nm, far_s, far) in pairwise(points):
        if far_nm == near_nm:
            report_repeat(f"the time at {far_nm:g} NM", far, near, log)
        elif far_s <= near_s:
            hint = "each row gives the whole time to the runway"
            log.error(
                "the time to go must grow with the distance", far, hint, [Label("this is nearer", near)]
            )
    return DistanceProfile(name, tuple((distance, time) for distance, time, _ in points), location)


def _is_runway(row: Phrase) -> bool:
    """`0 NM: 0` goes without saying."""
    return float(row["amount"]["NUMBER"].text) == float(row["NUMBER"].text) == 0
