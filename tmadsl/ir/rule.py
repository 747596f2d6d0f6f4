"""A rule as its user wrote it."""

from dataclasses import dataclass, field
from typing import Any

from tmadsl.ir.diagnostics import Location


@dataclass(frozen=True)
class Rule:
    """`route B via F1, F2` is `Rule("via", ("B", ("F1", "F2")))`."""

    name: str  # as the grammar, `tmadsl.rules` and the verifier call it
    values: tuple[Any, ...]  # in the order written: names as declared, NM, seconds and plain numbers
    text: str = field(default="", compare=False)
    location: Location | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return self.text or f"{self.name} {self.values}"
