"""Runways, entries and shapes as statements of an `airspace` block."""

import os
from collections.abc import Iterator
from pathlib import Path

import shapely

from tmadsl.airspace.earth import positions
from tmadsl.airspace.plane import course
from tmadsl.designing.source import Source
from tmadsl.inputs.coordinates import spelled_for_spec
from tmadsl.ir import Airspace, LatLon, Node, Runway
from tmadsl.ir.diagnostics import text_at
from tmadsl.language.resolve.paths import existing_path
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.spans import as_written


def written(phrase: Phrase, folder: Path) -> str:
    """On one line, and with paths that start from `folder`."""
    words = (
        _path(word, folder) if word.kind == "PATH" else text_at(word.location) for word in phrase.words()
    )
    return " ".join(words).replace(" ,", ",")


def _path(word: Phrase, folder: Path) -> str:
    if word.text.casefold().startswith("std:"):
        return text_at(word.location)
    path = existing_path(word)
    if not Path(word.text).is_absolute():
        path = path.parent.resolve() / path.name
        if path.drive == folder.resolve().drive:
            path = Path(os.path.relpath(path, folder.resolve()))
    return '"' + path.as_posix().replace("\\", "\\\\").replace('"', '\\"') + '"'


def _parts(phrase: Phrase, *kinds: str) -> str:
    return "".join(f" {written(part, Path())}" for kind in kinds for part in phrase.all(kind))


def runway_lines(source: Source) -> Iterator[str]:
    airspace = source.spec.airspace
    for phrase, runway in zip(source.features("runway"), airspace.runways, strict=True):
        heading = "" if phrase.get("heading") else f" heading {_landing_course(airspace, runway):.2f}"
        yield written(phrase, Path()) + heading


def _landing_course(airspace: Airspace, runway: Runway) -> float:
    """A network need not state it."""
    legs = sorted(
        (leg for leg in airspace.legs if leg.edge[1] == runway.node), key=lambda leg: not leg.published
    )
    if legs:
        return course(legs[0].edge)
    return course(next(leg.edge for leg in airspace.legs if airspace.runway_at(leg.edge[1])))


def entry_lines(source: Source) -> Iterator[str]:
    for phrase in source.features("entry"):
        entry = source.spec.airspace.entry(phrase["NAME"].text)
        at = (
            _parts(phrase, "POSITION")
            or f" {spelled_for_spec(true_position(source.spec.airspace, entry.node))}"
        )
        yield f"entry {as_written(entry.name)} at{at}{_parts(phrase, 'heading', 'altitude')}"


def true_position(airspace: Airspace, node: Node) -> LatLon:
    return positions(airspace, [node])[0]


def shape_lines(source: Source, folder: Path) -> Iterator[str]:
    for shape in source.shapes:
        if shape.get("nodes"):
            yield from _as_polygons(shape, source.spec.airspace)
        else:
            yield written(shape, folder)


def _as_polygons(shape: Phrase, airspace: Airspace) -> Iterator[str]:
    """A grid's nodes stand for the ground around and between them, short of the edges that pass them."""
    name, is_area = shape["NAME"].text, shape.kind == "area"
    nodes = next(
        each.nodes for each in (airspace.areas if is_area else airspace.obstacles) if each.name == name
    )
    cells = shapely.union_all([shapely.box(x - 0.5, y - 0.5, x + 0.5, y + 0.5) for x, y in nodes])
    ground = cells.buffer(-0.1, join_style="mitre").buffer(-0.2).buffer(0.2, quad_segs=1)
    parts = shapely.get_parts(ground)
    if is_area and len(parts) > 1:  # rules call it by one name
        parts = shapely.get_parts(ground.convex_hull)
    for number, part in enumerate(parts, 1):
        corners = ", ".join(
            map(spelled_for_spec, positions(airspace, part.simplify(0.01).exterior.coords[:-1]))
        )
        own = as_written(name if number == 1 else f"{name}_{number}")
        yield f"{shape.kind} {own} polygon {corners}{_parts(shape, 'band')}"
