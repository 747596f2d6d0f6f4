"""Puts the nodes on the chart, each after those that it is placed by."""

from collections import defaultdict, deque

from tmadsl.inputs.log import Log
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Entry, Fix, Runway
from tmadsl.language import geography
from tmadsl.language.network.chart import Chart
from tmadsl.language.network.ground import Earth, Ground, Site
from tmadsl.language.network.patterns import Patterns
from tmadsl.language.places import Place
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.names import Names, name_at
from tmadsl.language.resolve.quantities import ANGLE, DISTANCE
from tmadsl.language.resolve.shapes import points_of, position_of
from tmadsl.language.syntax.grammar import Phrase


def chart_of(features: Features, log: Log) -> Chart | None:
    """With the legs of trombones and point merges. None without a first runway, which anchors it."""
    places = [*features.runways, *features.entries, *features.fixes]
    written: dict[Phrase, tuple[float, float]] = {}
    for place in (place for place in places if not place.get("offset")):
        with log.catching():
            written[place] = position_of(place) if features.geographic else points_of(place)[0]
    if not features.entries or not features.runways or features.runways[0] not in written:
        return None
    if features.geographic and _report_misplaced(written, features, log):
        return None
    ground = Earth(written[features.runways[0]]) if features.geographic else Ground()
    chart, waiting = Chart(ground, features.sound, log), []
    for place in places:
        if place.get("offset"):
            waiting.append(place)
        elif (at := written.get(place)) is not None:
            chart.add(_record(place, ground.written(at), ground, features))
        else:
            chart.give_up(place["NAME"].text)
    patterns, names = [*features.all("trombone"), *features.all("point_merge")], Names("pattern", log)
    waiting += [pattern for pattern in patterns if names.declare(pattern["NAME"].location)]
    _place_in_turn(waiting, chart, features, log)
    return chart


def _report_misplaced(written: dict[Phrase, tuple[float, float]], features: Features, log: Log) -> bool:
    from tmadsl.language.geography.layout import report_misplaced
    from tmadsl.language.geography.strips import report_shared_strips

    runways, entries, fixes = [], [], []
    for place, position in written.items():
        at = place["NAME"].location
        if place.kind == "runway":
            runways.append(geography.Runway(name_at(at), position, features.heading(place), at))
        elif place.kind == "entry":
            entries.append(geography.Entry(name_at(at), position, at))
        else:
            fixes.append(geography.Fix(name_at(at), position, at))
    return report_misplaced(runways[0], entries, [*runways[1:], *fixes], log) or report_shared_strips(
        runways, log
    )


def _record(place: Phrase, site: Site, ground: Ground, features: Features) -> Place:
    at, heading = place["NAME"].location, features.heading(place)
    course = None if heading is None else ground.course(site, heading)
    if place.kind == "runway":
        return Runway(name_at(at), site.node, course, at, site.position)
    if place.kind == "entry":
        return Entry(name_at(at), site.node, site.position, location=at, heading=course)
    return Fix(name_at(at), site.node, site.position, location=at)


def _place_in_turn(statements: list[Phrase], chart: Chart, features: Features, log: Log) -> None:
    ready, patterns = deque(statements), Patterns(chart, features)
    waiting: dict[str, list[Phrase]] = defaultdict(list)
    while ready:
        statement = ready.popleft()
        names = (name_at(name.location) for name in _anchors(statement))
        if (lacking := next((name for name in names if not chart.is_settled(name)), None)) is not None:
            waiting[folded(lacking)].append(statement)
            continue
        made = (
            patterns.draw(statement, log)
            if statement.get("fixes")
            else _offset(statement, chart, features, log)
        )
        for name in made:
            ready += waiting.pop(folded(name), ())
    patterns.join_finals()
    _report_stuck([statement for stuck in waiting.values() for statement in stuck], chart, log)


def _anchors(statement: Phrase) -> list[Phrase]:
    return (statement.get("offset") or statement).all("node_name")


def _offset(place: Phrase, chart: Chart, features: Features, log: Log) -> list[str]:
    offset, name, site = place["offset"], name_at(place["NAME"].location), None
    with log.catching():
        bearing = ANGLE.of(offset["amount"], "the bearing")
        nm = DISTANCE.of(offset["distance"]["amount"], "the distance")
        if anchor := chart.named(offset["node_name"].location):
            site = chart.ground.offset(Site(anchor.node, anchor.position), bearing, nm)
    if site:
        chart.add(_record(place, site, chart.ground, features))
    else:
        chart.give_up(name)
    return [name]


def _report_stuck(statements: list[Phrase], chart: Chart, log: Log) -> None:
    """Each waits for an unknown name, or for another of them."""
    for statement in statements:
        if statement.get("fixes"):
            chart.give_up_pattern(statement)
        else:
            chart.give_up(name_at(statement["NAME"].location))
    for statement in statements:
        chart.all_named(statement.get("offset") or statement)
    if statements and not log.failed:
        name = statements[0]["NAME"]
        message = f'"{name.text}" is placed from nodes that are placed from each other'
        log.error(message, name.location, "give one of them a place with `at`")
