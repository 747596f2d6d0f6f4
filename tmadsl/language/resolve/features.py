"""Sorts the statements of an airspace block, and reports those that are missing, doubled or misplaced."""

from tmadsl.inputs.log import Log, closest
from tmadsl.language.resolve.names import Names, report_repeat
from tmadsl.language.resolve.quantities import ANGLE, SPACING
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.spans import first_word
from tmadsl.language.syntax.vocabulary import FEATURES


class Features:
    def __init__(self, declaration: Declaration, log: Log) -> None:
        self._declaration, self._log = declaration, log
        self.geographic = self._is_geographic()
        self.grid = self._single("grid", required=not self.geographic)
        self.margin = self._single("margin", required=False)
        self._require("runway")
        self.runways = self._named("runway")
        self.entries = self._named("entry")
        self.obstacles = self._named("obstacle")
        self.fixes = self._named("fix")
        self.areas = self._named("area")
        self.spacing_nm = self._spacing()
        self._require("entry")

    def heading(self, place: Phrase) -> float | None:
        """Of a runway or an entry, as written."""
        if (heading := place.get("amount")) is None:
            return None
        with self._log.catching():
            return ANGLE.of(heading, "the heading")
        return 360.0  # stands in for a faulty one, which would otherwise count as missing too

    def _all(self, kind: str) -> list[Phrase]:
        return [feature for feature in self._declaration.body if feature.kind == kind]

    def _is_geographic(self) -> bool:
        """Where the two kinds are mixed, the rarer is taken for the mistake."""
        places = self._all("runway") + self._all("entry")
        positions = sum(1 for place in places if place.get("POSITION"))
        return positions > 0 and 2 * positions >= len(places) + len(self._all("grid")) / 2

    def _single(self, kind: str, required: bool = True) -> Phrase | None:
        found = self._all(kind)
        for repeat in found[1:]:
            report_repeat(f"`{kind}`", repeat.location, found[0].location, self._log)
        if required:
            self._require(kind)
        return found[0] if found else None

    def _require(self, kind: str) -> None:
        declaration = self._declaration
        meant = {closest(first_word(line), FEATURES) for line in declaration.unread}
        if declaration.section.opening and not self._all(kind) and not meant & {kind, None}:
            hint = f"add a line like `{FEATURES[kind].example}`"
            self._log.error(f"the airspace has no `{kind}`", declaration.location, hint)

    def _named(self, kind: str) -> list[Phrase]:
        names = Names(kind, self._log)
        return [feature for feature in self._all(kind) if names.declare(feature["NAME"].location)]

    def _spacing(self) -> float | None:
        with self._log.catching():
            if spacing := self._single("spacing"):
                return SPACING.of(spacing["amount"], "`spacing`")
        return None
