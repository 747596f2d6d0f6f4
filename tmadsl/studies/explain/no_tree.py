"""Which entries, obstacles and rules leave an airspace without any tree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tmadsl import search
from tmadsl.geometry.grid import grid_of
from tmadsl.geometry.routes import fewest_edges, max_edges_of
from tmadsl.ir import Entry, Obstacle, Problem
from tmadsl.ir.text import counted
from tmadsl.studies.explain.findings import Cause
from tmadsl.studies.explain.minimal import Judge


def causes_of_no_tree(bare: Problem, judge: Judge) -> Iterator[Cause]:
    """`bare` has no flights and no preceding tree, and is infeasible."""
    airspace, limit = bare.airspace, max_edges_of(bare.airspace, bare.options)
    grid = grid_of(airspace, bare.options.min_turn_angle)
    fewest = {entry: fewest_edges(grid, entry.node) for entry in airspace.entries}
    stranded = {entry: edges for entry, edges in fewest.items() if edges is None or edges > limit}
    for entry, edges in stranded.items():
        why = (
            "to the runway"
            if edges is None
            else f"within max_edges = {limit}: its shortest has {edges} edges"
        )
        yield Cause("entry", entry.name, f"entry {entry.name} has no route {why}", entry.location)
        yield from _hindrances(_only(bare, [entry]), bare, f"{entry.name} a route", judge)
    if not stranded:
        yield from _rivals(replace(bare, options=replace(bare.options, max_edges=limit)), judge)


def _rivals(bare: Problem, judge: Judge) -> Iterator[Cause]:
    rivals = judge.minimal(bare.airspace.entries, lambda entries: _only(bare, entries), at_least=1)
    within = counted(bare.options.max_edges or 0, "edge")
    for entry in rivals:
        others = " and ".join(other.name for other in rivals if other is not entry)
        demand = f"forms a tree with {others}" if others else "does not cross itself"
        message = f"entry {entry.name} has no route of at most {within} that {demand}"
        yield Cause("entry", entry.name, message, entry.location)
    yield from _hindrances(_only(bare, rivals), bare, "these entries a tree", judge)


def _only(bare: Problem, entries: Sequence[Entry]) -> Problem:
    """The other entries need no route, but still stand in the way."""
    others = [entry for entry in bare.airspace.entries if entry not in entries]
    in_the_way = tuple(Obstacle(e.name, frozenset([e.node]), location=e.location) for e in others)
    airspace = replace(bare.airspace, entries=tuple(entries), obstacles=bare.airspace.obstacles + in_the_way)
    return replace(bare, airspace=airspace)


def _hindrances(part: Problem, whole: Problem, goal: str, judge: Judge) -> Iterator[Cause]:
    def among(obstacles: tuple[Obstacle, ...]) -> Problem:
        return replace(part, airspace=replace(part.airspace, obstacles=obstacles))

    for obstacle in judge.minimal(part.airspace.obstacles, among):
        if obstacle in whole.airspace.obstacles:
            yield Cause(
                "obstacle", obstacle.name, f"obstacle {obstacle.name} is in the way", obstacle.location
            )
        else:
            message = f"entry {obstacle.name} is in the way, as no route may pass another entry"
            yield Cause("entry", obstacle.name, message, obstacle.location)
    told = set()
    for cause, eased in _eased_rules(part):
        if cause.name not in told and search.find_plan(eased, judge.budget).routes:
            told.add(cause.name)
            yield replace(cause, message=f"{cause.message} would give {goal}")


def _eased_rules(part: Problem) -> Iterator[tuple[Cause, Problem]]:
    """The mildest change of each rule comes first."""
    runway, options = part.airspace.runway, part.options
    for angle in (135, 90, 45):
        if angle < options.min_turn_angle:
            cause = Cause("rule", "min_turn_angle", f"min_turn_angle = {angle} deg")
            yield cause, replace(part, options=replace(options, min_turn_angle=angle))
    if runway.heading is not None:
        cause = Cause("rule", "heading", f"another heading for runway {runway.name}", runway.location)
        yield cause, replace(part, airspace=replace(part.airspace, runway=replace(runway, heading=None)))
