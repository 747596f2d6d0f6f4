"""The statements of the spec that is designed from, and which of them a new procedure cannot keep."""

from functools import cached_property

from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Diagnostic, EdgeProfile, Location, Rule, Spec, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.language import origin_of
from tmadsl.language.analysis import analyse
from tmadsl.language.resolve.options import written_options
from tmadsl.language.syntax.grammar import Phrase

SHAPES = ("obstacle", "area")
_NO_TREE = "one tree has one route for each entry"
_OTHER_FIXES = "the new procedure has other fixes"


class Source:
    def __init__(self, spec: Spec) -> None:
        _check(spec)
        self.spec, self.origin = spec, origin_of(spec)
        self.program = analyse(self.origin).program
        self.is_network = spec.airspace.is_network
        self.options = written_options(self.program, self.origin.overrides)
        self.flags = {name.strip().casefold() for name in self.origin.overrides}
        self._features = [feature for block in self.program.all("airspace") for feature in block.body]

    def features(self, *kinds: str) -> list[Phrase]:
        return [feature for feature in self._features if feature.kind in kinds]

    @cached_property
    def shapes(self) -> list[Phrase]:
        """The obstacles and areas that are kept."""
        return [shape for shape in self.features(*SHAPES) if not (self.is_network and shape.get("nodes"))]

    @cached_property
    def _dropped_rules(self) -> dict[Location | None, tuple[Rule, str]]:
        areas = {folded(shape["NAME"].text) for shape in self.shapes if shape.kind == "area"}
        found = {}
        for rule in self._all_rules:
            area = {"avoids": 1, "no_merges": 0, "costs": 0, "area_closed": 0}.get(rule.name)
            if rule.name == "flight_to":
                found[rule.location] = rule, _NO_TREE
            elif (rule.name == "via" and self.is_network) or (
                area is not None and folded(rule.values[area]) not in areas
            ):
                found[rule.location] = rule, _OTHER_FIXES
        return found

    @property
    def _all_rules(self) -> list[Rule]:
        return [rule for period in self.spec.periods for rule in period.options.rules]

    def keeps(self, rule: Rule) -> bool:
        return rule.location not in self._dropped_rules

    def keeps_option(self, name: str) -> bool:
        """With routes per flight, the language has dropped those of a tree."""
        of_a_tree = ("tree_weight", "merge_spacing", "max_tree_changes") * self.spec.options.per_flight
        return name not in ("routes", "crossings", "max_edges", *of_a_tree)

    def keeps_line(self, statement: Phrase) -> bool:
        """Of a `rules` block, a period or a scenario."""
        if statement.kind == "setting":
            name = statement["NAME"].text.casefold()
            return self.keeps_option(name) and name not in self.flags
        if statement.kind == "no_merges" and self.spec.options.per_flight:
            return False
        at = statement.location
        return not any(
            o and (o.file, o.line, o.column) == (at.file, at.line, at.column) for o in self._dropped_rules
        )

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """Of all periods, as one tree serves them all."""
        return tuple(filter(self.keeps, dict.fromkeys(self._all_rules)))

    def strictest(self, option: str) -> float:
        return float(max(getattr(period.options, option) for period in self.spec.periods))

    def sets(self, option: str) -> bool:
        return option in self.flags or any(option in period.option_places for period in self.spec.periods)

    def notes(self) -> list[Diagnostic]:
        dropped: list[tuple[str, str, Location | None]] = [
            (f"the rule `{' '.join(str(rule).split())}`", why, rule.location)
            for rule, why in self._dropped_rules.values()
        ]
        dropped += [
            (f'{shape.kind} "{shape["NAME"].text}"', _OTHER_FIXES, shape.location)
            for shape in self.features(*SHAPES)
            if shape not in self.shapes
        ]
        if self.sets("max_edges"):
            dropped.append(("`max_edges`", "the new legs have other lengths", None))
        if not self.is_network:
            passed = {folded(fix) for rule in self.rules if rule.name == "via" for fix in rule.values[1]}
            dropped += [
                (f"fix {text_at(fix['NAME'].location)}", "no rule leads a route through it", fix.location)
                for fix in self.features("fix")
                if folded(fix["NAME"].text) not in passed
            ]
        return [Diagnostic(f"{what} is dropped: {why}", at, severity="note") for what, why, at in dropped]


def _check(spec: Spec) -> None:
    if spec.airspace.frame is None:
        hint = "place the runways and entries by latitude and longitude"
        raise SpecError.of("`design` needs a spec in coordinates", spec.airspace.runway.location, hint)
    for profile in {id(each): each for flight in spec.flights for each in flight.profiles}.values():
        if isinstance(profile, EdgeProfile):
            message = f'profile "{profile.name}" gives times by edge, and a procedure\'s legs have any length'
            raise SpecError.of(message, profile.location, 'use a profile by distance, such as "std:jet"')
