"""Sorts the statements of the airspace blocks, and reports those that are missing, doubled or misplaced."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from tmadsl.inputs.log import Log, closest
from tmadsl.ir import Airspace, Band, Location
from tmadsl.language.resolve.heights import band_of, feet, refuse_idle_heights
from tmadsl.language.resolve.names import Names, report_repeat
from tmadsl.language.resolve.quantities import ANGLE, SPACING
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.spans import first_word
from tmadsl.language.syntax.vocabulary import FEATURES

_MAKE_LEGS = {"legs", "trombone", "point", "point_merge"}


def is_network(blocks: Sequence[Declaration]) -> bool:
    read = {feature.kind for block in blocks for feature in block.body}
    return bool(_MAKE_LEGS & read) or ("spacing" not in read and bool(_MAKE_LEGS & _meant(blocks)))


def _meant(blocks: Sequence[Declaration]) -> set[str | None]:
    """The keywords of the lines that did not parse."""
    return {closest(word, FEATURES) for word in {first_word(line) for b in blocks for line in b.unread}}


class Features:
    def __init__(self, blocks: Sequence[Declaration], descends: bool, complete: bool, log: Log) -> None:
        """`complete` is False if a file that was not read may hold more blocks."""
        self._blocks, self._complete, self._log, self.descends = blocks, complete, log, descends
        self.written = [feature for block in blocks for feature in block.body]
        self._by_kind: dict[str, list[Phrase]] = defaultdict(list)
        for feature in self.written:
            self._by_kind[feature.kind].append(feature)
        self.sound = complete and all(block.sound for block in blocks)
        self.network, self.geographic = is_network(blocks), self._is_geographic()
        self.grid = self._single("grid", required=not (self.geographic or self.network))
        self.margin = self._single("margin", required=False)
        self._require("runway")
        self.runways = self._named("runway")
        self.entries = self._named("entry")
        self.obstacles = self._named("obstacle")
        self.fixes = self._named("fix")
        self.areas = self._named("area")
        self.spacing_nm = None if self.network else self._spacing()
        self._require("entry")
        refuse_idle_heights([*self.entries, *self.obstacles, *self.areas], descends, log)

    def all(self, kind: str) -> list[Phrase]:
        return self._by_kind[kind]

    def heading(self, place: Phrase) -> float | None:
        """As written."""
        if (heading := place.get("heading")) is None:
            return None
        with self._log.catching():
            return ANGLE.of(heading["amount"], "the heading")
        return 360.0  # stands in for a faulty one, which would otherwise count as missing too

    def with_heights(self, airspace: Airspace) -> Airspace:
        """Adds the runways' elevations and the entries' altitudes."""
        heights: dict[Location | None, float] = {}
        for place in (*self.runways, *self.entries):
            with self._log.catching():
                if written := place.get("elevation") or place.get("altitude"):
                    heights[place["NAME"].location] = feet(written["height"], f"the {written.kind}")
        first, *later = (replace(r, elevation_ft=heights.get(r.location, 0.0)) for r in airspace.runways)
        entries = tuple(replace(e, altitude_ft=heights.get(e.location)) for e in airspace.entries)
        return replace(airspace, runway=first, later_runways=tuple(later), entries=entries)

    def band(self, feature: Phrase) -> Band | None:
        if feature.kind == "area" or (written := feature.get("band")) is None:
            return None
        with self._log.catching():
            return band_of(written)
        return Band()  # stands in for a faulty one, which may cover anything

    def _is_geographic(self) -> bool:
        """Where the two kinds are mixed, the rarer is taken for the mistake."""
        places = [place for place in self.all("runway") + self.all("entry") if not place.get("offset")]
        positions = sum(1 for place in places if place.get("POSITION"))
        return positions > 0 and 2 * positions >= len(places) + len(self.all("grid")) / 2

    def _single(self, kind: str, required: bool = True) -> Phrase | None:
        found = self.all(kind)
        for repeat in found[1:]:
            report_repeat(f"`{kind}`", repeat.location, found[0].location, self._log)
        if required:
            self._require(kind)
        return found[0] if found else None

    def _require(self, kind: str) -> None:
        all_read = self._complete and all(block.section.opening for block in self._blocks)
        if all_read and not self.all(kind) and not _meant(self._blocks) & {kind, None}:
            other = ", or `legs` for a network" if kind in {"grid", "spacing"} else ""
            hint = f"add a line like `{FEATURES[kind].example}`{other}"
            self._log.error(f"the airspace has no `{kind}`", self._blocks[0].location, hint)

    def _named(self, kind: str) -> list[Phrase]:
        names = Names(kind, self._log)
        return [feature for feature in self.all(kind) if names.declare(feature["NAME"].location)]

    def _spacing(self) -> float | None:
        with self._log.catching():
            if spacing := self._single("spacing"):
                return SPACING.of(spacing["amount"], "`spacing`")
        return None
