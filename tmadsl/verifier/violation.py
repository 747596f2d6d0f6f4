"""A broken rule."""

from dataclasses import dataclass

from tmadsl.ir.text import printable


@dataclass(frozen=True)
class Violation:
    """A rule that a plan breaks, with the ids of the flights involved."""

    rule: str  # docs/plan-file.md lists them
    message: str
    flights: tuple[str, ...] = ()
    period: int | None = None  # counts from 1; None for the plan as a whole

    def __str__(self) -> str:
        place = f"period {self.period}, " if self.period else ""
        return printable(f"{place}{self.rule}: {self.message}")
