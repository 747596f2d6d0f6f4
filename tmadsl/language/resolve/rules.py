"""The lines of `rules` blocks. A rule's values follow from the typed pieces of its line in the grammar."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from tmadsl.inputs.log import Log
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Airspace, Location, Rule, SpecError
from tmadsl.ir.limits import MAX_RULES
from tmadsl.language.resolve.names import look_up, name_at
from tmadsl.language.resolve.quantities import DISTANCE, DURATION, FACTOR, NUMBER
from tmadsl.language.resolve.rule_times import Hours
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.formatter import spelled
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.spans import as_written
from tmadsl.language.syntax.vocabulary import FEATURES

_QUANTITIES = {
    "distance": DISTANCE.between(0, 10_000),
    "duration": DURATION.between(0, DURATION.most),
    "factor": FACTOR,
    "number": NUMBER,
}
_MAY_RECUR = {"fix"}  # any other name twice in one rule is a slip


def rule_lines(declarations: Iterable[Declaration]) -> list[Phrase]:
    blocks = (block for declaration in declarations for block in (declaration, *declaration.inner))
    return [line for block in blocks for line in block.body if line.kind != "setting"]


def within_limit(lines: Sequence[Phrase], log: Log) -> bool:
    if len(lines) > MAX_RULES:
        message = f"the spec has {len(lines):,} rules, and the limit is {MAX_RULES:,}"
        log.error(message, lines[MAX_RULES].location)
    return len(lines) <= MAX_RULES


def airspace_names(blocks: Sequence[Declaration], airspace: Airspace | None) -> dict[str, list[str]]:
    """By the keyword that declares them; nothing if a line that was not read may declare more."""
    names: dict[str, list[str]] = {keyword: [] for keyword in ("runway", "entry", "fix", "obstacle", "area")}
    features = [feature for block in blocks for feature in block.body]
    for feature in (feature for feature in features if feature.kind in names):
        names[feature.kind].append(name_at(feature["NAME"].location))
    if airspace and airspace.is_network:
        names["fix"] = [fix.name for fix in airspace.fixes]
    elif any(feature.kind in {"trombone", "point_merge"} for feature in features):
        del names["fix"]
    return names if blocks and all(block.sound for block in blocks) else {}


def names_in(line: Phrase) -> Iterator[tuple[str, Phrase]]:
    """Each name in a rule, after the kind of thing that it names."""
    if line.kind.endswith("_name"):
        yield line.kind.removesuffix("_name"), line
    for part in line.parts:
        yield from names_in(part)


class RuleReader:
    def __init__(self, names: Mapping[str, Sequence[str]], log: Log) -> None:
        """`names` are by kind of thing. Those of a kind that it lacks are not checked."""
        self._log = log
        self._faulty: set[Location] = set()  # a line is read for each date, but its errors are told once
        self.flights_named: dict[Rule, set[str]] = {}
        self._spellings = {
            noun: {folded(name): name for name in reversed(known)} for noun, known in names.items()
        }

    def rules(self, lines: Iterable[Phrase], hours: Hours) -> tuple[Rule, ...]:
        return tuple(
            rule for line in lines if line.location not in self._faulty for rule in self._read(line, hours)
        )

    def _read(self, line: Phrase, hours: Hours) -> list[Rule]:
        """One rule, or one for each day that it holds on."""
        readings, errors = [tuple[object, ...]()], len(self._log.errors)
        for piece in (part for part in line.parts if part.parts):
            with self._log.catching():
                each_day = (
                    hours.intervals(piece, self._log) if piece.kind == "interval" else [self._values(piece)]
                )
                readings = [(*values, *more) for values in readings for more in each_day]
        self._report_repeats(line)
        if len(self._log.errors) > errors:
            self._faulty.add(line.location)
            return []
        rules = [Rule(line.kind, values, spelled(line.words()), line.location) for values in readings]
        if flights := {self._name(noun, name) for noun, name in names_in(line) if noun == "flight"}:
            self.flights_named.setdefault(rules[0], flights)
        return rules

    def _values(self, piece: Phrase) -> Sequence[object]:
        if piece.kind in _QUANTITIES:
            return [_QUANTITIES[piece.kind].of(piece.get("amount") or piece, f"a {piece.kind}")]
        names = []
        for noun, written in names_in(piece):
            with self._log.catching():
                names.append(self._name(noun, written))
        return [tuple(names)] if piece.kind.endswith("_names") else names

    def _name(self, noun: str, written: Phrase) -> str:
        name = name_at(written.location)
        if noun not in self._spellings:
            return name
        if known := self._spellings[noun].get(folded(name)):
            return known
        try:
            return look_up(noun, written.location, reversed(self._spellings[noun].values()))
        except SpecError as error:
            found = error.diagnostics[0]
            raise SpecError.of(found.message, found.location, self._hint(noun, name, found.hint)) from None

    def _hint(self, noun: str, name: str, suggestion: str) -> str:
        advice = f"declare it in the airspace, like `{FEATURES[noun].example}`" if noun in FEATURES else ""
        other = next((kind for kind, known in self._spellings.items() if folded(name) in known), None)
        if other:
            return f"this names the {other} {as_written(name)}" + (
                f"; {suggestion or advice}" if advice else ""
            )
        return suggestion or advice

    def _report_repeats(self, line: Phrase) -> None:
        seen = set()
        for noun, written in names_in(line):
            if (key := (noun, folded(name_at(written.location)))) in seen and noun not in _MAY_RECUR:
                self._log.error(
                    f'this rule names {noun} "{written.text}" twice', written.location, "name another"
                )
            seen.add(key)
