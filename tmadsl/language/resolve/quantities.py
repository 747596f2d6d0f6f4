"""Numbers with their units and their sensible ranges. Times become seconds and lengths NM."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from tmadsl.inputs.log import closest
from tmadsl.ir import Location, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.limits import MAX_DURATION_S
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.spans import excerpt, unquoted
from tmadsl.language.syntax.vocabulary import listed

_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_SPELLED_OUT = {"sec": "s", "min": "min", "hou": "h", "hr": "h", "hrs": "h", "kno": "kt", "deg": "deg"}
_SPELLED_OUT |= {"fee": "ft", "met": "m"}


@dataclass(frozen=True)
class Quantity:
    """A kind of value. Its bounds are in the unit whose factor is 1."""

    units: Mapping[str, float]
    least: float
    most: float
    whole: bool = False
    implied: float | None = None  # the factor of a number without a unit, where one may be left out

    def between(self, least: float, most: float) -> "Quantity":
        return replace(self, least=least, most=most)

    def of(self, amount: Phrase, what: str) -> float:
        number, unit = amount["NUMBER"], amount.get("UNIT")
        if unit:
            return self.at(number.location, what, self.factor(unit, what))
        if self.implied is None and float(number.text) != 0:
            hint = f"add {listed([f'`{name}`' for name in self.units])}"
            raise SpecError.of(f"{what} needs a unit", amount.location, hint)
        return self.at(number.location, what, self.implied or 1.0)

    def at(self, number: Location, what: str, factor: float = 1.0) -> float:
        text = unquoted(text_at(number))
        if not _NUMBER.fullmatch(text):
            hint = "write decimals with a point" if _NUMBER.fullmatch(text.replace(",", ".")) else ""
            raise SpecError.of(f"{what} must be a number, not {excerpt(text)}", number, hint)
        value = float(f"{float(text) * factor:.15g}")  # so that 0.1 min is 6 s exactly
        if not self.least <= value <= self.most:
            raise SpecError.of(f"{what} must be {self._range(value, factor)}, not {text[:30]}", number)
        if self.whole and not value.is_integer():
            noun = "whole number of seconds" if self.units else "whole number"
            raise SpecError.of(f"{what} must be a {noun}, not {value:.12g}", number)
        return value

    def factor(self, unit: Phrase, what: str) -> float:
        written = "deg" if unit.text == "°" else unit.text.casefold()
        for name, factor in self.units.items():
            if name.casefold() == written:
                return factor
        if not self.units:
            raise SpecError.of(f"{what} takes no unit", unit.location, "write the number alone")
        guess = _SPELLED_OUT.get(written[:3]) or (closest(written, self.units) if written[1:] else None)
        message = f"{what} is given in {listed([*self.units])}, not in {excerpt(unit.text)}"
        raise SpecError.of(message, unit.location, f'did you mean "{guess}"?' if guess in self.units else "")

    def _range(self, value: float, factor: float) -> str:
        if value <= 0 < self.least < 1:
            return "above zero"
        unit = next((f" {name}" for name, other in self.units.items() if other == factor), "")
        return f"from {self.least / factor:,.7g} to {self.most / factor:,.7g}{unit}"


DURATION = Quantity({"s": 1, "min": 60, "h": 3600}, 0.006, MAX_DURATION_S)
WHOLE_DURATION = replace(DURATION, least=1, whole=True)
DISTANCE = Quantity({"NM": 1, "km": 1 / 1.852}, 0.001, 1_000)
SPACING = DISTANCE.between(0.01, 100)
HEIGHT = Quantity({"ft": 1, "m": 1 / 0.3048}, -2_000, 100_000)
SPEED = Quantity({"kt": 1}, 1, 1_000)
ANGLE = Quantity({"deg": 1}, 0, 360, implied=1)
FRACTION = Quantity({}, 0, 1, implied=1)
PERCENT = Quantity({"%": 0.01}, 0, 1)
NUMBER = Quantity({}, 0, 1_000_000, implied=1)
FACTOR = NUMBER.between(1, 1_000)
COUNT = Quantity({}, 0, 1_000_000, whole=True, implied=1)
