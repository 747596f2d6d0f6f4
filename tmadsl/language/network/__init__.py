"""An airspace of named nodes and the legs between them."""

from dataclasses import replace

from tmadsl.inputs.log import Log
from tmadsl.ir import Airspace, Area, Fix, Obstacle
from tmadsl.language import geography
from tmadsl.language.network.chart import Chart
from tmadsl.language.network.checks import check_network
from tmadsl.language.network.placing import chart_of
from tmadsl.language.places import called, declared
from tmadsl.language.resolve.features import Features
from tmadsl.language.resolve.names import name_at
from tmadsl.language.resolve.program import SpecProgram
from tmadsl.language.resolve.shapes import drawn_shapes
from tmadsl.language.syntax.grammar import Phrase


def network_airspace(features: Features, program: SpecProgram, log: Log) -> Airspace | None:
    for line in (*features.all("grid"), *features.all("spacing"), *features.all("margin")):
        hint = "remove this line: its nodes stand exactly where they are written"
        log.error(f"an airspace with legs is a network, and has no `{line.kind}`", line.location, hint)
    errors = len(log.errors)
    if (chart := chart_of(features, log)) is None:
        return None
    program.fixes = chart.fixes
    for line in features.all("legs"):
        chart.join(chart.all_named(line), published=not line.get("UNPUBLISHED"))
    all_drawn = features.sound and len(log.errors) == errors
    obstacles = [_by_names(each, chart, features, log) for each in features.obstacles if each.get("nodes")]
    areas = [
        Area(**vars(_by_names(each, chart, features, log))) for each in features.areas if each.get("nodes")
    ]
    shapes = drawn_shapes(features, log)
    if not all_drawn:
        return None
    airspace = features.with_heights(chart.airspace())
    check_network(airspace, log)
    airspace = geography.with_shapes(airspace, shapes, features.descends, log)
    return replace(airspace, obstacles=(*airspace.obstacles, *obstacles), areas=(*airspace.areas, *areas))


def _by_names(feature: Phrase, chart: Chart, features: Features, log: Log) -> Obstacle:
    name, band, nodes = feature["NAME"].location, features.band(feature), set()
    if point := feature["nodes"].get("node"):
        hint = "name it, as in `at LAKE, HILL`, or draw a `polygon` or a `circle`"
        log.error("on a network a node goes by its name", point.location, hint)
    for place, written in chart.all_named(feature["nodes"]):
        if place:
            nodes.add(place.node)
        if place and feature.kind == "obstacle" and not band and not isinstance(place, Fix):
            message = f'obstacle "{name_at(name)}" covers {called(place)}'
            log.error(message, written, "name only fixes, or give it a band", declared(place))
    return Obstacle(name_at(name), frozenset(nodes), chart.legs_at(nodes), location=name, band=band)
