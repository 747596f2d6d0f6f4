"""The new spec as text: its network, and all else as the source has it, in one file."""

from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from tmadsl import language
from tmadsl.designing.criteria import Criteria
from tmadsl.designing.grid import GEOMETRY, Grid
from tmadsl.designing.names import names_of
from tmadsl.designing.places import entry_lines, runway_lines, shape_lines, written
from tmadsl.designing.source import Source
from tmadsl.designing.traffic import traffic_lines
from tmadsl.designing.tree import DesignTree
from tmadsl.inputs.coordinates import spelled_for_spec
from tmadsl.ir import Location, Spec, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.limits import MAX_ENTRIES
from tmadsl.ir.text import duration, printable
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.spans import as_written

_TRAFFIC = ("fleet", "departures")


class Writer:
    def __init__(self, source: Source, grid: Grid, criteria: Criteria, path: Path) -> None:
        self._source, self._grid, self._criteria, self._path = source, grid, criteria, path
        self._comments = {
            (c.file, c.line): c for document in source.program.documents.values() for c in document.comments
        }
        self.lists_traffic = source.origin.frame is not None or source.origin.departure_frame is not None

    def loaded(self, tree: DesignTree, own_min_distance: bool) -> tuple[str, Spec]:
        """The text, and what the language makes of it. `min_distance` is the source's, or else the grid's."""
        text = language.format_text("\n".join(self._lines(tree, own_min_distance)) + "\n", self._path)
        try:
            spec = language.load_text(text, self._path)
            if self.lists_traffic or _traffic(spec) == _traffic(self._source.spec):
                return text, spec
        except SpecError:
            if self.lists_traffic:
                raise
        self.lists_traffic = True
        return self.loaded(tree, own_min_distance)

    def _lines(self, tree: DesignTree, own_min_distance: bool) -> Iterator[str]:
        program = self._source.program
        own = [each for each in program.declarations if not program.is_standard(each.location.file)]
        yield from self._heading()
        includes = (each.head for each in own if each.keyword == "include" and each.head)
        standard = (head for head in includes if head["PATH"].text.casefold().startswith("std:"))
        yield from dict.fromkeys(written(head, self._path.parent) for head in standard)
        yield from ("", "airspace {", *self._network(tree), "}", "")
        for declaration in own:
            if declaration.keyword in ("separation", "profile", *_TRAFFIC * (not self.lists_traffic)):
                yield from (*self._above(declaration.location), *self._copied(declaration), "")
        if self.lists_traffic:
            yield from traffic_lines(self._source.spec, by_date=bool(program.all("scenarios")))
        yield from (
            "options {",
            *(f"{name} = {value}" for name, value in self._options(own_min_distance).items()),
            "}",
        )
        for declaration in own:
            if declaration.keyword in ("rules", "period", "periods", "scenario", "scenarios"):
                lines = list(self._copied(declaration))
                if declaration.keyword != "rules" or lines[2:]:
                    yield from ("", *self._above(declaration.location), *lines)

    def _heading(self) -> Iterator[str]:
        """The source's own says where its data are from."""
        program = self._source.program
        name = "a spec" if program.path.name == "<string>" else printable(program.path.as_posix())
        yield f"# A procedure that `tmadsl design` made from {name}. Not for navigation."
        yield "# It is a local improvement of the best tree on a grid, and no proved optimum."
        for file in (file for file in program.documents if not program.is_standard(file)):
            top = (self._comments.get((file, line)) for line in range(1, 20))
            lines = [
                text_at(c) for c in takewhile(lambda c: c and c.column == 1 and text_at(c) != "#", top) if c
            ]
            if lines:
                yield from (
                    "#",
                    f"# {printable(Path(file).name)} says:",
                    *(f"#  {line[1:]}" for line in lines),
                )
        yield ""

    def _network(self, tree: DesignTree) -> Iterator[str]:
        names = {key: as_written(name) for key, name in names_of(tree).items()}
        yield from (*runway_lines(self._source), "", *entry_lines(self._source), "")
        for key in sorted(tree.of_kind("fix", "final", "free"), key=names.__getitem__):
            yield f"fix {names[key]} at {spelled_for_spec(self._criteria.position(tree[key].at))}"
        yield ""
        for entry in self._source.spec.airspace.entries:
            yield f"legs {', '.join(names[key] for key in tree.routes[entry.name])}"
        if shapes := list(shape_lines(self._source, self._path.parent)):
            yield from ("", *shapes)

    def _options(self, own_min_distance: bool) -> dict[str, str]:
        """What a network would default to otherwise is written out."""
        source, spec = self._source, self._source.spec
        options = {name: value for name, value in source.options.items() if source.keeps_option(name)}
        options.setdefault("time_step", duration(spec.options.time_step))
        if source.is_network:
            names = GEOMETRY if own_min_distance else (*GEOMETRY, "min_distance")
            options |= {name: f"{getattr(self._grid.options, name):g} NM" for name in names}
        if len(spec.airspace.entries) > MAX_ENTRIES:  # too many for a tree, though each has one route
            options["routes"] = "per flight"
            del options["merge_spacing"]
        elif spec.options.per_flight:
            options["tree_weight"] = "0"
        if spec.options.min_turn_angle < 90 or "min_turn_angle" not in options:
            options["min_turn_angle"] = "90"
        return options

    def _copied(self, declaration: Declaration) -> Iterator[str]:
        assert declaration.head
        section, has_path = declaration.section, declaration.head.get("PATH")
        head = written(declaration.head, self._path.parent) if has_path else text_at(section.head)
        yield head + " {" * bool(section.opening) + self._after(section.head)
        if declaration.rows:
            yield from (text_at(line) + self._after(line) for line in section.lines)
        for statement in declaration.body:
            if declaration.keyword in _TRAFFIC or self._source.keeps_line(statement):
                yield written(statement, Path()) + self._after(statement.location)
        for inner in declaration.inner:
            yield from self._copied(inner)
        if section.opening:
            yield "}"

    def _after(self, at: Location) -> str:
        comment = self._comments.get((at.file, at.line))
        return f"  {text_at(comment)}" if comment else ""

    def _above(self, at: Location) -> list[str]:
        upward = (self._comments.get((at.file, line)) for line in range(at.line - 1, 0, -1))
        comments = [c for c in takewhile(lambda c: c and c.column == 1, upward) if c]
        return [] if len(comments) == at.line - 1 else [text_at(comment) for comment in reversed(comments)]


def _traffic(spec: Spec) -> object:
    return spec.date, spec.flights, spec.departures
